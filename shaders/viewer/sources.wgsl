// Looks up the sources of a blend: each layer's maps, in each hex cell.
//
// A blend calls `visit_layers` or `visit_sources`, and defines:
//     fn wants(layer: u32, slot: u32) -> bool       whether to look the source up
//     fn take(layer: u32, slot: u32, source: Material)

// Where a pixel lies in one cell.
struct Cell {
    // From the cell's centre, with its rotation undone.
    position: vec2f,
    placement: HexPlacement,
}

fn turned(vector: vec2f, turn: vec2f) -> vec2f {
    return vec2f(vector.x * turn.x - vector.y * turn.y, vector.x * turn.y + vector.y * turn.x);
}

fn corner_of(slot: u32) -> vec2f {
    return vec2f(of_slot(triangle.across, slot), of_slot(triangle.down, slot));
}

fn cell_hash(slot: u32) -> u32 {
    var cell = lattice_cell + vec2i(corner_of(slot));
    if HEX_PERIODIC {
        cell = hex_periodic(cell, u.lattice_period);
    }
    return hex_hash(cell, u.hex_seed);
}

fn cell_in(slot: u32) -> Cell {
    if !HEX {
        return Cell(pixel.position, HexPlacement(vec2f(0.0), vec2f(1.0, 0.0)));
    }
    let placement = hex_placement(cell_hash(slot), u.hex_rotation);
    let from_centre = columns(u.from_lattice) * (lattice_within - corner_of(slot));
    return Cell(turned(from_centre, placement.turn * vec2f(1.0, -1.0)), placement);
}

fn uv_in(layer: Layer, cell: Cell) -> vec2f {
    let uv = columns(layer.to_uv) * cell.position + layer.origin;
    return select(uv, uv + cell.placement.offset * layer.spread, HEX);
}

// Takes a normal's x and y from its texture's frame to the plane's. The transpose takes them back.
fn normal_frame(layer: Layer, cell: Cell) -> mat2x2f {
    var flips = vec2f(1.0, -layer.green);
    if MIRROR {
        flips *= select(vec2f(1.0), vec2f(-1.0), fract(0.5 * uv_in(layer, cell)) >= vec2f(0.5));
    }
    let turn = turned(layer.turn, cell.placement.turn);
    return mat2x2f(turn * flips.x, vec2f(-turn.y, turn.x) * flips.y);
}

// A stored normal in the plane's frame. It is not normalised: the blend of all of them is, once.
fn plane_normal(stored: vec4f, layer: Layer, cell: Cell) -> vec4f {
    return vec4f(normal_frame(layer, cell) * (stored.xy * 2.0 - 1.0), stored.z * 2.0 - 1.0, 0.0);
}

fn look_up_layer(
    color: texture_2d<f32>, normal: texture_2d<f32>, surface: texture_2d<f32>,
    layer: Layer, cell: Cell, level: f32,
) -> Material {
    let uv = uv_in(layer, cell);
    // The footprint turns with the cell.
    let turn = cell.placement.turn;
    let to_uv = columns(layer.to_uv) * mat2x2f(turn.x, -turn.y, turn.y, turn.x);
    var found: Material;
    if USES_COLOR {
        found[0] = look_up(color, LapblendCoord(uv, layer.level_shifts.x), to_uv, level);
    }
    if USES_NORMAL {
        found[1] = look_up(normal, LapblendCoord(uv, layer.level_shifts.y), to_uv, level);
    }
    if USES_SURFACE {
        found[2] = look_up(surface, LapblendCoord(uv, layer.level_shifts.z), to_uv, level);
    }
    // The histogram method binds Gaussianised textures, which it decodes after blending.
    if BLEND == BLEND_HISTOGRAM {
        return found;
    }
    return decoded(found, layer, cell);
}

fn decoded(stored: Material, layer: Layer, cell: Cell) -> Material {
    return Material(lapblend_working(stored[0], PERCEPTUAL), plane_normal(stored[1], layer, cell), stored[2]);
}

// Unrolled, since WGSL has no portable array of textures.
fn visit_layers(slot: u32, cell: Cell, level: f32) {
    if wants(0u, slot) {
        take(0u, slot, look_up_layer(color_0, normal_0, surface_0, u.layers[0], cell, level));
    }
    if LAYERS > 1u && wants(1u, slot) {
        take(1u, slot, look_up_layer(color_1, normal_1, surface_1, u.layers[1], cell, level));
    }
    if LAYERS > 2u && wants(2u, slot) {
        take(2u, slot, look_up_layer(color_2, normal_2, surface_2, u.layers[2], cell, level));
    }
    if LAYERS > 3u && wants(3u, slot) {
        take(3u, slot, look_up_layer(color_3, normal_3, surface_3, u.layers[3], cell, level));
    }
}

fn all_cells() -> array<Cell, 3> {
    return array<Cell, 3>(cell_in(0u), cell_in(1u), cell_in(2u));
}

fn visit_sources(cells: array<Cell, 3>, level: f32) {
    visit_layers(0u, cells[0], level);
    if HEX {
        visit_layers(1u, cells[1], level);
        visit_layers(2u, cells[2], level);
    }
}
