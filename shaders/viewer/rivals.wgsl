// The methods that the paper argues against. Each starts from the wide linear blend's weights.
//
//   variance   Yu, Neyret, Bruneton and Holzschuch 2010
//   histogram  Heitz and Neyret 2018, per channel as in Burley 2019
//   height     Mishkinis 2013
//   mikkelsen  Mikkelsen 2022

const RIVAL_LUMA = vec3f(0.299, 0.587, 0.114);
// The span and the shape of the tables in `src/texture/histogram.rs`.
const TABLE_SPAN = vec2f(-0.25, 1.25);
const TABLE_WIDTH = 1024.0;
const TABLE_LEVELS = 16u;

// Per-source numbers are matrices: a column for each cell and a row for each layer.
var<private> sources: array<Material, 12>;
var<private> lumas: mat3x4f;
var<private> heights: mat3x4f;

fn wants(layer: u32, slot: u32) -> bool {
    return true;
}

fn take(layer: u32, slot: u32, source: Material) {
    sources[slot * 4u + layer] = source;
    lumas[slot][layer] = dot(source[0].rgb, RIVAL_LUMA);
    heights[slot][layer] = select(lumas[slot][layer], source[2].z, u.layers[layer].has_height > 0.5);
}

// A column that is 0 for the layers and the cells that do not exist.
fn existing(column: vec4f, slot: u32) -> vec4f {
    return select(vec4f(0.0), column, (LAYER_LANES > vec4f(0.0)) & vec4<bool>(HEX || slot == 0u));
}

fn normalised(first: vec4f, second: vec4f, third: vec4f) -> mat3x4f {
    let weights = mat3x4f(existing(first, 0u), existing(second, 1u), existing(third, 2u));
    return weights * (1.0 / dot(weights[0] + weights[1] + weights[2], vec4f(1.0)));
}

fn add_source(sum: Material, layer: u32, slot: u32, weights: mat3x4f) -> Material {
    if layer < LAYERS && (HEX || slot == 0u) {
        return sum + sources[slot * 4u + layer] * weights[slot][layer];
    }
    return sum;
}

fn add_cell(before: Material, slot: u32, weights: mat3x4f) -> Material {
    let two = add_source(add_source(before, 0u, slot, weights), 1u, slot, weights);
    return add_source(add_source(two, 2u, slot, weights), 3u, slot, weights);
}

fn weighted_sum(weights: mat3x4f) -> Material {
    return add_cell(add_cell(add_cell(Material(), 0u, weights), 1u, weights), 2u, weights);
}

// 1 over the factor by which the linear blend shrinks deviations.
fn restoring_gain() -> f32 {
    return inverseSqrt(dot(used.layers, used.layers) * dot(used.cells, used.cells));
}

// A layer's mean as the blend sees it: its normal turned as the cells turn it.
fn mean_of(layer: u32, cells: array<Cell, 3>) -> Material {
    var mean = u.layers[layer].mean;
    mean[1] = plane_normal(mean[1], u.layers[layer], cells[0]) * used.cells.x
        + plane_normal(mean[1], u.layers[layer], cells[1]) * used.cells.y
        + plane_normal(mean[1], u.layers[layer], cells[2]) * used.cells.z;
    return mean;
}

fn variance_blend(alphas: mat3x4f, cells: array<Cell, 3>) -> Material {
    var mean: Material;
    for (var layer = 0u; layer < LAYERS; layer++) {
        mean += mean_of(layer, cells) * used.layers[layer];
    }
    return mean + (weighted_sum(alphas) - mean) * restoring_gain();
}

// Maps each channel of a Gaussian value back through one texture's inverse table.
fn unranked(gaussian: vec4f, layer: u32, map: u32) -> vec4f {
    let level = clamp(pixel.lod + u.layers[layer].level_shifts[map], 0.0, f32(TABLE_LEVELS - 1u));
    let row = (f32((layer * 3u + map) * TABLE_LEVELS) + level + 0.5) / f32(12u * TABLE_LEVELS);
    let half_entry = vec4f(0.5 / TABLE_WIDTH);
    let at = clamp((gaussian - TABLE_SPAN.x) / (TABLE_SPAN.y - TABLE_SPAN.x), half_entry, 1.0 - half_entry);
    return vec4f(table_entry(at.x, row).x, table_entry(at.y, row).y, table_entry(at.z, row).z, unranked_alpha(at.w, row, map));
}

fn table_entry(at: f32, row: f32) -> vec4f {
    return lapblend_tap(histogram_tables, trilinear, LapblendCoord(vec2f(at, row), 0.0), 0.0);
}

// Only colour has alpha, and only some files; it costs a tap.
fn unranked_alpha(at: f32, row: f32, map: u32) -> f32 {
    if map == 0u && HAS_ALPHA {
        return table_entry(at, row).w;
    }
    return 1.0;
}

// The x and y of a Gaussianised normal are turned to the plane's frame before blending, like a
// normal's own.
fn turn_gaussian_normals(cells: array<Cell, 3>) {
    for (var slot = 0u; slot < select(1u, 3u, HEX); slot++) {
        for (var layer = 0u; layer < LAYERS; layer++) {
            let source = &sources[slot * 4u + layer];
            (*source)[1] = plane_normal((*source)[1], u.layers[layer], cells[slot]) * 0.5 + 0.5;
        }
    }
}

// A layer's tables are of its texture's own x and y, so the blend is turned into that frame for them.
fn unranked_normal(gaussian: vec4f, layer: u32, cell: Cell) -> vec4f {
    let own = (gaussian.xy - 0.5) * normal_frame(u.layers[layer], cell) + 0.5;
    return plane_normal(unranked(vec4f(own, gaussian.zw), layer, 1u), u.layers[layer], cell);
}

fn histogram_blend(alphas: mat3x4f, cells: array<Cell, 3>) -> Material {
    if USES_NORMAL {
        turn_gaussian_normals(cells);
    }
    let middle = Material(vec4f(0.5), vec4f(0.5), vec4f(0.5));
    let gaussian = middle + (weighted_sum(alphas) - middle) * restoring_gain();
    var sum: Material;
    for (var layer = 0u; layer < LAYERS; layer++) {
        var back: Material;
        if USES_COLOR {
            back[0] = lapblend_working(unranked(gaussian[0], layer, 0u), PERCEPTUAL);
        }
        if USES_NORMAL {
            for (var slot = 0u; slot < select(1u, 3u, HEX); slot++) {
                back[1] += unranked_normal(gaussian[1], layer, cells[slot]) * of_slot(used.cells, slot);
            }
        }
        if USES_SURFACE {
            back[2] = unranked(gaussian[2], layer, 2u);
        }
        sum += back * used.layers[layer];
    }
    return sum;
}

// Mishkinis's formula would show a high source whose weight is 0, so a source fades out below
// this weight. As it does, it also stops hiding the others.
const HEIGHT_FADE = 0.04;

fn height_column(raised: vec4f, fade: vec4f, top: f32) -> vec4f {
    return max(min(raised, vec4f(top)) - top + u.rivals.w, vec4f(0.0)) * fade;
}

fn height_weights(alphas: mat3x4f) -> mat3x4f {
    let raised = heights + alphas;
    let fade = mat3x4f(saturate(alphas[0] / HEIGHT_FADE), saturate(alphas[1] / HEIGHT_FADE), saturate(alphas[2] / HEIGHT_FADE));
    let tops = max(raised[0] * fade[0], max(raised[1] * fade[1], raised[2] * fade[2]));
    let top = max(max(tops.x, tops.y), max(tops.z, tops.w));
    return normalised(height_column(raised[0], fade[0], top), height_column(raised[1], fade[1], top), height_column(raised[2], fade[2], top));
}

// A power that is 0 at 0 on every GPU. The floor keeps the largest weight above the smallest float.
fn power(base: vec4f, exponent: f32) -> vec4f {
    return select(vec4f(0.0), pow(max(base, vec4f(1e-20)), vec4f(exponent)), base > vec4f(0.0));
}

fn mikkelsen_column(alphas: vec4f, luma: vec4f) -> vec4f {
    return max(mix(vec4f(1.0), luma, u.rivals.x), vec4f(1e-3)) * power(alphas, u.rivals.y);
}

// An S-curve through (0.5, 0.5).
fn gain(weights: vec4f) -> vec4f {
    let half_curve = 0.5 * power(2.0 * min(weights, 1.0 - weights), u.rivals.z);
    return select(half_curve, 1.0 - half_curve, weights >= vec4f(0.5));
}

fn mikkelsen_weights(alphas: mat3x4f) -> mat3x4f {
    let weights = normalised(
        mikkelsen_column(alphas[0], lumas[0]),
        mikkelsen_column(alphas[1], lumas[1]),
        mikkelsen_column(alphas[2], lumas[2]),
    );
    if MIKKELSEN_GAIN {
        return normalised(gain(weights[0]), gain(weights[1]), gain(weights[2]));
    }
    return weights;
}

fn blend() -> Material {
    used = linear_weights();
    let cells = all_cells();
    visit_sources(cells, pixel.lod);
    let alphas = mat3x4f(used.layers * used.cells.x, used.layers * used.cells.y, used.layers * used.cells.z);
    if BLEND == BLEND_VARIANCE {
        return variance_blend(alphas, cells);
    }
    if BLEND == BLEND_HISTOGRAM {
        return histogram_blend(alphas, cells);
    }
    var weights: mat3x4f;
    if BLEND == BLEND_HEIGHT {
        weights = height_weights(alphas);
    } else {
        weights = mikkelsen_weights(alphas);
    }
    used = Weights(weights[0] + weights[1] + weights[2], vec4f(1.0) * weights);
    return weighted_sum(weights);
}
