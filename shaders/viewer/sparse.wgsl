// The sparse blend for any number of layers, cells and maps. Summed by parts, the blend is
//
//     sum over sources and steps of  lookup(step) * (weight(step) - weight(finer step))
//
// so a source is looked up only where its weight changes, and one walk of the weights serves all
// of a material's maps.

var<private> sum: Material;
// Each layer's change of weight, in the cell being visited.
var<private> changes: vec4f;

fn wants(layer: u32, slot: u32) -> bool {
    return changes[layer] != 0.0;
}

fn take(layer: u32, slot: u32, source: Material) {
    sum += source * changes[layer];
}

fn blend() -> Material {
    let settings = blend_settings();
    var step = LEVELS;
    var weights = weights_at(step);
    loop {
        let layers_settled = is_one_layer(weights.layers);
        let is_last = (layers_settled && weights.cells.y <= 0.0) || f32(step) <= pixel.lod || step == 0u;
        let level = select(f32(step), pixel.lod, is_last);
        // Before the first step every weight is 0.
        var finer = Weights(vec4f(0.0), vec3f(0.0));
        if !is_last {
            step = lapblend_finer_step(step, settings);
            let mask_level = lapblend_mask_level(step, pixel.lod, settings);
            finer = Weights(weights.layers, cell_weights(mask_level));
            if !layers_settled {
                finer.layers = layer_weights(mask_level);
            }
        }
        // The cells are sorted, so those with any weight come first.
        var slot = 0u;
        loop {
            changes = weights.layers * of_slot(weights.cells, slot) - finer.layers * of_slot(finer.cells, slot);
            visit_layers(slot, cell_in(slot), level);
            slot += 1u;
            if !HEX || slot == 3u || !(of_slot(weights.cells, slot) > 0.0) {
                break;
            }
        }
        weights = finer;
        if is_last {
            break;
        }
    }
    return sum;
}
