// The weight of each layer and of each hex cell at a step. A source, which is one layer in one
// cell, has the product of the two.

struct Weights {
    layers: vec4f,
    // The nearest cell first. Without hex tiling there is one.
    cells: vec3f,
}

const ONE_CELL = vec3f(1.0, 0.0, 0.0);
const LAYER_LANES = vec4f(vec4u(0u, 1u, 2u, 3u) < vec4u(LAYERS));

var<private> triangle: HexTriangle;
var<private> lattice_cell: vec2i;
var<private> lattice_within: vec2f;
// For dynamic mask levels: each layer's field, and the value at which it is cut.
var<private> fields: vec4f;
var<private> thresholds: vec4f;

// The weights that a blend with one set of them used, for the weights view.
var<private> used: Weights;

fn look_up_mask(level: f32) -> vec4f {
    return look_up(mask, coord_at_pixel(u.mask, u.mask.level_shifts.x), columns(u.mask.to_uv), level);
}

// Fields are stored less 0.5.
fn look_up_fields() -> vec4f {
    return look_up_mask(pixel.lod) + 0.5;
}

// Does what is the same for every step.
fn begin_weights() {
    if HEX {
        let lattice = columns(u.to_lattice) * pixel.position + u.lattice_within;
        let whole = floor(lattice);
        lattice_cell = u.lattice_cell + vec2i(whole);
        lattice_within = lattice - whole;
        triangle = hex_triangle(lattice_within);
    }
    if DYNAMIC {
        fields = look_up_fields();
        thresholds = vec4f(u.threshold);
    }
    if DYNAMIC && LAYERS > 2u {
        // Each field is cut by half its lead over the largest other. The threshold holds back
        // every layer but the first.
        let f = mix(vec4f(-1e3), fields + vec4f(0.0, vec3f(0.5 - u.threshold)), LAYER_LANES);
        thresholds = fields - 0.5 * (f - max(max(f.yzwx, f.zwxy), f.wxyz));
    }
}

fn layer_weights(level: f32) -> vec4f {
    if LAYERS == 1u {
        return vec4f(1.0, 0.0, 0.0, 0.0);
    }
    var weights: vec4f;
    if DYNAMIC {
        weights = LAYER_LANES * vec4f(
            lapblend_field_weight(fields.x, thresholds.x, u.ramp, level),
            lapblend_field_weight(fields.y, thresholds.y, u.ramp, level),
            lapblend_field_weight(fields.z, thresholds.z, u.ramp, level),
            lapblend_field_weight(fields.w, thresholds.w, u.ramp, level),
        );
    } else {
        weights = look_up_mask(level);
    }
    if LAYERS == 2u {
        return vec4f(1.0 - weights.r, weights.r, 0.0, 0.0);
    }
    let total = dot(weights, vec4f(1.0));
    return select(vec4f(1.0, 0.0, 0.0, 0.0), weights / total, total > 0.0);
}

fn cell_weights(level: f32) -> vec3f {
    if HEX {
        return hex_weights(triangle.barycentrics, u.hex_spacing, level);
    }
    return ONE_CELL;
}

fn weights_at(step: u32) -> Weights {
    let level = lapblend_mask_level(step, pixel.lod, blend_settings());
    return Weights(layer_weights(level), cell_weights(level));
}

// The weights of a linear blend, which the rivals start from too.
fn linear_weights() -> Weights {
    var weights = weights_at(u.linear_step);
    if HARD_CELLS {
        weights.cells = ONE_CELL;
    } else if HEX && u.barycentric > 0.5 {
        weights.cells = triangle.barycentrics;
    }
    return weights;
}

// Whether one layer has all the weight. Counting is exact, where comparing with 1 is not.
fn is_one_layer(layers: vec4f) -> bool {
    return dot(select(vec4f(0.0), vec4f(1.0), layers > vec4f(0.0)), vec4f(1.0)) < 1.5;
}

// A vector's component at an index that may vary, without the indirect addressing that makes
// some compilers keep the vector in memory.
fn of_slot(values: vec3f, slot: u32) -> f32 {
    return select(select(values.z, values.y, slot == 1u), values.x, slot == 0u);
}
