//! name: Two-band

// lapblend's approximation of the Laplacian blend. In the sum by parts, a source's factors after the first step fall on
// two or three neighbouring levels, so one trilinear lookup at their centroid stands for them all.

fn blend(pixel: Pixel) -> Material {
    let coarse = weights_at(pixel, pixel.levels);
    let is_mixed = !is_finest(pixel, coarse);
    var fine = coarse;
    // Under a mask's mips, for each source: the sum of its weight's changes, each times its level, and the plain sum.
    var moments: array<vec2f, MAX_SOURCES>;
    if is_mixed && HAS_RAMPS {
        fine = weights_at(pixel, 0u);
    }
    if is_mixed && !HAS_RAMPS {
        loop {
            let finer = finer_weights(pixel, fine);
            for (var source = 0u; source < pixel.sources; source++) {
                let change = abs(weight_of(pixel, fine, source) - weight_of(pixel, finer, source));
                moments[source] += vec2f(max(f32(fine.step), lod(pixel, source)), 1.0) * change;
            }
            fine = finer;
            if is_sharpest(pixel, fine) {
                break;
            }
        }
    }
    // The first turn looks up the detail. A second, only in a transition, looks up the coarser bands.
    var sum: Material;
    var is_detail = true;
    loop {
        for (var source = 0u; source < pixel.sources; source++) {
            let sharp = weight_of(pixel, fine, source);
            let factor = select(weight_of(pixel, coarse, source) - sharp, sharp, is_detail);
            if factor != 0.0 {
                var centroid = ramp_level(pixel, source);
                if !HAS_RAMPS {
                    centroid = moments[source].x / max(moments[source].y, 1e-20);
                }
                sum = add(sum, look_up(pixel, source, select(centroid, 0.0, is_detail)), factor);
            }
        }
        if !is_detail || !is_mixed {
            break;
        }
        is_detail = false;
    }
    return sum;
}
