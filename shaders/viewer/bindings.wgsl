// What the renderer binds for a blend. `src/render/uniforms.rs` fills the structs, and a test compares the
// layouts. `src/render/variant.rs` writes the constants in capitals.
//
// A position is a texture point in texels of the densest layer, y down, from an origin near the
// camera's target. The renderer keeps that origin in 64 bits, so positions stay small everywhere.

// How a texture lies over the positions.
struct Placement {
    // The columns of a matrix.
    uv_from_position: vec4f,
    // The texture coordinates at the origin, or at a hex cell's centre.
    origin: vec2f,
    // log2 of the texture's texel density over the densest layer's. For a layer, this is its colour texture's.
    level_shift: f32,
    padding: f32,
}

struct Layer {
    placement: Placement,
    // Cosine and sine.
    rotation: vec2f,
    // The share of the texture by which a hex cell may be offset.
    offset_range: vec2f,
    normal_level_shift: f32,
    surface_level_shift: f32,
    variance_level_shift: f32,
    // 1 for an OpenGL normal map and -1 for DirectX.
    normal_y_sign: f32,
    // The mean of each texture, if the method asks for it.
    mean_color: vec4f,
    mean_normal: vec4f,
    mean_surface: vec4f,
    // The mean of the layer's relief and 1 over its standard deviation, if the relief is looked up.
    relief_mean: f32,
    relief_scale: f32,
    padding: vec2f,
}

struct Uniforms {
    // The columns of two matrices.
    lattice_from_position: vec4f,
    position_from_lattice: vec4f,
    // The origin's lattice coordinates, as whole and fractional parts.
    lattice_cell: vec2i,
    lattice_within: vec2f,
    lattice_period: vec2i,
    // The pixel at the target's corner, when a picture is drawn in tiles.
    first_pixel: vec2f,
    to_light: vec3f,
    min_lod: f32,
    // 1 in the channel, or for the layer's weight, that a grey view shows.
    channel_mask: vec4f,
    // Each layer's, for soft weights.
    reliefs: vec4f,
    softnesses: vec4f,
    mask_bias: f32,
    threshold: f32,
    ramp: f32,
    // The step of the coarsest weights that are drawn: the level count, or the level that the weights view shows.
    last_step: u32,
    hex_spacing: f32,
    hex_rotation: f32,
    hex_seed: u32,
    anisotropy: f32,
    // Widens the footprint, so that an inset is filtered like the pane that it enlarges.
    footprint_scale: f32,
    max_color: f32,
    max_surface: f32,
    // The value at the top of a heat map's scale.
    heat_scale: f32,
    levels: u32,
    max_relief: f32,
    max_softness: f32,
    // On a terrain or a mesh: the texels in one of the world's units, and the position of the world's origin.
    texels_per_unit: f32,
    world_origin: vec2f,
    // On a mesh, position = uv * uv_scale + uv_origin.
    uv_scale: vec2f,
    uv_origin: vec2f,
    // The factor on the lit material's light.
    exposure: f32,
    // The class of the hex cells that an unblended layer shows, or -1 for the nearest cell.
    solo_class: i32,
    mask: Placement,
    // The image that another program blended, for that method.
    result: Placement,
    layers: array<Layer, 4>,
}

// Bindings 0 to 2 are the shape's, and binding 3 holds the method's parameters.
@group(0) @binding(4) var<uniform> bound_uniforms: Uniforms;
@group(0) @binding(5) var layer_sampler: sampler;
@group(0) @binding(6) var mask_sampler: sampler;
@group(0) @binding(7) var mask_texture: texture_2d<f32>;
// The histogram tables, the reliefs' variances, or the image that another program blended.
@group(0) @binding(8) var method_texture: texture_2d<f32>;
@group(0) @binding(9) var color_0: texture_2d<f32>;
@group(0) @binding(10) var normal_0: texture_2d<f32>;
@group(0) @binding(11) var surface_0: texture_2d<f32>;
@group(0) @binding(12) var color_1: texture_2d<f32>;
@group(0) @binding(13) var normal_1: texture_2d<f32>;
@group(0) @binding(14) var surface_1: texture_2d<f32>;
@group(0) @binding(15) var color_2: texture_2d<f32>;
@group(0) @binding(16) var normal_2: texture_2d<f32>;
@group(0) @binding(17) var surface_2: texture_2d<f32>;
@group(0) @binding(18) var color_3: texture_2d<f32>;
@group(0) @binding(19) var normal_3: texture_2d<f32>;
@group(0) @binding(20) var surface_3: texture_2d<f32>;

// `color_at` copies the uniforms here, because some compilers would otherwise load them again in each turn of a loop.
var<private> uniforms: Uniforms;

fn from_columns(packed: vec4f) -> mat2x2f {
    return mat2x2f(packed.xy, packed.zw);
}
