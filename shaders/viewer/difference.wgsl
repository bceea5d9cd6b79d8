// The amplified difference of two pictures of the same size.

@group(0) @binding(0) var first: texture_2d<f32>;
@group(0) @binding(1) var second: texture_2d<f32>;
// The gain, and above 0.5 in y for a signed difference around mid-grey.
@group(0) @binding(2) var<uniform> amplify: vec4f;

@vertex
fn cover_target(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
    return vec4f(f32(index & 1u) * 4.0 - 1.0, f32(index >> 1u) * 4.0 - 1.0, 0.0, 1.0);
}

@fragment
fn draw_pixel(@builtin(position) frag: vec4f) -> @location(0) vec4f {
    let at = vec2i(frag.xy);
    let difference = amplify.x * (textureLoad(first, at, 0).rgb - textureLoad(second, at, 0).rgb);
    return vec4f(select(abs(difference), 0.5 + difference, amplify.y > 0.5), 1.0);
}
