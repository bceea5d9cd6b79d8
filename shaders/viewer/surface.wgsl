// The surface stage: the position, the derivatives and the frame of what a pixel shows. Each file in `shapes` defines
//
//     fn surface_at(pixel: vec2f, part: u32) -> Surface
//
// A pixel on the silhouette of a terrain or a mesh has two parts, and any other has one.

// One way to lay the texture on the surface at a pixel.
struct Mapping {
    position: vec2f,
    // The position's derivatives by the pixel's x and y.
    along_x: vec2f,
    along_y: vec2f,
    // From directions along the position's x and y to those of the tangent frame.
    frame: mat2x2f,
}

// Directions are the world's, with z up.
struct Surface {
    // By the shape's own UVs, or from above.
    mapping: Mapping,
    // Its third column is the surface's normal.
    world_from_tangent: mat3x3f,
    // For triplanar mapping: the point in texels, and its derivatives by the pixel's x and y.
    point: vec3f,
    point_along_x: vec3f,
    point_along_y: vec3f,
    // On a mesh whose mask has a texel for each vertex, that mask's value.
    vertex_mask: vec4f,
    to_eye: vec3f,
    // The shares of the sun's light and of the sky's that reach the point, and the share of its own that haze hides.
    sun: f32,
    sky: f32,
    haze: f32,
    // The share of the pixel that this part stands for.
    share: f32,
    // How much of the part the layers cover, and the sRGB colour of the rest.
    coverage: f32,
    background: vec3f,
}

// A whole pixel of level ground in the open, seen from above.
fn level_ground(position: vec2f, along_x: vec2f, along_y: vec2f) -> Surface {
    var surface: Surface;
    surface.mapping = Mapping(position, along_x, along_y, mat2x2f(1.0, 0.0, 0.0, 1.0));
    surface.world_from_tangent = mat3x3f(1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0);
    surface.to_eye = vec3f(0.0, 0.0, 1.0);
    surface.sun = 1.0;
    surface.sky = 1.0;
    surface.share = 1.0;
    surface.coverage = 1.0;
    return surface;
}

// The mapping of a position whose x and y have the columns of `gradients` as their gradients in the world.
fn mapping_along(surface: Surface, position: vec2f, gradients: mat2x3f) -> Mapping {
    let across = (gradients[0] * surface.world_from_tangent).xy;
    let right = select(vec2f(1.0, 0.0), normalize(across), dot(across, across) > 1e-20);
    let down = vec2f(-right.y, right.x);
    let is_mirrored = dot(down, (gradients[1] * surface.world_from_tangent).xy) < 0.0;
    let frame = mat2x2f(right, select(down, -down, is_mirrored));
    return Mapping(position, surface.point_along_x * gradients, surface.point_along_y * gradients, frame);
}

// The sRGB colour of the sky along a ray that rises by this much for each unit forwards.
fn sky_color(rise: f32) -> vec3f {
    return mix(vec3f(0.60, 0.65, 0.71), vec3f(0.30, 0.42, 0.60), saturate(2.5 * rise));
}
