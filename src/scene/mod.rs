//! What to show, as plain data. No GPU and no UI.

pub mod animation;
pub mod apply;
mod camera;
pub mod file;
mod inset;
mod layer;
mod layout;
mod look;
mod map;
mod map_override;
mod method;
pub mod method_file;
mod output;
mod pane;
pub mod paths;
pub mod presets;
pub mod rewrite;
mod row;
pub mod sections;
pub mod setting;
mod source;
pub mod stroke;
pub mod sweep;
#[cfg(test)]
mod tests;
pub mod value;

pub use camera::{Camera, FOCAL_LENGTH};
pub use inset::{Corner, Inset, MAX_INSETS};
pub use layer::{Layer, Layers, MAX_LAYERS, Normals};
pub use layout::{Arrangement, InsetPosition, MAX_PANES, PaneLayout, Plot};
pub use look::{ColorSpace, Filter, Look, Mapping, MaskChannel, MaskLevels, Shader, Tiling, Up, View, Wrap};
pub use map::{Map, TextureKind};
pub use map_override::{Channel, MapOverride};
pub use method::{Method, MethodSource, Reweighs, WeightLevel};
pub use output::{Background, BitDepth, LabelPosition, MAX_OUTPUT_SIDE, MM_PER_INCH, Output};
pub use pane::{Difference, Pane};
pub use row::{MAX_ROWS, Row};
pub use setting::{Choice, Settings};
pub use source::{BuiltinLayer, BuiltinMask, BuiltinShape, MESH_EXTENSIONS, ShapeSource, Source};
use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;
pub use stroke::{Stroke, Strokes};
pub use value::Size;

#[derive(Clone, Debug, PartialEq)]
pub struct Scene {
    pub look: Look,
    pub camera: Camera,
    pub layout: PaneLayout,
    pub output: Output,
    /// Never empty.
    pub panes: Vec<Pane>,
    /// With none, the panes are shown once, with the settings here.
    pub rows: Vec<Row>,
    pub insets: Vec<Inset>,
    pub strokes: Strokes,
    pub animation: Vec<animation::Motion>,
    /// The content hashes of the files, as they were when a figure was made.
    pub hashes: BTreeMap<PathBuf, String>,
}

impl Default for Scene {
    fn default() -> Self {
        let methods = [Method::LinearNarrow, Method::LinearWide, Method::Laplacian];
        Self {
            look: Look::default(),
            camera: Camera::default(),
            layout: PaneLayout::default(),
            output: Output::default(),
            panes: methods.map(Pane::of).into(),
            rows: Vec::new(),
            insets: Vec::new(),
            strokes: Strokes::new(),
            animation: Vec::new(),
            hashes: BTreeMap::new(),
        }
    }
}

impl Scene {
    pub fn pane_look(&self, pane: usize) -> Look {
        self.panes[pane].look(&self.look)
    }

    /// The indices of the panes that show a blend rather than a difference.
    pub fn blend_panes(&self) -> impl DoubleEndedIterator<Item = usize> {
        (0..self.panes.len()).filter(|pane| self.panes[*pane].difference.is_none())
    }

    fn numbered(&self, number: Option<u32>) -> Option<usize> {
        number.map(|number| (number as usize).min(self.panes.len()) - 1)
    }

    /// The index of the main pane, which the single layout shows.
    pub fn focus(&self) -> usize {
        let is_laplacian = |pane: &usize| self.pane_look(*pane).method == Method::Laplacian;
        let is_own = |pane: &usize| self.pane_look(*pane).method.builtin().is_none();
        self.numbered(self.layout.focus)
            .or_else(|| self.blend_panes().rfind(is_own))
            .or_else(|| self.blend_panes().rfind(is_laplacian))
            .unwrap_or(self.panes.len() - 1)
    }

    /// The look of the focus pane; for a difference, that of its first pane.
    pub fn main_look(&self) -> Look {
        let focus = self.focus();
        self.pane_look(self.panes[focus].difference.map_or(focus, |difference| difference.of[0]))
    }

    /// The methods of the panes that are files or images, each once.
    pub fn own_methods(&self) -> Vec<MethodSource> {
        let mut methods: Vec<MethodSource> = Vec::new();
        for method in self.blend_panes().map(|pane| self.pane_look(pane).method) {
            if method.builtin().is_none() && !methods.contains(&method) {
                methods.push(method);
            }
        }
        methods
    }

    /// The indices of the panes in the picture, in reading order.
    pub fn shown_panes(&self) -> Vec<usize> {
        let focus = self.focus();
        match self.layout.arrangement {
            Arrangement::Side => (0..self.panes.len()).collect(),
            Arrangement::Single => vec![focus],
            Arrangement::Wipe => {
                let first_other = usize::from(focus == 0).min(self.panes.len() - 1);
                vec![self.numbered(self.layout.against).unwrap_or(first_other), focus]
            }
        }
    }

    /// A pane's label: its own, or one that says what sets it apart.
    pub fn label(&self, index: usize) -> String {
        let pane = &self.panes[index];
        if let Some(label) = &pane.label {
            return label.clone();
        }
        if let Some(pane::Difference { of: [a, b], gain }) = pane.difference {
            return format!("Difference of {} and {}, {gain}×", a + 1, b + 1);
        }
        let method = self.pane_look(index).method;
        let methods_differ = self.blend_panes().any(|other| self.pane_look(other).method != method);
        pane.describe(&self.look, methods_differ)
    }

    /// Points the camera at a shape that has just been chosen. A light at its default azimuth moves to the shape's front.
    pub fn frame_shape(&mut self) {
        let is_plane = self.look.shape == ShapeSource::PLANE;
        self.camera = Camera::framing(&self.look.shape);
        if !is_plane && self.look.light_azimuth == Look::default().light_azimuth {
            self.look.light_azimuth = 255.0;
        }
    }

    /// Sets new panes, and unsets the settings that refer to the old ones by number.
    pub fn replace_panes(&mut self, panes: Vec<Pane>) {
        self.panes = panes;
        self.layout.columns = None;
        self.layout.focus = None;
        self.layout.against = None;
    }

    /// Removes a layer with its strokes, unless it is the only one. Whatever names a later layer follows that layer.
    pub fn remove_layer(&mut self, index: usize) {
        if self.look.layers.len() == 1 {
            return;
        }
        self.look.layers.remove(index);
        self.look.renumber_after(index);
        for pane in self.panes.iter_mut().filter(|pane| !pane.is_overriding("layer")) {
            pane.values.layers.remove_settings(index);
            pane.values.renumber_after(index);
        }
        self.strokes.retain(|stroke| stroke.layer != index);
        for stroke in self.strokes.iter_mut().filter(|stroke| stroke.layer > index) {
            Arc::make_mut(stroke).layer -= 1;
        }
    }

    /// Restores the default layers. Each keeps the weights of the layer whose place it takes.
    pub fn reset_layers(&mut self) {
        let mut layers = Layers::default();
        for index in (layers.len()..self.look.layers.len()).rev() {
            self.remove_layer(index);
        }
        for (new, old) in layers.iter_mut().zip(self.look.layers.iter()) {
            new.weight_file = old.weight_file.clone();
        }
        self.look.layers = layers;
    }

    /// Changes a pane's method. Its label and its caption go, since they were about the old one.
    pub fn set_method(&mut self, index: usize, method: MethodSource) {
        // An unset main pane follows the Laplacian method, which would swap the panes of a wipe.
        if self.layout.arrangement != Arrangement::Side {
            self.layout.focus = Some(self.focus() as u32 + 1);
        }
        let pane = &mut self.panes[index];
        pane.label = None;
        pane.caption = None;
        pane.set_method(method);
    }

    /// Adds a pane after the others. In a wipe or a single layout, the new pane becomes the main pane.
    pub fn add_pane(&mut self, pane: Pane) {
        self.panes.push(pane);
        if self.layout.arrangement != Arrangement::Side {
            self.layout.focus = Some(self.panes.len() as u32);
        }
    }

    /// Removes a pane and the difference panes that use it. The only remaining blend pane is never removed.
    pub fn remove_pane(&mut self, index: usize) {
        if self.blend_panes().all(|pane| pane == index) {
            return;
        }
        let stays = |at: &usize| -> bool {
            *at != index && self.panes[*at].difference.is_none_or(|one| !one.of.contains(&index))
        };
        let kept: Vec<usize> = (0..self.panes.len()).filter(stays).collect();
        let mut panes: Vec<Pane> = kept.iter().map(|at| self.panes[*at].clone()).collect();
        for difference in panes.iter_mut().filter_map(|pane| pane.difference.as_mut()) {
            difference.of = difference.of.map(|old| kept.partition_point(|at| *at < old));
        }
        self.replace_panes(panes);
    }
}
