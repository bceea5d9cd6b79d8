// What the surfaces of terrains and meshes share.

// The derivatives are those of the ray's point on the plane whose normal is `facet`. They need no
// neighbouring pixel, so a seam in the UVs or a silhouette does not disturb them.
fn surface_of_hit(pixel: vec2f, hit: Hit, facet: vec3f) -> Surface {
    let ray = ray_through(pixel, hit.sample_index);
    let is_hit = hit.distance < MISS;
    let reach = select(0.0, hit.distance / length(ray), is_hit);
    let slant = ray / min(dot(facet, ray), -1e-3);
    let tangent = normalize(cross(select(vec3f(0.0, 1.0, 0.0), vec3f(0.0, 0.0, 1.0), abs(hit.normal.y) > 0.7), hit.normal));
    let texels = reach * uniforms.texels_per_unit;
    var surface = level_ground(vec2f(0.0), vec2f(0.0), vec2f(0.0));
    surface.world_from_tangent = mat3x3f(tangent, cross(hit.normal, tangent), hit.normal);
    surface.point = (rays.eye + reach * ray) * uniforms.texels_per_unit;
    surface.point_along_x = texels * (rays.ray_from_pixel[0] - slant * dot(facet, rays.ray_from_pixel[0]));
    surface.point_along_y = texels * (rays.ray_from_pixel[1] - slant * dot(facet, rays.ray_from_pixel[1]));
    surface.to_eye = -normalize(ray);
    surface.share = select(f32(hit.sample_count) / f32(rays.samples), 1.0, hit.sample_count == rays.samples);
    surface.coverage = f32(is_hit);
    surface.background = sky_color(ray.z);
    return surface;
}
