//! The ways to blend layers. A method is a row here, and a file in `shaders/viewer/methods` that
//! defines `fn blend() -> Material` and `fn mix_projections`.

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
    /// The mean of each layer's relief, and the variance that each of its mips has lost.
    Moments,
}

/// What a method changes the wide linear blend's weights by. It is looked up whatever the view.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reweighs {
    Never,
    ByLuma,
    /// A layer's height map, or else its luma.
    ByRelief,
}

pub struct MethodTraits {
    pub shader: &'static str,
    pub weights: WeightLevel,
    pub reweighs: Reweighs,
    pub precomputed: Precomputed,
    /// Up to four settings of `Look`, which get controls. Its shader has them in `u.parameters`, and
    /// the constants `IS_DEFAULT_0` and so on say which are at their defaults.
    pub parameters: &'static [&'static str],
    /// A setting and its values that take the transition from narrow to wide, where the level count cannot.
    pub widths: (&'static str, &'static [f64]),
}

/// The traits of a method that starts from the wide linear blend's weights, and needs only its shader.
macro_rules! shader {
    ($file:literal) => {
        MethodTraits {
            shader: include_str!(concat!("../../shaders/viewer/methods/", $file)),
            weights: WeightLevel::Widest,
            reweighs: Reweighs::Never,
            precomputed: Precomputed::Nothing,
            parameters: &[],
            widths: ("mask-bias", &[0.0]),
        }
    };
}

choice! { Method -> MethodTraits {
    Laplacian = "laplacian", "Laplacian" => MethodTraits {
        weights: WeightLevel::Every,
        widths: ("softness", &[0.05, 0.12, 0.25, 0.5, 1.0]),
        ..shader!("laplacian.wgsl")
    };
    LinearNarrow = "linear-narrow", "Linear, narrow" => MethodTraits {
        weights: WeightLevel::Finest,
        widths: ("mask-bias", &[0.0, 1.0, 2.0, 3.0, 4.0]),
        ..shader!("linear.wgsl")
    };
    LinearWide = "linear-wide", "Linear, wide" => shader!("linear.wgsl");
    Variance = "variance", "Variance-preserving"
        => MethodTraits { precomputed: Precomputed::Means, ..shader!("variance.wgsl") };
    Histogram = "histogram", "Histogram-preserving" => MethodTraits {
        precomputed: Precomputed::Histograms,
        parameters: &["histogram-exponent"],
        widths: ("histogram-exponent", &[32.0, 16.0, 8.0, 4.0, 1.0]),
        ..shader!("histogram.wgsl")
    };
    Height = "height", "Height-based" => MethodTraits {
        reweighs: Reweighs::ByRelief,
        parameters: &["height-depth"],
        widths: ("height-depth", &[0.01, 0.04, 0.1, 0.2, 0.5]),
        ..shader!("height.wgsl")
    };
    Mikkelsen = "mikkelsen", "Mikkelsen" => MethodTraits {
        reweighs: Reweighs::ByLuma,
        parameters: &["mikkelsen-falloff", "mikkelsen-exponent", "mikkelsen-gain", "mikkelsen-slopes"],
        widths: ("mikkelsen-exponent", &[32.0, 16.0, 7.0, 3.0, 1.0]),
        ..shader!("mikkelsen.wgsl")
    };
    MixMax = "mixmax", "MixMax" => MethodTraits {
        reweighs: Reweighs::ByRelief,
        precomputed: Precomputed::Moments,
        parameters: &["mixmax-epsilon"],
        widths: ("mixmax-epsilon", &[0.003, 0.01, 0.03, 0.1, 0.3]),
        ..shader!("mixmax.wgsl")
    };
} }
