//! Says which panes a control changes, and disables one that changes none.

use crate::scene::{Look, Scene, Settings};
use crate::viewer::canvas::pointer::PictureArea;
use crate::viewer::style;
use std::sync::Arc;

/// The shared settings that do not change every pane, each with the panes that it does change. It is kept in egui's
/// memory, so that any control can look itself up.
#[derive(Clone, Default)]
struct Reach {
    partial: Arc<Vec<(&'static str, Vec<usize>)>>,
    /// The panes of the control under the pointer.
    pointed_at: Vec<usize>,
}

fn with_reach<R>(context: &egui::Context, with: impl FnOnce(&mut Reach) -> R) -> R {
    context.data_mut(|data| with(data.get_temp_mut_or_default(egui::Id::unique("reach"))))
}

/// Called in each frame, before the controls are shown.
pub fn survey(context: &egui::Context, scene: &Scene) {
    let looks: Vec<(usize, Look)> = scene.blend_panes().map(|pane| (pane, scene.pane_look(pane))).collect();
    let reached = |name: &'static str| {
        let follows = |(pane, look): &&(usize, Look)| !scene.panes[*pane].is_overriding(name) && look.uses(name);
        (name, looks.iter().filter(follows).map(|(pane, _)| *pane).collect::<Vec<usize>>())
    };
    let partial = Look::names().into_iter().map(reached).filter(|(_, panes)| panes.len() < looks.len()).collect();
    with_reach(context, |reach| *reach = Reach { partial: Arc::new(partial), pointed_at: Vec::new() });
}

/// Shows the control of the shared setting called `name`.
pub fn control<R>(ui: &mut egui::Ui, name: &str, contents: impl FnOnce(&mut egui::Ui) -> R) -> R {
    let partial = with_reach(ui, |reach| Arc::clone(&reach.partial));
    let panes = partial.iter().find(|(known, _)| *known == name).map(|(_, panes)| panes);
    let row = ui.add_enabled_ui(panes.is_none_or(|panes| !panes.is_empty()), contents);
    if let Some(panes) = panes.filter(|_| ui.rect_contains_pointer(row.response.rect)) {
        with_reach(ui, |reach| reach.pointed_at.clone_from(panes));
        if panes.is_empty() {
            let why =
                "Every pane has its own value for this, under Panes and methods, or a method that does not use it.";
            egui::Tooltip::for_widget(&row.response).show(|ui| ui.label(why));
        }
    }
    row.inner
}

/// Outlines the panes that the control under the pointer changes, unless that is all of them.
pub fn outline(ui: &egui::Ui, picture: PictureArea<'_>) {
    let panes = with_reach(ui, |reach| std::mem::take(&mut reach.pointed_at));
    for place in picture.layout.rects.iter().filter(|place| panes.contains(&place.pane)) {
        ui.painter().rect_stroke(
            picture.mapping.rect(place.clip),
            0.0,
            (3.0, style::HIGHLIGHT),
            egui::StrokeKind::Inside,
        );
    }
}
