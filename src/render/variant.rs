//! The constants that a pipeline is specialised to, and the shader source that they select.

use super::gpu::Abilities;
use super::palette::{CLAMP_COLORS, DISTINCT, HEAT, Rgb};
use super::shot::{Draw, Ground, Probe};
use crate::scene::look::{ColorSpace, MaskLevels, Method, Shader, Tiling, View, Wrap};

/// Declares an enum that the shader knows too, as `PREFIX_NAME` constants.
macro_rules! shader_enum {
    ($type:ident: $($variant:ident = $name:literal),* $(,)?) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum $type { $($variant),* }

        impl $type {
            const NAMES: &[&str] = &[$($name),*];
        }
    };
}

shader_enum!(Blend:
    PairSparse = "PAIR_SPARSE", PairListing = "PAIR_LISTING", Sparse = "SPARSE", Listing = "LISTING",
    Linear = "LINEAR", Variance = "VARIANCE", Histogram = "HISTOGRAM", Height = "HEIGHT", Mikkelsen = "MIKKELSEN",
);
shader_enum!(Output:
    Color = "COLOR", Light = "LIGHT", Lit = "LIT", Normal = "NORMAL", Surface = "SURFACE", Alpha = "ALPHA",
    Weights = "WEIGHTS", Mask = "MASK", Field = "FIELD", Lod = "LOD", Taps = "TAPS", Clamped = "CLAMPED",
    Cost = "COST", Seams = "SEAMS",
);
shader_enum!(Filtering: Trilinear = "TRILINEAR", Hardware = "HARDWARE", Probes = "PROBES");

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Variant {
    pub blend: Blend,
    pub output: Output,
    pub filtering: Filtering,
    /// Whether the colour, normal and surface textures are looked up.
    pub uses: [bool; 3],
    layers: usize,
    levels: u32,
    /// The other constants, by name. Those that do not matter to a variant are false, so that
    /// it shares its pipeline.
    flags: Vec<(&'static str, bool)>,
}

impl Variant {
    /// `raw` says that colour is blended as stored sRGB values.
    pub fn new(draw: &Draw, raw: bool, abilities: Abilities) -> Self {
        let look = &draw.look;
        let layers = if draw.solo.is_some() { 1 } else { look.layers.len() };
        let output = output_of(draw, layers);
        let filtering = match (look.anisotropy > 1 && draw.ground == Ground::Plane, abilities.anisotropy) {
            (false, _) => Filtering::Trilinear,
            (true, true) => Filtering::Hardware,
            (true, false) => Filtering::Probes,
        };
        let (hex, dynamic) = (look.tiling == Tiling::Hex, look.mask_levels == MaskLevels::Dynamic && layers > 1);
        let shows_weights = matches!(output, Output::Weights | Output::Mask);
        let needs_no_blend = matches!(output, Output::Seams | Output::Field | Output::Lod);
        let mut uses = match look.view {
            _ if shows_weights || needs_no_blend => [false; 3],
            View::Lit => [true; 3],
            View::Normal => [false, true, false],
            View::Roughness | View::Occlusion | View::Height => [false, false, true],
            _ => [true, false, false],
        };
        let is_pair = layers == 2 && !hex && !dynamic && filtering == Filtering::Trilinear && !uses[1];
        let blend = match (look.method, look.shader) {
            _ if needs_no_blend => Blend::Linear,
            (Method::Height, _) => Blend::Height,
            (Method::Mikkelsen, _) => Blend::Mikkelsen,
            _ if shows_weights => Blend::Linear,
            (Method::Laplacian, Shader::Sparse) if is_pair => Blend::PairSparse,
            (Method::Laplacian, Shader::Listing) if is_pair => Blend::PairListing,
            (Method::Laplacian, Shader::Sparse) => Blend::Sparse,
            (Method::Laplacian, Shader::Listing) => Blend::Listing,
            (Method::LinearNarrow | Method::LinearWide, _) => Blend::Linear,
            (Method::Variance, _) => Blend::Variance,
            (Method::Histogram, _) => Blend::Histogram,
        };
        // These two weigh the sources by their content.
        uses[0] |= matches!(blend, Blend::Height | Blend::Mikkelsen);
        uses[2] |= blend == Blend::Height;
        let walks = matches!(blend, Blend::PairSparse | Blend::PairListing | Blend::Sparse | Blend::Listing);
        let keeps_alpha = draw.ground == Ground::Bake;
        let flags = vec![
            ("SKIP_LEVELS", walks && look.skip_levels),
            ("PERCEPTUAL", uses[0] && look.color_space == ColorSpace::Perceptual),
            ("RAW", uses[0] && raw),
            ("DYNAMIC", dynamic),
            ("HEX", hex),
            ("HEX_PERIODIC", hex && look.hex_seamless && draw.ground == Ground::Bake),
            ("HARD_CELLS", hex && draw.solo.is_some()),
            ("ONLY_UNBLENDED", draw.only_unblended),
            ("MIRROR", uses[1] && look.wrap == Wrap::Mirror),
            ("PERSPECTIVE", draw.ground == Ground::Plane),
            ("KEEPS_ALPHA", keeps_alpha),
            ("HAS_ALPHA", blend == Blend::Histogram && (keeps_alpha || output == Output::Alpha)),
            ("MIKKELSEN_GAIN", blend == Blend::Mikkelsen && look.mikkelsen_gain != 0.5),
            ("USES_COLOR", uses[0]),
            ("USES_NORMAL", uses[1]),
            ("USES_SURFACE", uses[2]),
        ];
        Self { blend, output, filtering, uses, layers, levels: if walks { look.levels } else { 0 }, flags }
    }

    pub fn counts_taps(&self) -> bool {
        matches!(self.output, Output::Taps | Output::Cost)
    }

    /// The whole WGSL module: the constants, then the shader files as they are.
    pub fn source(&self) -> String {
        let mut source = format!("const LAYERS = {}u;\nconst LEVELS = {}u;\n", self.layers, self.levels);
        let mut declare = |name: &str, value: String| source += &format!("const {name} = {value};\n");
        for (name, flag) in &self.flags {
            declare(name, flag.to_string());
        }
        for (prefix, names, chosen) in [
            ("BLEND", Blend::NAMES, self.blend as usize),
            ("OUTPUT", Output::NAMES, self.output as usize),
            ("FILTERING", Filtering::NAMES, self.filtering as usize),
        ] {
            declare(prefix, format!("{chosen}u"));
            for (number, name) in names.iter().enumerate() {
                declare(&format!("{prefix}_{name}"), format!("{number}u"));
            }
        }
        for (name, colors) in [("PALETTE", &DISTINCT[..4]), ("HEAT", &HEAT), ("CLAMP_COLORS", &CLAMP_COLORS)] {
            let vector = |[r, g, b]: &Rgb| format!("vec3f({r}, {g}, {b}) / 255.0");
            declare(name, format!("array({})", colors.iter().map(vector).collect::<Vec<String>>().join(", ")));
        }
        source.extend([
            include_str!("../../shaders/lapblend.wgsl"),
            include_str!("../../shaders/hex.wgsl"),
            include_str!("../../shaders/lighting.wgsl"),
            include_str!("../../shaders/viewer/bindings.wgsl"),
            include_str!("../../shaders/viewer/pixel.wgsl"),
            include_str!("../../shaders/viewer/weights.wgsl"),
            include_str!("../../shaders/viewer/sources.wgsl"),
            match self.blend {
                Blend::PairSparse | Blend::PairListing => include_str!("../../shaders/viewer/pair.wgsl"),
                Blend::Sparse => include_str!("../../shaders/viewer/sparse.wgsl"),
                Blend::Listing => include_str!("../../shaders/viewer/listing.wgsl"),
                Blend::Linear => include_str!("../../shaders/viewer/linear.wgsl"),
                _ => include_str!("../../shaders/viewer/rivals.wgsl"),
            },
            include_str!("../../shaders/viewer/output.wgsl"),
            include_str!("../../shaders/viewer/targets.wgsl"),
        ]);
        source
    }
}

fn output_of(draw: &Draw, layers: usize) -> Output {
    match (draw.probe, draw.look.view) {
        (Some(Probe::Light), _) => Output::Light,
        (Some(Probe::Mask), _) => Output::Mask,
        (Some(Probe::Cost), _) => Output::Cost,
        (Some(Probe::Seams), _) => Output::Seams,
        (None, View::Color | View::Gaussian | View::Band) => Output::Color,
        (None, View::Lit) => Output::Lit,
        (None, View::Normal) => Output::Normal,
        (None, View::Roughness | View::Occlusion | View::Height) => Output::Surface,
        (None, View::Alpha) => Output::Alpha,
        (None, View::Field) if layers > 1 => Output::Field,
        (None, View::Weights | View::Field) => Output::Weights,
        (None, View::Lod) => Output::Lod,
        (None, View::Taps) => Output::Taps,
        (None, View::Clamped) => Output::Clamped,
    }
}
