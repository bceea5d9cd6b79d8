//! Says which panes a control changes, and hides one that changes none.

use super::relevance::applies;
use crate::scene::{Look, Scene, Settings};
use crate::viewer::canvas::pointer::PictureArea;
use crate::viewer::style;
use std::collections::BTreeMap;

/// The shared settings that do not change every pane, each with the panes that it does change. It is kept in egui's
/// memory, so that any control can look itself up.
#[derive(Clone, Default)]
struct Reach {
    partial: BTreeMap<&'static str, Vec<usize>>,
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
        let follows = |(pane, look): &&(usize, Look)| !scene.panes[*pane].is_overriding(name) && applies(look, name);
        (name, looks.iter().filter(follows).map(|(pane, _)| *pane).collect::<Vec<usize>>())
    };
    let partial = Look::names().into_iter().map(reached).filter(|(_, panes)| panes.len() < looks.len()).collect();
    with_reach(context, |reach| *reach = Reach { partial, pointed_at: Vec::new() });
}

/// The panes that the shared setting of this name changes, or `None` if it changes all of them.
fn panes_of(context: &egui::Context, name: &str) -> Option<Vec<usize>> {
    with_reach(context, |reach| reach.partial.get(name).cloned())
}

pub fn changes_a_pane(context: &egui::Context, name: &str) -> bool {
    panes_of(context, name).is_none_or(|panes| !panes.is_empty())
}

/// Shows the control of the shared setting called `name`, unless that changes no pane.
pub fn control(ui: &mut egui::Ui, name: &str, contents: impl FnOnce(&mut egui::Ui)) {
    if !changes_a_pane(ui, name) {
        return;
    }
    let area = ui.scope(contents).response.rect;
    if ui.rect_contains_pointer(area)
        && let Some(panes) = panes_of(ui, name)
    {
        with_reach(ui, |reach| reach.pointed_at = panes);
    }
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
