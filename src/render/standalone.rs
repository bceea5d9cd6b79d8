//! The technique's file for an engine, and a function that blends one scene with it.
//!
//! That function is written once, in `shaders/scene.template`, in what GLSL, HLSL and WGSL have in common. A line
//! there that starts with `a,b?` is kept only if the scene has both traits. A run of `each?` lines is repeated for
//! every layer, with `#` as its number and `@` as its lane.

use super::bound_draw::BoundDraw;
use super::{DrawRequest, Precision, Renderer};
use crate::scene::setting::choice;
use crate::scene::{ColorSpace, Look, Map, MaskLevels, Method, Scene, Tiling, View};
use crate::shape::{Shape, extent_of};
use crate::texture::noise::hash;
use anyhow::Result;
use glam::DVec2;

choice! { Language {
    Glsl = "glsl", "GLSL";
    Hlsl = "hlsl", "HLSL";
    Wgsl = "wgsl", "WGSL";
} }

/// The words of the template that differ, in the order of [`Language`].
const WORDS: [[&str; 3]; 11] = [
    ["dFdx", "ddx", "dpdx"],
    ["dFdy", "ddy", "dpdy"],
    ["fract", "frac", "fract"],
    ["mix", "lerp", "mix"],
    ["float", "float", "f32"],
    ["uint", "uint", "u32"],
    ["vec2", "float2", "vec2f"],
    ["vec3", "float3", "vec3f"],
    ["vec4", "float4", "vec4f"],
    ["bvec4", "bool4", "vec4<bool>"],
    ["sampler2D", "Texture2D", "texture_2d<f32>"],
];

impl Language {
    pub fn technique(self) -> &'static str {
        match self {
            Self::Glsl => include_str!("../../shaders/lapblend.glsl"),
            Self::Hlsl => include_str!("../../shaders/lapblend.hlsl"),
            Self::Wgsl => include_str!("../../shaders/lapblend.wgsl"),
        }
    }

    fn translate(self, line: &str) -> String {
        if line.trim_start().starts_with("//") {
            return line.into();
        }
        let line = match self {
            Self::Glsl => line.replace("SamplerState ", "").replace("trilinear, ", "").replace("&walk", "walk"),
            Self::Hlsl => line.replace("const ", "static const ").replace("&walk", "walk"),
            Self::Wgsl => with_wgsl_declarations(line).replace("SamplerState", "sampler"),
        };
        let is_break = |letter: char| !letter.is_alphanumeric() && letter != '_';
        let translated = |piece: &str| -> String {
            let word = piece.trim_end_matches(is_break);
            WORDS.iter().find(|row| row[0] == word).map_or(piece.into(), |row| piece.replace(word, row[self as usize]))
        };
        line.split_inclusive(is_break).map(translated).collect()
    }
}

/// Rewrites `TYPE name` in a function's heading or in a declaration.
fn with_wgsl_declarations(line: &str) -> String {
    let typed = |pair: &str| pair.split_once(' ').map_or(pair.into(), |(kind, name)| format!("{name}: {kind}"));
    if let Some((heading, parameters)) = line.strip_suffix(") {").and_then(|rest| rest.split_once('('))
        && let Some((result, name)) = heading.split_once(' ').filter(|(result, _)| !result.is_empty())
    {
        let parameters: Vec<String> = parameters.split(", ").map(typed).collect();
        return format!("fn {name}({}) -> {result} {{", parameters.join(", "));
    }
    let Some((target, value)) = line.split_once(" = ") else { return line.into() };
    let indent = &target[..target.len() - target.trim_start().len()];
    match target.split_whitespace().collect::<Vec<&str>>()[..] {
        ["const", kind, name] => format!("const {name}: {kind} = {value}"),
        ["for", _, name] => format!("{indent}for (var {name} = {value}"),
        [_, name] => format!("{indent}var {name} = {value}"),
        _ => line.into(),
    }
}

fn number(value: f64) -> String {
    format!("{:?}", value as f32)
}

fn vector<const N: usize>(values: [f64; N]) -> String {
    format!("vec{N}({})", values.map(number).join(", "))
}

/// The template's lines for a scene that has these traits.
fn lines_for(traits: &[(&str, bool)], layers: usize) -> String {
    let lines: Vec<(&str, &str)> = include_str!("../../shaders/scene.template")
        .lines()
        .map(|line| line.split_once('?').map_or(("", line), |(needs, text)| (needs, text.get(1..).unwrap_or(""))))
        .filter(|(needs, _)| !needs.split(',').any(|need| traits.contains(&(need, false))))
        .collect();
    let mut text = String::new();
    for run in lines.chunk_by(|a, b| a.0 == b.0) {
        let count = if run[0].0.ends_with("each") { layers } else { 1 };
        for (number, lane) in (1..=count).zip(["x", "y", "z", "w"]) {
            text.extend(run.iter().map(|(_, line)| line.replace('#', &number.to_string()).replace('@', lane) + "\n"));
        }
    }
    text
}

/// The scene's settings, by their names in the template.
fn constants(bound: &BoundDraw) -> Vec<(String, String)> {
    let plan = &bound.plan;
    let look = &bound.plan.draw.look;
    let space = bound.plan.space;
    let whole = if plan.draw.shape.is_solid() { plan.placed.repeats } else { look.mask_scale };
    let span = plan.mask.as_ref().map_or(space.extent() * whole, |mask| extent_of(mask.uv_from_point)) * space.texels;
    let lanes = |value: &dyn Fn(usize, Map) -> f32| {
        let relief = |lane: usize| plan.layers.get(lane).map(|layer| layer.material.relief_map());
        vector([0, 1, 2, 3].map(|lane| relief(lane).map_or(0.0, |map| value(lane, map).into())))
    };
    let settings = [
        ("levels", look.levels.to_string()),
        ("skip_levels", look.skip_levels.to_string()),
        ("mask_bias", number(look.mask_bias)),
        ("perceptual", (look.color_space == ColorSpace::Perceptual).to_string()),
        ("anisotropy", number(look.anisotropy.into())),
        ("span", vector(span.into())),
        ("channels", lanes(&|lane, _| f32::from(lane == 0 || plan.layers.len() > 2))),
        ("threshold", number(look.threshold_now())),
        ("ramp", number(bound.statistics.ramp.into())),
        ("relief", number(look.relief)),
        ("softness", number(look.softness)),
        ("has_height", lanes(&|_, map| f32::from(map == Map::Height))),
        ("means", lanes(&|lane, _| bound.statistics.layers[lane].relief_mean)),
        ("scales", lanes(&|lane, _| bound.statistics.layers[lane].relief_scale)),
        ("hex_size", number(look.hex_size)),
        ("hex_rotation", number(look.hex_rotation)),
        ("hex_seed", hash(look.hex_seed.wrapping_add(1)).to_string()),
    ];
    // Positions start at the mask's corner, which on a terrain is the terrain's.
    let corner = plan.placed.terrain().map_or(space.corner(), |terrain| terrain.extent() * plan.placed.repeats / -2.0);
    let placements = (0..plan.layers.len()).flat_map(|layer| {
        let to_uv = space.layer_uv(look, layer);
        let origin = to_uv.transform_point2(if look.tiling == Tiling::Hex { DVec2::ZERO } else { corner });
        let matrix = vector((to_uv.matrix2 / space.texels).to_cols_array());
        [(format!("to_uv_{}", layer + 1), matrix), (format!("origin_{}", layer + 1), vector(origin.into()))]
    });
    settings.into_iter().map(|(name, value)| (name.into(), value)).chain(placements).collect()
}

/// The scene's function in the template's language.
fn scene_function(bound: &BoundDraw) -> String {
    let look = &bound.plan.draw.look;
    let mappings = bound.plan.variant.mappings;
    let layers = bound.plan.layers.len();
    let levels = Some(look.mask_levels).filter(|_| layers > 1);
    let is_hex = look.tiling == Tiling::Hex;
    let traits = [
        ("mask", levels.is_some()),
        ("mips", levels == Some(MaskLevels::Mips)),
        ("dynamic", levels == Some(MaskLevels::Dynamic)),
        ("soft", levels == Some(MaskLevels::Soft)),
        ("hex", is_hex),
        ("planar", !mappings.triplanar),
        ("triplanar", mappings.triplanar),
        ("steep", mappings.only_where_steep),
    ];
    let numbered = |name: &'static str| (1..=layers).map(move |number| format!("{name}{number}"));
    let reliefs = numbered("relief").filter(|_| levels == Some(MaskLevels::Soft));
    let textures: Vec<String> = numbered("layer").chain(reliefs).chain(levels.map(|_| "mask".into())).collect();
    let layer_weights = match (levels, layers) {
        (None, _) => "vec4(1.0, 0.0, 0.0, 0.0)".into(),
        (Some(MaskLevels::Mips), _) => "lapblend_scene_mask(mask, trilinear, uv, footprint, level)".into(),
        (Some(MaskLevels::Soft), _) => "lapblend_soft_weights(leads, LAPBLEND_SOFTNESS, level, LAPBLEND_LEVELS)".into(),
        (_, 2) => {
            "lapblend_two_layers(lapblend_field_weight(fields.x, LAPBLEND_THRESHOLD, LAPBLEND_RAMP, level)).layers"
                .into()
        }
        _ => format!("lapblend_field_weights(fields, {layers}u, LAPBLEND_THRESHOLD, LAPBLEND_RAMP, level)"),
    };
    let mask_weights = match (levels, layers) {
        (Some(MaskLevels::Dynamic), _) => "texel",
        (_, 2) => "lapblend_two_layers(texel.x).layers",
        _ => "lapblend_normalised(texel)",
    };
    let if_triplanar = |text: &'static str| if mappings.triplanar { text } else { "" };
    let share = " * lapblend_of_cell(lapblend_triplanar_weights(projections, level, LAPBLEND_LEVELS), axis)";
    let [cells, cell_weights, cell] = if is_hex {
        let cell = "lapblend_hex_cell(lattice, corner, LAPBLEND_HEX_SPACING, LAPBLEND_HEX_SEED, LAPBLEND_HEX_ROTATION)";
        ["3", "lapblend_hex_weights(barycentrics, LAPBLEND_HEX_SPACING, level)", cell]
    } else {
        ["1", "LAPBLEND_ONE_CELL", "lapblend_cell(position)"]
    };
    let code: [(&str, String); 10] = [
        ("textures", format!("sampler2D {}", textures.join(", sampler2D "))),
        ("arguments", textures.join(", ")),
        ("layer_weights", layer_weights + if_triplanar(share)),
        ("mask_weights", mask_weights.into()),
        ("projection", if_triplanar(", vec4 projections, uint axis").into()),
        ("surface", if_triplanar("vec3 place, vec3 normal, ").into()),
        ("cells", cells.into()),
        ("cell_weights", cell_weights.into()),
        ("cell_of_corner", cell.into()),
        ("cell_of_source", cell.replace("corner", "source")),
    ];
    let values = code.into_iter().map(|(name, value)| (name.into(), value)).chain(constants(bound));
    values.fold(lines_for(&traits, layers), |text, (name, value)| text.replace(&format!("{{{name}}}"), &value))
}

/// The technique's file with a function that blends the scene's main pane, and warnings about the scene's files.
pub fn with_scene(renderer: &Renderer, scene: &Scene, language: Language) -> Result<(String, Vec<String>)> {
    let look = Look { method: Method::Laplacian.into(), view: View::COLOR, ..scene.main_look() };
    let shape = Shape::of(&look);
    let draw = DrawRequest { shape, ..DrawRequest::flat(look, &scene.strokes, Default::default()) };
    let pane = renderer.bind(&draw.into(), Precision::Bytes)?;
    let function: String =
        scene_function(pane.draws()[0]).lines().map(|line| language.translate(line) + "\n").collect();
    Ok((format!("{}\n{function}", language.technique()), pane.notes().cloned().collect()))
}
