// The weight of each layer and of each hex cell at a mask level.

// Under triplanar mapping the mask may keep the shape's own mapping.
var<private> mask_position: vec2f;
// On a mesh, the mask may be its vertices' weights.
var<private> weights_of_vertices: vec4f;
var<private> triangle: LapblendHexTriangle;
var<private> lattice_cell: vec2i;
var<private> lattice_within: vec2f;
// For dynamic and soft mask levels, the mask's one lookup.
var<private> fields: vec4f;
// For soft levels, each layer's lead over the others once its relief is counted.
var<private> leads: vec4f;

// The weights of a method that has one set of them, which the weights view shows.
var<private> used: LapblendWeights;

fn probe_mask(level: f32) -> vec4f {
    let to_uv = columns(u.mask.to_uv);
    return look_up(mask, mask_sampler, LapblendCoord(to_uv * mask_position + u.mask.origin, u.mask.level_shifts.x), to_uv, level);
}

fn look_up_mask(level: f32) -> vec4f {
    if MASK_ON_VERTICES {
        return weights_of_vertices;
    }
    if !PROBES {
        return probe_mask(level);
    }
    var sum = vec4f(0.0);
    loop {
        sum += probe_mask(level);
        if !has_next_probe(level) {
            break;
        }
    }
    // The shares of a weight of 1 may not quite sum to it, and the walk stops only at 1.
    return select(sum, vec4f(1.0), sum > vec4f(0.99999));
}

fn weights_in(texel: vec4f) -> vec4f {
    if LAYERS == 2u {
        return lapblend_two_layers(texel.r).layers;
    }
    return lapblend_normalised(texel);
}

// Does what is the same for every step.
fn begin_weights() {
    if HEX {
        let lattice = columns(u.to_lattice) * position + u.lattice_within;
        let whole = floor(lattice);
        lattice_cell = u.lattice_cell + vec2i(whole);
        lattice_within = lattice - whole;
        triangle = lapblend_hex_triangle(lattice_within);
    }
    if DYNAMIC {
        // Fields are stored less 0.5.
        fields = look_up_mask(footprint.lod) + 0.5;
    }
    if SOFT {
        fields = look_up_mask(footprint.lod);
    }
    if ROUGHENS {
        let alphas = weights_in(fields);
        leads = lapblend_soft_leads(alphas, reliefs(lapblend_soft_contenders(alphas, u.relief, u.softness)), u.relief);
    }
}

fn layer_weights(level: f32) -> vec4f {
    if LAYERS == 1u {
        return vec4f(1.0, 0.0, 0.0, 0.0);
    }
    if DYNAMIC {
        if LAYERS == 2u {
            return lapblend_two_layers(lapblend_field_weight(fields.r, u.threshold, u.ramp, level)).layers;
        }
        return lapblend_field_weights(fields, LAYERS, u.threshold, u.ramp, level);
    }
    if ROUGHENS {
        return lapblend_soft_weights(leads, u.softness, level, u.levels);
    }
    if SOFT {
        return weights_in(fields);
    }
    return weights_in(look_up_mask(level));
}

fn cell_weights(level: f32) -> vec3f {
    if HEX {
        return lapblend_hex_weights(triangle.barycentrics, u.hex_spacing, level);
    }
    return LAPBLEND_ONE_CELL;
}

fn weights_at(step: u32) -> LapblendWeights {
    let level = lapblend_mask_level(step, footprint.lod, blend_settings());
    return LapblendWeights(layer_weights(level), cell_weights(level));
}

// The weights of a linear blend, which the rival methods start from too.
fn linear_weights() -> LapblendWeights {
    var weights = weights_at(u.linear_step);
    if HARD_CELLS {
        weights.cells = LAPBLEND_ONE_CELL;
    } else if HEX {
        weights.cells = select(weights.cells, triangle.barycentrics, u.barycentric > 0.5);
    }
    return weights;
}
