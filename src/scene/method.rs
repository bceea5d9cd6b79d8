//! The ways to blend layers. A method is a row here, and a file in `shaders/viewer/methods` that
//! defines `fn blend() -> Material`.

use super::map::TextureKind;
use super::setting::choice;

/// The mask level that a method takes its weights from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum WeightLevel {
    Every,
    Finest,
    /// Under hex tiling, the barycentrics.
    Widest,
}

/// What a method needs worked out from each layer's pixels before it draws.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Precomputed {
    Nothing,
    Means,
    /// Gaussianised textures in place of the layers' own, and the tables that map them back.
    Histograms,
}

pub struct MethodTraits {
    pub shader: &'static str,
    pub weights: WeightLevel,
    /// The textures by which it changes those weights. They are looked up whatever the view.
    pub reweighs_by: &'static [TextureKind],
    pub precomputed: Precomputed,
    /// Up to four settings of `Look`, which get controls. Its shader has them in `u.parameters`, and
    /// the constants `IS_DEFAULT_0` and so on say which are at their defaults.
    pub parameters: &'static [&'static str],
}

/// The traits of a method that starts from the wide linear blend's weights, and needs only its shader.
macro_rules! shader {
    ($file:literal) => {
        MethodTraits {
            shader: include_str!(concat!("../../shaders/viewer/methods/", $file)),
            weights: WeightLevel::Widest,
            reweighs_by: &[],
            precomputed: Precomputed::Nothing,
            parameters: &[],
        }
    };
}

choice! { Method -> MethodTraits {
    Laplacian = "laplacian", "Laplacian" => MethodTraits { weights: WeightLevel::Every, ..shader!("laplacian.wgsl") };
    LinearNarrow = "linear-narrow", "Linear, narrow"
        => MethodTraits { weights: WeightLevel::Finest, ..shader!("linear.wgsl") };
    LinearWide = "linear-wide", "Linear, wide" => shader!("linear.wgsl");
    Variance = "variance", "Variance-preserving"
        => MethodTraits { precomputed: Precomputed::Means, ..shader!("variance.wgsl") };
    Histogram = "histogram", "Histogram-preserving"
        => MethodTraits { precomputed: Precomputed::Histograms, ..shader!("histogram.wgsl") };
    Height = "height", "Height-based" => MethodTraits {
        reweighs_by: &[TextureKind::Color, TextureKind::Surface],
        parameters: &["height-depth"],
        ..shader!("height.wgsl")
    };
    Mikkelsen = "mikkelsen", "Mikkelsen" => MethodTraits {
        reweighs_by: &[TextureKind::Color],
        parameters: &["mikkelsen-falloff", "mikkelsen-exponent", "mikkelsen-gain"],
        ..shader!("mikkelsen.wgsl")
    };
} }
