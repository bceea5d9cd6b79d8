// Stands in for a method that has weights at every step, to show those of one step, which is `pixel.levels` here.

fn blend(pixel: Pixel) -> Material {
    var sum: Material;
    let weights = weights_at(pixel, pixel.levels);
    for (var source = 0u; source < pixel.sources; source++) {
        sum = add(sum, look_up(pixel, source, 0.0), weight_of(pixel, weights, source));
    }
    return sum;
}
