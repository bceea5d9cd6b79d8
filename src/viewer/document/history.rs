//! Undo and redo, over whole scenes. It knows nothing of files.

use super::recent::WorkId;
use super::viewpoint::{Viewpoint, same_work};
use crate::scene::Scene;

const MAX_STEPS: usize = 200;

/// A scene at the end of an edit.
pub struct Snapshot {
    pub scene: Scene,
    /// Shared by an opened scene and all its edits.
    pub id: WorkId,
}

struct Step {
    to: Snapshot,
    /// The viewpoint on the other side of the step. Where it differs from that of `to`, the step itself changed the
    /// viewpoint, as opening a preset does, and that change is undone with the step.
    from: Viewpoint,
}

pub struct History {
    current: Snapshot,
    undo: Vec<Step>,
    redo: Vec<Step>,
}

impl History {
    pub fn new(current: Snapshot) -> Self {
        Self { current, undo: Vec::new(), redo: Vec::new() }
    }

    pub fn current(&self) -> &Snapshot {
        &self.current
    }

    /// What undoing reaches, nearest first.
    pub fn earlier(&self) -> impl Iterator<Item = &Snapshot> {
        self.undo.iter().rev().map(|step| &step.to)
    }

    /// What redoing reaches, nearest first.
    pub fn later(&self) -> impl Iterator<Item = &Snapshot> {
        self.redo.iter().rev().map(|step| &step.to)
    }

    /// The last snapshot with this id that undoing reaches, or else the first that redoing does.
    pub fn find(&self, id: &WorkId) -> Option<&Snapshot> {
        self.earlier().chain(self.later()).find(|snapshot| snapshot.id == *id)
    }

    /// Records an edit of the current scene. One that changes only the viewpoint adds no step.
    pub fn commit(&mut self, scene: &Scene) {
        if *scene == self.current.scene {
            return;
        }
        if same_work(&self.current.scene, scene) {
            self.current.scene = scene.clone();
        } else {
            self.push(Snapshot { scene: scene.clone(), id: self.current.id.clone() });
        }
    }

    /// Moves on to `next`, as one step that can be undone.
    pub fn push(&mut self, next: Snapshot) {
        if self.undo.len() == MAX_STEPS {
            self.undo.remove(0);
        }
        let from = Viewpoint::of(&next.scene);
        let to = std::mem::replace(&mut self.current, next);
        self.undo.push(Step { to, from });
        self.redo.clear();
    }

    pub fn undo(&mut self) {
        if let Some(step) = self.undo.pop() {
            let back = self.follow(step);
            self.redo.push(back);
        }
    }

    pub fn redo(&mut self) {
        if let Some(step) = self.redo.pop() {
            let back = self.follow(step);
            self.undo.push(back);
        }
    }

    /// Makes a step's snapshot current, and returns the step that leads back.
    fn follow(&mut self, Step { mut to, from }: Step) -> Step {
        let mut viewpoint = Viewpoint::of(&self.current.scene).with_change(from, Viewpoint::of(&to.scene));
        if to.id != self.current.id {
            // The time cuts a mask, so it stays with the scene that was played.
            viewpoint.time = to.scene.look.time;
        }
        viewpoint.apply_to(&mut to.scene);
        Step { to: std::mem::replace(&mut self.current, to), from: viewpoint }
    }

    /// Removes the nearest snapshot that undoing would reach.
    pub fn pop_earlier(&mut self) -> Option<Snapshot> {
        self.undo.pop().map(|step| step.to)
    }

    /// Removes the nearest snapshot that redoing would reach, if it is the one wanted.
    pub fn pop_later_if(&mut self, is_wanted: impl FnOnce(&Snapshot) -> bool) -> Option<Snapshot> {
        self.redo.pop_if(|step| is_wanted(&step.to)).map(|step| step.to)
    }

    /// Overwrites the current snapshot, leaving no step that leads back to it.
    pub fn replace_current(&mut self, snapshot: Snapshot) {
        self.current = snapshot;
    }
}
