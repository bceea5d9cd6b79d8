//! A picture's warnings, each once, with the rows and panes that it is about.

use crate::figure::layout::{Layout, PaneRect};
use crate::render::BoundPane;
use crate::scene::Scene;
use crate::viewer::commands::Scope;
use std::collections::{BTreeMap, BTreeSet};

pub struct Warning {
    pub text: String,
    pub scope: Scope,
}

/// `faults` are about files that could not be read again, and come first. `bound` has a pane for each of the layout's rects.
pub fn gather(faults: &[String], scene: &Scene, layout: &Layout, bound: &[BoundPane]) -> Vec<Warning> {
    // A difference only repeats the notes of its two panes.
    let is_blend = |rect: &&PaneRect| scene.panes[rect.pane].difference.is_none();
    let blends: Vec<&PaneRect> = layout.rects.iter().filter(is_blend).collect();
    let mut rects_by_note: BTreeMap<&String, Vec<&PaneRect>> = BTreeMap::new();
    for (rect, pane) in layout.rects.iter().zip(bound) {
        for note in pane.notes() {
            rects_by_note.entry(note).or_default().extend(Some(rect).filter(is_blend));
        }
    }
    let general = |text: &String| Warning { text: text.clone(), scope: Scope::default() };
    // A mask that hides the difference between the methods matters more than how a file was read.
    let hints = bound.iter().filter_map(BoundPane::mask).flat_map(|mask| &mask.hints);
    let hint_texts: Vec<&str> = hints.map(|hint| hint.text()).collect();
    let mut notes: Vec<(&String, Vec<&PaneRect>)> = rects_by_note.into_iter().collect();
    notes.sort_by_key(|(text, _)| !hint_texts.contains(&text.as_str()));
    let of_panes = notes.into_iter().map(|(text, rects)| {
        let rows = unless_all(&rects, &blends, |rect| rect.row);
        let panes = unless_all(&rects, &blends, |rect| rect.pane);
        Warning { text: text.clone(), scope: Scope { rows, panes } }
    });
    faults.iter().map(general).chain(of_panes).chain(layout.warnings.iter().map(general)).collect()
}

/// The indices that `some` have, or none if `all` have no others.
fn unless_all(some: &[&PaneRect], all: &[&PaneRect], index_of: fn(&PaneRect) -> usize) -> Vec<usize> {
    let indices = |rects: &[&PaneRect]| -> BTreeSet<usize> { rects.iter().map(|rect| index_of(rect)).collect() };
    if indices(some) == indices(all) { Vec::new() } else { indices(some).into_iter().collect() }
}
