// Filters a texture over a pixel's footprint.
//
// Where a sampler cannot filter anisotropically, a lookup is the mean of trilinear probes in a row. One loop of probes
// serves many textures, because LLVM's time to compile grows exponentially with a shader's loops.

const PROBES = FILTERING == FILTERING_PROBES;

// A lookup at a level, or one probe of it.
struct Tap {
    // Its axis and its length are set only if filtering is anisotropic.
    footprint: LapblendFootprint,
    level: f32,
    probe: f32,
}

fn footprint_of(mapping: Mapping) -> LapblendFootprint {
    let along_x = mapping.along_x * uniforms.footprint_scale;
    let along_y = mapping.along_y * uniforms.footprint_scale;
    if FILTERING == FILTERING_TRILINEAR {
        return LapblendFootprint(lapblend_lod(along_x, along_y), vec2f(0.0), 0.0);
    }
    return lapblend_footprint(along_x, along_y, uniforms.anisotropy);
}

fn elongation(tap: Tap) -> f32 {
    return max(tap.footprint.length * exp2(-tap.level), 1.0);
}

fn probe_count(tap: Tap) -> f32 {
    return clamp(ceil(elongation(tap) - 0.01), 1.0, 16.0);
}

// Moves on to the next probe. Returns false if there is none.
fn next_probe(tap: ptr<function, Tap>) -> bool {
    (*tap).probe += 1.0;
    return (*tap).probe < probe_count(*tap);
}

// The whole lookup, or under PROBES one probe's share of it.
fn take_tap(image: texture_2d<f32>, wrapping: sampler, at: LapblendCoord, uv_from_direction: mat2x2f, tap: Tap) -> vec4f {
    if FILTERING == FILTERING_TRILINEAR {
        return lapblend_tap(image, wrapping, at, tap.level);
    }
    if tap.probe == 0.0 {
        lapblend_count_tap();
    }
    let gradients = uv_from_direction * lapblend_gradients(tap.footprint, tap.level);
    if FILTERING == FILTERING_HARDWARE {
        return textureSampleGrad(image, wrapping, at.uv, gradients[0], gradients[1]);
    }
    let probes = probe_count(tap);
    let stride = gradients[0] * (1.0 - 1.0 / elongation(tap)) / max(probes - 1.0, 1.0);
    let uv = at.uv + stride * (tap.probe - 0.5 * (probes - 1.0));
    return textureSampleLevel(image, wrapping, uv, tap.level + at.level_shift) / probes;
}

// The whole lookup of a texture that knows nothing of hex cells.
fn filtered(image: texture_2d<f32>, wrapping: sampler, placement: Placement, position: vec2f, first: Tap) -> vec4f {
    let uv_from_position = from_columns(placement.uv_from_position);
    let at = LapblendCoord(uv_from_position * position + placement.origin, placement.level_shift);
    if !PROBES {
        return take_tap(image, wrapping, at, uv_from_position, first);
    }
    var tap = first;
    var sum = vec4f(0.0);
    loop {
        sum += take_tap(image, wrapping, at, uv_from_position, tap);
        if !next_probe(&tap) {
            break;
        }
    }
    return sum;
}
