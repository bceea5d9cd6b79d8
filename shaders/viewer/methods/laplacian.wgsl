// The Laplacian blend. The technique is in lapblend.wgsl; this file gives it the viewer's lookups.

// In a projection, every weight is multiplied by the projection's own.
fn shared_weights_at(step: u32) -> LapblendWeights {
    let weights = weights_at(step);
    return LapblendWeights(weights.layers * projection_share(lapblend_mask_level(step, footprint.lod, blend_settings())), weights.cells);
}

fn sparse() -> Material {
    var walk = lapblend_begin(blend_settings(), footprint.lod, shared_weights_at(u.levels));
    var sum: Material;
    loop {
        var finer = LapblendWeights(vec4f(0.0), cell_weights(lapblend_next_mask_level(walk)));
        if lapblend_needs_mask(walk) {
            finer.layers = layer_weights(lapblend_next_mask_level(walk)) * projection_share(lapblend_next_mask_level(walk));
        }
        let term = lapblend_next(&walk, finer);
        if HEX {
            // The cells are sorted, so those with any weight come first.
            var cell = 0u;
            loop {
                add_layers(&sum, cell_in(cell), term.level, lapblend_factors(term, cell));
                cell += 1u;
                if cell == 3u || !(lapblend_of_cell(term.weights.cells, cell) > 0.0) {
                    break;
                }
            }
        } else {
            add_layers(&sum, cell_in(0u), term.level, lapblend_factors(term, 0u));
        }
        if term.is_last {
            break;
        }
    }
    return sum;
}

// The listing's sum so far, and its lookups at the next coarser step.
var<private> bands: Material;
var<private> coarser: Sources;

fn less(a: array<Material, 4>, b: array<Material, 4>) -> array<Material, 4> {
    return array(a[0] - b[0], a[1] - b[1], a[2] - b[2], a[3] - b[3]);
}

fn add_band(cells: array<LapblendCell, 3>, step: u32) {
    if lapblend_is_step(step, blend_settings()) {
        let found = look_up_sources(cells, lapblend_layer_level(step, footprint.lod), mat3x4f());
        let band = Sources(less(found[0], coarser[0]), less(found[1], coarser[1]), less(found[2], coarser[2]));
        bands += weighted_sum(band, alphas_of(shared_weights_at(step)));
        coarser = found;
    }
}

// The baseline that the walk is timed against: every source at every step, unrolled, as in the paper.
fn listing() -> Material {
    let cells = all_cells();
    bands = Material();
    coarser = Sources();
    // Unrolled, the probes' loops would be too many to compile.
    if PROBES {
        for (var step = i32(LEVELS); step >= 0; step--) {
            add_band(cells, u32(step));
        }
        return bands;
    }
    add_band(cells, 8u);
    add_band(cells, 7u);
    add_band(cells, 6u);
    add_band(cells, 5u);
    add_band(cells, 4u);
    add_band(cells, 3u);
    add_band(cells, 2u);
    add_band(cells, 1u);
    add_band(cells, 0u);
    return bands;
}

fn blend() -> Material {
    if LISTING {
        return listing();
    }
    return sparse();
}

fn mix_projections(found: array<Material, 3>) -> Material {
    return found[0] + found[1] + found[2];
}
