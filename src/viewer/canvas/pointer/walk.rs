//! The keys of the Walk tool.

use super::{PictureArea, Pointer, Tool};
use crate::scene::Scene;
use egui::Key;
use glam::DVec2;

/// Each key, with the way that it goes: x to the right and y backwards.
pub const STEPS: [(Key, DVec2); 4] =
    [(Key::W, DVec2::NEG_Y), (Key::A, DVec2::NEG_X), (Key::S, DVec2::Y), (Key::D, DVec2::X)];
/// In eye heights a second.
const SPEED: f64 = 2.0;
const RUNNING_FACTOR: f64 = 5.0;
/// A longer frame moves the camera no farther, so that the first frame after a rest is no leap.
const MAX_FRAME_SECONDS: f32 = 0.1;

impl Pointer {
    pub fn walk(&self, ui: &egui::Ui, picture: PictureArea<'_>, scene: &mut Scene) {
        let Some((_, placed, camera)) = picture.sight(0, scene).filter(|_| self.tool == Tool::Walk) else { return };
        let step = ui.input(|input| {
            // A key may go down and up again within one frame.
            let held = STEPS.iter().filter(|(key, _)| input.key_down(*key) || input.key_pressed(*key));
            let way: DVec2 = held.filter(|_| !input.modifiers.command).map(|(_, way)| way).sum();
            let speed = if input.modifiers.shift { SPEED * RUNNING_FACTOR } else { SPEED };
            way.normalize_or_zero() * speed * f64::from(input.unstable_dt.min(MAX_FRAME_SECONDS))
        });
        if step != DVec2::ZERO {
            scene.camera = placed.walked(camera, step).clamped();
            ui.request_repaint();
        }
    }
}
