//! The whole UI under egui_kittest, drawing with the real renderer.

mod analysis;
mod baking;
mod banners;
mod calm;
mod composing;
mod files;
mod filming;
mod keeping;
mod monkey;
mod own_methods;
mod panel;
mod picture;
mod rows;
mod shapes;

use super::Launch;
use super::app::App;
use super::document::session::Session;
use crate::render::{Gpu, Renderer};
use crate::scene::Scene;
use crate::testing::{Folder, gpu};
use egui::{Key, Modifiers, Pos2};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;
use std::sync::Arc;
use std::time::{Duration, Instant};

struct Window {
    harness: Harness<'static, Option<App>>,
}

/// A new session that works in `folder`, and keeps its unsaved work there.
fn session(folder: &Folder, scene: Scene) -> Session {
    let mut session = Session::new(Launch { scene, file: None, embed_scene: true }, folder.path("state"));
    session.folder = folder.path("");
    session
}

impl Window {
    fn open(folder: &Folder, text: &str) -> Self {
        Self::with(session(folder, folder.scene(text)), gpu(), [1280.0, 720.0])
    }

    fn with(session: Session, gpu: Gpu, size: [f32; 2]) -> Self {
        let mut session = Some(session);
        let show = move |ui: &mut egui::Ui, app: &mut Option<App>| match app {
            Some(app) => app.show(ui),
            // The style takes effect in the next frame.
            None => {
                crate::viewer::style::apply(ui);
                let painter = crate::viewer::canvas::painter(&gpu, wgpu::TextureFormat::Rgba8Unorm);
                let renderer = Arc::new(Renderer::new(gpu.clone(), Arc::default()).unwrap());
                *app = Some(App::new(session.take().unwrap(), renderer, painter, ui));
            }
        };
        let mut window =
            Self { harness: Harness::builder().with_size(size).allow_missing_glyphs().build_ui_state(show, None) };
        window.settle();
        window
    }

    fn app(&mut self) -> &mut App {
        self.harness.state_mut().as_mut().unwrap()
    }

    fn scene(&mut self) -> &mut Scene {
        &mut self.app().session.document.scene
    }

    /// Runs frames until something is so. The deadline only turns a hang into a failure.
    #[track_caller]
    fn until(&mut self, is_so: impl Fn(&mut Self) -> bool) {
        let start = Instant::now();
        self.harness.run_steps(2);
        while !is_so(self) {
            assert!(
                start.elapsed() < Duration::from_secs(120),
                "still waiting; the window says {:?}",
                self.app().session.messages.error
            );
            std::thread::sleep(Duration::from_millis(5));
            self.harness.step();
        }
    }

    /// Runs frames until the picture is the scene's and no job is left.
    #[track_caller]
    fn settle(&mut self) {
        self.until(|window| {
            let app = window.app();
            app.session.disk.wait();
            app.session.receive();
            let is_current =
                app.canvas.picture.as_ref().is_some_and(|picture| picture.request.scene == app.session.document.scene);
            app.canvas.is_at_rest() && is_current && app.jobs.is_idle() && app.commands.is_empty()
        });
        // A banner or a dialog is only measured in its first frame, and shown in the next.
        self.harness.step();
    }

    fn click(&mut self, label: &str) {
        self.harness.get_by_label(label).click_accesskit();
        self.harness.run_steps(3);
    }

    fn press(&mut self, modifiers: Modifiers, key: Key) {
        self.harness.key_press_modifiers(modifiers, key);
        self.harness.run_steps(2);
    }

    fn key(&mut self, key: Key) {
        self.press(Modifiers::NONE, key);
    }

    /// Presses at the first point and moves through the rest, without letting go.
    fn hold(&mut self, points: &[[f32; 2]]) {
        self.harness.hover_at(Pos2::from(points[0]));
        self.harness.drag_at(Pos2::from(points[0]));
        points.iter().for_each(|point| self.harness.hover_at(Pos2::from(*point)));
        self.harness.step();
    }

    fn drag(&mut self, points: &[[f32; 2]]) {
        self.hold(points);
        self.harness.drop_at(Pos2::from(points[points.len() - 1]));
        self.harness.run_steps(2);
    }

    /// The textures that the panes were last drawn into.
    fn targets(&mut self) -> Vec<wgpu::TextureView> {
        self.app().canvas.picture.as_ref().unwrap().targets.iter().map(|target| target.view.clone()).collect()
    }

    fn says(&self, text: &str) -> bool {
        self.harness.query_all_by_label_contains(text).next().is_some()
    }
}
