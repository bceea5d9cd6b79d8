// A mesh's hits, from the triangle numbers that `raster.wgsl` wrote.

@group(0) @binding(3) var triangle_numbers: texture_2d<u32>;

// Computed normals are used only where all three are within 35 degrees of the facet's, so that a box stays flat.
const SMOOTH_COSINE = 0.82;

fn trace(pixel: vec2f, sample_index: u32) -> Hit {
    let in_tile = floor(pixel - rays.tile_corner) + sample_offset(sample_index);
    let on_grid = round(mat2x2f(2.0, -1.0, 1.0, 2.0) * in_tile) + vec2f(1.0, rays.tile_width);
    let number = textureLoad(triangle_numbers, vec2i(on_grid), 0).x;
    var hit = missed();
    if number > 0u {
        let triangle = triangle_at(number - 1u);
        let direction = normalize(ray_through(pixel, sample_index));
        hit.triangle = number - 1u;
        hit.facet = facet_of(triangle) * select(1.0, -1.0, dot(facet_of(triangle), direction) > 0.0);
        // The plane of a triangle that is seen edge-on may meet the ray far outside the triangle.
        let corners = direction * triangle.positions - dot(direction, rays.eye);
        let to_plane = dot(triangle.positions[0] - rays.eye, hit.facet) / min(dot(direction, hit.facet), -1e-12);
        hit.distance = clamp(to_plane, min(min(corners.x, corners.y), corners.z), max(max(corners.x, corners.y), corners.z));
    }
    return hit;
}

fn shading_normal(point: vec3f, hit: Hit) -> vec3f {
    let triangle = triangle_at(hit.triangle);
    let smoothed = triangle.normals * barycentrics_at(triangle, point);
    let is_creased = triangle.has_computed_normals && any(abs(hit.facet * triangle.normals) <= vec3f(SMOOTH_COSINE));
    if is_creased || !(dot(smoothed, smoothed) > 1e-6) {
        return hit.facet;
    }
    // Both sides of a triangle are its outside.
    return normalize(smoothed) * select(1.0, -1.0, dot(smoothed, hit.facet) < 0.0);
}
