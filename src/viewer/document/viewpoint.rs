//! The settings that say how a scene is being looked at, as opposed to what it is.

use crate::scene::{Camera, Plot, Scene};

/// A change to these settings is no undo step and no unsaved work, and it outlasts an undo or a reload.
#[derive(Clone)]
pub struct Viewpoint {
    pub camera: Camera,
    pub row_cameras: Vec<toml::Table>,
    pub wipe: f64,
    pub plot: Option<Plot>,
    pub time: f64,
}

impl Viewpoint {
    pub fn of(scene: &Scene) -> Self {
        Self {
            camera: scene.camera,
            row_cameras: scene.rows.iter().map(|row| row.camera.clone()).collect(),
            wipe: scene.layout.wipe,
            plot: scene.layout.plot,
            time: scene.look.time,
        }
    }

    /// A scene with a different number of rows keeps its rows' cameras.
    pub fn apply_to(&self, scene: &mut Scene) {
        scene.camera = self.camera;
        if scene.rows.len() == self.row_cameras.len() {
            for (row, camera) in scene.rows.iter_mut().zip(&self.row_cameras) {
                row.camera.clone_from(camera);
            }
        }
        scene.layout.wipe = self.wipe;
        scene.layout.plot = self.plot;
        scene.look.time = self.time;
    }

    /// This viewpoint, with each setting that differs between `from` and `to` taken from `to`.
    pub fn with_change(self, from: Self, to: Self) -> Self {
        fn changed<T: PartialEq>(current: T, from: T, to: T) -> T {
            if from == to { current } else { to }
        }
        Self {
            camera: changed(self.camera, from.camera, to.camera),
            row_cameras: changed(self.row_cameras, from.row_cameras, to.row_cameras),
            wipe: changed(self.wipe, from.wipe, to.wipe),
            plot: changed(self.plot, from.plot, to.plot),
            time: changed(self.time, from.time, to.time),
        }
    }
}

/// Whether two scenes are equal apart from their viewpoints and the hashes of their files.
pub fn same_work(a: &Scene, b: &Scene) -> bool {
    let mut moved = a.clone();
    Viewpoint::of(b).apply_to(&mut moved);
    moved.hashes.clone_from(&b.hashes);
    moved == *b
}
