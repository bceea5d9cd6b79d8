// A bounded plane under a sky.

struct Plane {
    // From a pixel to its position, in homogeneous coordinates.
    to_position: mat3x3f,
    // The plane's least x and y, then its greatest.
    bounds: vec4f,
    eye: vec4f,
}

@group(0) @binding(1) var<uniform> plane: Plane;

// The derivatives come from the homography, not from neighbouring pixels. So no branch, wrap or
// cell edge disturbs them, and a tile of an image is drawn exactly as the whole would be.
fn color_at(fragment: Fragment) -> vec4f {
    u = uniforms;
    let projected = plane.to_position * vec3f(fragment.pixel.xy + u.first_pixel, 1.0);
    let scale = 1.0 / max(projected.z, 1e-6);
    let unbounded = projected.xy * scale;
    let along_x = (plane.to_position[0].xy - unbounded * plane.to_position[0].z) * scale;
    let along_y = (plane.to_position[1].xy - unbounded * plane.to_position[1].z) * scale;
    let inside = min(unbounded - plane.bounds.xy, plane.bounds.zw - unbounded) / (abs(along_x) + abs(along_y));
    let coverage = select(0.0, saturate(min(inside.x, inside.y) + 0.5), projected.z > 1e-6);
    let position = clamp(unbounded, plane.bounds.xy, plane.bounds.zw);
    let to_eye = normalize(plane.eye.xyz - vec3f(position, 0.0));
    return color_of(on_level_ground(position, along_x, along_y, to_eye, coverage, sky_color(-projected.z)));
}
