//! What the window does about a mask that does not suit its levels or its wrap.

use super::App;
use crate::render::MaskHint;
use crate::scene::{Look, MaskLevels};
use crate::viewer::canvas::pane_renderer::Picture;
use crate::viewer::commands::Command;
use crate::viewer::style;
use crate::viewer::ui::banners::Banner;

/// A warning's banner, with buttons if it is one of the hints.
pub fn banner(warning: &str, hints: &[MaskHint]) -> Banner {
    let soft = ("Use soft levels", Command::MaskLevels(MaskLevels::Soft));
    let choices = match hints.iter().find(|hint| hint.text() == warning) {
        Some(MaskHint::Soft) => vec![soft, ("Cut it", Command::CutMask)],
        Some(MaskHint::Coarse) => vec![soft],
        Some(MaskHint::Sharp) => vec![("Use mips", Command::MaskLevels(MaskLevels::Mips))],
        Some(MaskHint::Rim) => vec![("Clamp it", Command::ClampMask)],
        None => Vec::new(),
    };
    Banner { text: warning.into(), color: style::WARNING, choices }
}

impl App {
    /// If the user has just chosen a mask or a shape, clamps a mask that would bleed at the mesh's rim, and gives soft
    /// levels to one that is soft or coarse. A mask that came with its scene, or by undoing, is left as it is.
    pub(super) fn suit_levels_to_new_mask(&mut self) {
        let document = &self.session.document;
        let same_mask = |a: &Look, b: &Look| {
            a.mask == b.mask && a.layers.weight_files() == b.layers.weight_files() && a.shape == b.shape
        };
        let row = document.row();
        let look = &document.row_scene().look;
        let is_current =
            |picture: &&Picture| picture.request.row == row && picture.request.scene.of_row(row).look == *look;
        let Some(picture) = self.canvas.picture.as_ref().filter(is_current) else { return };
        let before = self.last_drawn.replace((document.id.clone(), row, look.clone()));
        let is_from_options = before.is_none() && document.origin().file.is_none();
        let is_chosen = before
            .is_some_and(|(id, last_row, before)| id == document.id && last_row == row && !same_mask(&before, look))
            && !document.can_redo();
        if (is_chosen || is_from_options) && picture.hints.contains(&MaskHint::Rim) {
            self.commands.push(Command::ClampMask);
            self.session.messages.tell("This mask does not tile, so Mask wrap is now Clamp. Undo goes back.");
        }
        if is_chosen
            && look.mask_levels == MaskLevels::Mips
            && picture.hints.iter().any(|hint| matches!(hint, MaskHint::Soft | MaskHint::Coarse))
            && look.threshold.is_none()
        {
            self.commands.push(Command::MaskLevels(MaskLevels::Soft));
            self.session
                .messages
                .tell("This mask is soft or coarse, so Mask levels is now Soft. Undo goes back to Mips.");
        }
    }
}
