// The paper's blend for any number of layers, cells and maps: every source at every step, unrolled.

var<private> sum: Material;
var<private> weights: Weights;
// Each source's lookup at the step before, which is the next coarser one.
var<private> coarser: array<Material, 12>;

fn wants(layer: u32, slot: u32) -> bool {
    return true;
}

fn take(layer: u32, slot: u32, source: Material) {
    sum += (source - coarser[slot * 4u + layer]) * (weights.layers[layer] * weights.cells[slot]);
    coarser[slot * 4u + layer] = source;
}

fn add_band(cells: array<Cell, 3>, step: u32) {
    if lapblend_is_step(step, blend_settings()) {
        weights = weights_at(step);
        visit_sources(cells, lapblend_layer_level(step, pixel.lod));
    }
}

fn blend() -> Material {
    let cells = all_cells();
    add_band(cells, 8u);
    add_band(cells, 7u);
    add_band(cells, 6u);
    add_band(cells, 5u);
    add_band(cells, 4u);
    add_band(cells, 3u);
    add_band(cells, 2u);
    add_band(cells, 1u);
    add_band(cells, 0u);
    return sum;
}
