// Filters a texture over the pixel's footprint.

var<private> position: vec2f;
// Its axis and length are set only if filtering is anisotropic.
var<private> footprint: LapblendFootprint;
var<private> mapping_frame: mat2x2f;

fn begin_lookups(mapping: Mapping) {
    mapping_frame = mapping.frame;
    let along_x = mapping.along_x * u.footprint;
    let along_y = mapping.along_y * u.footprint;
    if FILTERING == FILTERING_TRILINEAR {
        footprint.lod = lapblend_lod(along_x, along_y);
    } else {
        footprint = lapblend_footprint(along_x, along_y, u.anisotropy);
    }
    position = select(mapping.position, floor(mapping.position) + 0.5, HARD_TEXELS && footprint.lod < 1e-3);
    footprint.lod = max(footprint.lod, u.least_lod);
}

// Where a sampler cannot filter anisotropically, a lookup is the mean of trilinear probes in a row.
// `look_up` then gives one probe's share, and its caller sums until `has_next_probe` is false. One
// such loop serves many textures, as LLVM's time to compile grows exponentially with the loops.
const PROBES = FILTERING == FILTERING_PROBES;
var<private> probe: f32;

fn elongation(level: f32) -> f32 {
    return max(footprint.length * exp2(-level), 1.0);
}

fn probe_count(level: f32) -> f32 {
    return clamp(ceil(elongation(level) - 0.01), 1.0, 16.0);
}

fn has_next_probe(level: f32) -> bool {
    probe = select(0.0, probe + 1.0, probe + 1.0 < probe_count(level));
    return probe > 0.0;
}

// `to_uv` carries a direction among positions into the texture.
fn look_up(image: texture_2d<f32>, wrapping: sampler, at: LapblendCoord, to_uv: mat2x2f, level: f32) -> vec4f {
    if FILTERING == FILTERING_TRILINEAR {
        return lapblend_tap(image, wrapping, at, level);
    }
    lapblend_taps += u32(probe == 0.0);
    let gradients = to_uv * lapblend_gradients(footprint, level);
    if FILTERING == FILTERING_HARDWARE {
        return textureSampleGrad(image, wrapping, at.uv, gradients[0], gradients[1]);
    }
    let probes = probe_count(level);
    let stride = gradients[0] * (1.0 - 1.0 / elongation(level)) / max(probes - 1.0, 1.0);
    return textureSampleLevel(image, wrapping, at.uv + stride * (probe - 0.5 * (probes - 1.0)), level + at.level_shift) / probes;
}
