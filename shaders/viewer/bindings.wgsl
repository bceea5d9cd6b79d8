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
    // The level shift of the colour, normal and surface textures.
    level_shifts: vec3f,
    // 1 for an OpenGL normal map and -1 for DirectX.
    green: f32,
    // How much of the texture hex cells may be offset by.
    spread: vec2f,
    unused: vec2f,
    // For the variance method, each texture's mean. For soft weights, the column of the texture that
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
    // The look's level count, which LEVELS holds only for a method that walks the levels.
    levels: u32,
    relief: f32,
    softness: f32,
    mask: Layer,
    layers: array<Layer, 4>,
}

@group(0) @binding(0) var<uniform> uniforms: Uniforms;
// Binding 1 is the shape's.
@group(0) @binding(2) var trilinear: sampler;
@group(0) @binding(3) var mask_sampler: sampler;
@group(0) @binding(4) var mask: texture_2d<f32>;
@group(0) @binding(5) var histogram_tables: texture_2d<f32>;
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

// A copy of the uniforms. Some compilers would otherwise load them again in each turn of a loop.
var<private> u: Uniforms;

// What a shape's `locate` says of a pixel.
struct Location {
    position: vec2f,
    // The position's derivatives by the pixel's x and y.
    along_x: vec2f,
    along_y: vec2f,
    // Unit vectors in the tangent frame: x and y along the position's, and z out of the surface.
    to_eye: vec3f,
    to_light: vec3f,
    // How much of the pixel the shape covers, and the sRGB colour behind it.
    coverage: f32,
    background: vec3f,
}

// Colour in the space of the blend, a normal in the tangent frame, and the grey maps, one to a channel.
alias Material = mat3x4f;

fn columns(packed: vec4f) -> mat2x2f {
    return mat2x2f(packed.xy, packed.zw);
}

fn blend_settings() -> LapblendSettings {
    return LapblendSettings(LEVELS, SKIP_LEVELS, u.mask_bias, PERCEPTUAL);
}
