use crate::engine::Language;
use crate::figure::folder::write_material;
use crate::render::DrawRequest;
use crate::scene::Choice;
use crate::testing::{Folder, error_text, no_progress, renderer, validated};
use serde_json::{Value, json};

/// Exports a scene to `out`, and returns its warnings and `material.json`.
fn export(folder: &Folder, text: &str, language: Language) -> (String, Value) {
    let written = write_material(renderer(), &folder.scene(text), language, &folder.path("out"), &no_progress).unwrap();
    let description = serde_json::from_slice(&std::fs::read(folder.path("out/material.json")).unwrap()).unwrap();
    (written.warnings.join("\n"), description)
}

fn text_of(folder: &Folder, name: &str) -> String {
    std::fs::read_to_string(folder.path(&format!("out/{name}"))).unwrap()
}

fn image(folder: &Folder, name: &str) -> image::RgbaImage {
    image::open(folder.path(&format!("out/{name}"))).unwrap().into_rgba8()
}

#[test]
fn the_description_has_every_uniform_in_the_shaders_order() {
    let folder = Folder::with_layers(64, 64);
    let (_, description) = export(&folder, "", Language::Wgsl);
    let (module, _) = validated(&text_of(&folder, "material.wgsl"));
    let (_, uniforms) = module.types.iter().find(|(_, one)| one.name.as_deref() == Some("LapblendUniforms")).unwrap();
    let naga::TypeInner::Struct { members, .. } = &uniforms.inner else { panic!("no struct") };
    let names: Vec<&String> = description["uniforms"].as_object().unwrap().keys().collect();
    assert_eq!(members.iter().map(|member| member.name.as_ref().unwrap()).collect::<Vec<_>>(), names);
    for language in Language::ALL {
        export(&folder, "", *language);
        let shader = text_of(&folder, &format!("material.{}", language.extension()));
        assert!(names.iter().all(|name| shader.contains(&format!(" {name}"))), "{language:?}");
    }
}

#[test]
fn the_shader_is_the_same_for_every_scene_and_the_settings_are_uniforms() {
    let folder = Folder::with_layers(64, 64);
    export(&folder, "", Language::Glsl);
    let plain = text_of(&folder, "material.glsl");
    let text = "method = 'two-band'; levels = 6; mask-levels = 'soft'; layer-tiling = ['hex', 'auto']; mask-scale = 4";
    let (_, description) = export(&folder, &format!("{text}; layer-scale = [1, 0.5]"), Language::Glsl);
    assert!(plain == text_of(&folder, "material.glsl"));
    let wanted = json!({
        "blend_two_band": true, "blend_levels": 6, "mask_mode": 2, "layer_1_hex": true, "layer_2_hex": false,
        "texture_repeats": [4.0, 4.0], "texture_offset": [-1.5, -1.5], "layer_2_scale": 0.5,
    });
    for (name, value) in wanted.as_object().unwrap() {
        assert_eq!(&description["uniforms"][name], value, "{name}");
    }
}

#[test]
fn the_textures_are_packed_as_the_readme_says() {
    let folder = Folder::with_layers(64, 64);
    folder.grey("rock/rock_color.png", (64, 64), |_, _| 0.2);
    folder.grey("rock/rock_height.png", (32, 32), |x, _| if x < 16 { 0.3 } else { 0.4 });
    folder.grey("rock/rock_roughness.png", (32, 32), |_, _| 0.6);
    folder.grey("rock/rock_metalness.png", (32, 32), |_, _| 1.0);
    folder.png("rock/rock_normal_dx.png", image::RgbImage::from_pixel(64, 64, image::Rgb([128, 200, 230])));
    folder.grey("half.png", (64, 64), |_, y| f32::from(y < 32));
    export(&folder, "layer = ['rock', 'b.png']; mask = 'half.png'; mask-flip = true", Language::Hlsl);
    let color = image(&folder, "layer_1_color.png");
    // The two heights are one standard deviation to either side, which is a sixth of the range.
    for (x, alpha) in [(16, 85), (48, 170)] {
        assert!(color[(x, 9)].0[..3] == [51; 3] && color[(x, 9)][3].abs_diff(alpha) <= 2, "{:?}", color[(x, 9)]);
    }
    assert_eq!(image(&folder, "layer_1_normal.png")[(3, 3)].0, [128, 55, 230, 255]);
    assert_eq!(image(&folder, "layer_1_orm.png")[(3, 3)].0, [255, 153, 255, 255]);
    let mask = image(&folder, "mask.png");
    assert_eq!([mask[(9, 9)][0], mask[(9, 50)][0]], [0, 255]);
    let node = text_of(&folder, "node.hlsl");
    assert!(node.contains("\nstatic int blend_levels = 4;\n") && node.contains("\nstatic Texture2D mask_texture;\n"));
    assert!(!node.contains("cbuffer"));
}

#[test]
fn a_smooth_field_keeps_its_values() {
    let folder = Folder::with_layers(64, 64);
    folder.grey("field.png", (64, 64), |x, _| x as f32 / 255.0);
    export(&folder, "mask = 'field.png'; mask-levels = 'dynamic'", Language::Glsl);
    let field = renderer().library.decoded(&crate::texture::Asset::File(folder.path("out/mask.exr"))).unwrap();
    assert!((field.pixels.texel(51, 7).x - 0.2).abs() < 1e-3);
}

#[test]
fn the_shape_reads_back_with_the_mask_across_its_uvs() {
    let folder = Folder::with_layers(64, 64);
    folder.grey("hill.png", (9, 9), |x, y| (x * y) as f32 / 64.0);
    let (_, description) = export(&folder, "shape = 'hill.png'; repeats = 5", Language::Godot);
    assert_eq!(description["uniforms"]["texture_repeats"], json!([5.0, 5.0]));
    assert_eq!(description["textures"]["mask_texture"]["wrap"], "clamp");
    assert!(
        text_of(&folder, "material.gdshaderinc")
            .contains("mask_texture : filter_linear_mipmap_anisotropic, repeat_disable")
    );
    let plan = renderer().plan(&DrawRequest::of_pane(&folder.scene("shape = 'out/shape.glb'"), 0)).unwrap();
    let mesh = plan.placed.mesh().unwrap();
    assert!(mesh.has_unit_uvs && mesh.triangles().count() == 128);
    assert!(mesh.vertices().iter().all(|vertex| vertex.normal.z > 0.5));
}

#[test]
fn what_the_material_cannot_follow_is_said_and_an_input_is_never_replaced() {
    let folder = Folder::with_layers(64, 64);
    let (warnings, _) = export(&folder, "method = 'height'; wrap = 'mirror'; filter = 'gaussian'", Language::Glsl);
    for words in ["not “Height-based”", "layers repeat", "mask repeats", "its own mips"] {
        assert!(warnings.contains(words), "{warnings}");
    }
    let scene = folder.scene("mask = 'out/mask.png'");
    let outcome = write_material(renderer(), &scene, Language::Glsl, &folder.path("out"), &no_progress);
    assert!(error_text(outcome).contains("mask.png: this is one of the scene's input"));
}
