// Histogram-preserving blending (Heitz and Neyret 2018; per channel, as in Burley 2019).
// Its one parameter is Burley's exponent on the weights. The layers' textures are Gaussianised, and tables map the blend of them back.

// The span and the shape of the tables in `src/texture/histogram.rs`.
const TABLE_SPAN = vec2f(-0.25, 1.25);
const TABLE_WIDTH = 1024.0;
const TABLE_LEVELS = 16u;

fn table_entry(at: f32, row: f32) -> vec4f {
    return lapblend_tap(precomputed, trilinear, LapblendCoord(vec2f(at, row), 0.0), 0.0);
}

// Maps each channel of a Gaussian value back through the table of one of a layer's three textures.
// A fourth channel costs a tap, so it is read only where the caller needs it.
fn unranked(gaussian: vec4f, layer: u32, kind: u32, has_fourth: bool) -> vec4f {
    let level = clamp(footprint.lod + uniforms.layers[layer].level_shifts[kind], 0.0, f32(TABLE_LEVELS - 1u));
    let row = (f32((layer * 3u + kind) * TABLE_LEVELS) + level + 0.5) / f32(12u * TABLE_LEVELS);
    let half_entry = vec4f(0.5 / TABLE_WIDTH);
    let at = clamp((gaussian - TABLE_SPAN.x) / (TABLE_SPAN.y - TABLE_SPAN.x), half_entry, 1.0 - half_entry);
    var found = vec4f(table_entry(at.x, row).x, table_entry(at.y, row).y, table_entry(at.z, row).z, 1.0);
    if has_fourth {
        found.w = table_entry(at.w, row).w;
    }
    return found;
}

// A layer's tables are of its texture's own x and y, so the blend is turned into that frame for them.
fn unranked_normal(gaussian: vec4f, layer: u32, cell: LapblendCell) -> vec4f {
    let own = vec4f(gaussian.xy * normal_frame(uniforms.layers[layer], cell), gaussian.zw) * 0.5 + 0.5;
    return tangent_normal(unranked(own, layer, 1u, false), uniforms.layers[layer], cell);
}

fn mapped_back(gaussian: Material, weights: LapblendWeights, cells: array<LapblendCell, 3>) -> Material {
    var sum: Material;
    for (var layer = 0u; layer < LAYERS; layer++) {
        if !LISTING && weights.layers[layer] == 0.0 {
            continue;
        }
        var back: Material;
        if USES_COLOR {
            back[0] = lapblend_working(unranked(gaussian[0], layer, 0u, KEEPS_ALPHA || OUTPUT == OUTPUT_ALPHA), PERCEPTUAL);
        }
        if USES_NORMAL {
            for (var cell = 0u; cell < select(1u, 3u, HEX); cell++) {
                back[1] += unranked_normal(gaussian[1], layer, cells[cell]) * lapblend_of_cell(weights.cells, cell);
            }
        }
        if USES_SURFACE {
            back[2] = unranked(gaussian[2], layer, 2u, SURFACE_CHANNELS > 3u);
        }
        sum += back * weights.layers[layer];
    }
    return sum;
}

fn sharpened(weights: vec4f) -> vec4f {
    if IS_DEFAULT_0 {
        return weights;
    }
    return lapblend_normalised(power(weights, u.parameters.x));
}

fn blend() -> Material {
    let alphas = linear_weights();
    used = LapblendWeights(sharpened(alphas.layers), sharpened(vec4f(alphas.cells, 0.0)).xyz);
    let middle = Material(vec4f(0.5), vec4f(0.0), vec4f(0.5));
    let gaussian = middle + (weighted_sum(look_up_sources(all_cells(), footprint.lod, alphas_of(used)), alphas_of(used)) - middle) * restoring_gain(used, sharpened(vec4f(shares, 0.0)).xyz);
    if TRIPLANAR {
        return gaussian;
    }
    return mapped_back(gaussian, used, all_cells());
}

fn mix_projections(found: array<Material, 3>) -> Material {
    shares = sharpened(vec4f(shares, 0.0)).xyz;
    return mapped_back(weighted_projections(found), used, all_cells());
}

// The layer that one source's Gaussianised lookup stands for.
fn as_layer(gaussian: Material, layer: vec4f, cell: LapblendCell) -> Material {
    return mapped_back(gaussian, LapblendWeights(layer, LAPBLEND_ONE_CELL), array(cell, cell, cell));
}
