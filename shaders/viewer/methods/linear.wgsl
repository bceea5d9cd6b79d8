// The plain blend: one lookup of each source that has weight, and one set of weights.

fn blend() -> Material {
    used = linear_weights();
    if ONLY_UNBLENDED && (all(used.layers < vec4f(1.0)) || all(shares < vec3f(1.0))) {
        discard;
    }
    return weighted_sum(look_up_sources(all_cells(), footprint.lod, alphas_of(used)), alphas_of(used));
}

fn mix_projections(found: array<Material, 3>) -> Material {
    return weighted_projections(found);
}
