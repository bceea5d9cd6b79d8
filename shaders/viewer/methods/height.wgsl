// Height-based blending (Mishkinis 2013). Its one parameter is the depth.

// The formula would show a high source whose weight is 0, so a source fades out below this
// weight. As it does, it also stops hiding the others.
const HEIGHT_FADE = 0.04;

// Each layer's height map, or else its luma.
fn heights(layers: array<Material, 4>) -> vec4f {
    let maps = vec4f(layers[0][2][CHANNEL_HEIGHT], layers[1][2][CHANNEL_HEIGHT], layers[2][2][CHANNEL_HEIGHT], layers[3][2][CHANNEL_HEIGHT]);
    return select(lumas(layers), maps, HAS_HEIGHT);
}

fn height_weights(raised: vec4f, fade: vec4f, top: f32) -> vec4f {
    return max(min(raised, vec4f(top)) - top + u.parameters.x, vec4f(0.0)) * fade;
}

fn blend() -> Material {
    let alphas = alphas_of(linear_weights());
    let sources = look_up_sources(all_cells(), footprint.lod);
    let raised = mat3x4f(heights(sources[0]), heights(sources[1]), heights(sources[2])) + alphas;
    let fade = mat3x4f(saturate(alphas[0] / HEIGHT_FADE), saturate(alphas[1] / HEIGHT_FADE), saturate(alphas[2] / HEIGHT_FADE));
    let tops = max(raised[0] * fade[0], max(raised[1] * fade[1], raised[2] * fade[2]));
    let top = max(max(tops.x, tops.y), max(tops.z, tops.w));
    return reweighted(sources, normalised(height_weights(raised[0], fade[0], top), height_weights(raised[1], fade[1], top), height_weights(raised[2], fade[2], top)));
}

fn mix_projections(found: array<Material, 3>) -> Material {
    let each = mat3x4f(heights(array(found[0], found[0], found[0], found[0])), heights(array(found[1], found[1], found[1], found[1])), heights(array(found[2], found[2], found[2], found[2])));
    let raised = vec4f(used.layers * each + shares, 0.0);
    let fade = vec4f(saturate(shares / HEIGHT_FADE), 0.0);
    let tops = raised * fade;
    shares = lapblend_normalised(height_weights(raised, fade, max(max(tops.x, tops.y), tops.z))).xyz;
    return weighted_projections(found);
}
