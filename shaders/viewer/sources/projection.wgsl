// One way to lay the layers on the surface, with the weights of the layers and the cells in it.
// Under triplanar mapping a pixel has up to three, and otherwise it has one.

struct Projection {
    // 0, 1 or 2 for x, y or z, with y up as in lapblend.wgsl. A shape's own mapping counts as y.
    axis: u32,
    footprint: LapblendFootprint,
    frame: mat2x2f,
    cells: Cells,
    mask_position: vec2f,
    // The mask's one lookup at λ, for dynamic and soft levels, or else its mip at the last step.
    mask: vec4f,
    // For soft levels, each layer's lead over the others once its relief is counted, in softnesses.
    leads: vec4f,
}

fn blend_settings() -> LapblendSettings {
    return LapblendSettings(uniforms.levels, SKIP_LEVELS, uniforms.mask_bias, PERCEPTUAL);
}

fn mask_level(step: u32, lod: f32) -> f32 {
    return lapblend_mask_level(step, lod, blend_settings());
}

// The weights of the usual blend of the three projections.
fn triplanar_alphas(surface: Surface) -> vec3f {
    let normal = surface.world_from_tangent[2].xzy;
    var alphas = lapblend_triplanar_alphas(normal);
    if TRIPLANAR_WHERE_STEEP {
        // The sides come in between slopes of 35 and 52 degrees.
        alphas *= vec2f(1.0 - smoothstep(0.62, 0.82, normal.y), 1.0).xyx;
        alphas = lapblend_normalised(vec4f(alphas, 0.0)).xyz;
    }
    return alphas;
}

fn mapping_of_axis(surface: Surface, axis: u32) -> Mapping {
    if !TRIPLANAR {
        return surface.mapping;
    }
    let y_up = lapblend_projection(axis, surface.world_from_tangent[2].xzy);
    let gradients = mat2x3f(y_up[0].xzy, y_up[1].xzy);
    // The sides are shifted, or neighbouring projections would mirror each other along their seam.
    let shift = (f32(axis) - 1.0) * vec2f(389.0, 613.0);
    return mapping_along(surface, surface.point * gradients + uniforms.world_origin + shift, gradients);
}

fn sampled_position(mapping: Mapping) -> vec2f {
    if HARD_TEXELS {
        return select(mapping.position, floor(mapping.position) + 0.5, footprint_of(mapping).lod < 1e-3);
    }
    return mapping.position;
}

fn look_up_mask(projection: Projection, level: f32) -> vec4f {
    let tap = Tap(projection.footprint, level, 0.0);
    let value = filtered(mask_texture, mask_sampler, uniforms.mask, projection.mask_position, tap);
    if PROBES {
        // The probes' shares of a weight of 1 may not quite sum to 1, and the walk stops only there.
        return select(value, vec4f(1.0), value > vec4f(0.99999));
    }
    return value;
}

fn weights_in_texel(texel: vec4f) -> vec4f {
    if LAYERS == 2u {
        return lapblend_two_layers(texel.r).layers;
    }
    return lapblend_normalised(texel);
}

// The relief of the layers that are wanted. Hex cells are mixed by their widest weights, which are continuous.
fn mixed_reliefs(projection: Projection, wanted: vec4<bool>) -> vec4f {
    let lod = projection.footprint.lod;
    let tap = Tap(projection.footprint, lapblend_relief_level(lod), 0.0);
    if !HEX {
        return look_up_reliefs(wanted, cell_at(projection.cells, 0u), projection.cells.position, tap);
    }
    let weights = cell_weights(projection.cells, lapblend_layer_level(uniforms.levels, lod));
    var sum = vec4f(0.0);
    var cell = 0u;
    var in_cell = wanted;
    loop {
        if any(in_cell) {
            let shares = select(vec4f(1.0), vec4f(lapblend_of_cell(weights, cell)), IS_HEX);
            sum += look_up_reliefs(in_cell, cell_at(projection.cells, cell), projection.cells.position, tap) * shares;
        }
        in_cell &= IS_HEX;
        cell++;
        if cell == 3u || !any(in_cell) || !(lapblend_of_cell(weights, cell) > 0.0) {
            break;
        }
    }
    return sum;
}

// Does all that is the same at every step.
fn projection_along(surface: Surface, axis: u32, last_step: u32) -> Projection {
    let mapping = mapping_of_axis(surface, axis);
    var projection: Projection;
    projection.axis = axis;
    projection.footprint = footprint_of(mapping);
    projection.footprint.lod = max(projection.footprint.lod, uniforms.min_lod);
    projection.frame = mapping.frame;
    projection.cells = cells_around(sampled_position(mapping));
    if MASK_IS_PROJECTED {
        projection.mask_position = projection.cells.position;
    } else {
        projection.mask_position = sampled_position(surface.mapping);
    }
    let lod = projection.footprint.lod;
    if MASK_ON_VERTICES {
        projection.mask = surface.vertex_mask;
    } else if LAYERS > 1u {
        projection.mask = look_up_mask(projection, select(lod, mask_level(last_step, lod), MASK == MASK_MIPS));
    }
    if MASK == MASK_DYNAMIC {
        // Fields are stored less 0.5.
        projection.mask += 0.5;
    }
    if MASK == MASK_SOFT && READS_STEPS {
        let alphas = weights_in_texel(projection.mask);
        let contenders = lapblend_soft_contenders(alphas, uniforms.max_relief, uniforms.max_softness);
        projection.leads = lapblend_layered_leads(alphas, mixed_reliefs(projection, contenders), uniforms.reliefs, uniforms.softnesses);
    }
    return projection;
}

// The layers' weights at a mask level.
fn layer_weights(projection: Projection, level: f32) -> vec4f {
    if LAYERS == 1u {
        return vec4f(1.0, 0.0, 0.0, 0.0);
    }
    if MASK == MASK_DYNAMIC && LAYERS == 2u {
        return lapblend_two_layers(lapblend_field_weight(projection.mask.r, uniforms.threshold, uniforms.ramp, level)).layers;
    }
    if MASK == MASK_DYNAMIC {
        return lapblend_field_weights(projection.mask, LAYERS, uniforms.threshold, uniforms.ramp, level);
    }
    if MASK == MASK_SOFT && READS_STEPS {
        return lapblend_soft_weights(projection.leads, 1.0, level, uniforms.levels);
    }
    if MASK == MASK_SOFT {
        return weights_in_texel(projection.mask);
    }
    return weights_in_texel(look_up_mask(projection, level));
}

// The weights at the last step, whose mip has been looked up already.
fn last_weights(projection: Projection, last_step: u32) -> LapblendWeights {
    let level = mask_level(last_step, projection.footprint.lod);
    if MASK == MASK_MIPS {
        return LapblendWeights(weights_in_texel(projection.mask), cell_weights(projection.cells, level));
    }
    return LapblendWeights(layer_weights(projection, level), cell_weights(projection.cells, level));
}

// The weights that an engine's linear blend has: soft weights as they were painted, and the cells' barycentrics.
fn wide_weights(projection: Projection, last_step: u32) -> LapblendWeights {
    if MASK == MASK_SOFT {
        return LapblendWeights(weights_in_texel(projection.mask), projection.cells.triangle.barycentrics);
    }
    return LapblendWeights(last_weights(projection, last_step).layers, projection.cells.triangle.barycentrics);
}
