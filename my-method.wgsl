//! name: My method
//! parameter: gain = 1 (0 to 2) Scales every band but the last.

// lapblend draws this file again whenever you save it. Each `//! parameter:` line gets a slider.
//
// A source is one layer, in one hex cell, in one projection, so this file works on every mask, tiling and shape.
// These are the functions that most methods need; docs/methods.md has the rest.
//
//     look_up(pixel, source, level)   The source's Material at a mip level. 0 is as sharp as the pixel allows.
//     weight(pixel, source, step)     Its weight, from the sharp step 0 to the soft step pixel.levels.
//     wide_weight(pixel, source)      Its weight in an ordinary linear blend.
//     add(sum, material, factor)      sum + factor * material
//
// A Material has `color` (vec4f), `normal` (vec3f), `roughness`, `occlusion`, `height` and `metalness`.

// This is the Laplacian blend: each band of each source, by the weight of that band's step.
fn blend(pixel: Pixel) -> Material {
    var sum: Material;
    for (var source = 0u; source < pixel.sources; source++) {
        var finer = look_up(pixel, source, 0.0);
        for (var step = 0u; step < pixel.levels; step++) {
            let coarser = look_up(pixel, source, f32(step + 1u));
            let band = add(finer, coarser, -1.0);
            sum = add(sum, band, parameters.gain * weight(pixel, source, step));
            finer = coarser;
        }
        // What is left after the bands is the coarsest level.
        sum = add(sum, finer, weight(pixel, source, pixel.levels));
    }
    return sum;
}
