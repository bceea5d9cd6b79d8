//! The layers of a blend. A scene file gives each of their settings as a list, with a value for each layer.

use super::look::Tiling;
use super::map::Map;
use super::map_override::{MapOverride, NumberedOverride};
use super::setting::{Kind, Range, Setting, choice};
use super::source::{BuiltinLayer, LayerSource, Source};
use std::ops::{Deref, DerefMut};
use std::path::PathBuf;
use toml::Value;

pub const MAX_LAYERS: usize = 4;

choice! { Normals {
    Auto = "auto", "By name or relief";
    OpenGl = "opengl", "OpenGL (green up)";
    DirectX = "directx", "DirectX (green down)";
} }

/// Where a layer's weight comes from, when weight files take the place of the mask.
#[derive(Clone, Debug, PartialEq)]
pub enum WeightFile {
    /// The scene does not say. The layer takes what the others leave, with a warning.
    Unset,
    /// The layer takes what the others leave.
    Rest,
    Path(PathBuf),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Layer {
    pub source: LayerSource,
    /// The user's choices of maps, which replace those found in the source.
    pub overrides: Vec<MapOverride>,
    pub scale: f64,
    /// In degrees, clockwise.
    pub rotation: f64,
    pub offset_x: f64,
    pub offset_y: f64,
    pub normals: Normals,
    /// This and the next two replace the look's own, if they are set.
    pub tiling: Option<Tiling>,
    pub relief: Option<f64>,
    pub softness: Option<f64>,
    pub weight_file: WeightFile,
}

impl Default for Layer {
    fn default() -> Self {
        Self {
            source: Source::Builtin(BuiltinLayer::Pebbles),
            overrides: Vec::new(),
            scale: 1.0,
            rotation: 0.0,
            offset_x: 0.0,
            offset_y: 0.0,
            normals: Normals::Auto,
            tiling: None,
            relief: None,
            softness: None,
            weight_file: WeightFile::Unset,
        }
    }
}

impl Layer {
    /// Replaces any override of the same map.
    pub fn override_map(&mut self, new: MapOverride) {
        self.reset_map(new.map);
        self.overrides.push(new);
    }

    pub fn reset_map(&mut self, map: Map) {
        self.overrides.retain(|one| one.map != map);
    }
}

/// One to four layers, which it dereferences to.
#[derive(Clone, Debug, PartialEq)]
pub struct Layers {
    /// A list in a scene file may be longer than `layer`, for a pane that has more layers than the scene. The slots
    /// past `count` hold those values.
    slots: [Layer; MAX_LAYERS],
    count: usize,
}

impl Default for Layers {
    fn default() -> Self {
        Self::builtin(&[BuiltinLayer::Pebbles, BuiltinLayer::Grass])
    }
}

impl Deref for Layers {
    type Target = [Layer];

    fn deref(&self) -> &[Layer] {
        &self.slots[..self.count]
    }
}

impl DerefMut for Layers {
    fn deref_mut(&mut self) -> &mut [Layer] {
        &mut self.slots[..self.count]
    }
}

impl Layers {
    pub fn builtin(materials: &[BuiltinLayer]) -> Self {
        let mut layers = Self { slots: Default::default(), count: 0 };
        (SOURCES.set)(&mut layers, materials.iter().copied().map(Source::Builtin).collect());
        layers
    }

    /// Puts another material in a layer, or in a new layer if `index` is past the last. The old material's map
    /// overrides go with it.
    pub fn set_source(&mut self, index: usize, source: LayerSource) {
        let index = index.min(self.count).min(MAX_LAYERS - 1);
        self.count = self.count.max(index + 1);
        self.slots[index].source = source;
        self.slots[index].overrides.clear();
    }

    /// Gives a layer a weight file. The layers that have none take what is left.
    pub fn set_weight_file(&mut self, index: usize, path: PathBuf) {
        for layer in self.iter_mut().filter(|layer| layer.weight_file == WeightFile::Unset) {
            layer.weight_file = WeightFile::Rest;
        }
        self.slots[index].weight_file = WeightFile::Path(path);
    }

    /// The weight file of each layer up to the last that is set.
    pub fn weight_files(&self) -> Vec<Option<PathBuf>> {
        (WEIGHT_FILES.get)(self).into_iter().map(|file| file.path().cloned()).collect()
    }

    pub fn has_weight_files(&self) -> bool {
        self.slots.iter().any(|layer| layer.weight_file.path().is_some())
    }

    /// A value of each layer, for a shader's vector. The lanes past the last layer repeat its value.
    pub fn lanes<T>(&self, value: impl Fn(&Layer) -> T) -> [T; MAX_LAYERS] {
        std::array::from_fn(|lane| value(&self.slots[lane.min(self.count - 1)]))
    }

    pub fn clear_weight_files(&mut self) {
        (WEIGHT_FILES.set)(self, Vec::new());
    }

    pub fn clear_overrides(&mut self) {
        (OVERRIDES.set)(self, Vec::new());
    }

    /// The index of a layer that a map override names, and that does not exist.
    pub fn stray_override(&self) -> Option<usize> {
        (self.count..MAX_LAYERS).find(|slot| !self.slots[*slot].overrides.is_empty())
    }

    /// Moves the later layers' settings down over those of the layer at `index`, and keeps the count. A pane that
    /// shares the scene's layers has settings for them, but no count of its own.
    pub(super) fn remove_settings(&mut self, index: usize) {
        self.slots[index] = Layer::default();
        self.slots[index..].rotate_left(1);
    }

    pub(super) fn remove(&mut self, index: usize) {
        self.remove_settings(index);
        self.count -= 1;
    }

    pub(super) fn paths_mut(&mut self) -> impl Iterator<Item = &mut PathBuf> {
        self.slots.iter_mut().flat_map(|layer| {
            let maps = layer.overrides.iter_mut().filter_map(|one| one.file.as_mut());
            let weight_file = if let WeightFile::Path(path) = &mut layer.weight_file { Some(path) } else { None };
            layer.source.path_mut().into_iter().chain(maps).chain(weight_file)
        })
    }

    /// One field of each slot, without the defaults at the end of the list, but with at least `min_length` values.
    fn list<T: PartialEq>(&self, field: fn(&Layer) -> T, min_length: usize) -> Vec<T> {
        let default = field(&Layer::default());
        let length = self.slots.iter().rposition(|layer| field(layer) != default).map_or(min_length, |last| last + 1);
        self.slots[..length].iter().map(field).collect()
    }
}

/// One setting of all the layers, as the list that its key holds.
pub struct Column<T> {
    pub get: fn(&Layers) -> Vec<T>,
    pub set: fn(&mut Layers, Vec<T>),
}

/// The column of a field of [`Layer`]. A list that is too short leaves the other layers at the default.
macro_rules! column {
    ($field:ident, $min_length:literal) => {
        Column {
            get: |layers| layers.list(|layer| layer.$field.to_owned(), $min_length),
            set: |layers, values| {
                let mut values = values.into_iter();
                for layer in &mut layers.slots {
                    layer.$field = values.next().unwrap_or(Layer::default().$field);
                }
            },
        }
    };
}

pub const SCALES: Column<f64> = column!(scale, 1);
pub const ROTATIONS: Column<f64> = column!(rotation, 1);
pub const OFFSETS_X: Column<f64> = column!(offset_x, 1);
pub const OFFSETS_Y: Column<f64> = column!(offset_y, 1);
pub const NORMALS: Column<Normals> = column!(normals, 1);
pub const TILINGS: Column<Option<Tiling>> = column!(tiling, 1);
pub const RELIEFS: Column<Option<f64>> = column!(relief, 1);
pub const SOFTNESSES: Column<Option<f64>> = column!(softness, 1);
pub const WEIGHT_FILES: Column<WeightFile> = column!(weight_file, 0);

pub const SOURCES: Column<LayerSource> = Column {
    get: |layers| layers.iter().map(|layer| layer.source.clone()).collect(),
    set: |layers, sources| {
        layers.count = sources.len();
        let mut sources = sources.into_iter();
        for layer in &mut layers.slots {
            layer.source = sources.next().unwrap_or(Layer::default().source);
        }
    },
};

pub const OVERRIDES: Column<NumberedOverride> = Column {
    get: |layers| {
        let mut numbered = Vec::new();
        for (layer, slot) in layers.slots.iter().enumerate() {
            numbered.extend(slot.overrides.iter().map(|one| NumberedOverride { layer, choice: one.clone() }));
        }
        numbered
    },
    set: |layers, numbered| {
        layers.slots.iter_mut().for_each(|layer| layer.overrides.clear());
        for NumberedOverride { layer, choice } in numbered {
            layers.slots[layer].overrides.push(choice);
        }
    },
};

impl WeightFile {
    pub fn path(&self) -> Option<&PathBuf> {
        if let Self::Path(path) = self { Some(path) } else { None }
    }
}

impl Setting for WeightFile {
    const KIND: Kind = Option::<PathBuf>::KIND;

    fn read(value: &Value, range: Range) -> Result<Self, String> {
        Ok(Option::<PathBuf>::read(value, range)?.map_or(Self::Rest, Self::Path))
    }

    fn write(&self) -> Value {
        self.path().cloned().write()
    }
}
