//! name: Laplacian, with every tap

// The baseline that the walk is timed against. As in the paper's listing, it looks up the mask and every source at
// every step, and no branch depends on the mask.

fn blend(pixel: Pixel) -> Material {
    var sum: Material;
    var finer: Weights;
    for (var step = 0u; step <= pixel.levels; step++) {
        if is_step(pixel, step) {
            let weights = weights_at(pixel, step);
            for (var source = 0u; source < pixel.sources; source++) {
                let factor = weight_of(pixel, weights, source) - weight_of(pixel, finer, source);
                sum = add(sum, look_up(pixel, source, f32(step)), factor);
            }
            finer = weights;
        }
    }
    return sum;
}
