//! What the window does about a mask that does not suit its levels or its wrap.

use super::App;
use crate::render::MaskHint;
use crate::scene::{Look, MaskLevels, Wrap};
use crate::viewer::canvas::pane_renderer::Picture;

use crate::viewer::document::recent::WorkId;

/// A look that has been drawn, with the scene and the row that it belonged to.
pub struct DrawnLook {
    work: WorkId,
    row: usize,
    look: Look,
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
        let before = self.last_drawn.replace(DrawnLook { work: document.id.clone(), row, look: look.clone() });
        let is_from_options = before.is_none() && document.origin().file.is_none();
        let is_chosen = before
            .is_some_and(|before| before.work == document.id && before.row == row && !same_mask(&before.look, look))
            && !document.can_redo();
        let is_bleeding = (is_chosen || is_from_options) && picture.hints.contains(&MaskHint::Rim);
        let needs_soft_levels = is_chosen
            && look.mask_levels == MaskLevels::Mips
            && picture.hints.iter().any(|hint| matches!(hint, MaskHint::Soft | MaskHint::Coarse))
            && look.threshold.is_none();
        // Each change is an undo step of its own.
        let session = &mut self.session;
        if is_bleeding {
            session.document.commit();
            session.document.edit().look.mask_wrap = Some(Wrap::Clamp);
            session.messages.tell("This mask does not tile, so Mask wrap is now Clamp. Undo goes back.");
        }
        if needs_soft_levels {
            session.document.commit();
            session.document.edit().look.mask_levels = MaskLevels::Soft;
            session.messages.tell("This mask is soft or coarse, so Mask levels is now Soft. Undo goes back to Mips.");
        }
    }
}
