// Stands in for a method, to show an image that another program blended. The image has colour alone, so the other
// maps are those of the wide linear blend.

fn blend(pixel: Pixel) -> Material {
    var sum: Material;
    if USES_NORMAL || USES_SURFACE {
        for (var source = 0u; source < pixel.sources; source++) {
            if wide_weight(pixel, source) > 0.0 {
                sum = add(sum, look_up(pixel, source, 0.0), wide_weight(pixel, source));
            }
        }
    }
    var color = vec4f(0.0);
    for (var slot = 0u; slot < pixel.slot_count; slot++) {
        let projection = slot_at(pixel, slot).projection;
        let tap = Tap(projection.footprint, projection.footprint.lod, 0.0);
        let found = filtered(method_texture, mask_sampler, uniforms.result, projection.mask_position, tap);
        color += lapblend_working(found, PERCEPTUAL) * lapblend_of_cell(pixel.wide_shares, slot);
    }
    sum.color = color;
    return sum;
}
