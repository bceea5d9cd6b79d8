// A triangle mesh under a bounding volume hierarchy, which `src/shape/mesh/bvh.rs` describes.
//
// The header has the number of leaves, the first texel of the triangles and of the vertices, and 1 if
// the normals were worked out. A node is two texels: the least corner and its first triangle, then the
// greatest corner and its end. A triangle is its vertices' indices. A vertex is two texels: position
// and u, then normal and v.

// Worked-out normals are used only where all three are within 35 degrees of the facet's, so a box stays flat.
const SMOOTH_COSINE = 0.82;

fn vertex_floats(vertex: u32, texel: u32) -> vec4f {
    return bitcast<vec4f>(words_at(header.z + 2u * vertex + texel));
}

// The distance to a node's box, or MISS if that is missed or farther than `limit`.
fn distance_to_node(node: u32, per_unit: vec3f, limit: f32) -> f32 {
    let span = through_box(rays.eye, per_unit, bitcast<vec3f>(words_at(1u + 2u * node).xyz), bitcast<vec3f>(words_at(2u + 2u * node).xyz));
    return select(MISS, span.x, span.x <= min(span.y, limit));
}

// Vertices are first taken to the ray's own frame. Two triangles then agree on which side of their
// shared edge the ray is, and leave no crack.
fn nearer_hit(best: Hit, triangle: u32, to_ray_frame: mat3x3f) -> Hit {
    let indices = words_at(header.y + triangle);
    let corners = mat3x3f(vertex_floats(indices.x, 0u).xyz, vertex_floats(indices.y, 0u).xyz, vertex_floats(indices.z, 0u).xyz);
    let seen = transpose(mat3x3f(corners[0] - rays.eye, corners[1] - rays.eye, corners[2] - rays.eye)) * to_ray_frame;
    let areas = cross(seen[0], seen[1]);
    let total = areas.x + areas.y + areas.z;
    let distance = dot(areas, seen[2]) / total;
    if (all(areas >= vec3f(0.0)) | all(areas <= vec3f(0.0))) & (total != 0.0) & (distance > 0.0) & (distance < best.distance) {
        return Hit(distance, cross(corners[1] - corners[0], corners[2] - corners[0]), triangle, areas / total);
    }
    return best;
}

// In place of a stack, `trail` has a bit for each level, which is set while the farther child there is still to do.
fn trace(direction: vec3f) -> Hit {
    let per_unit = reciprocal(direction);
    let across = normalize(cross(direction, rays.to_ray[1]));
    let to_ray_frame = mat3x3f(across, cross(direction, across), direction);
    var best = Hit(MISS, -direction, 0u, vec3f(0.0));
    var node = 1u;
    var trail = 1u;
    var triangles = vec2u(0u);
    loop {
        // Down to the next leaf. The node is 0 once there is none.
        loop {
            var is_done_with = true;
            if node >= header.x {
                triangles = vec2u(words_at(1u + 2u * node).w, words_at(2u + 2u * node).w);
            } else {
                let left = distance_to_node(2u * node, per_unit, best.distance);
                let right = distance_to_node(2u * node + 1u, per_unit, best.distance);
                if min(left, right) < MISS {
                    node = 2u * node + u32(right < left);
                    trail = 2u * trail + u32(max(left, right) < MISS);
                    is_done_with = false;
                }
            }
            if is_done_with {
                let up = firstTrailingBit(trail);
                node = ((node >> up) ^ 1u);
                trail = (trail >> up) ^ 1u;
            }
            if triangles.x < triangles.y || node == 0u {
                break;
            }
        }
        while triangles.x < triangles.y {
            best = nearer_hit(best, triangles.x, to_ray_frame);
            triangles.x += 1u;
        }
        if node == 0u {
            break;
        }
    }
    // Scaled first, as the square of a tiny triangle's area is not a normal float.
    best.facet = normalize(best.facet * 1e8);
    best.facet = faceForward(best.facet, direction, best.facet);
    return best;
}

fn vertex_weights(vertex: u32) -> vec4f {
    let width = textureDimensions(mask).x;
    return textureLoad(mask, vec2u(vertex % width, vertex / width), 0);
}

fn locate(ray: vec3f, hit: Hit) -> Location {
    let indices = words_at(header.y + hit.triangle);
    let first = mat3x4f(vertex_floats(indices.x, 0u), vertex_floats(indices.y, 0u), vertex_floats(indices.z, 0u));
    let second = mat3x4f(vertex_floats(indices.x, 1u), vertex_floats(indices.y, 1u), vertex_floats(indices.z, 1u));
    let smoothed = (second * hit.barycentrics).xyz;
    let agreement = abs(vec4f(hit.facet, 0.0) * second);
    let is_smooth = dot(smoothed, smoothed) > 1e-6 && (indices.w == 0u || all(agreement > vec3f(SMOOTH_COSINE)));
    // Both sides of a triangle are its outside.
    let normal = select(hit.facet, normalize(smoothed) * select(1.0, -1.0, dot(smoothed, hit.facet) < 0.0), is_smooth);
    var location = on_surface(ray, hit.distance, hit.facet, normal);

    let uvs = mat3x2f(first[0].w, second[0].w, first[1].w, second[1].w, first[2].w, second[2].w);
    let edges = mat2x3f((first[1] - first[0]).xyz, (first[2] - first[0]).xyz) * rays.texels;
    // The gradients of the second and the third barycentric, and from those the gradients of the position.
    let gradients = mat2x3f(cross(edges[1], hit.facet), cross(hit.facet, edges[0])) * (1.0 / dot(cross(edges[0], edges[1]), hit.facet));
    let axes = gradients * transpose(mat2x2f((uvs[1] - uvs[0]) * rays.uv_scale, (uvs[2] - uvs[0]) * rays.uv_scale));
    location.mapping = mapped(location, uvs * hit.barycentrics * rays.uv_scale + rays.uv_origin, axes);
    if MASK_ON_VERTICES {
        weights_of_vertices = mat3x4f(vertex_weights(indices.x), vertex_weights(indices.y), vertex_weights(indices.z)) * hit.barycentrics;
    }
    return location;
}
