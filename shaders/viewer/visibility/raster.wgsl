// Rasterises a mesh's triangle numbers, from 1, into a target that has a pixel for each sample of a tile.
//
// The five samples of all pixels form one square grid, which is rotated against the pixels. The target is aligned
// with that grid, so one pass finds every sample's triangle, with no multisampled texture.

struct Corner {
    @builtin(position) clip: vec4f,
    @location(0) @interpolate(flat) number: u32,
}

@vertex
fn place_corner(@builtin(vertex_index) index: u32) -> Corner {
    let triangle = index / 3u;
    let vertices = geometry_texel(1u + triangle);
    let corner = index - 3u * triangle;
    let vertex = select(select(vertices.z, vertices.y, corner == 1u), vertices.x, corner == 0u);
    let clip = rays.clip_from_offset * (vertex_texel(vertex, 0u).xyz - rays.eye);
    // Depth is reversed, and has no far plane.
    return Corner(vec4f(clip.xy, rays.near, clip.z), triangle + 1u);
}

@fragment
fn write_number(corner: Corner) -> @location(0) u32 {
    return corner.number;
}
