// The entry points, for any shader that defines `fn color_at(frag: vec2f) -> vec4f`.

@vertex
fn cover_target(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
    return vec4f(f32(index & 1u) * 4.0 - 1.0, f32(index >> 1u) * 4.0 - 1.0, 0.0, 1.0);
}

@fragment
fn draw_bytes(@builtin(position) frag: vec4f) -> @location(0) vec4f {
    return color_at(frag.xy);
}

// Floats go to an integer target as their bits: not every adapter can draw to a float one.
@fragment
fn draw_floats(@builtin(position) frag: vec4f) -> @location(0) vec4u {
    return bitcast<vec4u>(color_at(frag.xy));
}
