//! name: Linear, narrow

// A linear blend by the weights of the finest step.

fn blend(pixel: Pixel) -> Material {
    var sum: Material;
    let weights = weights_at(pixel, 0u);
    for (var source = 0u; source < pixel.sources; source++) {
        let alpha = weight_of(pixel, weights, source);
        if is_needed(alpha) {
            sum = add(sum, look_up(pixel, source, 0.0), alpha);
        }
    }
    return sum;
}
