//! The files that make an exported material a Godot 4 project, with the scene's shape, light and camera.
//!
//! Their paths are relative, so that the folder can also be put inside another project.

use super::File;
use super::model::exported_position;
use super::textures::Texture;
use crate::render::{Plan, to_light};
use crate::scene::{Camera, FOCAL_LENGTH, Size};
use crate::texture::pixels::linear_to_srgb;
use glam::{DMat3, DVec3, Vec3, Vec3Swizzles};
use serde_json::{Map, Value};

const WINDOW: Size = Size::new(1280, 720);
/// The colours in `shaders/lighting.wgsl`, in linear light.
const SUN: Vec3 = Vec3::new(1.32, 1.26, 1.14);
const SKY: Vec3 = Vec3::new(0.22, 0.25, 0.31);

/// The importer's defaults would compress the maps, and fill in the colour wherever the height in its alpha is low.
const TEXTURE_IMPORT: &str = r#"[remap]

importer="texture"
type="CompressedTexture2D"

[params]

compress/mode=0
compress/normal_map=2
mipmaps/generate=true
process/fix_alpha_border=false
detect_3d/compress_to=0
"#;

/// The importer's defaults would round the UVs to 16 bits, and make simpler meshes that have other normals.
const SHAPE_IMPORT: &str = r#"[remap]

importer="scene"
importer_version=1
type="PackedScene"

[params]

meshes/ensure_tangents=false
meshes/generate_lods=false
meshes/force_disable_compression=true
"#;

/// Godot takes a texture's wrap from its uniform's hint, which repeats in the shader as it is checked in.
pub fn with_wraps(shader: &str, textures: &[Texture]) -> String {
    let is_clamped = |line: &str| {
        textures.iter().any(|one| one.is_clamped && line.starts_with(&format!("uniform sampler2D {} ", one.uniform)))
    };
    let lines = shader.split_inclusive('\n');
    lines
        .map(|line| if is_clamped(line) { line.replace("repeat_enable", "repeat_disable") } else { line.into() })
        .collect()
}

fn settings() -> String {
    let Size { width, height } = WINDOW;
    format!(
        r#"config_version=5

[application]

config/name="lapblend material"
run/main_scene="res://main.tscn"

[display]

window/size/viewport_width={width}
window/size/viewport_height={height}

[rendering]

textures/default_filters/anisotropic_filtering_level=4
"#
    )
}

fn material(values: &Map<String, Value>, textures: &[Texture]) -> String {
    let mut resources = String::new();
    let mut parameters = String::new();
    for (name, value) in values {
        let value = value.as_array().map_or(value.to_string(), |pair| format!("Vector2({}, {})", pair[0], pair[1]));
        parameters += &format!("shader_parameter/{name} = {value}\n");
    }
    for Texture { uniform, file, .. } in textures {
        resources += &format!("[ext_resource type=\"Texture2D\" path=\"{}\" id=\"{uniform}\"]\n", file.name);
        parameters += &format!("shader_parameter/{uniform} = ExtResource(\"{uniform}\")\n");
    }
    format!(
        r#"[gd_resource type="ShaderMaterial" format=3]

[ext_resource type="Shader" path="material.gdshader" id="shader"]
{resources}
[resource]
shader = ExtResource("shader")
{parameters}"#
    )
}

/// A node's transform, from its axes in the viewer's world. A camera and a light both point along their negative z.
fn transform(right: DVec3, backwards: DVec3, origin: Vec3) -> String {
    let [right, backwards] = [right, backwards].map(|axis| axis.xzy().normalize());
    let rows = DMat3::from_cols(right, backwards.cross(right), backwards).transpose().as_mat3().to_cols_array();
    let numbers: Vec<String> = rows.iter().chain(&origin.to_array()).map(f32::to_string).collect();
    format!("Transform3D({})", numbers.join(", "))
}

fn color(light: Vec3) -> String {
    let [red, green, blue] = light.to_array().map(linear_to_srgb);
    format!("Color({red}, {green}, {blue}, 1)")
}

fn main_scene(plan: &Plan, camera: Camera) -> String {
    let look = &plan.draw.look;
    let shape = plan.draw.shape;
    let mut camera = shape.camera_in_pane(camera, WINDOW);
    if !shape.is_solid() {
        camera.height = None;
    }
    let eye = plan.placed.eye(camera);
    let direction_from_view = camera.direction_from_view();
    let view = transform(direction_from_view.x_axis, -direction_from_view.z_axis, exported_position(plan, eye));
    let fov = 2.0 * (0.5 / FOCAL_LENGTH).atan().to_degrees();
    let distance = exported_position(plan, camera.eye_offset()).length();
    let width = exported_position(plan, DVec3::X * if shape.is_solid() { 1.0 } else { look.repeats_on_shape() }).x;
    let near = (0.02 * distance).min(0.05);
    let far = 2.0 * (width + distance);
    let sun = transform(to_light(look).any_orthonormal_vector(), to_light(look), Vec3::Y * distance);
    let sun_energy = SUN.max_element();
    let sun_color = color(SUN / sun_energy);
    let sky_color = color(SKY);
    let has_shadows = plan.placed.terrain().is_some();
    let exposure = look.exposure.exp2();
    format!(
        r#"[gd_scene format=3]

[ext_resource type="PackedScene" path="shape.glb" id="shape"]
[ext_resource type="Material" path="material.tres" id="material"]

[sub_resource type="Environment" id="environment"]
background_mode = 1
background_color = Color(0.66, 0.76, 0.86, 1)
ambient_light_source = 2
ambient_light_color = {sky_color}
reflected_light_source = 1
tonemap_exposure = {exposure:?}

[node name="Main" type="Node3D"]

[node name="Shape" parent="." instance=ExtResource("shape")]

[node name="Mesh" parent="Shape" index="0"]
material_override = ExtResource("material")

[node name="Camera" type="Camera3D" parent="."]
transform = {view}
fov = {fov:.4}
near = {near:?}
far = {far:?}

[node name="Sun" type="DirectionalLight3D" parent="."]
transform = {sun}
light_color = {sun_color}
light_energy = {sun_energy}
shadow_enabled = {has_shadows}

[node name="Sky" type="WorldEnvironment" parent="."]
environment = SubResource("environment")

[editable path="Shape"]
"#
    )
}

pub fn project(plan: &Plan, camera: Camera, values: &Map<String, Value>, textures: &[Texture]) -> Vec<File> {
    let mut files = vec![
        File::new("project.godot", settings()),
        File::new("main.tscn", main_scene(plan, camera)),
        File::new("material.tres", material(values, textures)),
        File::new("material.gdshader", include_str!("../../shaders/material/material.gdshader")),
        File::new("shape.glb.import", SHAPE_IMPORT),
    ];
    files.extend(textures.iter().map(|texture| File::new(format!("{}.import", texture.file.name), TEXTURE_IMPORT)));
    files
}
