use super::*;
use crate::scene::{Camera, Plot};

fn with_levels(levels: u32) -> Scene {
    let mut scene = Scene::default();
    scene.look.levels = levels;
    scene
}

fn edited(levels: &[u32]) -> Document {
    let mut document = Document::new(with_levels(0), None);
    for levels in levels {
        document.scene = with_levels(*levels);
        document.commit();
    }
    document
}

/// The levels of the scene, and then of each that undoing reaches.
fn history(document: &Document) -> Vec<u32> {
    let earlier = document.history.earlier().map(|snapshot| &snapshot.scene);
    [&document.scene].into_iter().chain(earlier).map(|scene| scene.look.levels).collect()
}

#[test]
fn a_failed_edit_costs_no_edit_before_it() {
    let mut document = edited(&[1, 2, 3]);
    document.roll_back(&with_levels(1));
    assert_eq!(history(&document), [2, 1, 0]);
}

#[test]
fn a_failure_that_no_edit_caused_costs_neither_the_history_nor_the_file() {
    let mut document = edited(&[5, 6, 5]);
    document.mark_saved(&document.id.clone(), with_levels(5), "scene.toml".into());
    document.roll_back(&with_levels(5));
    assert!(history(&document) == [5, 6, 5, 0] && document.save_path().is_some());
}

#[test]
fn an_undo_leaves_the_viewpoint_alone_unless_its_step_changed_that() {
    let mut document = edited(&[1]);
    let look_around = |scene: &mut Scene| {
        Viewpoint { camera: Camera::FRAMING, row_cameras: Vec::new(), wipe: 0.2, plot: Some(Plot::Bands), time: 3.0 }
            .apply_to(scene)
    };
    look_around(&mut document.scene);
    let mut wanted = with_levels(0);
    look_around(&mut wanted);
    document.undo();
    assert_eq!(document.scene, wanted);
    document.open(with_levels(5), None);
    document.undo();
    assert_eq!(document.scene, wanted);
    document.redo();
    assert_eq!(document.scene, with_levels(5));
}

#[test]
fn a_failed_undo_is_stepped_over() {
    let mut document = edited(&[5, 4, 6, 5]);
    document.undo();
    document.roll_back(&with_levels(5));
    assert!(history(&document) == [5, 4, 5, 0] && !document.can_redo());
}

/// The levels, the file that saving writes to, and whether anything is unsaved.
fn state(document: &Document) -> (u32, &str, bool) {
    let file = document.save_path().map_or("", |file| file.to_str().unwrap());
    (document.scene.look.levels, file, document.has_unsaved_work())
}

#[test]
fn every_step_keeps_its_own_file() {
    let mut document = edited(&[]);
    document.open(with_levels(1), Some("a.toml".into()));
    document.scene.look.levels = 2;
    // The same scene in another file is still another step.
    document.open(with_levels(2), Some("b.toml".into()));
    document.open(with_levels(3), None);
    let states = [(0, "", false), (1, "a.toml", false), (2, "a.toml", true), (2, "b.toml", false), (3, "", false)];
    for wanted in states.iter().rev() {
        assert_eq!(state(&document), *wanted);
        document.undo();
    }
    for wanted in states {
        assert_eq!(state(&document), wanted);
        document.redo();
    }
}

#[test]
fn a_read_or_a_save_that_ends_late_goes_to_its_own_scene() {
    let mut document = edited(&[1]);
    let first = document.id.clone();
    document.open(with_levels(2), Some("b.toml".into()));
    document.mark_saved(&first, with_levels(1), "a.toml".into());
    document.reload("a.toml".as_ref(), with_levels(7));
    assert_eq!(state(&document), (2, "b.toml", false));
    document.undo();
    assert_eq!(state(&document), (1, "a.toml", false));
}

#[test]
fn a_file_that_fails_gives_the_scene_before_it_back_with_its_file_and_its_edits() {
    let mut document = Document::new(with_levels(0), Some(SceneFile::new("a.toml".into(), Some(with_levels(0)))));
    document.scene.look.levels = 1;
    document.open(with_levels(7), Some("b.toml".into()));
    document.roll_back(&with_levels(1));
    assert_eq!(state(&document), (1, "a.toml", true));
}

#[test]
fn a_file_that_was_edited_before_it_failed_is_not_saved_over() {
    let mut document = edited(&[1]);
    document.open(with_levels(7), Some("scene.toml".into()));
    document.scene.look.levels = 8;
    (0..2).for_each(|_| document.roll_back(&with_levels(1)));
    assert!(history(&document) == [1, 0] && document.save_path().is_none());
}
