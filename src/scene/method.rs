//! The ways to blend layers: a built-in method, the user's own file, or an image that another program blended.

use super::method_file;
use super::setting::{Choice, Kind, Range, Setting, choice, unknown};
use super::source::{extension, file_name};
use super::value::value_text;
use std::path::PathBuf;
use toml::Value;

/// The mask level that a method takes its weights from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum WeightLevel {
    Every,
    Finest,
    /// Under hex tiling, the barycentrics.
    Widest,
}

/// The quantity by which a method reweights the wide linear blend. The shader samples that quantity in every view.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reweighs {
    Never,
    ByLuma,
    /// A layer's height map, or else its luma.
    ByRelief,
}

/// What the panel and the measures know of a method without reading its file.
pub struct MethodTraits {
    pub weights: WeightLevel,
    pub reweighs: Reweighs,
    /// The settings of `Look` that give a built-in method's parameters, in the order in which its file declares them.
    pub parameters: &'static [&'static str],
    /// A setting and its values that take the transition from narrow to wide, where the level count cannot.
    pub widths: (&'static str, &'static [f64]),
}

const WIDE: MethodTraits = MethodTraits {
    weights: WeightLevel::Widest,
    reweighs: Reweighs::Never,
    parameters: &[],
    widths: ("mask-bias", &[0.0]),
};

const BANDED: MethodTraits =
    MethodTraits { weights: WeightLevel::Every, widths: ("softness", &[0.05, 0.12, 0.25, 0.5, 1.0]), ..WIDE };

choice! {
    /// The built-in methods. Each is a file of its name in `shaders/viewer/methods`.
    Method {
        Laplacian = "laplacian", "Laplacian";
        LinearNarrow = "linear-narrow", "Linear, narrow";
        LinearWide = "linear-wide", "Linear, wide";
        Variance = "variance", "Variance-preserving";
        Histogram = "histogram", "Histogram-preserving";
        Height = "height", "Height-based";
        Mikkelsen = "mikkelsen", "Mikkelsen";
        MixMax = "mixmax", "MixMax";
        TwoBand = "two-band", "Two-band";
    }
}

impl Method {
    pub fn traits(self) -> MethodTraits {
        match self {
            Self::Laplacian | Self::TwoBand => BANDED,
            Self::LinearNarrow => {
                MethodTraits { weights: WeightLevel::Finest, widths: ("mask-bias", &[0.0, 1.0, 2.0, 3.0, 4.0]), ..WIDE }
            }
            Self::LinearWide | Self::Variance => WIDE,
            Self::Histogram => MethodTraits {
                parameters: &["histogram-exponent"],
                widths: ("histogram-exponent", &[32.0, 16.0, 8.0, 4.0, 1.0]),
                ..WIDE
            },
            Self::Height => MethodTraits {
                reweighs: Reweighs::ByRelief,
                parameters: &["height-depth"],
                widths: ("height-depth", &[0.01, 0.04, 0.1, 0.2, 0.5]),
                ..WIDE
            },
            Self::Mikkelsen => MethodTraits {
                reweighs: Reweighs::ByLuma,
                parameters: &["mikkelsen-falloff", "mikkelsen-exponent", "mikkelsen-gain", "mikkelsen-slopes"],
                widths: ("mikkelsen-exponent", &[32.0, 16.0, 7.0, 3.0, 1.0]),
                ..WIDE
            },
            Self::MixMax => MethodTraits {
                reweighs: Reweighs::ByRelief,
                parameters: &["mixmax-epsilon"],
                widths: ("mixmax-epsilon", &[0.003, 0.01, 0.03, 0.1, 0.3]),
                ..WIDE
            },
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum MethodSource {
    Builtin(Method),
    File(PathBuf),
    Image(PathBuf),
}

impl From<Method> for MethodSource {
    fn from(method: Method) -> Self {
        Self::Builtin(method)
    }
}

impl PartialEq<Method> for MethodSource {
    fn eq(&self, method: &Method) -> bool {
        self.builtin() == Some(*method)
    }
}

impl MethodSource {
    /// Any file but a `.wgsl` one is taken to be an image.
    pub fn of_path(path: PathBuf) -> Self {
        if extension(&path) == method_file::EXTENSION { Self::File(path) } else { Self::Image(path) }
    }

    pub fn builtin(&self) -> Option<Method> {
        if let Self::Builtin(method) = self { Some(*method) } else { None }
    }

    pub(super) fn path_mut(&mut self) -> Option<&mut PathBuf> {
        if let Self::File(path) | Self::Image(path) = self { Some(path) } else { None }
    }

    pub fn is_image(&self) -> bool {
        matches!(self, Self::Image(_))
    }

    /// A user's file may use any setting and any map.
    pub fn traits(&self) -> MethodTraits {
        match self {
            Self::Builtin(method) => method.traits(),
            Self::File(_) => MethodTraits { reweighs: Reweighs::ByRelief, parameters: &["parameter"], ..BANDED },
            Self::Image(_) => WIDE,
        }
    }

    /// The name that JSON and CSV give it.
    pub fn name(&self) -> String {
        match self {
            Self::Builtin(method) => method.name().into(),
            Self::File(path) | Self::Image(path) => file_name(path),
        }
    }

    /// This reads a method's file, so it is not for every frame.
    pub fn label(&self) -> String {
        match self {
            Self::Builtin(method) => method.label().into(),
            Self::File(path) => method_file::read(path)
                .ok()
                .and_then(|text| method_file::name_in(&text))
                .unwrap_or_else(|| file_name(path)),
            Self::Image(path) => file_name(path),
        }
    }
}

/// A method's name that has one of these is a file's.
const PATH_MARKS: [char; 3] = ['.', '/', '\\'];

impl Setting for MethodSource {
    const KIND: Kind = Kind::Source;

    fn read(value: &Value, range: Range) -> Result<Self, String> {
        let text = value_text(value);
        match Method::named(&text) {
            Some(method) => Ok(method.into()),
            None if text.contains(PATH_MARKS) => PathBuf::read(value, range).map(Self::of_path),
            None => Err(format!("{}, or a .wgsl file or an image", unknown(&text, &Method::names()))),
        }
    }

    fn write(&self) -> Value {
        match self {
            Self::Builtin(method) => method.write(),
            // A bare word would be read back as a built-in's name.
            Self::Image(path) if !path.to_string_lossy().contains(PATH_MARKS) => PathBuf::from(".").join(path).write(),
            Self::File(path) | Self::Image(path) => path.write(),
        }
    }
}
