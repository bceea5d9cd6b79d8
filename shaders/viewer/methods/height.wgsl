// Height-based blending (Mishkinis 2013). Its one parameter is the depth.

// As a source fades out, it also stops hiding the others.
fn height_weights(raised: vec4f, fade: vec4f, top: f32) -> vec4f {
    return max(min(raised, vec4f(top)) - top + u.parameters.x, vec4f(0.0)) * fade;
}

fn blend() -> Material {
    let alphas = alphas_of(linear_weights());
    let sources = look_up_sources(all_cells(), footprint.lod, alphas);
    let raised = mat3x4f(heights(sources[0]), heights(sources[1]), heights(sources[2])) + alphas;
    let fade = mat3x4f(saturate(alphas[0] / FADE), saturate(alphas[1] / FADE), saturate(alphas[2] / FADE));
    let tops = max(raised[0] * fade[0], max(raised[1] * fade[1], raised[2] * fade[2]));
    let top = max(max(tops.x, tops.y), max(tops.z, tops.w));
    return reweighted(sources, normalised(height_weights(raised[0], fade[0], top), height_weights(raised[1], fade[1], top), height_weights(raised[2], fade[2], top)));
}

fn mix_projections(found: array<Material, 3>) -> Material {
    let raised = vec4f(heights_of_projections(found) + shares, 0.0);
    let fade = vec4f(saturate(shares / FADE), 0.0);
    let tops = raised * fade;
    shares = lapblend_normalised(height_weights(raised, fade, max(max(tops.x, tops.y), tops.z))).xyz;
    return weighted_projections(found);
}
