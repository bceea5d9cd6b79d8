// A terrain's heights, which `src/shape/terrain/mod.rs` lays out.
//
// The geometry's first texel has the grid's width and height in points, the pyramid's depth, and the index of the
// pyramid's first float. The heights follow, row by row. The pyramid holds the greatest height of each block of cells.
// It starts from its top, and ends with blocks of 2x2 cells.

// The height, and in y and z its gradient, for a terrain that is 1 high. It has mips.
@group(0) @binding(4) var ground: texture_2d<f32>;
@group(0) @binding(5) var clamped: sampler;

fn grid_cells() -> vec2f {
    return vec2f(textureDimensions(ground) - 1u);
}

fn cells_per_unit() -> f32 {
    return max(grid_cells().x, grid_cells().y);
}

// The height and the gradient around a point, averaged over a width.
fn ground_at(point: vec2f, width: f32) -> vec3f {
    let uv = (point * cells_per_unit() + 0.5 * grid_cells() + 0.5) / (grid_cells() + 1.0);
    return rays.height_scale * textureSampleLevel(ground, clamped, uv, log2(width * cells_per_unit())).xyz;
}
