//! The HLSL material for a node in Unity's or Unreal's material graph, which cannot bind a shader's own uniforms.

use serde_json::{Map, Value};

const HEADING: &str = "\
// This is material.hlsl for a node in a material graph. Its uniforms, textures and samplers are static variables, and
// the uniforms start at the scene's values. Assign every texture and both samplers, then call `lapblend_material`.

";

/// Makes every uniform, texture and sampler of `material.hlsl` a static variable, and gives the uniforms their values.
pub fn with_static_variables(shader: &str, values: &Map<String, Value>) -> String {
    let mut text = String::from(HEADING);
    let mut is_in_cbuffer = false;
    for line in shader.lines() {
        let declaration = line.trim().split(';').next().unwrap_or_default();
        let value = declaration.split_once(' ').and_then(|(_, name)| values.get(name));
        if line.starts_with("cbuffer ") || is_in_cbuffer && line == "};" {
            is_in_cbuffer = !is_in_cbuffer;
        } else if let (true, Some(value)) = (is_in_cbuffer, value) {
            let value = value.as_array().map_or(value.to_string(), |pair| format!("float2({}, {})", pair[0], pair[1]));
            text += &format!("static {declaration} = {value};\n");
        } else if line.starts_with("Texture2D ") || line.starts_with("SamplerState ") {
            text += &format!("static {line}\n");
        } else {
            text += &format!("{}\n", if is_in_cbuffer { line.trim() } else { line });
        }
    }
    text
}
