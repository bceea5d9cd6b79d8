// Reads a mesh's triangles, which `src/shape/mesh/mod.rs` lays out.
//
// The first texel has the index of the first vertex's texel. Then each triangle has a texel: its three vertices, and 1
// if any of their normals was computed. Then each vertex has two: its position and u, and its normal and v.

struct Triangle {
    vertices: vec3u,
    // A column for each corner.
    positions: mat3x3f,
    normals: mat3x3f,
    uvs: mat3x2f,
    has_computed_normals: bool,
}

fn vertex_texel(vertex: u32, half: u32) -> vec4f {
    return bitcast<vec4f>(geometry_texel(geometry_texel(0u).x + 2u * vertex + half));
}

fn triangle_at(index: u32) -> Triangle {
    let vertices = geometry_texel(1u + index);
    let first = mat3x4f(vertex_texel(vertices.x, 0u), vertex_texel(vertices.y, 0u), vertex_texel(vertices.z, 0u));
    let second = mat3x4f(vertex_texel(vertices.x, 1u), vertex_texel(vertices.y, 1u), vertex_texel(vertices.z, 1u));
    return Triangle(
        vertices.xyz,
        mat3x3f(first[0].xyz, first[1].xyz, first[2].xyz),
        mat3x3f(second[0].xyz, second[1].xyz, second[2].xyz),
        mat3x2f(first[0].w, second[0].w, first[1].w, second[1].w, first[2].w, second[2].w),
        vertices.w == 1u,
    );
}

// The two edges from the first corner. The first edge is the triangle's shortest, which keeps a sliver's sums accurate.
fn edges_of(triangle: Triangle) -> mat2x3f {
    return mat2x3f(triangle.positions[1] - triangle.positions[0], triangle.positions[2] - triangle.positions[0]);
}

fn facet_of(triangle: Triangle) -> vec3f {
    let edges = edges_of(triangle);
    // The square of a tiny triangle's area is too small for a float, so it is scaled first.
    return normalize(cross(edges[0], edges[1]) * 1e8);
}

// The gradients of the second and the third barycentric coordinate.
fn barycentric_gradients(triangle: Triangle) -> mat2x3f {
    let edges = edges_of(triangle);
    let facet = facet_of(triangle);
    return mat2x3f(cross(edges[1], facet), cross(facet, edges[0])) * (1.0 / dot(cross(edges[0], edges[1]), facet));
}

// The rasteriser rounds the corners, so a point may lie just outside its triangle. It then gets a point on the edge.
fn barycentrics_at(triangle: Triangle, point: vec3f) -> vec3f {
    let last_two = (point - triangle.positions[0]) * barycentric_gradients(triangle);
    let inside = max(vec3f(1.0 - last_two.x - last_two.y, last_two), vec3f(0.0));
    return inside / (inside.x + inside.y + inside.z);
}
