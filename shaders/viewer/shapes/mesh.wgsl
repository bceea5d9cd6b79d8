// A triangle mesh, mapped by its UVs.

fn mask_of_vertex(vertex: u32) -> vec4f {
    let width = textureDimensions(mask_texture).x;
    return textureLoad(mask_texture, vec2u(vertex % width, vertex / width), 0);
}

fn surface_at(pixel: vec2f, part: u32) -> Surface {
    let hit = hit_at(pixel, part);
    var surface = surface_of_hit(pixel, hit, hit.facet);
    // The compiler drops the triangle's loads where neither its UVs nor its mask is used.
    let triangle = triangle_at(hit.triangle);
    let point = surface.point / uniforms.texels_per_unit;
    let uv_edges = mat2x2f(triangle.uvs[1] - triangle.uvs[0], triangle.uvs[2] - triangle.uvs[0]);
    let uv_gradients = barycentric_gradients(triangle) * transpose(uv_edges);
    let uv = triangle.uvs[0] + (point - triangle.positions[0]) * uv_gradients;
    let scale = uniforms.uv_scale / uniforms.texels_per_unit;
    let gradients = mat2x3f(uv_gradients[0] * scale.x, uv_gradients[1] * scale.y);
    surface.mapping = mapping_along(surface, uv * uniforms.uv_scale + uniforms.uv_origin, gradients);
    if MASK_ON_VERTICES {
        let vertices = triangle.vertices;
        let corners = mat3x4f(mask_of_vertex(vertices.x), mask_of_vertex(vertices.y), mask_of_vertex(vertices.z));
        surface.vertex_mask = corners * barycentrics_at(triangle, point);
    }
    return surface;
}
