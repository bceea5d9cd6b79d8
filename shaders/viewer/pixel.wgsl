// Where a pixel falls on the plane, and how a texture is filtered over its footprint.

struct Pixel {
    position: vec2f,
    lod: f32,
    // The direction and length of the footprint's long axis, if filtering is anisotropic.
    axis: vec2f,
    length: f32,
    // How much of the pixel the plane covers.
    coverage: f32,
    // Above the horizon, how far.
    sky: f32,
}

var<private> pixel: Pixel;

// The derivatives come from the homography, not from neighbouring pixels. So no branch, wrap or
// cell edge disturbs them, and a tile of an image is drawn exactly as the whole would be.
fn locate(frag: vec2f) {
    let projected = u.to_position * vec3f(frag + u.first_pixel, 1.0);
    var position = projected.xy;
    var along_x = u.to_position[0].xy;
    var along_y = u.to_position[1].xy;
    pixel.coverage = 1.0;
    if PERSPECTIVE {
        let scale = 1.0 / max(projected.z, 1e-6);
        position *= scale;
        along_x = (along_x - position * u.to_position[0].z) * scale;
        along_y = (along_y - position * u.to_position[1].z) * scale;
        let inside = min(position - u.bounds.xy, u.bounds.zw - position) / (abs(along_x) + abs(along_y));
        pixel.coverage = select(0.0, saturate(min(inside.x, inside.y) + 0.5), projected.z > 1e-6);
        pixel.sky = -projected.z;
        position = clamp(position, u.bounds.xy, u.bounds.zw);
        along_x *= u.footprint;
        along_y *= u.footprint;
    }
    pixel.lod = lapblend_lod(along_x, along_y);
    if FILTERING != FILTERING_TRILINEAR {
        measure_ellipse(along_x, along_y);
    }
    if PERSPECTIVE && u.hard_texels > 0.5 && pixel.lod < 1e-3 {
        position = floor(position) + 0.5;
    }
    pixel.lod = max(pixel.lod, u.least_lod);
    pixel.position = position;
}

// Finds the footprint's principal axes. The level is that of the short one, as far as the
// anisotropy allows.
fn measure_ellipse(along_x: vec2f, along_y: vec2f) {
    let squares = along_x * along_x + along_y * along_y;
    let skew = along_x.x * along_x.y + along_y.x * along_y.y;
    let half_gap = 0.5 * (squares.x - squares.y);
    let radius = length(vec2f(half_gap, skew));
    pixel.length = sqrt(0.5 * (squares.x + squares.y) + radius);
    let short = abs(along_x.x * along_y.y - along_x.y * along_y.x) / pixel.length;
    let axis = select(vec2f(skew, radius - half_gap), vec2f(radius + half_gap, skew), half_gap >= 0.0);
    pixel.axis = select(vec2f(1.0, 0.0), axis / max(length(axis), 1e-20), radius > 1e-6 * squares.x);
    pixel.lod = log2(max(max(short, pixel.length / u.anisotropy), 1.0));
}

// Looks a texture up over the pixel's footprint, with each axis lengthened to at least 2^level
// texels. `to_uv` carries a direction on the plane into the texture.
fn look_up(image: texture_2d<f32>, at: LapblendCoord, to_uv: mat2x2f, level: f32) -> vec4f {
    if FILTERING == FILTERING_TRILINEAR {
        return lapblend_tap(image, trilinear, at, level);
    }
    lapblend_count_tap();
    let short = exp2(level);
    let long = max(pixel.length, short);
    let axis = to_uv * pixel.axis;
    if FILTERING == FILTERING_HARDWARE {
        let across = to_uv * vec2f(-pixel.axis.y, pixel.axis.x);
        return textureSampleGrad(image, trilinear, at.uv, axis * long, across * short);
    }
    // For samplers that cannot do it themselves: trilinear probes in a row.
    let probes = clamp(ceil(long / short - 0.01), 1.0, 16.0);
    let stride = axis * (long - short) / max(probes - 1.0, 1.0);
    var sum = vec4f(0.0);
    var probe = 0.0;
    loop {
        let uv = at.uv + stride * (probe - 0.5 * (probes - 1.0));
        sum += textureSampleLevel(image, trilinear, uv, level + at.level_shift);
        probe += 1.0;
        if !(probe < probes) {
            break;
        }
    }
    return sum / probes;
}

fn coord_at_pixel(layer: Layer, level_shift: f32) -> LapblendCoord {
    return LapblendCoord(columns(layer.to_uv) * pixel.position + layer.origin, level_shift);
}
