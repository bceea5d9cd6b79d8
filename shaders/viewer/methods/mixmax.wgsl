// MixMax (Fournier and Sauvage 2024). Its one parameter is ε. The authors give it for two sources;
// further ones are folded in one at a time.

// Of the sources so far: their priority, its variance over the footprint, and their painted weight.
var<private> folded: vec3f;

// The normal distribution, to within 3e-4.
fn normal_share(deviations: f32) -> f32 {
    let x = clamp(deviations, -5.0, 5.0);
    return 0.5 + 0.5 * tanh(0.7978846 * (x + 0.044715 * x * x * x));
}

// Folds a source in, and returns its share against those before it.
fn fold(priority: f32, variance: f32, alpha: f32) -> f32 {
    let spread = sqrt(folded.y + variance + 2.0 * u.parameters.x * u.parameters.x);
    let share = mix(1.0, normal_share((priority - folded.x) / spread) * saturate(alpha / FADE), saturate(folded.z / FADE));
    folded = vec3f(mix(folded.xy, vec2f(priority, variance), share), folded.z + alpha);
    return share;
}

// Folds four sources in. Returns their weights, which leave the rest of 1 to those before them.
fn fold_four(priorities: vec4f, variances: vec4f, alphas: vec4f, count: u32) -> vec4f {
    var weights = vec4f(fold(priorities.x, variances.x, alphas.x), 0.0, 0.0, 0.0);
    if count > 1u {
        weights = mix(weights, vec4f(0.0, 1.0, 0.0, 0.0), fold(priorities.y, variances.y, alphas.y));
    }
    if count > 2u {
        weights = mix(weights, vec4f(0.0, 0.0, 1.0, 0.0), fold(priorities.z, variances.z, alphas.z));
    }
    if count > 3u {
        weights = mix(weights, vec4f(0.0, 0.0, 0.0, 1.0), fold(priorities.w, variances.w, alphas.w));
    }
    return weights;
}

// The finest level has lost no variance, so there this costs no tap.
fn variances_at(layer: Layer, cell: LapblendCell, alpha: f32) -> vec4f {
    if is_contested && alpha > 0.0 && footprint.lod + layer.level_shifts.w > 1e-3 {
        return lapblend_tap(precomputed, trilinear, LapblendCoord(uv_in(layer, cell), layer.level_shifts.w), footprint.lod);
    }
    return vec4f(0.0);
}

fn mean_relief(layer: Layer, has_height: bool) -> f32 {
    return select(layer.statistics[0].x, layer.statistics[2].x, has_height);
}

fn fold_cell(layers: array<Material, 4>, cell: LapblendCell, alphas: vec4f) -> vec4f {
    var variances = vec4f(variances_at(u.layers[0], cell, alphas.x).x, 0.0, 0.0, 0.0);
    if LAYERS > 1u {
        variances.y = variances_at(u.layers[1], cell, alphas.y).y;
    }
    if LAYERS > 2u {
        variances.z = variances_at(u.layers[2], cell, alphas.z).z;
    }
    if LAYERS > 3u {
        variances.w = variances_at(u.layers[3], cell, alphas.w).w;
    }
    let means = vec4f(
        mean_relief(u.layers[0], HAS_HEIGHT.x), mean_relief(u.layers[1], HAS_HEIGHT.y),
        mean_relief(u.layers[2], HAS_HEIGHT.z), mean_relief(u.layers[3], HAS_HEIGHT.w),
    );
    return fold_four(heights(layers) - means + alphas, variances, alphas, LAYERS);
}

fn blend() -> Material {
    let alphas = alphas_of(linear_weights());
    let cells = all_cells();
    let sources = look_up_sources(cells, footprint.lod, alphas);
    folded = vec3f(0.0);
    var weights = mat3x4f(fold_cell(sources[0], cells[0], alphas[0]), vec4f(0.0), vec4f(0.0));
    if HEX {
        let second = fold_cell(sources[1], cells[1], alphas[1]);
        let third = fold_cell(sources[2], cells[2], alphas[2]);
        let left = 1.0 - vec2f(dot(second, vec4f(1.0)), dot(third, vec4f(1.0)));
        weights = mat3x4f(weights[0] * left.x * left.y, second * left.y, third);
    }
    return reweighted(sources, weights);
}

fn mix_projections(found: array<Material, 3>) -> Material {
    folded = vec3f(0.0);
    shares = fold_four(vec4f(heights_of_projections(found) + shares, 0.0), vec4f(0.0), vec4f(shares, 0.0), 3u).xyz;
    return weighted_projections(found);
}
