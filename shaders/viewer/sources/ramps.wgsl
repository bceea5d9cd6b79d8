// Dynamic, soft, hex and triplanar weights are ramps, so the steps at which they change follow from one number each.

// A mask's mips are no ramp.
const HAS_RAMPS = MASK != MASK_MIPS;

// The step, which need not be whole, after which none of a source's ramps widens any more.
fn widest_step(pixel: Pixel, source: Source) -> f32 {
    let levels = f32(pixel.levels);
    var widest = select(0.0, levels, MASK == MASK_DYNAMIC);
    if MASK == MASK_SOFT || TRIPLANAR {
        widest = max(widest, levels - uniforms.mask_bias);
    }
    if is_hex(source.layer) {
        widest = max(widest, min(levels, log2(0.25 * uniforms.hex_spacing) - uniforms.mask_bias));
    }
    return widest;
}

// How far each layer is inside its edge. Its ramp at a mask level is 0.5 + 0.5 * distance / 2^level.
fn layer_distances(projection: Projection) -> vec4f {
    if MASK == MASK_SOFT {
        return projection.leads * exp2(f32(uniforms.levels)) ;
    }
    if LAYERS == 2u {
        return vec4f(-2.0, 2.0, 0.0, 0.0) * (projection.mask.r - uniforms.threshold) / uniforms.ramp;
    }
    let exists = vec4u(0u, 1u, 2u, 3u) < vec4u(LAYERS);
    let fields = select(vec4f(-1e3), projection.mask + vec4f(0.0, vec3f(0.5 - uniforms.threshold)), exists);
    return (fields - lapblend_largest_other(fields)) / uniforms.ramp;
}

// The same for a source: the min of its layer's, its cell's and its projection's.
fn edge_distance(pixel: Pixel, source: Source) -> f32 {
    let projection = slot_at(pixel, source.slot).projection;
    var nearest = 1e9;
    if LAYERS > 1u {
        nearest = of_layer(layer_distances(projection), source.layer);
    }
    if is_hex(source.layer) {
        let barycentrics = projection.cells.triangle.barycentrics;
        let lead = lapblend_of_cell(barycentrics - barycentrics.yxx, source.cell);
        nearest = min(nearest, 0.5 * uniforms.hex_spacing * lead);
    }
    if TRIPLANAR {
        let lead = lapblend_of_cell(pixel.share_leads.xyz, source.slot);
        nearest = min(nearest, lead * exp2(f32(uniforms.levels)) / LAPBLEND_TRIPLANAR_SOFTNESS);
    }
    return nearest;
}

// The level around which a source's weight changes from that of the first step to that of the last.
fn ramp_level(pixel: Pixel, number: u32) -> f32 {
    let source = source_at(pixel, number);
    let widest = widest_step(pixel, source);
    let t = edge_distance(pixel, source) * exp2(-widest - uniforms.mask_bias);
    return lapblend_two_band_level(t, max(lod(pixel, number) - uniforms.mask_bias, 0.0), widest);
}
