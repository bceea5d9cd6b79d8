//! name: Variance-preserving

// Yu, Neyret, Bruneton and Holzschuch 2010. A linear blend shrinks the deviations of unrelated sources from their
// means, and this scales them back up.

fn blend(pixel: Pixel) -> Material {
    var sum: Material;
    var means: Material;
    var squares = 0.0;
    for (var source = 0u; source < pixel.sources; source++) {
        let alpha = wide_weight(pixel, source);
        if is_needed(alpha) {
            sum = add(sum, look_up(pixel, source, 0.0), alpha);
            means = add(means, mean(pixel, source), alpha);
            squares += alpha * alpha;
        }
    }
    return add(means, add(sum, means, -1.0), inverseSqrt(squares));
}
