//! name: Laplacian

// The paper's blend, summed by parts: a source is looked up only at the steps where its weight changes.
// The walk goes down from the coarsest step, and stops as soon as no finer step can change the result.

fn blend(pixel: Pixel) -> Material {
    var sum: Material;
    var weights = weights_at(pixel, pixel.levels);
    loop {
        // Below the finest step every weight is 0, and one lookup at λ stands for all the steps that are left.
        let is_last = is_finest(pixel, weights);
        let level = select(f32(weights.step), 0.0, is_last);
        var finer = Weights();
        if !is_last {
            finer = finer_weights(pixel, weights);
        }
        for (var source = 0u; source < pixel.sources; source++) {
            let factor = weight_of(pixel, weights, source) - weight_of(pixel, finer, source);
            if factor != 0.0 {
                sum = add(sum, look_up(pixel, source, level), factor);
            }
        }
        if is_last {
            break;
        }
        weights = finer;
    }
    return sum;
}
