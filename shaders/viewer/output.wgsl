// What each kind of output makes of the blend.

// Overshoot smaller than this is rounding, not a clamp worth reporting.
const CLAMP_TOLERANCE = 0.002;

fn linear_to_srgb(light: vec3f) -> vec3f {
    return select(1.055 * pow(max(light, vec3f(1e-6)), vec3f(1.0 / 2.4)) - 0.055, 12.92 * light, light <= vec3f(0.0031308));
}

fn srgb_to_linear(encoded: vec3f) -> vec3f {
    return select(pow((encoded + 0.055) / 1.055, vec3f(2.4)), encoded / 12.92, encoded <= vec3f(0.04045));
}

fn displayed(color: vec3f) -> vec3f {
    return select(linear_to_srgb(color), color, RAW);
}

fn as_light(color: vec3f) -> vec3f {
    return select(color, srgb_to_linear(color), RAW);
}

fn grey(value: f32) -> vec4f {
    return vec4f(vec3f(value), 1.0);
}

fn heat(value: f32) -> vec4f {
    let along = 4.0 * value / u.heat_scale;
    var color = mix(HEAT[0], HEAT[1], saturate(along));
    color = mix(color, HEAT[2], saturate(along - 1.0));
    color = mix(color, HEAT[3], saturate(along - 2.0));
    return vec4f(mix(color, HEAT[4], saturate(along - 3.0)), 1.0);
}

// Which of three classes a cell is in, such that no two neighbours share one.
fn cell_class(corner: u32) -> vec3f {
    let cell = lattice_cell + vec2i(lattice_offset(corner));
    let difference = bitcast<u32>(cell.x - cell.y + 3 * 0x10000000);
    return vec3f(vec3u(difference % 3u) == vec3u(0u, 1u, 2u));
}

fn weights_color() -> vec4f {
    let palette = mat4x3f(PALETTE[0], PALETTE[1], PALETTE[2], PALETTE[3]);
    if TRIPLANAR && LAYERS == 1u && !HEX {
        return vec4f(palette * vec4f(shares, 0.0), 1.0);
    }
    if !HEX {
        return select(vec4f(palette * used.layers, 1.0), grey(dot(used.layers, u.pick)), any(u.pick > vec4f(0.0)));
    }
    let classes = mat3x3f(cell_class(0u), cell_class(1u), cell_class(2u)) * used.cells;
    if LAYERS == 1u {
        return vec4f(palette * vec4f(classes, 0.0), 1.0);
    }
    return vec4f(palette * used.layers * dot(classes, vec3f(1.0, 0.75, 0.5)), 1.0);
}

// The layer and the cell that a hard cut would show, and the largest weight of the wide blend.
fn seams() -> vec4f {
    let sharp = layer_weights(footprint.lod);
    let top = max(max(sharp.x, sharp.y), max(sharp.z, sharp.w));
    let layer = select(select(select(3.0, 2.0, sharp.z == top), 1.0, sharp.y == top), 0.0, sharp.x == top);
    let cell = select(0.0, f32(cell_hash(0u) >> 12u), HEX);
    return vec4f(layer, cell, dot(used.layers, vec4f(vec4f(0.0, 1.0, 2.0, 3.0) == vec4f(layer))) * used.cells.x, 1.0);
}

// `normal` is the world's.
fn lit(location: Location, albedo: vec3f, normal: vec3f, surface: vec4f) -> vec3f {
    let open = lighting_shade_pbr(albedo, normal, surface[CHANNEL_ROUGHNESS], surface[CHANNEL_OCCLUSION], surface[CHANNEL_METALNESS], u.to_light, location.to_eye);
    if !RAY_CAST {
        return open;
    }
    let from_sky = albedo * LIGHTING_SKY * surface[CHANNEL_OCCLUSION];
    // What is turned upwards gets more of the sky. On level ground this is 1, as it is on the plane.
    let facing = 1.0 + 0.3 * (normal.z - dot(normal, location.to_world[2]));
    return mix((open - from_sky) * location.sun + from_sky * location.sky * facing, srgb_to_linear(location.background), location.haze);
}

fn shown(sum: Material, location: Location) -> vec4f {
    let color = lapblend_resolve(sum[0], u.most.x, PERCEPTUAL);
    let normal = location.to_world * normalize(vec3f(sum[1].xy, max(sum[1].z, 1e-4)));
    let surface = lapblend_resolve(sum[2], u.most.y, false);
    let too_dark = any(sum[0].rgb < vec3f(-CLAMP_TOLERANCE));
    let too_bright = any(sum[0].rgb > vec3f(u.most.x + CLAMP_TOLERANCE));
    switch OUTPUT {
        case OUTPUT_LIGHT: {
            return vec4f(as_light(color.rgb), color.a);
        }
        case OUTPUT_LIT: {
            return vec4f(linear_to_srgb(lit(location, as_light(color.rgb), normal, saturate(surface))), 1.0);
        }
        case OUTPUT_NORMAL: {
            return vec4f(normal * vec3f(0.5, -0.5, 0.5) + 0.5, 1.0);
        }
        case OUTPUT_SURFACE: {
            return grey(dot(surface, u.pick));
        }
        case OUTPUT_ALPHA: {
            return grey(color.a);
        }
        case OUTPUT_WEIGHTS: {
            return weights_color();
        }
        case OUTPUT_MASK: {
            return select(used.layers, grey(used.layers.y), LAYERS <= 2u);
        }
        case OUTPUT_FIELD: {
            return select(vec4f(fields.rgb, 1.0), grey(fields.r), LAYERS <= 2u);
        }
        case OUTPUT_LOD: {
            return heat(footprint.lod);
        }
        case OUTPUT_TAPS: {
            return heat(f32(lapblend_taps));
        }
        case OUTPUT_CLAMPED: {
            let dimmed = vec3f(0.15 + 0.5 * saturate(displayed(color.rgb).g));
            return vec4f(select(select(dimmed, CLAMP_COLORS[1], too_bright), CLAMP_COLORS[0], too_dark), 1.0);
        }
        case OUTPUT_COST: {
            return vec4f(footprint.lod, f32(lapblend_taps), f32(too_dark || too_bright), 1.0);
        }
        case OUTPUT_SEAMS: {
            return seams();
        }
        default: {
            return vec4f(displayed(color.rgb), select(1.0, color.a, KEEPS_ALPHA));
        }
    }
}

fn shade(location: Location) -> vec4f {
    if OVERLAP {
        let share = overlap(location);
        return select(heat(share), grey(share), OVERLAP_AS_NUMBER);
    }
    lapblend_taps = 0u;
    return shown(blend_at(location), location);
}

// Outputs that are numbers, not colours, are 0 off the shape, and are never mixed at its edge.
const SHOWS_NUMBERS = OUTPUT == OUTPUT_COST || OUTPUT == OUTPUT_MASK || OVERLAP_AS_NUMBER;

// The parts of a pixel at a silhouette are mixed as light.
fn to_mixing_space(color: vec4f) -> vec4f {
    return select(vec4f(srgb_to_linear(max(color.rgb, vec3f(0.0))), color.a), color, SHOWS_NUMBERS);
}

fn from_mixing_space(color: vec4f) -> vec4f {
    return select(vec4f(linear_to_srgb(color.rgb), color.a), color, SHOWS_NUMBERS);
}

fn color_of(location: Location) -> vec4f {
    let background = vec4f(location.background, 1.0);
    if location.coverage <= 0.0 {
        return select(background, vec4f(0.0), SHOWS_NUMBERS);
    }
    let shaded = shade(location);
    if SHOWS_NUMBERS || location.coverage >= 1.0 {
        return shaded;
    }
    return from_mixing_space(mix(to_mixing_space(background), to_mixing_space(shaded), location.coverage));
}
