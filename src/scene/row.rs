//! A row of all the panes, with its own layers, mask, camera and insets.
//!
//! The rest of the program works on scenes that have no rows. [`Scene::of_row`] gives one, and [`Scene::edit_row`] takes
//! an edit of it back.

use super::animation::Motion;
use super::look::{Look, MaskLevels};
use super::pane::Pane;
use super::setting::{Key, Settings};
use super::{Camera, Inset, Scene, Strokes};
use toml::Value;

pub const MAX_ROWS: usize = 36;

/// The first setting of each run in [`Look`]'s table, and whether an edit of that run goes to one row. The rest, which
/// say how to blend and what to show, change every row.
const RUNS: [(&str, bool); 6] =
    [("layer", true), ("method", false), ("wrap", true), ("time", false), ("tiling", true), ("height-depth", false)];

fn describes_a_row(name: &str) -> bool {
    let names = Look::names();
    let earlier = names.split_inclusive(|one| *one == name).next().unwrap_or_default();
    RUNS.iter().rfind(|(first, _)| earlier.contains(first)).is_some_and(|(_, is_own)| *is_own)
}

/// A field that is `None` follows the scene.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Row {
    /// The row's own settings of the look, and its label.
    pub settings: Pane,
    /// Its own settings of the camera, by name.
    pub camera: toml::Table,
    pub(super) insets: Option<Vec<Inset>>,
    pub(super) strokes: Option<Strokes>,
    pub(super) animation: Option<Vec<Motion>>,
}

impl Row {
    pub(super) fn set_camera(&mut self, key: &Key<Camera>, value: &Value) -> Result<(), String> {
        let mut camera = Camera::default();
        (key.set)(&mut camera, value)?;
        self.camera.insert(key.name.into(), (key.get)(&camera));
        Ok(())
    }

    /// Changes a scene as the same settings would on the command line.
    fn apply_to(&self, scene: &mut Scene) {
        let look = self.settings.look(&scene.look);
        let is_new_shape = look.shape != scene.look.shape;
        scene.look = look;
        let sets = |name: &str| self.settings.is_overriding(name);
        if sets("mask") && !sets("mask-levels") && scene.look.mask_of_shape().is_some() {
            scene.look.mask_levels = MaskLevels::Soft;
        }
        if is_new_shape {
            scene.camera = Camera::framing(&scene.look.shape);
        }
        if Camera::PLACING.iter().any(|name| self.camera.contains_key(*name)) {
            scene.camera.fit = false;
        }
        for (name, value) in &self.camera {
            scene.camera.set(name, value);
        }
        if let Some(insets) = &self.insets {
            scene.insets.clone_from(insets);
        }
        if let Some(strokes) = &self.strokes {
            scene.strokes.clone_from(strokes);
        }
        if let Some(animation) = &self.animation {
            scene.animation.clone_from(animation);
        }
    }
}

impl Scene {
    pub fn row_count(&self) -> usize {
        self.rows.len().max(1)
    }

    /// One row, as a scene that has no rows.
    pub fn of_row(&self, index: usize) -> Self {
        let mut scene = Self { rows: Vec::new(), ..self.clone() };
        if let Some(row) = self.rows.get(index) {
            row.apply_to(&mut scene);
        }
        scene
    }

    /// [`Self::of_row`] for every row, in order.
    pub fn each_row(&self) -> impl Iterator<Item = Self> {
        (0..self.row_count()).map(|index| self.of_row(index))
    }

    /// A row's label: its own, or one that says what sets it apart.
    pub fn row_label(&self, index: usize) -> String {
        if let Some(label) = self.rows.get(index).and_then(|row| row.settings.label.clone()) {
            return label;
        }
        let looks: Vec<Look> = self.each_row().map(|row| row.look).collect();
        let differs = |key: &&Key<Look>| looks.iter().any(|look| (key.get)(look) != (key.get)(&looks[0]));
        let differing: Vec<&str> = Look::KEYS.iter().filter(differs).map(|key| key.name).collect();
        let names = if differing.is_empty() || differing.contains(&"layer") { vec!["layer"] } else { differing };
        names.iter().map(|name| looks[index].describe(name)).collect::<Vec<String>>().join(", ")
    }

    /// Edits one row as if it were a scene with no rows.
    pub fn edit_row<T>(&mut self, index: usize, edit: impl FnOnce(&mut Self) -> T) -> T {
        let mut edited = self.of_row(index);
        let outcome = edit(&mut edited);
        self.set_row(index, edited);
        outcome
    }

    /// Makes [`Self::of_row`] return `edited`. The panes, the layout, the output and the blend stay shared.
    pub fn set_row(&mut self, index: usize, edited: Self) {
        if index >= self.rows.len() {
            *self = Self { rows: std::mem::take(&mut self.rows), ..edited };
            return;
        }
        let before = self.of_row(index);
        if before == edited {
            return;
        }
        for key in Look::KEYS.iter().filter(|key| (key.get)(&before.look) != (key.get)(&edited.look)) {
            if describes_a_row(key.name) || self.rows[index].settings.is_overriding(key.name) {
                self.rows[index].settings.take(key, &edited.look);
            } else {
                (key.copy)(&mut self.look, &edited.look);
            }
        }
        // One setting can change others, as new layers drop the maps that were chosen for the old.
        let look = self.of_row(index).look;
        for key in Look::KEYS.iter().filter(|key| (key.get)(&look) != (key.get)(&edited.look)) {
            self.rows[index].settings.take(key, &edited.look);
        }
        let is_moved = self.of_row(index).camera != edited.camera;
        let row = &mut self.rows[index];
        if is_moved {
            row.camera = Camera::KEYS.iter().map(|key| (key.name.into(), (key.get)(&edited.camera))).collect();
        }
        if before.insets != edited.insets {
            row.insets = Some(edited.insets);
        }
        if before.strokes != edited.strokes {
            row.strokes = Some(edited.strokes);
        }
        if before.animation != edited.animation {
            row.animation = Some(edited.animation);
        }
        self.panes = edited.panes;
        self.layout = edited.layout;
        self.output = edited.output;
        self.hashes = edited.hashes;
    }

    /// Adds a copy of a row after it.
    pub fn copy_row(&mut self, index: usize) {
        if self.rows.is_empty() {
            self.rows.push(Row::default());
        }
        let mut copy = self.rows[index].clone();
        copy.settings.label = None;
        self.rows.insert(index + 1, copy);
    }

    /// When one row is left, its settings become the scene's.
    pub fn remove_row(&mut self, index: usize) {
        if index < self.rows.len() {
            self.rows.remove(index);
        }
        if self.rows.len() == 1 {
            *self = self.of_row(0);
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::scene::{Inset, MaskLevels, Scene, Source, Stroke, file, rewrite};

    fn parse(text: &str) -> Scene {
        file::parse(text.as_bytes()).unwrap()
    }

    #[test]
    fn a_row_reads_its_settings_as_the_options_would_be_read() {
        let own = "layer=snow,bark,leaves,shape=sphere,mask=slope,inset=0,0,0.2,0.2,blue";
        let scene = parse(&format!("levels = 6\nrow = ['{own}', 'layer=snow,layer=bark,camera-span=3,label=A, b']"));
        let plain =
            "layer = ['snow', 'bark', 'leaves']\nshape = 'sphere'\nmask = 'slope'\ninset = '0,0,0.2,0.2,#2864f0'";
        assert_eq!(scene.of_row(0), parse(&format!("levels = 6\nlight-azimuth = 315\n{plain}")));
        assert_eq!(scene.of_row(1), parse("levels = 6\nlayer = ['snow', 'bark']\ncamera-span = 3"));
        assert_eq!([scene.row_label(0), scene.row_label(1)], ["Snow + Bark + Leaves", "A, b"]);
        for (text, cause) in [("dpi=3", "all rows share"), ("method=height", "columns"), ("lable=x", "`label`")] {
            assert!(file::parse(format!("row = ['{text}']").as_bytes()).unwrap_err().contains(cause), "{text}");
        }
    }

    #[test]
    fn an_edit_goes_to_its_row_unless_it_is_of_the_blend_and_survives_saving() {
        let typed = "# Mine\nlayer = ['snow', 'bark']\nlayer-map = ['1:height=none']\n";
        let mut scene = parse(typed);
        let first = scene.clone();
        scene.copy_row(0);
        let edited = scene.edit_row(1, |row| {
            row.look.set_layer(1, Source::Path("moss".into()));
            row.look.mask_levels = MaskLevels::Soft;
            row.look.levels = 7;
            row.camera.yaw = 20.0;
            row.insets.push(Inset { size: [0.1, 0.2], color: Some([1, 2, 3]), ..Inset::default() });
            row.strokes.push(Stroke { points: vec![[1.0, 1.0]], ..Stroke::hard(1, 0.1) }.into());
            row.clone()
        });
        assert_eq!(scene.of_row(1), edited);
        assert_eq!(scene.of_row(0), Scene { look: crate::scene::Look { levels: 7, ..first.look.clone() }, ..first });
        for text in [file::to_text(&scene), rewrite::rewrite(typed.as_bytes(), &scene)] {
            assert_eq!(parse(&text), scene);
        }
        scene.remove_row(0);
        assert_eq!(scene, edited);
    }
}
