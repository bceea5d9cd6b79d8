//! name: Mikkelsen
//! parameter: falloff = 0.6 (0 to 1) How much brightness raises a weight.
//! parameter: exponent = 7 (1 to 32) The power that sharpens the weights.
//! parameter: gain = 0.5 (0.05 to 0.95) A contrast curve on the weights, which does nothing at 0.5.
//! parameter: slopes = 0 (0 to 1) From 0.5 up, blends normals as slopes, weighed by their steepness.

// Mikkelsen 2022.

// A source whose sharpened weight is less than this is not worth a tap.
const MIN_WEIGHT = 1.0 / 255.0;

fn power(base: f32, exponent: f32) -> f32 {
    return select(0.0, pow(base, exponent), base > 0.0);
}

// An S-curve through (0.5, 0.5).
fn gain_curve(value: f32) -> f32 {
    let half_curve = 0.5 * power(2.0 * min(value, 1.0 - value), -log2(1.0 - parameters.gain));
    return select(half_curve, 1.0 - half_curve, value >= 0.5);
}

fn slope_of(material: Material) -> vec2f {
    return material.normal.xy / max(material.normal.z, 1.0 / 128.0);
}

// A source's weight for its maps, which its luma raises, and for its slope, which the sine of its tilt raises.
fn raised_weights(sharp: f32, material: Material) -> vec2f {
    let steepness = length(slope_of(material));
    let by = vec2f(luma(material), steepness * inverseSqrt(1.0 + steepness * steepness));
    return max(mix(vec2f(1.0), by, parameters.falloff), vec2f(1e-3)) * sharp;
}

struct Sums {
    material: Material,
    slope: vec2f,
    weights: vec2f,
}

fn add_source(sums: Sums, material: Material, weights: vec2f) -> Sums {
    return Sums(add(sums.material, material, weights.x), sums.slope + weights.y * slope_of(material), sums.weights + weights);
}

// A gain below its default lifts the faint weights again.
fn is_worth_a_tap(sharp: f32) -> bool {
    return is_needed(select(sharp, 0.0, sharp < MIN_WEIGHT && parameters.gain >= 0.5));
}

fn blend(pixel: Pixel) -> Material {
    // The heaviest source has at least an even share, so with this factor its power cannot round to 0.
    let lift = sqrt(f32(pixel.sources));
    var total = 0.0;
    // The faint sources mostly come last, and the loops that follow stop before them.
    var shortened = pixel;
    for (var source = 0u; source < pixel.sources; source++) {
        let sharp = power(lift * wide_weight(pixel, source), parameters.exponent);
        total += sharp;
        if is_worth_a_tap(sharp / max(total, 1e-30)) {
            shortened.sources = source + 1u;
        }
    }
    return blend_sharpened(shortened, lift, total);
}

fn blend_sharpened(pixel: Pixel, lift: f32, total: f32) -> Material {
    var materials: array<Material, MAX_SOURCES>;
    var weights: array<vec2f, MAX_SOURCES>;
    var sums: Sums;
    for (var source = 0u; source < pixel.sources; source++) {
        let sharp = power(lift * wide_weight(pixel, source), parameters.exponent) / total;
        if is_worth_a_tap(sharp) {
            let material = look_up(pixel, source, 0.0);
            materials[source] = material;
            weights[source] = raised_weights(sharp, material);
            sums = add_source(sums, material, raised_weights(sharp, material));
        }
    }
    if parameters.gain != 0.5 {
        let totals = sums.weights;
        sums = Sums();
        for (var source = 0u; source < pixel.sources; source++) {
            let shares = weights[source] / totals;
            sums = add_source(sums, materials[source], vec2f(gain_curve(shares.x), gain_curve(shares.y)));
        }
    }
    var result = scale(sums.material, 1.0 / sums.weights.x);
    if parameters.slopes >= 0.5 {
        result.normal = vec3f(sums.slope / sums.weights.y, 1.0);
    }
    return result;
}
