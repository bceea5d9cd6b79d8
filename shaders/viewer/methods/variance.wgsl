// Variance-preserving blending (Yu, Neyret, Bruneton and Holzschuch 2010).

// A layer's mean as the blend sees it, with its normal turned as the cells turn it.
fn mean_of(layer: Layer, cells: array<LapblendCell, 3>) -> Material {
    let stored = layer.statistics[1];
    let normals = mat3x4f(tangent_normal(stored, layer, cells[0]), tangent_normal(stored, layer, cells[1]), tangent_normal(stored, layer, cells[2]));
    return Material(layer.statistics[0], normals * used.cells, layer.statistics[2]);
}

fn blend() -> Material {
    used = linear_weights();
    let cells = all_cells();
    let means = array(mean_of(u.layers[0], cells), mean_of(u.layers[1], cells), mean_of(u.layers[2], cells), mean_of(u.layers[3], cells));
    let mean = sum_of_layers(means, used.layers);
    return mean + (weighted_sum(look_up_sources(cells, footprint.lod, alphas_of(used)), alphas_of(used)) - mean) * restoring_gain(used, shares);
}

fn mix_projections(found: array<Material, 3>) -> Material {
    return weighted_projections(found);
}
