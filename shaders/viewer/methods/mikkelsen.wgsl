// Mikkelsen's sharpened weights (Mikkelsen 2022). The parameters are the falloff, the exponent, the
// gain, and whether normals have weights of their own.

// The sparse shader skips a source whose sharpened weight is less than this.
const LEAST_WEIGHT = 1.0 / 255.0;

// An S-curve through (0.5, 0.5).
fn gain(weights: vec4f) -> vec4f {
    let half_curve = 0.5 * power(2.0 * min(weights, 1.0 - weights), -log2(1.0 - u.parameters.z));
    return select(half_curve, 1.0 - half_curve, weights >= vec4f(0.5));
}

fn raised(sharp: vec4f, by: vec4f) -> vec4f {
    return max(mix(vec4f(1.0), by, u.parameters.x), vec4f(1e-3)) * sharp;
}

fn weighed(sharp: mat3x4f, by: mat3x4f) -> mat3x4f {
    let weights = normalised(raised(sharp[0], by[0]), raised(sharp[1], by[1]), raised(sharp[2], by[2]));
    // The default gain changes nothing, and so should cost nothing.
    if IS_DEFAULT_2 {
        return weights;
    }
    return normalised(gain(weights[0]), gain(weights[1]), gain(weights[2]));
}

// Each layer's slope along x in the first column, and along y in the second.
fn slopes(layers: array<Material, 4>) -> mat2x4f {
    let normals = transpose(mat4x3f(layers[0][1].xyz, layers[1][1].xyz, layers[2][1].xyz, layers[3][1].xyz));
    let up = max(normals[2], vec4f(1.0 / 128.0));
    return mat2x4f(normals[0] / up, normals[1] / up);
}

// The sine of each layer's tilt.
fn steepness(slope: mat2x4f) -> vec4f {
    let squares = slope[0] * slope[0] + slope[1] * slope[1];
    return sqrt(squares / (1.0 + squares));
}

fn worth_a_tap(sharp: vec4f) -> vec4f {
    // A gain below its default lifts the faint weights again.
    return select(sharp, vec4f(0.0), vec4(!LISTING && u.parameters.z >= 0.5) & (sharp < vec4f(LEAST_WEIGHT)));
}

fn blend() -> Material {
    let alphas = linear_weights();
    let powers = alphas_of(LapblendWeights(lapblend_normalised(power(alphas.layers, u.parameters.y)), lapblend_normalised(power(vec4f(alphas.cells, 0.0), u.parameters.y)).xyz));
    let sharp = mat3x4f(worth_a_tap(powers[0]), worth_a_tap(powers[1]), worth_a_tap(powers[2]));
    let sources = look_up_sources(all_cells(), footprint.lod, sharp);
    var sum = reweighted(sources, weighed(sharp, mat3x4f(lumas(sources[0]), lumas(sources[1]), lumas(sources[2]))));
    if USES_NORMAL && !IS_DEFAULT_3 {
        let each = array(slopes(sources[0]), slopes(sources[1]), slopes(sources[2]));
        let weights = weighed(sharp, mat3x4f(steepness(each[0]), steepness(each[1]), steepness(each[2])));
        sum[1] = vec4f(normalize(vec3f(weights[0] * each[0] + weights[1] * each[1] + weights[2] * each[2], 1.0)), 0.0);
    }
    return sum;
}

fn mix_projections(found: array<Material, 3>) -> Material {
    let sharp = raised(power(vec4f(shares, 0.0), u.parameters.y), lumas(array(found[0], found[1], found[2], Material())));
    shares = lapblend_normalised(gain(lapblend_normalised(sharp))).xyz;
    return weighted_projections(found);
}
