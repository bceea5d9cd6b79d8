// What each view makes of a blend.

// Overshoot smaller than this is rounding, not a clamp worth reporting.
const CLAMP_TOLERANCE = 0.002;

// These views give linear light, which is encoded once, after the parts of a pixel are mixed. The others give sRGB.
const SHOWS_LIGHT = (OUTPUT == OUTPUT_LIT || (OUTPUT == OUTPUT_COLOR && !RAW));

// Takes what `view_of` gives to the values that are displayed.
fn displayed(viewed: vec4f) -> vec4f {
    if SHOWS_LIGHT {
        return vec4f(linear_to_srgb(viewed.rgb), viewed.a);
    }
    return viewed;
}

fn grey(value: f32) -> vec4f {
    return vec4f(vec3f(value), 1.0);
}

fn heat(value: f32) -> vec4f {
    let along = 4.0 * value / uniforms.heat_scale;
    var color = mix(HEAT[0], HEAT[1], saturate(along));
    color = mix(color, HEAT[2], saturate(along - 1.0));
    color = mix(color, HEAT[3], saturate(along - 2.0));
    return vec4f(mix(color, HEAT[4], saturate(along - 3.0)), 1.0);
}

fn weights_color(weights: Provenance) -> vec4f {
    let palette = mat4x3f(PALETTE[0], PALETTE[1], PALETTE[2], PALETTE[3]);
    if HEX && LAYERS == 1u {
        return vec4f(palette * vec4f(weights.cell_classes, 0.0), 1.0);
    }
    if HEX {
        return vec4f(palette * weights.layers * dot(weights.cell_classes, vec3f(1.0, 0.75, 0.5)), 1.0);
    }
    if TRIPLANAR && LAYERS == 1u {
        return vec4f(palette * vec4f(weights.projections, 0.0), 1.0);
    }
    let is_grey = any(uniforms.channel_mask > vec4f(0.0));
    return select(vec4f(palette * weights.layers, 1.0), grey(dot(weights.layers, uniforms.channel_mask)), is_grey);
}

fn index_of_largest(values: vec4f) -> u32 {
    let top = max(max(values.x, values.y), max(values.z, values.w));
    return select(select(select(3u, 2u, values.z == top), 1u, values.y == top), 0u, values.x == top);
}

// The layer and the cell that a hard cut would show, and their weight in the wide blend.
fn seams(slot: Slot) -> vec4f {
    let layer = index_of_largest(layer_weights(slot.projection, slot.projection.footprint.lod));
    let cell = select(0.0, f32(cell_hash(slot.projection.cells, 0u) >> 12u), is_hex(layer));
    return vec4f(f32(layer), cell, of_layer(slot.wide.layers, layer) * cell_share(layer, slot.wide.cells, 0u), 1.0);
}

// `normal` is the world's.
fn lit(surface: Surface, albedo: vec3f, normal: vec3f, material: Material) -> vec3f {
    let occlusion = saturate(material.occlusion);
    let roughness = saturate(material.roughness);
    let metalness = saturate(material.metalness);
    let open = lighting_shade_pbr(albedo, normal, roughness, occlusion, metalness, uniforms.to_light, surface.to_eye);
    if !SOLID {
        return open * uniforms.exposure;
    }
    let from_sky = albedo * LIGHTING_SKY * occlusion;
    // What faces upwards gets more of the sky. On level ground this is 1, as it is on the plane.
    let facing = 1.0 + 0.3 * (normal.z - dot(normal, surface.world_from_tangent[2]));
    let shadowed = (open - from_sky) * surface.sun + from_sky * surface.sky * facing;
    return mix(shadowed * uniforms.exposure,  srgb_to_linear(surface.background), surface.haze);
}

// `taps` is the number of lookups that the blend made.
fn view_of(surface: Surface, pixel: Pixel, sum: Material, taps: f32) -> vec4f {
    let color = lapblend_resolve(sum.color, uniforms.max_color, PERCEPTUAL);
    let light = select(color.rgb, srgb_to_linear(color.rgb), RAW);
    let normal = surface.world_from_tangent * normalize(vec3f(sum.normal.xy, max(sum.normal.z, 1e-4)));
    let is_too_dark = any(sum.color.rgb < vec3f(-CLAMP_TOLERANCE));
    let is_too_bright = any(sum.color.rgb > vec3f(uniforms.max_color + CLAMP_TOLERANCE));
    let projection = pixel.slots[0].projection;
    if OUTPUT == OUTPUT_LIGHT {
        return vec4f(light, color.a);
    } else if OUTPUT == OUTPUT_LIT {
        return vec4f(lit(surface, light, normal, sum), 1.0);
    } else if OUTPUT == OUTPUT_NORMAL {
        return vec4f(normal * vec3f(0.5, -0.5, 0.5) + 0.5, 1.0);
    } else if OUTPUT == OUTPUT_SURFACE {
        return grey(dot(lapblend_resolve(grey_maps_of(sum), uniforms.max_surface, false), uniforms.channel_mask));
    } else if OUTPUT == OUTPUT_ALPHA {
        return grey(color.a);
    } else if OUTPUT == OUTPUT_WEIGHTS {
        return weights_color(sum.provenance);
    } else if OUTPUT == OUTPUT_MASK {
        return select(sum.provenance.layers, grey(sum.provenance.layers.y), LAYERS <= 2u);
    } else if OUTPUT == OUTPUT_FIELD {
        return select(vec4f(projection.mask.rgb, 1.0), grey(projection.mask.r), LAYERS <= 2u);
    } else if OUTPUT == OUTPUT_LOD {
        return heat(projection.footprint.lod);
    } else if OUTPUT == OUTPUT_TAPS {
        return heat(taps);
    } else if OUTPUT == OUTPUT_CLAMPED {
        let dimmed = vec3f(0.15 + 0.5 * saturate(linear_to_srgb(light).g));
        return vec4f(select(select(dimmed, CLAMP_COLORS[1], is_too_bright), CLAMP_COLORS[0], is_too_dark), 1.0);
    } else if OUTPUT == OUTPUT_COST {
        return vec4f(projection.footprint.lod, taps, f32(is_too_dark || is_too_bright), 1.0);
    } else if OUTPUT == OUTPUT_SEAMS {
        return seams(pixel.slots[0]);
    }
    return vec4f(color.rgb, select(1.0, color.a, KEEPS_ALPHA));
}
