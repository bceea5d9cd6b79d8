//! The constants that a blend's pipeline is specialised to.

use super::gpu::Capabilities;
use super::mapping::Mappings;
use super::method::{BuiltinCode, MethodCode};
use super::palette::{CLAMP_COLORS, DISTINCT, HEAT, Rgb};
use super::request::{Data, DrawRequest, Purpose};
use super::wgsl::{Loops, Unrolling};
use crate::scene::{Choice, ColorSpace, MAX_LAYERS, MaskLevels, Method, Reweighs, Shader, TextureKind, View, Wrap};
use crate::shape::Shape;
use std::sync::Arc;

/// Declares an enum whose variants the shader knows as constants, such as `OUTPUT_COLOR`.
macro_rules! shader_enum {
    ($type:ident: $($variant:ident)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum $type { $($variant),* }

        impl $type {
            const NAMES: &[&str] = &[$(stringify!($variant)),*];
        }
    };
}

shader_enum!(ShaderOutput: Color Light Lit Normal Surface Alpha Weights Mask Field Lod Taps Clamped Cost Seams);
shader_enum!(Filtering: Trilinear Hardware Probes);
shader_enum!(MaskKind: None Mips Dynamic Soft);

/// What a variant depends on that only a draw's files tell.
#[derive(Clone, Copy, Default)]
pub struct Facts {
    /// Colour is blended as stored sRGB values.
    pub raw: bool,
    pub has_height: [bool; MAX_LAYERS],
    pub mappings: Mappings,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Variant {
    /// The look's method, or the code that stands in for it in this view.
    pub method: Arc<MethodCode>,
    /// A built-in method's parameters are all at their defaults, and the compiler may drop what those do not use.
    pub has_constant_parameters: bool,
    pub shape: Shape,
    pub mappings: Mappings,
    pub output: ShaderOutput,
    pub filtering: Filtering,
    /// The kinds of texture that are looked up.
    pub uses: Vec<TextureKind>,
    /// Each layer's relief is looked up too, to roughen soft weights or for the method.
    pub reads_relief: bool,
    /// Whether each layer has a height map, if the variant looks at relief.
    has_height: [bool; MAX_LAYERS],
    /// Whether each layer is hex-tiled.
    is_hex: [bool; MAX_LAYERS],
    mask: MaskKind,
    layers: usize,
    max_sources: usize,
    /// Every pixel has all the sources, so loops over them can be unrolled. Otherwise a pixel has only the sources that
    /// have weight.
    has_fixed_sources: bool,
    /// The last step, where that is a constant. Otherwise it is a uniform, so that changing it compiles nothing.
    fixed_levels: Option<u32>,
    /// The other constants, by name. Those that do not matter to a variant are false, so that it shares its pipeline.
    flags: Vec<(&'static str, bool)>,
}

/// The code that draws an output: the method's own, unless the output needs no blend or only plain weights.
fn code_for(output: ShaderOutput, draw: &DrawRequest, own: Arc<MethodCode>) -> Arc<MethodCode> {
    let method = &draw.look.method;
    let wide = BuiltinCode::Method(Method::LinearWide);
    match output {
        ShaderOutput::Seams | ShaderOutput::Field | ShaderOutput::Lod => wide.code(),
        ShaderOutput::Weights | ShaderOutput::Mask if *method == Method::LinearNarrow => own,
        ShaderOutput::Weights | ShaderOutput::Mask if own.needs.steps => BuiltinCode::Weights.code(),
        ShaderOutput::Weights | ShaderOutput::Mask if method.traits().reweighs == Reweighs::Never => wide.code(),
        _ => own,
    }
}

impl Variant {
    pub fn new(draw: &DrawRequest, own: Arc<MethodCode>, facts: Facts, capabilities: Capabilities) -> Self {
        let is_anisotropic = draw.look.anisotropy > 1 && draw.shape != Shape::Flat && !draw.is_of_overlap();
        let filtering = match (is_anisotropic, capabilities.anisotropy) {
            (false, _) => Filtering::Trilinear,
            (true, true) => Filtering::Hardware,
            (true, false) => Filtering::Probes,
        };
        Self::filtered(draw, own, facts, filtering)
    }

    /// The variant that draws a method's colour on the default layers.
    pub fn plainest(method: Arc<MethodCode>) -> Self {
        Self::filtered(&DrawRequest::default(), method, Facts::default(), Filtering::Trilinear)
    }

    fn filtered(draw: &DrawRequest, own: Arc<MethodCode>, facts: Facts, filtering: Filtering) -> Self {
        let look = &draw.look;
        let mappings = facts.mappings;
        let layers = if draw.solo.is_some() { 1 } else { look.layers.len() };
        let output = output_of(draw, layers);
        let method = code_for(output, draw, own);
        let needs = method.needs;
        let is_code = |builtin: BuiltinCode| method == builtin.code();
        let is_used = |kind: TextureKind| shows(output, look.view, kind) || needs.textures[kind as usize];
        let [color, normal, surface] = TextureKind::ALL.map(is_used);
        let mask = match look.mask_levels {
            _ if layers == 1 => MaskKind::None,
            MaskLevels::Mips => MaskKind::Mips,
            MaskLevels::Dynamic => MaskKind::Dynamic,
            MaskLevels::Soft => MaskKind::Soft,
        };
        let reads_relief = needs.relief || needs.steps && mask == MaskKind::Soft;
        let is_hex: [bool; MAX_LAYERS] =
            std::array::from_fn(|slot| slot < layers && look.is_hex(draw.solo.unwrap_or(slot)));
        let hex_layers = is_hex.iter().filter(|is_hex| **is_hex).count();
        let hex = hex_layers > 0;
        let mixes_tilings = hex && hex_layers < layers;
        let listing = look.shader == Shader::Listing;
        let is_bake = draw.purpose == Purpose::Bake;
        let is_narrow = is_code(BuiltinCode::Method(Method::LinearNarrow));
        let blends_bands = needs.steps && !is_narrow && !is_code(BuiltinCode::Weights);
        let max_sources = (layers + 2 * hex_layers) * if mappings.triplanar { 3 } else { 1 };
        // Unrolled, the loops of the probes would be too many for a software driver to compile.
        let can_unroll = !mappings.triplanar && filtering != Filtering::Probes && !mixes_tilings;
        let flags = vec![
            ("LISTING", listing),
            ("READS_STEPS", needs.steps),
            ("READS_WIDE", needs.wide),
            ("READS_RELIEF", needs.relief),
            ("ALWAYS_READS_RELIEF", needs.relief && (listing || method.path.is_some())),
            ("BLENDS_BANDS", blends_bands),
            ("SKIP_LEVELS", blends_bands && look.skip_levels),
            ("GAUSSIANISED", needs.histograms),
            ("PERCEPTUAL", (color || reads_relief) && look.color_space == ColorSpace::Perceptual),
            ("RAW", color && facts.raw),
            ("HEX", hex),
            ("MIXES_TILINGS", mixes_tilings),
            ("HEX_PERIODIC", hex && look.hex_seamless && is_bake),
            ("HARD_CELLS", hex && draw.solo.is_some()),
            ("HARD_TEXELS", look.hard_texels && draw.shape != Shape::Flat),
            ("MIRROR", normal && look.wrap == Wrap::Mirror),
            ("USES_COLOR", color),
            ("USES_NORMAL", normal),
            ("USES_SURFACE", surface),
            ("OVERLAP", draw.is_of_overlap()),
            ("SHOWS_PAIR", draw.data == Some(Data::Pair)),
            ("ONLY_UNBLENDED", draw.only_unblended),
            ("KEEPS_ALPHA", is_bake),
        ];
        let defaults = method.parameters.iter().map(|parameter| parameter.default);
        Self {
            has_constant_parameters: method.path.is_none() && defaults.eq(method.values_in(look)),
            shape: draw.shape,
            mappings,
            output,
            filtering,
            uses: TextureKind::ALL.into_iter().filter(|kind| is_used(*kind)).collect(),
            reads_relief,
            has_height: facts.has_height.map(|has| has && reads_relief),
            is_hex,
            mask,
            layers,
            max_sources,
            has_fixed_sources: max_sources == 1 || can_unroll && (listing || !hex),
            fixed_levels: if is_narrow { Some(0) } else { is_code(BuiltinCode::Listing).then_some(look.levels) },
            flags,
            method,
        }
    }

    /// Names the pipeline in error messages and in RenderDoc.
    pub fn label(&self) -> String {
        format!("{}, {} layers, {:?} on {:?}", self.method.name, self.layers, self.output, self.shape)
    }

    /// How the method's loops are written out.
    pub fn loops(&self) -> Loops {
        // Probes and projections put a loop in each of a user's calls, and copies would be too many loops to compile.
        let can_copy = self.method.path.is_none() || self.filtering != Filtering::Probes && !self.mappings.triplanar;
        let sources = match self.has_fixed_sources {
            true => Unrolling::Whole(self.max_sources),
            false if self.layers > 1 && can_copy => Unrolling::ByLayer(self.layers),
            false => Unrolling::None,
        };
        let levels = self.fixed_levels.filter(|_| self.has_fixed_sources);
        Loops { sources, steps: levels.map_or(Unrolling::None, |levels| Unrolling::Whole(levels as usize + 1)) }
    }

    /// The constants, as WGSL.
    pub fn constants(&self) -> String {
        let mut text = String::new();
        let mut declare = |name: &str, value: String| text += &format!("const {name} = {value};\n");
        let derived = [
            ("FIXED_SOURCES", self.has_fixed_sources),
            ("FIXED_LEVELS", self.fixed_levels.is_some()),
            ("FLAT", self.shape == Shape::Flat),
            ("SOLID", self.shape.is_solid()),
            ("TRIPLANAR", self.mappings.triplanar),
            ("TRIPLANAR_WHERE_STEEP", self.mappings.only_where_steep),
            ("MASK_IS_PROJECTED", self.mappings.mask_is_projected),
            ("MASK_ON_VERTICES", self.mappings.mask_on_vertices),
        ];
        for (name, flag) in self.flags.iter().chain(&derived) {
            declare(name, flag.to_string());
        }
        declare("LAYERS", format!("{}u", self.layers));
        declare("MAX_SOURCES", format!("{}u", self.max_sources));
        declare("LEVELS", format!("{}u", self.fixed_levels.unwrap_or(0)));
        for (name, lanes) in [("HAS_HEIGHT", self.has_height), ("IS_HEX", self.is_hex)] {
            declare(name, format!("vec4({})", lanes.map(|lane| lane.to_string()).join(", ")));
        }
        for map in TextureKind::Surface.maps() {
            declare(&format!("CHANNEL_{}", map.name().to_uppercase()), format!("{}u", map.traits().channel));
        }
        for (prefix, names, chosen) in [
            ("OUTPUT", ShaderOutput::NAMES, self.output as usize),
            ("FILTERING", Filtering::NAMES, self.filtering as usize),
            ("MASK", MaskKind::NAMES, self.mask as usize),
        ] {
            declare(prefix, format!("{chosen}u"));
            for (number, name) in names.iter().enumerate() {
                declare(&format!("{prefix}_{}", name.to_uppercase()), format!("{number}u"));
            }
        }
        for (name, colors) in [("PALETTE", &DISTINCT[..4]), ("HEAT", &HEAT), ("CLAMP_COLORS", &CLAMP_COLORS)] {
            let vector = |[r, g, b]: &Rgb| format!("vec3f({r}, {g}, {b}) / 255.0");
            declare(name, format!("array({})", colors.iter().map(vector).collect::<Vec<String>>().join(", ")));
        }
        text
    }
}

/// Whether an output shows any of this kind of texture.
fn shows(output: ShaderOutput, view: View, kind: TextureKind) -> bool {
    use ShaderOutput::{Field, Lod, Mask, Seams, Weights};
    match view {
        _ if matches!(output, Weights | Mask | Seams | Field | Lod) => false,
        View::Lit => true,
        View::Map(map) => map.traits().texture == kind,
        _ => kind == TextureKind::Color,
    }
}

fn output_of(draw: &DrawRequest, layers: usize) -> ShaderOutput {
    match (draw.data, draw.look.view) {
        (Some(Data::Light), _) => ShaderOutput::Light,
        (Some(Data::Mask), _) => ShaderOutput::Mask,
        (Some(Data::Cost), _) => ShaderOutput::Cost,
        (Some(Data::Seams), _) => ShaderOutput::Seams,
        (_, View::Map(map)) => match map.traits().texture {
            TextureKind::Color => ShaderOutput::Color,
            TextureKind::Normal => ShaderOutput::Normal,
            TextureKind::Surface => ShaderOutput::Surface,
        },
        (_, View::Gaussian | View::Band | View::Overlap) => ShaderOutput::Color,
        (_, View::Lit) => ShaderOutput::Lit,
        (_, View::Alpha) => ShaderOutput::Alpha,
        (_, View::Field) if layers > 1 => ShaderOutput::Field,
        (_, View::Weights | View::Field) => ShaderOutput::Weights,
        (_, View::Lod) => ShaderOutput::Lod,
        (_, View::Taps) => ShaderOutput::Taps,
        (_, View::Clamped) => ShaderOutput::Clamped,
    }
}
