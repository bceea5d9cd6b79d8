// Filters a texture over the pixel's footprint.

var<private> position: vec2f;
// Its axis and length are set only if filtering is anisotropic.
var<private> footprint: LapblendFootprint;

fn begin_lookups(location: Location) {
    let along_x = location.along_x * u.footprint;
    let along_y = location.along_y * u.footprint;
    if FILTERING == FILTERING_TRILINEAR {
        footprint.lod = lapblend_lod(along_x, along_y);
    } else {
        footprint = lapblend_footprint(along_x, along_y, u.anisotropy);
    }
    position = select(location.position, floor(location.position) + 0.5, HARD_TEXELS && footprint.lod < 1e-3);
    footprint.lod = max(footprint.lod, u.least_lod);
}

// `to_uv` carries a direction among positions into the texture.
fn look_up(image: texture_2d<f32>, wrapping: sampler, at: LapblendCoord, to_uv: mat2x2f, level: f32) -> vec4f {
    if FILTERING == FILTERING_TRILINEAR {
        return lapblend_tap(image, wrapping, at, level);
    }
    lapblend_count_tap();
    let gradients = to_uv * lapblend_gradients(footprint, level);
    if FILTERING == FILTERING_HARDWARE {
        return textureSampleGrad(image, wrapping, at.uv, gradients[0], gradients[1]);
    }
    // For samplers that cannot do it themselves: trilinear probes in a row.
    let ratio = max(footprint.length * exp2(-level), 1.0);
    let probes = clamp(ceil(ratio - 0.01), 1.0, 16.0);
    let stride = gradients[0] * (1.0 - 1.0 / ratio) / max(probes - 1.0, 1.0);
    var sum = vec4f(0.0);
    var probe = 0.0;
    loop {
        let uv = at.uv + stride * (probe - 0.5 * (probes - 1.0));
        sum += textureSampleLevel(image, wrapping, uv, level + at.level_shift);
        probe += 1.0;
        if !(probe < probes) {
            break;
        }
    }
    return sum / probes;
}
