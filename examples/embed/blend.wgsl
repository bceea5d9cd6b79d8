// An engine's side of the integration: its own bindings and entry points, joined to lapblend.wgsl.

@group(0) @binding(0) var first: texture_2d<f32>;
@group(0) @binding(1) var second: texture_2d<f32>;
@group(0) @binding(2) var mask: texture_2d<f32>;
@group(0) @binding(3) var trilinear: sampler;

const SETTINGS = LapblendSettings(4u, false, 0.0, true);

struct Varyings {
    @builtin(position) position: vec4f,
    @location(0) uv: vec2f,
}

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> Varyings {
    let uv = vec2f(f32(index & 1u), f32(index >> 1u)) * 2.0;
    return Varyings(vec4f(uv * vec2f(2.0, -2.0) + vec2f(-1.0, 1.0), 0.0, 1.0), uv);
}

@fragment
fn fragment(in: Varyings) -> @location(0) vec4f {
    let size = vec2f(textureDimensions(first));
    let lod = lapblend_lod(dpdx(in.uv) * size, dpdy(in.uv) * size);
    let at = LapblendCoord(in.uv, 0.0);
    let sum = lapblend_sparse(first, at, second, at, mask, at, trilinear, lod, SETTINGS);
    return lapblend_resolve(sum, 1.0, SETTINGS.perceptual);
}
