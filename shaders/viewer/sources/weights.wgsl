// The sources' weights: at any step, and in the wide linear blend.

// The weights of all sources at one step.
struct Weights {
    step: u32,
    // For each slot. The layers' weights are those within the slot's projection.
    shares: vec3f,
    slots: array<LapblendWeights, 3>,
}

fn weights_in_slot(weights: Weights, index: u32) -> LapblendWeights {
    var found = weights.slots[0];
    if TRIPLANAR && index == 1u {
        found = weights.slots[1];
    }
    if TRIPLANAR && index == 2u {
        found = weights.slots[2];
    }
    return found;
}

fn product_for(source: Source, within: LapblendWeights, shares: vec3f) -> f32 {
    var product = of_layer(within.layers, source.layer);
    if HEX {
        product *= cell_share(source.layer, within.cells, source.cell);
    }
    if TRIPLANAR {
        product *= lapblend_of_cell(shares, source.slot);
    }
    return product;
}

// Layers' weights that are all 0 or 1 are the same at every finer step, so the mask is then not looked up.
fn sharpened_in(projection: Projection, coarser: LapblendWeights, step: u32) -> LapblendWeights {
    let level = mask_level(step, projection.footprint.lod);
    var finer = LapblendWeights(coarser.layers, cell_weights(projection.cells, level));
    if LAYERS > 1u && (LISTING || lapblend_is_mixed(coarser.layers)) {
        finer.layers = layer_weights(projection, level);
    }
    return finer;
}

// The weights at a step, given those of any coarser one.
fn sharpened_to(pixel: Pixel, coarser: Weights, step: u32) -> Weights {
    var finer = Weights(step, shares_at(pixel, step), coarser.slots);
    if !TRIPLANAR {
        finer.slots[0] = sharpened_in(pixel.slots[0].projection, coarser.slots[0], step);
    } else if LAYERS > 1u || HEX {
        var index = 0u;
        loop {
            let within = sharpened_in(slot_at(pixel, index).projection, weights_in_slot(coarser, index), step);
            if index == 0u {
                finer.slots[0] = within;
            } else if index == 1u {
                finer.slots[1] = within;
            } else {
                finer.slots[2] = within;
            }
            index++;
            if index >= pixel.slot_count {
                break;
            }
        }
    }
    return finer;
}

// Whether the blend has this step. Level skipping leaves out the odd ones, except for the last.
fn is_step(pixel: Pixel, step: u32) -> bool {
    return lapblend_is_step(step, LapblendSettings(pixel.levels, SKIP_LEVELS, 0.0, false));
}

// A step that is skipped has the weights of the step below it, whose band covers it.
fn weights_at(pixel: Pixel, step: u32) -> Weights {
    let slots = array(pixel.slots[0].last, pixel.slots[1].last, pixel.slots[2].last);
    var weights = Weights(pixel.levels, shares_at(pixel, pixel.levels), slots);
    if step < pixel.levels {
        weights = sharpened_to(pixel, weights, lapblend_finer_step(step + 1u, blend_settings()));
    }
    return weights;
}

// The weights at the next finer step. This skips the mask's lookup as soon as the layers' weights have settled.
fn finer_weights(pixel: Pixel, weights: Weights) -> Weights {
    return sharpened_to(pixel, weights, lapblend_finer_step(max(weights.step, 1u), blend_settings()));
}

// Whether the weights are all 0 or 1, or the step is at least `margin` below λ.
fn is_last_in(slot: Slot, step: u32, within: LapblendWeights, share: f32, margin: f32) -> bool {
    let shows_cells = !MIXES_TILINGS || any((within.layers > vec4f(0.0)) & IS_HEX);
    let shared_out = LapblendWeights(within.layers * share, select(LAPBLEND_ONE_CELL, within.cells, shows_cells));
    return lapblend_is_last(LapblendSteps(blend_settings(), slot.projection.footprint.lod - margin, step, shared_out));
}

fn is_last_in_all(pixel: Pixel, weights: Weights, margin: f32) -> bool {
    let shares = weights.shares;
    var is_last = is_last_in(pixel.slots[0], weights.step, weights.slots[0], shares.x, margin);
    if TRIPLANAR {
        is_last &= shares.y == 0.0 || is_last_in(pixel.slots[1], weights.step, weights.slots[1], shares.y, margin);
        is_last &= shares.z == 0.0 || is_last_in(pixel.slots[2], weights.step, weights.slots[2], shares.z, margin);
    }
    return is_last;
}

// Whether no finer step can change the blend: the weights are all 0 or 1, or the finer steps are all below λ.
fn is_finest(pixel: Pixel, weights: Weights) -> bool {
    return is_last_in_all(pixel, weights, 0.0);
}

// Whether every finer step has the same weights. Under a mask bias, they go on changing below λ.
fn is_sharpest(pixel: Pixel, weights: Weights) -> bool {
    return is_last_in_all(pixel, weights, uniforms.mask_bias);
}

fn weight_of(pixel: Pixel, weights: Weights, number: u32) -> f32 {
    let source = source_at(pixel, number);
    return product_for(source, weights_in_slot(weights, source.slot), weights.shares);
}

fn weight(pixel: Pixel, number: u32, step: u32) -> f32 {
    return weight_of(pixel, weights_at(pixel, step), number);
}

// A source's weight in the wide linear blend.
fn wide_weight(pixel: Pixel, number: u32) -> f32 {
    let source = source_at(pixel, number);
    return product_for(source, slot_at(pixel, source.slot).wide, pixel.wide_shares);
}
