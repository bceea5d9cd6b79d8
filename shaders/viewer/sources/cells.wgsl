// The hex cells around a position. A layer that is not hex-tiled has only cell 0, which has all the weight.

struct Cells {
    position: vec2f,
    // The position's lattice coordinates, as whole and fractional parts.
    whole: vec2i,
    within: vec2f,
    // Cells 0, 1 and 2 are its corners, from the nearest.
    triangle: LapblendHexTriangle,
}

fn is_hex(layer: u32) -> bool {
    return select(HEX, of_layer(vec4f(IS_HEX), layer) > 0.0, MIXES_TILINGS);
}

fn cells_around(position: vec2f) -> Cells {
    var cells: Cells;
    cells.position = position;
    cells.triangle.barycentrics = LAPBLEND_ONE_CELL;
    if HEX {
        let lattice = from_columns(uniforms.lattice_from_position) * position + uniforms.lattice_within;
        cells.whole = uniforms.lattice_cell + vec2i(floor(lattice));
        cells.within = lattice - floor(lattice);
        cells.triangle = lapblend_hex_triangle(cells.within);
    }
    if HARD_CELLS {
        cells.triangle = with_solo_class_first(cells);
    }
    return cells;
}

// Every triangle has one corner of each class. This makes the corner of `uniforms.solo_class` cell 0.
fn with_solo_class_first(cells: Cells) -> LapblendHexTriangle {
    let wanted = vec3f(vec3i(uniforms.solo_class) == vec3i(0, 1, 2));
    var triangle = cells.triangle;
    if dot(cell_class(cells, 1u), wanted) > 0.0 {
        triangle = LapblendHexTriangle(triangle.barycentrics.yzx, triangle.across.yzx, triangle.down.yzx);
    }
    if dot(cell_class(cells, 2u), wanted) > 0.0 {
        triangle = LapblendHexTriangle(triangle.barycentrics.zxy, triangle.across.zxy, triangle.down.zxy);
    }
    return triangle;
}

fn corner_offset(cells: Cells, corner: u32) -> vec2f {
    return vec2f(lapblend_of_cell(cells.triangle.across, corner), lapblend_of_cell(cells.triangle.down, corner));
}

fn cell_hash(cells: Cells, corner: u32) -> u32 {
    var cell = cells.whole + vec2i(corner_offset(cells, corner));
    if HEX_PERIODIC {
        cell = lapblend_hex_periodic(cell, uniforms.lattice_period);
    }
    return lapblend_hex_hash(cell, uniforms.hex_seed);
}

// 1 for the class that a cell is in, of three classes such that no two neighbours share one.
fn cell_class(cells: Cells, corner: u32) -> vec3f {
    let cell = cells.whole + vec2i(corner_offset(cells, corner));
    let difference = bitcast<u32>(cell.x - cell.y + 3 * 0x10000000);
    return vec3f(vec3u(difference % 3u) == vec3u(0u, 1u, 2u));
}

fn cell_at(cells: Cells, corner: u32) -> LapblendCell {
    if !HEX {
        return lapblend_cell(cells.position);
    }
    let placement = lapblend_hex_placement(cell_hash(cells, corner), uniforms.hex_rotation);
    let from_centre = from_columns(uniforms.position_from_lattice) * (cells.within - corner_offset(cells, corner));
    return LapblendCell(lapblend_unturned(from_centre, placement.turn), placement);
}

// Where a layer is in a cell of the lattice. A layer that is not hex-tiled is not moved by it.
fn cell_for(layer: u32, cell: LapblendCell, position: vec2f) -> LapblendCell {
    var own = cell;
    if MIXES_TILINGS && !is_hex(layer) {
        own = lapblend_cell(position);
    }
    return own;
}

// The share of a layer's weight that is in one of its cells.
fn cell_share(layer: u32, weights: vec3f, corner: u32) -> f32 {
    return select(f32(corner == 0u), lapblend_of_cell(weights, corner), is_hex(layer));
}

// The cells' weights at a mask level.
fn cell_weights(cells: Cells, level: f32) -> vec3f {
    if HEX && !HARD_CELLS {
        return lapblend_hex_weights(cells.triangle.barycentrics, uniforms.hex_spacing, level);
    }
    return LAPBLEND_ONE_CELL;
}
