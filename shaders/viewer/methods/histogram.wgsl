//! name: Histogram-preserving
//! parameter: exponent = 1 (1 to 32) The power that sharpens the weights; Burley uses 4.

// Heitz and Neyret 2018; per channel, as in Burley 2019. Because this file calls `from_gaussian`, `look_up` gives
// each source with a Gaussian histogram of mean 0.5.

fn sharpened(pixel: Pixel, source: u32) -> f32 {
    let alpha = wide_weight(pixel, source);
    if parameters.exponent == 1.0 {
        return alpha;
    }
    // The heaviest source has at least an even share, so its power cannot round to 0.
    return select(0.0, pow(alpha * sqrt(f32(pixel.sources)), parameters.exponent), alpha > 0.0);
}

fn blend(pixel: Pixel) -> Material {
    var total = 0.0;
    for (var source = 0u; source < pixel.sources; source++) {
        total += sharpened(pixel, source);
    }
    let middle = Material(vec4f(0.5), vec3f(0.0), 0.5, 0.5, 0.5, 0.5, Provenance());
    var deviation: Material;
    var squares = 0.0;
    for (var source = 0u; source < pixel.sources; source++) {
        let alpha = sharpened(pixel, source) / total;
        if is_needed(alpha) {
            deviation = add(deviation, add(look_up(pixel, source, 0.0), middle, -1.0), alpha);
            squares += alpha * alpha;
        }
    }
    let gaussian = add(middle, deviation, inverseSqrt(squares));
    var result = from_gaussian(pixel, gaussian);
    for (var source = 0u; source < pixel.sources; source++) {
        let alpha = sharpened(pixel, source) / total;
        if is_needed(alpha) {
            result.normal += alpha * normal_from_gaussian(pixel, source, gaussian.normal);
        }
    }
    return result;
}
