//! Where a layer, a mask or a shape comes from: a built-in or a path.

use super::setting::{Choice, Kind, Range, Setting, choice};
use super::value::value_text;
use std::path::{Path, PathBuf};
use toml::Value;

choice! {
    /// The layers inside the binary.
    BuiltinLayer {
        Cobbles = "cobbles", "Cobbles";
        Pebbles = "pebbles", "Pebbles";
        Grass = "grass", "Grass";
        Leaves = "leaves", "Leaves";
        Bark = "bark", "Bark";
        CrackedEarth = "cracked-earth", "Cracked earth";
        Snow = "snow", "Snow";
        NoiseLow = "noise-low", "Coarse noise";
        NoiseMid = "noise-mid", "Medium noise";
        NoiseHigh = "noise-high", "Fine noise";
    }
}

choice! {
    /// The masks that need no file. Each is a smooth field that is cut at the threshold, unless it is weights already.
    BuiltinMask {
        Edge = "edge", "Straight edge";
        Disc = "disc", "Disc";
        Noise = "noise", "Organic noise";
        Patches = "patches", "Small patches";
        Stripes = "stripes", "Stripes";
        WornPath = "worn-path", "Worn path (soft)";
        Blank = "blank", "Blank, to paint on";
        Slope = "slope", "Slope of the shape";
        Altitude = "altitude", "Altitude on the shape";
        Landscape = "landscape", "Valley, cliff, scree, peak";
        VertexColors = "vertex-colors", "Vertex colours";
        Height1 = "height-1", "Height of layer 1";
        Height2 = "height-2", "Height of layer 2";
        Height3 = "height-3", "Height of layer 3";
        Height4 = "height-4", "Height of layer 4";
    }
}

choice! {
    /// The shapes that need no file.
    BuiltinShape {
        Plane = "plane", "Plane";
        Terrain = "terrain", "Terrain";
        Sphere = "sphere", "Sphere";
        Rock = "rock", "Rock";
    }
}

pub const MESH_EXTENSIONS: [&str; 3] = ["gltf", "glb", "obj"];

impl BuiltinMask {
    pub fn is_weights(self) -> bool {
        matches!(self, Self::WornPath | Self::Landscape | Self::VertexColors)
    }

    /// Whether it is made from a terrain or a mesh.
    pub fn is_of_shape(self) -> bool {
        matches!(self, Self::Slope | Self::Altitude | Self::Landscape | Self::VertexColors)
    }

    /// The index of the layer whose height map is the field, if it is one.
    pub fn height_of(self) -> Option<usize> {
        self.index().checked_sub(Self::Height1.index())
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Source<Builtin> {
    Builtin(Builtin),
    Path(PathBuf),
}

pub type LayerSource = Source<BuiltinLayer>;
pub type MaskSource = Source<BuiltinMask>;
/// A path is a mesh, or else a terrain's height map.
pub type ShapeSource = Source<BuiltinShape>;

impl ShapeSource {
    pub const PLANE: Self = Self::Builtin(BuiltinShape::Plane);

    pub fn is_mesh(&self) -> bool {
        match self {
            Self::Builtin(shape) => matches!(shape, BuiltinShape::Sphere | BuiltinShape::Rock),
            Self::Path(path) => MESH_EXTENSIONS.contains(&extension(path).as_str()),
        }
    }

    pub fn is_terrain(&self) -> bool {
        *self != Self::PLANE && !self.is_mesh()
    }
}

impl<Builtin: Choice> Source<Builtin> {
    /// A short name for labels and the panel.
    pub fn title(&self) -> String {
        match self {
            Self::Builtin(builtin) => builtin.label().into(),
            Self::Path(path) => file_name(path),
        }
    }

    /// The name for messages.
    pub fn in_full(&self) -> String {
        self.path().map_or_else(|| self.title(), |path| path.display().to_string())
    }

    pub fn path(&self) -> Option<&PathBuf> {
        match self {
            Self::Builtin(_) => None,
            Self::Path(path) => Some(path),
        }
    }

    pub fn path_mut(&mut self) -> Option<&mut PathBuf> {
        match self {
            Self::Builtin(_) => None,
            Self::Path(path) => Some(path),
        }
    }
}

/// The last part of a path, as text.
pub fn file_name(path: &Path) -> String {
    let name = path.file_name().unwrap_or(path.as_os_str());
    name.to_string_lossy().into_owned()
}

/// A path's extension, in lower case.
pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// A path as text for a scene file. Control characters and invalid Unicode are replaced, so that the scene still
/// opens and asks for that file.
pub fn path_text(path: &Path) -> String {
    path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/").replace(char::is_control, "\u{fffd}")
}

impl Setting for PathBuf {
    const KIND: Kind = Kind::Path;

    fn read(value: &Value, _: Range) -> Result<Self, String> {
        let Value::String(text) = value else {
            let found = value_text(value);
            return Err(format!("`{found}` is not a path or a name in quotes"));
        };
        if text.trim().is_empty() {
            return Err("the name is empty".into());
        }
        if text.contains(char::is_control) {
            return Err(format!(
                "{text:?} holds a control character; inside double quotes a backslash starts \
                 an escape, so write the path with / or in single quotes"
            ));
        }
        Ok(text.into())
    }

    fn write(&self) -> Value {
        Value::String(path_text(self))
    }
}

impl<Builtin: Choice> Setting for Source<Builtin> {
    const KIND: Kind = Kind::Source;

    fn read(value: &Value, range: Range) -> Result<Self, String> {
        let path = PathBuf::read(value, range)?;
        Ok(value.as_str().and_then(Builtin::named).map_or(Self::Path(path), Self::Builtin))
    }

    fn write(&self) -> Value {
        Value::String(match self {
            Self::Builtin(builtin) => builtin.name().into(),
            Self::Path(path) => {
                let text = path_text(path);
                // Without the dot, a folder named like a built-in would read back as the built-in.
                match Builtin::named(&text) {
                    Some(_) => format!("./{text}"),
                    None => text,
                }
            }
        })
    }
}
