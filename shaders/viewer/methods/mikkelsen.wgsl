// Mikkelsen's sharpened weights (Mikkelsen 2022). The parameters are the falloff, the exponent and the gain.

// A power that is 0 at 0 on every GPU. The floor keeps the largest weight above the smallest float.
fn power(base: vec4f, exponent: f32) -> vec4f {
    return select(vec4f(0.0), pow(max(base, vec4f(1e-20)), vec4f(exponent)), base > vec4f(0.0));
}

fn sharpened(layers: array<Material, 4>, alphas: vec4f) -> vec4f {
    return max(mix(vec4f(1.0), lumas(layers), u.parameters.x), vec4f(1e-3)) * power(alphas, u.parameters.y);
}

// An S-curve through (0.5, 0.5).
fn gain(weights: vec4f) -> vec4f {
    let half_curve = 0.5 * power(2.0 * min(weights, 1.0 - weights), -log2(1.0 - u.parameters.z));
    return select(half_curve, 1.0 - half_curve, weights >= vec4f(0.5));
}

fn blend() -> Material {
    let alphas = alphas_of(linear_weights());
    let sources = look_up_sources(all_cells(), footprint.lod);
    var weights = normalised(sharpened(sources[0], alphas[0]), sharpened(sources[1], alphas[1]), sharpened(sources[2], alphas[2]));
    // The default gain changes nothing, and so should cost nothing.
    if !IS_DEFAULT_2 {
        weights = normalised(gain(weights[0]), gain(weights[1]), gain(weights[2]));
    }
    return reweighted(sources, weights);
}

fn mix_projections(found: array<Material, 3>) -> Material {
    shares = lapblend_normalised(gain(lapblend_normalised(sharpened(array(found[0], found[1], found[2], Material()), vec4f(shares, 0.0))))).xyz;
    return weighted_projections(found);
}
