// Reduces a pixel's samples to its two hits. The shape's file defines:
//
//     fn trace(pixel: vec2f, sample_index: u32) -> Hit    with its distance, its facet and its triangle
//     fn shading_normal(point: vec3f, hit: Hit) -> vec3f

struct Hits {
    @location(0) first: vec4u,
    @location(1) second: vec4u,
}

fn missed() -> Hit {
    return Hit(MISS, vec3f(0.0, 0.0, 1.0), vec3f(0.0, 0.0, 1.0), 0u, 0u, 0u);
}

fn is_same_surface(a: Hit, b: Hit) -> bool {
    let is_near = abs(a.distance - b.distance) <= 12.0 * length(rays.ray_from_pixel[1]) * min(a.distance, b.distance);
    return is_near && dot(a.facet, b.facet) > 0.8;
}

fn finished(pixel: vec2f, traced: Hit, sample_count: u32) -> vec4u {
    var hit = traced;
    hit.sample_count = sample_count;
    if hit.distance < MISS {
        hit.normal = shading_normal(rays.eye + hit.distance * normalize(ray_through(pixel, hit.sample_index)), hit);
    }
    return pack_hit(hit);
}

@fragment
fn resolve(fragment: Fragment) -> Hits {
    let pixel = fragment.pixel.xy + rays.tile_corner;
    var first = missed();
    var second = missed();
    var second_count = 0u;
    var index = 0u;
    loop {
        var found = trace(pixel, index);
        found.sample_index = index;
        if index == 0u {
            first = found;
        } else if !is_same_surface(first, found) {
            second = found;
            second_count++;
        }
        index++;
        if index >= rays.samples {
            break;
        }
    }
    return Hits(finished(pixel, first, rays.samples - second_count), finished(pixel, second, second_count));
}
