// What the visibility stage leaves for the surface stage: two hits for each pixel of a tile.
//
// As in multisampling, a pixel has five samples. The first hit is the central sample's. The second stands for the
// samples that find another surface, if there are any.

// `src/render/rays.rs` fills this.
struct Rays {
    // A pixel's ray is one unit long along the camera's axis.
    ray_from_pixel: mat3x3f,
    // From an offset from the eye to the x, y and w of clip space, for rasterising.
    clip_from_offset: mat3x3f,
    eye: vec3f,
    // The distance of the near plane, for rasterising.
    near: f32,
    to_light: vec3f,
    // The samples in a pixel: 1 or 5.
    samples: u32,
    // The picture's pixel at the tile's corner.
    tile_corner: vec2f,
    tile_width: f32,
    height_scale: f32,
    // The distance from the eye to the camera's target.
    focus: f32,
    footprint_scale: f32,
    padding: vec2f,
}

@group(0) @binding(0) var<uniform> rays: Rays;
// An array layer for each of the two hits.
@group(0) @binding(2) var hits: texture_2d_array<u32>;

const MISS = 1e9;
// A terrain has no triangles. This stands for the sides of the block that it rests on.
const TERRAIN_BASE = 1u;

struct Hit {
    // Along the ray, or MISS.
    distance: f32,
    // The facet's normal, towards the eye.
    facet: vec3f,
    // The normal to shade with.
    normal: vec3f,
    triangle: u32,
    // The sample whose ray this is, and how many samples the hit stands for.
    sample_index: u32,
    sample_count: u32,
}

// The samples lie on a rotated grid, which `raster.wgsl` relies on.
fn sample_offset(index: u32) -> vec2f {
    let first_two = select(vec2f(0.4, 0.2), vec2f(0.2, -0.4), (index & 1u) == 1u);
    return first_two * select(select(-1.0, 1.0, index < 3u), 0.0, index == 0u);
}

fn ray_through(pixel: vec2f, sample_index: u32) -> vec3f {
    return rays.ray_from_pixel * vec3f(pixel + sample_offset(sample_index), 1.0);
}

fn sign_of(values: vec2f) -> vec2f {
    return select(vec2f(-1.0), vec2f(1.0), values >= vec2f(0.0));
}

// The octahedral encoding (Meyer et al. 2010), in 16 bits each way.
fn pack_direction(direction: vec3f) -> u32 {
    let upper = direction.xy / dot(abs(direction), vec3f(1.0));
    return pack2x16snorm(select((1.0 - abs(upper.yx)) * sign_of(upper), upper, direction.z >= 0.0));
}

fn unpack_direction(bits: u32) -> vec3f {
    let folded = unpack2x16snorm(bits);
    let z = 1.0 - abs(folded.x) - abs(folded.y);
    return normalize(vec3f(folded + sign_of(folded) * min(z, 0.0), z));
}

fn pack_hit(hit: Hit) -> vec4u {
    let indices = hit.triangle | (hit.sample_index << 24u) | (hit.sample_count << 28u);
    return vec4u(bitcast<u32>(hit.distance), pack_direction(hit.facet), pack_direction(hit.normal), indices);
}

// `part` is 0 for the first hit and 1 for the second.
fn hit_at(pixel: vec2f, part: u32) -> Hit {
    let bits = textureLoad(hits, vec2i(pixel - rays.tile_corner), i32(part), 0);
    let facet = unpack_direction(bits.y);
    return Hit(bitcast<f32>(bits.x), facet, unpack_direction(bits.z), bits.w & 0xffffffu, (bits.w >> 24u) & 15u, bits.w >> 28u);
}
