// The layers' relief, by which soft weights are roughened.

// A layer's height, or else its luma, in deviations from its mean.
fn relief_of(color: texture_2d<f32>, surface: texture_2d<f32>, layer: Layer, has_height: bool, cell: Cell) -> f32 {
    let uv = uv_in(layer, cell);
    let level = lapblend_relief_level(footprint.lod);
    if has_height {
        let maps = look_up(surface, trilinear, LapblendCoord(uv, layer.level_shifts.z), directions_in(layer, cell), level);
        return (maps[CHANNEL_HEIGHT] - layer.statistics[2].x) * layer.statistics[2].y;
    }
    let texel = look_up(color, trilinear, LapblendCoord(uv, layer.level_shifts.x), directions_in(layer, cell), level);
    return (dot(lapblend_working(texel, PERCEPTUAL).rgb, LUMA) - layer.statistics[0].x) * layer.statistics[0].y;
}

fn reliefs_in(cell: Cell, wanted: vec4<bool>) -> vec4f {
    var found = vec4f(0.0);
    if wanted.x {
        found.x = relief_of(color_0, surface_0, u.layers[0], HAS_HEIGHT.x, cell);
    }
    if wanted.y {
        found.y = relief_of(color_1, surface_1, u.layers[1], HAS_HEIGHT.y, cell);
    }
    if LAYERS > 2u && wanted.z {
        found.z = relief_of(color_2, surface_2, u.layers[2], HAS_HEIGHT.z, cell);
    }
    if LAYERS > 3u && wanted.w {
        found.w = relief_of(color_3, surface_3, u.layers[3], HAS_HEIGHT.w, cell);
    }
    return found;
}

// The relief of the layers that are wanted, and 0 for the rest. Hex cells are mixed by their widest weights.
fn reliefs(wanted: vec4<bool>) -> vec4f {
    if !HEX {
        return reliefs_in(cell_in(0u), wanted);
    }
    let cells = cell_weights(lapblend_layer_level(u.levels, footprint.lod));
    var sum = vec4f(0.0);
    for (var cell = 0u; cell < 3u && any(wanted) && lapblend_of_cell(cells, cell) > 0.0; cell++) {
        sum += reliefs_in(cell_in(cell), wanted) * lapblend_of_cell(cells, cell);
    }
    return sum;
}
