//! Writes `lapblend_scene`: a scene's settings as constants, and a wrapper that hands them to `shaders/material/layers.*`.

use super::translate::map_words;
use super::{LAYERS, Language};
use crate::render::{BoundPane, DrawRequest, Precision, Renderer};
use crate::scene::{ColorSpace, Look, MAX_LAYERS, Map, MaskLevels, Method, Scene, View};
use crate::shape::{Shape, extent_of};
use crate::texture::noise::hash;
use anyhow::Result;
use glam::DVec2;

const LANES: [&str; MAX_LAYERS] = ["x", "y", "z", "w"];
const WGSL_WORDS: [(&str, &str); 8] = [
    ("float", "f32"),
    ("uint", "u32"),
    ("float2", "vec2f"),
    ("float3", "vec3f"),
    ("float4", "vec4f"),
    ("lerp", "mix"),
    ("Texture2D", "texture_2d<f32>"),
    ("SamplerState", "sampler"),
];

/// A parameter's type and name.
type Parameter = (&'static str, String);

fn parameters(pairs: &[(&'static str, &str)]) -> Vec<Parameter> {
    pairs.iter().map(|(kind, name)| (*kind, name.to_string())).collect()
}

fn number(value: f64) -> String {
    format!("{:?}", value as f32)
}

fn vector<const N: usize>(values: [f64; N]) -> String {
    format!("float{N}({})", values.map(number).join(", "))
}

/// Text in HLSL or WGSL. Expressions and assignments are the same in both, apart from the types' names.
struct Code {
    is_wgsl: bool,
    text: String,
    depth: usize,
}

impl Code {
    fn line(&mut self, line: &str) {
        let wgsl_word = |word: &str, _: &str| WGSL_WORDS.iter().find(|(hlsl, _)| *hlsl == word).map(|(_, wgsl)| *wgsl);
        let line = if self.is_wgsl { map_words(line, wgsl_word) } else { line.into() };
        self.text += &format!("{}{line}\n", "    ".repeat(self.depth));
    }

    fn typed(&self, kind: &str, name: &str) -> String {
        if self.is_wgsl { format!("{name}: {kind}") } else { format!("{kind} {name}") }
    }

    fn constant(&mut self, kind: &str, name: &str, value: impl ToString) {
        let keyword = if self.is_wgsl { "const" } else { "static const" };
        self.line(&format!("{keyword} {} = {};", self.typed(kind, &format!("LAPBLEND_{name}")), value.to_string()));
    }

    fn declaration(&self, kind: &str, name: &str) -> String {
        format!("{}{}", if self.is_wgsl { "var " } else { "" }, self.typed(kind, name))
    }

    fn variable(&mut self, kind: &str, name: &str, value: &str) {
        self.line(&format!("{} = {value};", self.declaration(kind, name)));
    }

    fn open(&mut self, heading: &str) {
        self.line(&format!("{heading} {{"));
        self.depth += 1;
    }

    fn close(&mut self) {
        self.depth -= 1;
        self.line("}");
    }

    fn open_function(&mut self, result: &str, name: &str, parameters: &[Parameter]) {
        let typed: Vec<String> = parameters.iter().map(|(kind, name)| self.typed(kind, name)).collect();
        let signature = format!("{name}({})", typed.join(", "));
        self.line("");
        self.open(&if self.is_wgsl { format!("fn {signature} -> {result}") } else { format!("{result} {signature}") });
    }

    fn close_function(&mut self, result: &str) {
        self.line(&format!("return {result};"));
        self.close();
    }
}

struct Writer<'a> {
    pane: &'a BoundPane,
    look: &'a Look,
    /// `None` for a single layer.
    levels: Option<MaskLevels>,
    code: Code,
}

impl Writer<'_> {
    fn heading(&mut self) {
        let mut lines = vec![
            "// ---- The scene",
            "//",
            "// Call `lapblend_scene` once for each map, outside any branch. Set `is_color` for colour in linear light.",
            "// It returns a map's values as they are stored. For normals that turn with their cells, layers and projections,",
            "// and for every map in one call, export the scene with `lapblend material`.",
            "// `uv` runs from 0 to 1 across the mask, with v down, and the layers repeat within that.",
        ];
        if self.pane.plan().mappings().triplanar {
            lines.push(
                "// `place` is the pixel's position, in the units of `uv`, and `normal` its normal, both with y up.",
            );
        }
        match self.levels {
            None => {}
            Some(MaskLevels::Dynamic) => lines.push("// `mask` is the smooth field itself."),
            Some(_) => lines
                .push("// `mask` is what the window's Export the mask writes, or `lapblend bake SCENE --map mask`."),
        }
        if self.levels == Some(MaskLevels::Soft) {
            lines
                .push("// A `relief` is the layer's height map, or its colour map if LAPBLEND_HAS_HEIGHT is 0 for it.");
        }
        self.code.text += &(lines.join("\n") + "\n\n");
    }

    fn placement_constants(&mut self) {
        let plan = self.pane.plan();
        let space = plan.space;
        let look = self.look;
        let whole = if plan.draw.shape.is_solid() { plan.placed.repeats } else { look.mask_scale };
        let span = plan.mask.as_ref().map_or(space.extent() * whole, |mask| extent_of(mask.uv_from_point));
        let mask_corner =
            plan.placed.terrain().map_or(space.corner(), |terrain| terrain.extent() * plan.placed.repeats / -2.0);
        // Positions start at the mask's corner, unless hex cells need them to start where the viewer's do.
        let corner = if look.has_hex() { space.corner() } else { mask_corner };
        let code = &mut self.code;
        code.line("// The texels of the densest layer across the mask.");
        code.constant("float2", "SPAN", vector((span * space.texels).into()));
        code.line("// The positions, in those texels, of the mask's corner and of the shape's centre.");
        code.constant("float2", "START", vector(((mask_corner - corner) * space.texels).into()));
        code.constant("float2", "CENTRE", vector((-corner * space.texels).into()));
        code.line("// How each layer lies over the positions.");
        for layer in 0..plan.layers.len() {
            let to_uv = space.layer_uv(look, layer);
            let origin = to_uv.transform_point2(if look.is_hex(layer) { DVec2::ZERO } else { corner });
            let matrix = (to_uv.matrix2 / space.texels).to_cols_array();
            code.constant("float4", &format!("TO_UV_{}", layer + 1), vector(matrix));
            code.constant("float2", &format!("ORIGIN_{}", layer + 1), vector(origin.into()));
        }
        if look.has_hex() {
            code.constant("float", "HEX_SPACING", number(look.hex_size));
            code.constant("float", "HEX_ROTATION", number(look.hex_rotation));
            code.constant("uint", "HEX_SEED", format!("{}u", hash(look.hex_seed.wrapping_add(1))));
        }
    }

    fn blend_constants(&mut self) {
        let look = self.look;
        let layers = &self.pane.plan().layers;
        let statistics = self.pane.statistics();
        let lanes = |value: &dyn Fn(usize) -> f32| {
            vector([0, 1, 2, 3].map(|lane| if lane < layers.len() { value(lane).into() } else { 0.0 }))
        };
        let code = &mut self.code;
        code.constant("uint", "LEVELS", format!("{}u", look.levels));
        code.constant("bool", "SKIP_LEVELS", look.skip_levels);
        code.constant("float", "MASK_BIAS", number(look.mask_bias));
        code.constant("bool", "PERCEPTUAL", look.color_space == ColorSpace::Perceptual);
        code.line("// No more than the sampler's.");
        code.constant("float", "ANISOTROPY", number(look.anisotropy.into()));
        if self.levels.is_some() {
            code.line("// The mask's channels that hold weights.");
            code.constant("float4", "CHANNELS", lanes(&|lane| f32::from(lane == 0 || layers.len() > 2)));
        }
        if self.levels == Some(MaskLevels::Dynamic) {
            code.constant("float", "THRESHOLD", number(look.threshold_now()));
            code.constant("float", "RAMP", number(statistics.ramp.into()));
        }
        if self.levels == Some(MaskLevels::Soft) {
            code.constant("float", "RELIEF", number(look.relief));
            code.constant("float", "SOFTNESS", number(look.softness));
            let has_height = |lane: usize| f32::from(layers[lane].material.relief_map() == Map::Height);
            code.constant("float4", "HAS_HEIGHT", lanes(&has_height));
            code.line("// Each relief's mean, and 1 over its standard deviation.");
            code.constant("float4", "RELIEF_MEANS", lanes(&|lane| statistics.layers[lane].relief_mean));
            code.constant("float4", "RELIEF_SCALES", lanes(&|lane| statistics.layers[lane].relief_scale));
        }
    }

    /// The fields of `LapblendSetup` apart from its layers, with their values.
    fn setup_fields(&self) -> Vec<(&'static str, String)> {
        let look = self.look;
        let mappings = self.pane.plan().mappings();
        let mapping = match (mappings.triplanar, mappings.only_where_steep) {
            (false, _) => "UV",
            (true, true) => "TRIPLANAR_WHERE_STEEP",
            (true, false) => "TRIPLANAR",
        };
        let mask_kind = match self.levels {
            None | Some(MaskLevels::Mips) => "MIPS",
            Some(MaskLevels::Dynamic) => "DYNAMIC",
            Some(MaskLevels::Soft) => "SOFT",
        };
        let constant_if = |is_declared: bool, name: &str, otherwise: &str| -> String {
            if is_declared { format!("LAPBLEND_{name}") } else { otherwise.into() }
        };
        let is_dynamic = self.levels == Some(MaskLevels::Dynamic);
        let is_soft = self.levels == Some(MaskLevels::Soft);
        let by_layer = |name: &str, own: &dyn Fn(usize) -> Option<f64>| -> String {
            let value = |lane: usize| own(lane.min(look.layers.len() - 1)).map(number);
            let values = [0, 1, 2, 3].map(|lane| value(lane).unwrap_or(constant_if(is_soft, name, "1.0")));
            format!("float4({})", values.join(", "))
        };
        vec![
            ("settings", "settings".into()),
            ("two_band", "false".into()),
            ("color_only", "true".into()),
            ("anisotropy", "LAPBLEND_ANISOTROPY".into()),
            ("mapping", format!("LAPBLEND_MAPPING_{mapping}")),
            ("layers", format!("{}u", look.layers.len())),
            ("reliefs", by_layer("RELIEF", &|layer| look.layers[layer].relief)),
            ("softnesses", by_layer("SOFTNESS", &|layer| look.layers[layer].softness)),
            ("mask_kind", format!("LAPBLEND_MASK_{mask_kind}")),
            ("mask_span", "LAPBLEND_SPAN".into()),
            ("mask_channels", constant_if(self.levels.is_some(), "CHANNELS", &vector([0.0; 4]))),
            ("threshold", constant_if(is_dynamic, "THRESHOLD", "0.5")),
            ("ramp", constant_if(is_dynamic, "RAMP", "1.0")),
            ("spacing", constant_if(look.has_hex(), "HEX_SPACING", "8.0")),
            ("rotation", constant_if(look.has_hex(), "HEX_ROTATION", "0.0")),
            ("seed", constant_if(look.has_hex(), "HEX_SEED", "0u")),
        ]
    }

    /// The constructor's arguments for one `LapblendLayer`.
    fn layer_arguments(&self, layer: usize) -> String {
        let number = layer + 1;
        let lane = LANES[layer];
        let heights = match self.levels {
            Some(MaskLevels::Soft) => {
                format!("LAPBLEND_HAS_HEIGHT.{lane}, LAPBLEND_RELIEF_MEANS.{lane}, LAPBLEND_RELIEF_SCALES.{lane}")
            }
            _ => "0.0, 0.0, 0.0".into(),
        };
        format!("LAPBLEND_TO_UV_{number}, LAPBLEND_ORIGIN_{number}, {}, {heights}", self.look.is_hex(layer))
    }

    fn setup_function(&mut self) {
        self.code.open_function("LapblendSetup", "lapblend_scene_setup", &parameters(&[("bool", "is_color")]));
        let settings = "LAPBLEND_LEVELS, LAPBLEND_SKIP_LEVELS, LAPBLEND_MASK_BIAS, LAPBLEND_PERCEPTUAL && is_color";
        self.code.variable("LapblendSettings", "settings", &format!("lapblend_settings({settings})"));
        self.code.line(&format!("{};", self.code.declaration("LapblendSetup", "setup")));
        for (field, value) in self.setup_fields() {
            self.code.line(&format!("setup.{field} = {value};"));
        }
        for slot in 0..MAX_LAYERS {
            let arguments = self.layer_arguments(slot.min(self.look.layers.len() - 1));
            self.code.line(&format!("setup.layer_{} = lapblend_layer({arguments}, LAPBLEND_PERCEPTUAL);", slot + 1));
        }
        self.code.close_function("setup");
    }

    /// The textures that the scene's functions take, and then the sampler and `uv`.
    fn shared_parameters(&self) -> Vec<Parameter> {
        let numbered = |name: &'static str| (1..=self.look.layers.len()).map(move |number| format!("{name}{number}"));
        let reliefs = numbered("relief").filter(|_| self.levels == Some(MaskLevels::Soft));
        let textures = numbered("layer").chain(reliefs).chain(self.levels.map(|_| "mask".into()));
        let others = parameters(&[("SamplerState", "trilinear"), ("float2", "uv")]);
        textures.map(|name| ("Texture2D", name)).chain(others).collect()
    }

    fn open_function(&mut self, name: &str, more: &[(&'static str, &str)]) {
        self.code.open_function("float4", name, &[self.shared_parameters(), parameters(more)].concat());
    }

    fn call_of_projection(&self) -> String {
        let names: Vec<String> = self.shared_parameters().into_iter().map(|(_, name)| name).collect();
        format!("lapblend_scene_projection({}, setup, projection)", names.join(", "))
    }

    fn projection_function(&mut self) {
        let last = self.look.layers.len();
        let four = |name: &str| [1, 2, 3, 4].map(|number: usize| format!("{name}{}", number.min(last)));
        let heights = four(if self.levels == Some(MaskLevels::Soft) { "relief" } else { "layer" }).join(", ");
        let maps = four("layer").map(|layer| format!("{layer}, {layer}, {layer}")).join(", ");
        let mask = if self.levels.is_some() { "mask" } else { "layer1" };
        self.open_function(
            "lapblend_scene_projection",
            &[("LapblendSetup", "setup"), ("LapblendProjection", "projection")],
        );
        let code = &mut self.code;
        code.variable("float", "level", "lapblend_first_mask_level(setup, projection.footprint.lod)");
        let painted = format!("lapblend_look_up_mask({mask}, trilinear, setup, uv, projection.footprint, level)");
        code.variable("float4", "painted", &painted);
        code.variable(
            "float4",
            "ramps",
            &format!("lapblend_layer_ramps({heights}, trilinear, setup, projection, painted)"),
        );
        let arguments = format!("{maps}, trilinear, {mask}, trilinear, setup, projection, uv, painted, ramps");
        code.close_function(&format!("lapblend_add_projection(lapblend_no_material(), {arguments}).color"));
    }

    /// The parts of the blend that a program may call by themselves.
    fn part_functions(&mut self) {
        let footprint = ("LapblendFootprint", "footprint");
        if self.levels.is_some() {
            let given =
                [("Texture2D", "mask"), ("SamplerState", "trilinear"), ("float2", "uv"), footprint, ("float", "level")];
            self.code.open_function("float4", "lapblend_scene_mask", &parameters(&given));
            self.code.close_function(
                "lapblend_look_up_mask(mask, trilinear, lapblend_scene_setup(false), uv, footprint, level)",
            );
        }
        if self.levels == Some(MaskLevels::Soft) {
            let given = [("float4", "texel"), ("float", "has_height")];
            self.code.open_function("float", "lapblend_scene_relief", &parameters(&given));
            self.code.close_function(
                "lerp(dot(lapblend_working(texel, LAPBLEND_PERCEPTUAL), LAPBLEND_LUMA), texel.r, has_height)",
            );
        }
        let mut given = vec![("float2", "position"), footprint, ("LapblendSettings", "settings")];
        let mut weights = "LAPBLEND_ONLY_Y, 1u";
        if self.pane.plan().mappings().triplanar {
            given.extend([("float4", "projections"), ("uint", "axis")]);
            weights = "projections, axis";
        }
        self.open_function("lapblend_scene_walk", &given);
        self.code.variable("LapblendSetup", "setup", "lapblend_scene_setup(false)");
        self.code.line("setup.settings = settings;");
        let projection = format!("lapblend_bare_projection(position, footprint, {weights})");
        self.code.variable("LapblendProjection", "projection", &projection);
        self.code.close_function(&self.call_of_projection());
    }

    fn main_function(&mut self) {
        let plan = self.pane.plan();
        let mut given = vec![("bool", "is_color")];
        let mut place = String::from("float3(0.0, 0.0, 0.0), float3(0.0, 1.0, 0.0)");
        if plan.mappings().triplanar {
            given.splice(..0, [("float3", "place"), ("float3", "normal")]);
            // A terrain's places start at its corner, as its UVs do.
            let to_centre =
                " + float3(LAPBLEND_START.x - LAPBLEND_CENTRE.x, 0.0, LAPBLEND_START.y - LAPBLEND_CENTRE.y)";
            let shift = if plan.placed.terrain().is_some() { to_centre } else { "" };
            place = format!("place * LAPBLEND_SPAN.x{shift}, normalize(normal)");
        }
        self.open_function("lapblend_scene", &given);
        let call = self.call_of_projection();
        let code = &mut self.code;
        code.variable("LapblendSetup", "setup", "lapblend_scene_setup(is_color)");
        let surface = format!("lapblend_surface(setup, uv * LAPBLEND_SPAN + LAPBLEND_START, {place}, LAPBLEND_CENTRE)");
        code.variable("LapblendSurface", "surface", &surface);
        code.variable("float4", "sum", &vector([0.0; 4]));
        code.open(&format!("for ({} = 0u; axis < 3u; axis++)", code.declaration("uint", "axis")));
        code.variable("LapblendProjection", "projection", "lapblend_projection_of(setup, surface, axis)");
        code.open("if (lapblend_projection_share(setup, projection, LAPBLEND_LEVELS) > 0.0)");
        code.line(&format!("sum += {call};"));
        code.close();
        code.close();
        code.close_function("lapblend_resolve(sum, 1.0, setup.settings.perceptual)");
    }
}

/// The technique's file with a function that blends the scene's main pane, and warnings about the scene's files.
pub fn with_scene(renderer: &Renderer, scene: &Scene, language: Language) -> Result<(String, Vec<String>)> {
    let look = Look { method: Method::Laplacian.into(), view: View::COLOR, ..scene.main_look() };
    let draw = DrawRequest { shape: Shape::of(&look), ..DrawRequest::flat(look, &scene.strokes, Default::default()) };
    let pane = renderer.bind(&draw.into(), Precision::Bytes)?;
    let look = &pane.plan().draw.look;
    let mut writer = Writer {
        pane: &pane,
        look,
        levels: (look.layers.len() > 1).then_some(look.mask_levels),
        code: Code { is_wgsl: language == Language::Wgsl, text: String::new(), depth: 0 },
    };
    writer.heading();
    writer.blend_constants();
    writer.placement_constants();
    writer.setup_function();
    writer.projection_function();
    writer.part_functions();
    writer.main_function();
    let parts = [language.technique(), language.text_of(&LAYERS), language.derive(&writer.code.text)];
    Ok((parts.join("\n"), pane.notes().cloned().collect()))
}
