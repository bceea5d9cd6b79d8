use crate::engine::{LAYERS, Language, MATERIAL, TECHNIQUE, with_scene};
use crate::testing::{Folder, renderer, validated};
use std::path::Path;

/// With `LAPBLEND_UPDATE_SHADERS` set, this writes the files first.
#[test]
fn the_derived_files_are_up_to_date() {
    for (name, source) in [("lapblend", TECHNIQUE), ("material/layers", LAYERS), ("material/material", MATERIAL)] {
        for language in [Language::Glsl, Language::Godot] {
            let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("shaders/{name}.{}", language.extension()));
            let text = language.text_of(&source);
            if std::env::var_os("LAPBLEND_UPDATE_SHADERS").is_some() {
                std::fs::write(&path, &text).unwrap();
            }
            let remedy = "LAPBLEND_UPDATE_SHADERS=1 scripts/test --bin lapblend derived_files";
            assert!(std::fs::read_to_string(&path).unwrap() == text, "{} is stale; run {remedy}", path.display());
        }
    }
}

#[test]
fn a_scenes_function_is_valid_and_keeps_its_released_names() {
    let folder = Folder::with_layers(64, 64);
    let four = "layer = ['a.png', 'b.png', 'c.png', 'd.png']";
    let always = "LEVELS SKIP_LEVELS MASK_BIAS PERCEPTUAL ANISOTROPY SPAN TO_UV_1 ORIGIN_1";
    let soft = "CHANNELS RELIEF SOFTNESS HAS_HEIGHT RELIEF_MEANS RELIEF_SCALES HEX_SPACING TO_UV_4 ORIGIN_4";
    for (text, constants, calls) in [
        ("skip-levels = true", "CHANNELS", "lapblend_scene(t, t, t, s, uv, true) + lapblend_scene_mask(t, s, uv, f, 1.0)"),
        (
            "layer = ['a.png']; tiling = 'hex'",
            "HEX_SPACING HEX_ROTATION HEX_SEED",
            "lapblend_scene(t, s, uv, true) + lapblend_scene_walk(t, s, uv, uv, f, LapblendSettings())",
        ),
        ("mask-levels = 'dynamic'", "THRESHOLD RAMP", "lapblend_scene(t, t, t, s, uv, false)"),
        (&format!("{four}; mask-levels = 'dynamic'"), "THRESHOLD", "lapblend_scene(t, t, t, t, t, s, uv, true)"),
        (
            &format!("{four}; mask-levels = 'soft'; tiling = 'hex'; shape = 'sphere'"),
            soft,
            "lapblend_scene(t, t, t, t, t, t, t, t, t, s, uv, uv.xyx, uv.xyx, true) * lapblend_scene_relief(uv.xyxy, 1.0)
            + lapblend_scene_walk(t, t, t, t, t, t, t, t, t, s, uv, uv, f, LapblendSettings(), uv.xyxy, 2u)",
        ),
    ] {
        let (source, _) = with_scene(renderer(), &folder.scene(&format!("levels = 5; {text}")), Language::Wgsl).unwrap();
        assert!(source.contains("const LAPBLEND_LEVELS: u32 = 5u;"));
        for name in always.split(' ').chain(constants.split(' ')) {
            assert!(source.contains(&format!("const LAPBLEND_{name}: ")), "{text}: {name}");
        }
        let parameters = "t: texture_2d<f32>, s: sampler, uv: vec2f, f: LapblendFootprint";
        validated(&format!("{source} fn caller({parameters}) -> vec4f {{ return {calls}; }}"));
    }
}

#[test]
fn a_scenes_function_has_each_layers_own_settings() {
    let folder = Folder::with_layers(64, 64);
    let scene = folder.scene("mask-levels = 'soft'; layer-tiling = ['auto', 'hex']; layer-relief = [0.25, 'auto']");
    let (source, _) = with_scene(renderer(), &scene, Language::Hlsl).unwrap();
    for part in ["LAPBLEND_ORIGIN_1, false,", "LAPBLEND_ORIGIN_2, true,", "reliefs = float4(0.25, LAPBLEND_RELIEF,"] {
        assert!(source.contains(part), "{part}");
    }
}
