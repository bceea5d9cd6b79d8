// What the renderer binds. `src/render/uniforms.rs` fills the structs, and a test compares the
// layouts. `src/render/variant.rs` writes the constants in capitals ahead of these files.
//
// A position is a texture point in texels of the densest layer, y down, from an origin near the
// camera's target. The renderer keeps that origin in 64 bits, so positions stay small everywhere.

struct Layer {
    // The columns of the matrix from a position to texture coordinates.
    to_uv: vec4f,
    // The texture coordinates at the origin, or at a hex cell's centre.
    origin: vec2f,
    // Cosine and sine of the layer's rotation.
    turn: vec2f,
    // The level shift of the colour, normal and surface textures, and of MixMax's variances.
    level_shifts: vec4f,
    // How much of the texture hex cells may be offset by.
    spread: vec2f,
    // 1 for an OpenGL normal map and -1 for DirectX.
    green: f32,
    unused: f32,
    // For the variance method, each texture's mean. Where relief is read, the column of the texture that
    // holds the relief has its mean in x, and 1 over its deviation in y.
    statistics: mat3x4f,
}

struct Uniforms {
    // The columns of the matrices between positions and lattice coordinates.
    to_lattice: vec4f,
    from_lattice: vec4f,
    // The origin's lattice coordinates, as whole and fractional parts.
    lattice_cell: vec2i,
    lattice_within: vec2f,
    lattice_period: vec2i,
    // The pixel at the target's corner, when an image is drawn in tiles.
    first_pixel: vec2f,
    to_light: vec3f,
    least_lod: f32,
    // The settings that the method's row names, in that order.
    parameters: vec4f,
    // Picks the channel, or the layer's weight, that a grey view shows.
    pick: vec4f,
    mask_bias: f32,
    threshold: f32,
    ramp: f32,
    // The step whose weights a linear blend uses.
    linear_step: u32,
    hex_spacing: f32,
    hex_rotation: f32,
    hex_seed: u32,
    // Above 0.5 if a linear blend weighs cells by their barycentrics.
    barycentric: f32,
    anisotropy: f32,
    // Widens the footprint, so that an inset is filtered like the pane that it enlarges.
    footprint: f32,
    // The greatest value of colour and of the surface maps.
    most: vec2f,
    // The value at the top of a heat map's scale.
    heat_scale: f32,
    // The look's level count, which is the constant LEVELS too in the unrolled listing.
    levels: u32,
    relief: f32,
    softness: f32,
    // The position of the world's origin, on a ray-cast shape.
    world_origin: vec2f,
    unused: vec2f,
    mask: Layer,
    layers: array<Layer, 4>,
}

@group(0) @binding(0) var<uniform> uniforms: Uniforms;
// Binding 1 is the shape's.
@group(0) @binding(2) var trilinear: sampler;
@group(0) @binding(3) var mask_sampler: sampler;
@group(0) @binding(4) var mask: texture_2d<f32>;
// The histogram method's tables, or MixMax's variances.
@group(0) @binding(5) var precomputed: texture_2d<f32>;
@group(0) @binding(6) var color_0: texture_2d<f32>;
@group(0) @binding(7) var normal_0: texture_2d<f32>;
@group(0) @binding(8) var surface_0: texture_2d<f32>;
@group(0) @binding(9) var color_1: texture_2d<f32>;
@group(0) @binding(10) var normal_1: texture_2d<f32>;
@group(0) @binding(11) var surface_1: texture_2d<f32>;
@group(0) @binding(12) var color_2: texture_2d<f32>;
@group(0) @binding(13) var normal_2: texture_2d<f32>;
@group(0) @binding(14) var surface_2: texture_2d<f32>;
@group(0) @binding(15) var color_3: texture_2d<f32>;
@group(0) @binding(16) var normal_3: texture_2d<f32>;
@group(0) @binding(17) var surface_3: texture_2d<f32>;
// Bindings 18 to 20 are those of the ray-cast shapes.

// A copy of the uniforms. Some compilers would otherwise load them again in each turn of a loop.
var<private> u: Uniforms;

// One way to lay the texture on the surface at a pixel.
struct Mapping {
    position: vec2f,
    // The position's derivatives by the pixel's x and y.
    along_x: vec2f,
    along_y: vec2f,
    // From directions along the position's x and y to those of the tangent frame.
    frame: mat2x2f,
}

// What a shape says of a pixel. Directions are the world's, with z up.
struct Location {
    // By the shape's own UVs, or from above.
    mapping: Mapping,
    // From the tangent frame to the world. Its third column is the surface's normal.
    to_world: mat3x3f,
    // For triplanar mapping: the point in texels, and its derivatives by the pixel's x and y.
    point: mat3x3f,
    to_eye: vec3f,
    // The shares of the sun's light and of the sky's that reach the point, and the share of its own that haze hides.
    sun: f32,
    sky: f32,
    haze: f32,
    // How much of the pixel the shape covers, and the sRGB colour behind it.
    coverage: f32,
    background: vec3f,
}

// A point on level ground, in the open.
fn on_level_ground(position: vec2f, along_x: vec2f, along_y: vec2f, to_eye: vec3f, coverage: f32, background: vec3f) -> Location {
    let level = mat3x3f(1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0);
    return Location(Mapping(position, along_x, along_y, mat2x2f(1.0, 0.0, 0.0, 1.0)), level, level, to_eye, 1.0, 1.0, 0.0, coverage, background);
}

// The sRGB colour of the sky along a ray that rises by this much for each unit forwards.
fn sky_color(rise: f32) -> vec3f {
    return mix(vec3f(0.60, 0.65, 0.71), vec3f(0.30, 0.42, 0.60), saturate(2.5 * rise));
}

// Colour in the space of the blend, a normal in the tangent frame, and the grey maps, one to a channel.
alias Material = mat3x4f;

fn columns(packed: vec4f) -> mat2x2f {
    return mat2x2f(packed.xy, packed.zw);
}

fn blend_settings() -> LapblendSettings {
    return LapblendSettings(select(u.levels, LEVELS, LISTING && WALKS), SKIP_LEVELS, u.mask_bias, PERCEPTUAL);
}
