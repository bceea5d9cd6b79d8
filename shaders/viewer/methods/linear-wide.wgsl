//! name: Linear, wide

// The blend that an engine draws today: one lookup of each source that has weight.

fn blend(pixel: Pixel) -> Material {
    var sum: Material;
    for (var source = 0u; source < pixel.sources; source++) {
        let alpha = wide_weight(pixel, source);
        if is_needed(alpha) {
            sum = add(sum, look_up(pixel, source, 0.0), alpha);
        }
    }
    return sum;
}
