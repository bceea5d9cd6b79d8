// The plain blend: one lookup of each source, and one set of weights.

var<private> sum: Material;

fn wants(layer: u32, slot: u32) -> bool {
    return true;
}

fn take(layer: u32, slot: u32, source: Material) {
    sum += source * (used.layers[layer] * used.cells[slot]);
}

fn blend() -> Material {
    used = linear_weights();
    if ONLY_UNBLENDED && !is_one_layer(used.layers) {
        discard;
    }
    visit_sources(all_cells(), pixel.lod);
    return sum;
}
