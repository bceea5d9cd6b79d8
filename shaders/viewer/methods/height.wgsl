//! name: Height-based
//! parameter: depth = 0.2 (0.001 to 1) How far below the highest source another still shows.

// Mishkinis 2013.

// The formula would show a high source whose weight is 0, so a source fades out below this weight.
const FADE_WEIGHT = 0.04;

fn blend(pixel: Pixel) -> Material {
    var materials: array<Material, MAX_SOURCES>;
    var top = 0.0;
    for (var source = 0u; source < pixel.sources; source++) {
        let alpha = wide_weight(pixel, source);
        if is_needed(alpha) {
            let material = look_up(pixel, source, 0.0);
            materials[source] = material;
            // As a source fades out, it also stops hiding the others.
            top = max(top, (relief(pixel, source, material) + alpha) * saturate(alpha / FADE_WEIGHT));
        }
    }
    var sum: Material;
    var total = 0.0;
    for (var source = 0u; source < pixel.sources; source++) {
        let alpha = wide_weight(pixel, source);
        let material = materials[source];
        let biased_height = min(relief(pixel, source, material) + alpha, top);
        let share = max(biased_height - top + parameters.depth, 0.0) * saturate(alpha / FADE_WEIGHT);
        sum = add(sum, material, share);
        total += share;
    }
    return scale(sum, 1.0 / total);
}
