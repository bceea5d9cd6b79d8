// The layers' relief, by which soft weights are roughened.

// The texture that holds a layer's relief, as it is stored.
fn probe_relief(color: texture_2d<f32>, surface: texture_2d<f32>, layer: Layer, has_height: bool, cell: LapblendCell) -> vec4f {
    let uv = uv_in(layer, cell);
    let level = lapblend_relief_level(footprint.lod);
    if has_height {
        return look_up(surface, trilinear, LapblendCoord(uv, layer.level_shifts.z), directions_in(layer, cell), level);
    }
    return look_up(color, trilinear, LapblendCoord(uv, layer.level_shifts.x), directions_in(layer, cell), level);
}

fn probe_reliefs(sums: ptr<function, mat4x4f>, cell: LapblendCell, wanted: vec4<bool>) {
    if wanted.x {
        (*sums)[0] += probe_relief(color_0, surface_0, u.layers[0], HAS_HEIGHT.x, cell);
    }
    if wanted.y {
        (*sums)[1] += probe_relief(color_1, surface_1, u.layers[1], HAS_HEIGHT.y, cell);
    }
    if LAYERS > 2u && wanted.z {
        (*sums)[2] += probe_relief(color_2, surface_2, u.layers[2], HAS_HEIGHT.z, cell);
    }
    if LAYERS > 3u && wanted.w {
        (*sums)[3] += probe_relief(color_3, surface_3, u.layers[3], HAS_HEIGHT.w, cell);
    }
}

// A layer's height, or else its luma, in deviations from its mean.
fn relief_in(stored: vec4f, layer: Layer, has_height: bool) -> f32 {
    if has_height {
        return (stored[CHANNEL_HEIGHT] - layer.statistics[2].x) * layer.statistics[2].y;
    }
    return (dot(lapblend_working(stored, PERCEPTUAL).rgb, LUMA) - layer.statistics[0].x) * layer.statistics[0].y;
}

fn reliefs_in(cell: LapblendCell, wanted: vec4<bool>) -> vec4f {
    var stored = mat4x4f();
    if PROBES {
        loop {
            probe_reliefs(&stored, cell, wanted);
            if !has_next_probe(lapblend_relief_level(footprint.lod)) {
                break;
            }
        }
    } else {
        probe_reliefs(&stored, cell, wanted);
    }
    return select(vec4f(0.0), vec4f(
        relief_in(stored[0], u.layers[0], HAS_HEIGHT.x), relief_in(stored[1], u.layers[1], HAS_HEIGHT.y),
        relief_in(stored[2], u.layers[2], HAS_HEIGHT.z), relief_in(stored[3], u.layers[3], HAS_HEIGHT.w),
    ), wanted);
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
