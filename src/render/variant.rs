//! The constants that a pipeline is specialised to, and the shader source that they select.

use super::gpu::Capabilities;
use super::on_shape::OnShape;
use super::palette::{CLAMP_COLORS, DISTINCT, HEAT, Rgb};
use super::request::{Data, DrawRequest, Purpose};
use super::shapes;
use crate::scene::{
    Choice, ColorSpace, Look, MAX_LAYERS, MaskLevels, Method, Precomputed, Reweighs, Settings, Shader, TextureKind,
    Tiling, View, WeightLevel, Wrap,
};
use crate::shape::Shape;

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

/// What a variant depends on that only a draw's files tell.
#[derive(Clone, Copy, Default)]
pub struct Facts {
    /// Colour is blended as stored sRGB values.
    pub raw: bool,
    pub has_height: [bool; MAX_LAYERS],
    pub on_shape: OnShape,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Variant {
    pub method: Method,
    pub shape: Shape,
    pub on_shape: OnShape,
    pub output: ShaderOutput,
    pub filtering: Filtering,
    /// The kinds of texture that are looked up.
    pub uses: Vec<TextureKind>,
    /// Each layer's relief is looked up too, to roughen soft weights or for the method.
    pub reads_relief: bool,
    /// Whether each layer has a height map, if the variant looks at relief.
    has_height: [bool; MAX_LAYERS],
    layers: usize,
    levels: u32,
    /// Whether each of the method's parameters is at its default.
    defaults: Vec<bool>,
    /// The other constants, by name. Those that do not matter to a variant are false, so that
    /// it shares its pipeline.
    flags: Vec<(&'static str, bool)>,
}

/// The values of the settings that the look's method names as its parameters.
pub fn parameters(method: Method, look: &Look) -> impl Iterator<Item = f64> {
    let keys = method.traits().parameters.iter().filter_map(|name| Look::key(name));
    keys.map(|key| (key.get)(look)).map(|value| value.as_float().or(value.as_bool().map(f64::from)).unwrap_or(0.0))
}

impl Variant {
    pub fn new(draw: &DrawRequest, Facts { raw, has_height, on_shape }: Facts, capabilities: Capabilities) -> Self {
        let (look, is_bake) = (&draw.look, draw.purpose == Purpose::Bake);
        let layers = if draw.solo.is_some() { 1 } else { look.layers.len() };
        let output = output_of(draw, layers);
        let filtering = match (
            look.anisotropy > 1 && draw.shape != Shape::Flat && !draw.is_of_overlap(),
            capabilities.anisotropy,
        ) {
            (false, _) => Filtering::Trilinear,
            (true, true) => Filtering::Hardware,
            (true, false) => Filtering::Probes,
        };
        let (hex, dynamic) = (look.tiling == Tiling::Hex, look.mask_levels == MaskLevels::Dynamic && layers > 1);
        let shows_weights = matches!(output, ShaderOutput::Weights | ShaderOutput::Mask);
        let needs_no_blend = matches!(output, ShaderOutput::Seams | ShaderOutput::Field | ShaderOutput::Lod);
        // The linear blends differ only in their uniforms, and serve wherever only weights are wanted.
        let is_plain = needs_no_blend || shows_weights && look.method.traits().reweighs == Reweighs::Never;
        let method = if is_plain || look.method == Method::LinearNarrow { Method::LinearWide } else { look.method };
        let traits = method.traits();
        let is_shown = |kind: TextureKind| match look.view {
            _ if shows_weights || needs_no_blend => false,
            View::Lit => true,
            View::Map(map) => map.traits().texture == kind,
            _ => kind == TextureKind::Color,
        };
        let [color, normal, surface] = TextureKind::ALL
            .map(|kind| is_shown(kind) || kind == TextureKind::Color && traits.reweighs == Reweighs::ByLuma);
        let walks = traits.weights == WeightLevel::Every;
        let soft = look.mask_levels == MaskLevels::Soft && layers > 1;
        let roughens = soft && look.roughens_weights() && !needs_no_blend;
        let (by_relief, listing) = (traits.reweighs == Reweighs::ByRelief, look.shader == Shader::Listing);
        let reads_relief = roughens || by_relief;
        let has_height = has_height.map(|has| has && reads_relief);
        let flags = vec![
            ("LISTING", listing),
            ("BY_RELIEF", by_relief),
            ("OVERLAP", draw.is_of_overlap()),
            ("OVERLAP_AS_NUMBER", draw.data == Some(Data::Overlap)),
            ("SKIP_LEVELS", walks && look.skip_levels),
            ("PERCEPTUAL", (color || reads_relief) && look.color_space == ColorSpace::Perceptual),
            ("RAW", color && raw),
            ("GAUSSIANISED", traits.precomputed == Precomputed::Histograms),
            ("DYNAMIC", dynamic),
            ("SOFT", soft),
            ("ROUGHENS", roughens),
            ("RAY_CAST", draw.shape.is_ray_cast()),
            ("TRIPLANAR", on_shape.triplanar),
            ("TRIPLANAR_WHERE_STEEP", on_shape.only_where_steep),
            ("MASK_IS_PROJECTED", on_shape.mask_is_projected),
            ("MASK_ON_VERTICES", on_shape.mask_on_vertices),
            ("WALKS", walks),
            ("PROJECTS_SHARPLY", on_shape.triplanar && look.method.traits().weights != WeightLevel::Widest),
            ("HEX", hex),
            ("HEX_PERIODIC", hex && look.hex_seamless && is_bake),
            ("HARD_CELLS", hex && draw.solo.is_some()),
            ("HARD_TEXELS", look.hard_texels && draw.shape != Shape::Flat),
            ("ONLY_UNBLENDED", draw.only_unblended),
            ("MIRROR", normal && look.wrap == Wrap::Mirror),
            ("KEEPS_ALPHA", is_bake),
            ("USES_COLOR", color),
            ("USES_NORMAL", normal),
            ("USES_SURFACE", surface),
        ];
        let uses = TextureKind::ALL
            .into_iter()
            .zip([color, normal, surface])
            .filter_map(|(kind, used)| used.then_some(kind))
            .collect();
        let defaults =
            parameters(method, look).zip(parameters(method, &Look::default())).map(|(a, b)| a == b).collect();
        // The sparse walk reads its level count from the uniforms, so that a change of it compiles nothing.
        let levels = if walks && listing { look.levels } else { 0 };
        Self {
            method,
            shape: draw.shape,
            on_shape,
            output,
            filtering,
            uses,
            reads_relief,
            has_height,
            layers,
            levels,
            defaults,
            flags,
        }
    }

    /// Names the pipeline in error messages and in RenderDoc.
    pub fn label(&self) -> String {
        format!("{}, {} layers, {:?} on {:?}", self.method.name(), self.layers, self.output, self.shape)
    }

    /// The whole WGSL module: the constants, then the shader files as they are.
    pub fn source(&self) -> String {
        let mut source = format!("const LAYERS = {}u;\nconst LEVELS = {}u;\n", self.layers, self.levels);
        let mut declare = |name: &str, value: String| source += &format!("const {name} = {value};\n");
        for (name, flag) in &self.flags {
            declare(name, flag.to_string());
        }
        for (index, is_default) in self.defaults.iter().enumerate() {
            declare(&format!("IS_DEFAULT_{index}"), is_default.to_string());
        }
        declare("HAS_HEIGHT", format!("vec4({})", self.has_height.map(|has| has.to_string()).join(", ")));
        let grey_maps = TextureKind::Surface.maps();
        declare("SURFACE_CHANNELS", format!("{}u", grey_maps.len()));
        for map in grey_maps {
            declare(&format!("CHANNEL_{}", map.name().to_uppercase()), format!("{}u", map.traits().channel));
        }
        for (prefix, names, chosen) in [
            ("OUTPUT", ShaderOutput::NAMES, self.output as usize),
            ("FILTERING", Filtering::NAMES, self.filtering as usize),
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
        if self.method.traits().precomputed != Precomputed::Histograms {
            source += include_str!("../../shaders/viewer/as_layer.wgsl");
        }
        source.extend([
            include_str!("../../shaders/lapblend.wgsl"),
            include_str!("../../shaders/lighting.wgsl"),
            include_str!("../../shaders/viewer/bindings.wgsl"),
            shapes::source(self.shape),
            include_str!("../../shaders/viewer/lookup.wgsl"),
            include_str!("../../shaders/viewer/weights.wgsl"),
            include_str!("../../shaders/viewer/sources.wgsl"),
            include_str!("../../shaders/viewer/relief.wgsl"),
            self.method.traits().shader,
            include_str!("../../shaders/viewer/projections.wgsl"),
            include_str!("../../shaders/viewer/output.wgsl"),
            include_str!("../../shaders/viewer/overlap.wgsl"),
            include_str!("../../shaders/viewer/targets.wgsl"),
        ]);
        source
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
