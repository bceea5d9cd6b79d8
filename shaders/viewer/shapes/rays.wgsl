// What the ray-cast shapes share. Each adds `fn trace(direction: vec3f) -> Hit`, and
// `fn locate(ray: vec3f, hit: Hit) -> Location` for a ray that hit.

struct Rays {
    // From a pixel to its ray, which is one unit long forwards.
    to_ray: mat3x3f,
    eye: vec3f,
    // Rays for each pixel: 1 or 5.
    count: f32,
    // From a mesh's UVs to positions.
    uv_scale: vec2f,
    uv_origin: vec2f,
    // The texels in one of the world's units.
    texels: f32,
    height_scale: f32,
    // From the eye to the camera's target.
    focus: f32,
}

@group(0) @binding(1) var<uniform> rays: Rays;
@group(0) @binding(19) var geometry: texture_2d<u32>;

// The geometry's first texel.
var<private> header: vec4u;

const MISS = 1e9;

struct Hit {
    distance: f32,
    // The facet's normal, towards the eye.
    facet: vec3f,
    triangle: u32,
    barycentrics: vec3f,
}

fn words_at(index: u32) -> vec4u {
    return textureLoad(geometry, vec2u(index & 8191u, index >> 13u), 0);
}

// The reciprocal of a direction, which is finite along an axis too.
fn reciprocal(direction: vec3f) -> vec3f {
    return 1.0 / select(direction, vec3f(1e-12), abs(direction) < vec3f(1e-12));
}

// The distances at which a ray enters and leaves a box. It misses if the first is the greater.
fn through_box(origin: vec3f, per_unit: vec3f, least: vec3f, most: vec3f) -> vec2f {
    let near = min((least - origin) * per_unit, (most - origin) * per_unit);
    let far = max((least - origin) * per_unit, (most - origin) * per_unit);
    return vec2f(max(max(near.x, near.y), max(near.z, 0.0)), min(min(far.x, far.y), far.z));
}

// The derivatives are those of the ray's point on the plane whose normal is `facet`. They need no
// neighbouring pixel, so a seam in the UVs or a silhouette does not disturb them.
fn on_surface(ray: vec3f, distance: f32, facet: vec3f, normal: vec3f) -> Location {
    let reach = distance / length(ray);
    let slant = ray / min(dot(facet, ray), -1e-3);
    let along_x = reach * (rays.to_ray[0] - slant * dot(facet, rays.to_ray[0]));
    let along_y = reach * (rays.to_ray[1] - slant * dot(facet, rays.to_ray[1]));
    let tangent = normalize(cross(select(vec3f(0.0, 1.0, 0.0), vec3f(0.0, 0.0, 1.0), abs(normal.y) > 0.7), normal));
    let point = mat3x3f(rays.eye + reach * ray, along_x, along_y) * rays.texels;
    return Location(Mapping(), mat3x3f(tangent, cross(normal, tangent), normal), point, -normalize(ray), 1.0, 1.0, 0.0, 1.0, sky_color(ray.z));
}

fn is_same_surface(a: Hit, b: Hit) -> bool {
    let is_near = abs(a.distance - b.distance) <= 12.0 * length(rays.to_ray[1]) * min(a.distance, b.distance);
    return is_near && dot(a.facet, b.facet) > 0.8;
}

// As in multisampling, a pixel is shaded once, unless one of four more rays finds another surface.
fn color_at(fragment: Fragment) -> vec4f {
    u = uniforms;
    header = words_at(0u);
    let pixel = fragment.pixel.xy + u.first_pixel;
    var ray = rays.to_ray * vec3f(pixel, 1.0);
    var hit: Hit;
    var other_ray = ray;
    var other: Hit;
    var others = 0.0;
    var offset = vec2f(0.0);
    var traced = 0.0;
    loop {
        let next_ray = rays.to_ray * vec3f(pixel + offset, 1.0);
        let found = trace(normalize(next_ray));
        if traced == 0.0 {
            hit = found;
        } else if !is_same_surface(hit, found) {
            other_ray = next_ray;
            other = found;
            others += 1.0;
        }
        offset = select(vec2f(-offset.y, offset.x), vec2f(0.2, -0.4), traced == 0.0);
        traced += 1.0;
        if SHOWS_NUMBERS || !(traced < rays.count) {
            break;
        }
    }
    var color = vec4f(0.0);
    var share = 1.0 - others / rays.count;
    loop {
        var location: Location;
        location.background = sky_color(ray.z);
        if hit.distance < MISS {
            location = locate(ray, hit);
        }
        if share > 0.0 {
            color += share * to_mixing_space(color_of(location));
        }
        if others == 0.0 {
            break;
        }
        ray = other_ray;
        hit = other;
        share = others / rays.count;
        others = 0.0;
    }
    return from_mixing_space(color);
}
