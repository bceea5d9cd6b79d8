// A bounded plane under a sky.

struct Plane {
    // In homogeneous coordinates.
    position_from_pixel: mat3x3f,
    min_position: vec2f,
    max_position: vec2f,
    eye: vec4f,
}

@group(0) @binding(0) var<uniform> plane: Plane;

// The derivatives come from the homography, not from neighbouring pixels. So no branch, wrap or
// cell edge disturbs them, and a tile of a picture is drawn exactly as the whole would be.
fn surface_at(pixel: vec2f, part: u32) -> Surface {
    let homography = plane.position_from_pixel;
    let projected = homography * vec3f(pixel, 1.0);
    let scale = 1.0 / max(projected.z, 1e-6);
    let unbounded = projected.xy * scale;
    let along_x = (homography[0].xy - unbounded * homography[0].z) * scale;
    let along_y = (homography[1].xy - unbounded * homography[1].z) * scale;
    let pixels_inside = min(unbounded - plane.min_position, plane.max_position - unbounded) / (abs(along_x) + abs(along_y));
    var surface = level_ground(clamp(unbounded, plane.min_position, plane.max_position), along_x, along_y);
    surface.coverage = select(0.0, saturate(min(pixels_inside.x, pixels_inside.y) + 0.5), projected.z > 1e-6);
    surface.to_eye = normalize(plane.eye.xyz - vec3f(surface.mapping.position, 0.0));
    surface.background = sky_color(-projected.z);
    return surface;
}
