//! A scene's main pane as a material: its shader, the values of its uniforms, its textures and its shape.

use super::model::Model;
use super::textures::{self, Texture};
use super::uniforms::{self, UvFrame};
use super::{File, LAYERS, Language, MATERIAL, TECHNIQUE, glb, godot, node};
use crate::render::{DrawRequest, Plan, Purpose, Renderer};
use crate::scene::{Choice, ColorSpace, Filter, Look, MaskLevels, Method, Scene, View, Wrap};
use crate::shape::Shape;
use anyhow::Result;
use serde_json::{Map, Value, json};

/// The file that every export has, and by which an earlier one is known.
pub const DESCRIPTION: &str = "material.json";

pub struct Exported {
    /// The file to open is the first.
    pub files: Vec<File>,
    pub warnings: Vec<String>,
}

/// Warnings about the settings that the material cannot follow.
fn differences(asked: &Look, plan: &Plan) -> Vec<String> {
    let look = &plan.draw.look;
    let has_mips = look.layers.len() > 1 && look.mask_levels == MaskLevels::Mips;
    let is_ours = asked.method == Method::Laplacian || asked.method == Method::TwoBand;
    let is_mirrored = plan.mask.as_ref().is_some_and(|mask| mask.wrap == Wrap::Mirror);
    let differences = [
        (!is_ours, format!("The material is the Laplacian blend, not “{}”", asked.method.label())),
        (
            asked.method == Method::TwoBand && has_mips,
            "Under a mask's mips the material is the exact blend. Two-band needs dynamic or soft mask levels".into(),
        ),
        (look.wrap != Wrap::Repeat, format!("The material's layers repeat, though the wrap is {}", look.wrap.name())),
        (is_mirrored, "The material's mask repeats, though its wrap is mirror".into()),
        (look.filter != Filter::Box, format!("The engine builds its own mips, not {} ones", look.filter.label())),
        (look.color_space == ColorSpace::Raw, "The material blends in the perceptual space, not raw values".into()),
        (UvFrame::of(plan).is_turned(), "The material cannot turn its mask apart from its layers".into()),
    ];
    differences.into_iter().filter(|(applies, _)| *applies).map(|(_, warning)| warning).collect()
}

fn description(values: &Map<String, Value>, textures: &[Texture]) -> Result<String> {
    let entry = |texture: &Texture| {
        let wrap = if texture.is_clamped { "clamp" } else { "repeat" };
        (texture.uniform.clone(), json!({ "file": texture.file.name, "srgb": texture.is_srgb, "wrap": wrap }))
    };
    let textures: Map<String, Value> = textures.iter().map(entry).collect();
    Ok(serde_json::to_string_pretty(&json!({ "uniforms": values, "textures": textures }))? + "\n")
}

fn readme(language: Language, look: &Look) -> String {
    let start = match language {
        Language::Godot => include_str!("../../assets/material/godot.md").into(),
        _ => include_str!("../../assets/material/shader.md").replace("EXTENSION", language.extension()),
    };
    // An indented block keeps the names of the user's files as text.
    let blend = ["layer", "levels", "mask", "shape"].map(|name| look.describe(name).replace(char::is_control, " "));
    let [layers, levels, mask, shape] = blend;
    let method = look.method.label();
    let summary =
        format!("    Layers: {layers}\n    Blend:  {method}, {levels}\n    Mask:   {mask}\n    Shape:  {shape}\n");
    format!("{start}\n## What was exported\n\n{summary}\n{}", include_str!("../../assets/material/textures.md"))
}

/// `progress` is told the share that is done, and may cancel by failing.
pub fn export(
    renderer: &Renderer,
    scene: &Scene,
    language: Language,
    progress: &dyn Fn(f64) -> Result<()>,
) -> Result<Exported> {
    let asked = scene.main_look();
    let method = if asked.method == Method::TwoBand { Method::TwoBand } else { Method::Laplacian };
    let look = Look { method: method.into(), view: View::Lit, ..asked.clone() };
    let draw = DrawRequest { shape: Shape::of(&look), ..DrawRequest::flat(look, &scene.strokes, Purpose::Picture) };
    let plan = renderer.plan(&draw)?;
    let mask = renderer.mask(&plan)?;
    let mut warnings = [plan.notes.clone(), differences(&asked, &plan)].concat();
    let mut textures = Vec::new();
    for layer in &plan.layers {
        progress(layer.index as f64 / (plan.layers.len() + 1) as f64)?;
        textures.extend(textures::of_layer(&renderer.library, &plan, layer, &mut warnings)?);
    }
    if let Some(mask) = &mask {
        warnings.extend(mask.notes.iter().cloned());
        if !plan.mappings().mask_on_vertices {
            textures.push(textures::of_mask(&plan, &mask.painted.mask)?);
        }
    }
    let values = uniforms::values(&plan, mask.as_ref());
    let model = Model::new(&plan, mask.as_ref().map(|mask| &mask.painted.mask));
    let mut shader = [TECHNIQUE, LAYERS, MATERIAL].map(|source| language.text_of(&source)).join("\n");
    let mut files = Vec::new();
    if language == Language::Godot {
        shader = godot::with_wraps(&shader, &textures);
        files = godot::project(&plan, scene.camera, &values, &textures);
    }
    files.push(File::new(format!("material.{}", language.extension()), shader.as_str()));
    if language == Language::Hlsl {
        files.push(File::new("node.hlsl", node::with_static_variables(&shader, &values)));
    }
    files.push(File::new(DESCRIPTION, description(&values, &textures)?));
    files.push(File::new("README.md", readme(language, &plan.draw.look)));
    files.push(File::new("shape.glb", glb::encode(&model)?));
    files.extend(textures.into_iter().map(|texture| texture.file));
    progress(1.0)?;
    Ok(Exported { files, warnings })
}
