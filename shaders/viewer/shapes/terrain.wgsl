// A height field of bilinear cells, under a pyramid of its blocks' greatest heights (Tevs et al. 2008).
//
// The header has the grid's width and height in points, the pyramid's depth, and its first word. The
// heights follow, row by row. The pyramid starts from its top, and ends with blocks of 2x2 cells.

// The height, and in y and z its gradient, for a terrain that is 1 high.
@group(0) @binding(18) var ground: texture_2d<f32>;
@group(0) @binding(20) var clamped: sampler;

// The terrain stands on a block, whose sides are this deep and of this sRGB colour.
const BASE_DEPTH = 0.015;
const BASE_COLOR = vec3f(0.33, 0.30, 0.28);

fn float_at(word: u32) -> f32 {
    let words = words_at(word >> 2u);
    let pair = select(words.xy, words.zw, (word & 2u) != 0u);
    return bitcast<f32>(select(pair.x, pair.y, (word & 1u) != 0u));
}

fn cells() -> vec2f {
    return vec2f(header.xy - 1u);
}

fn cells_per_unit() -> f32 {
    return max(cells().x, cells().y);
}

// How far a ray is above a cell at a point within it.
fn clearance(point: vec3f, corners: vec4f) -> f32 {
    let sides = mix(corners.xz, corners.yw, point.x);
    return point.z - mix(sides.x, sides.y, point.y);
}

// Points are in cells from the grid's corner, with the world's z. The triangle of a hit is 1 on the base.
fn trace(way: vec3f) -> Hit {
    let to_grid = vec3f(vec2f(cells_per_unit()), 1.0);
    let direction = way * to_grid;
    let per_unit = reciprocal(direction);
    let eye = rays.eye * to_grid + vec3f(0.5 * cells(), 0.0);
    let span = through_box(eye, per_unit, vec3f(0.0, 0.0, -BASE_DEPTH), vec3f(cells(), rays.height_scale + 1e-4));
    // From where the ray enters, distances stay small however far the eye is.
    let origin = eye + span.x * direction;
    let forwards = per_unit.xy > vec2f(0.0);
    // A point on a cell's edge counts as in the cell ahead, whatever it is rounded to.
    let nudge = select(vec2f(-1.0), vec2f(1.0), forwards) * cells_per_unit() * 5e-7;
    var best = Hit(MISS, vec3f(0.0, 0.0, 1.0), 0u, vec3f(0.0));
    var travelled = 0.0;
    var level = header.z;
    var is_over = span.x > span.y;
    loop {
        // Past the blocks that the ray clears, down to a cell.
        var cell: vec2u;
        var exit: f32;
        var next_level: u32;
        loop {
            let point = origin + travelled * direction;
            cell = vec2u(clamp(point.xy + nudge, vec2f(0.0), cells() - 0.5)) >> vec2u(level);
            let exits = (vec2f((cell + vec2u(forwards)) << vec2u(level)) - origin.xy) * per_unit.xy;
            exit = min(max(min(exits.x, exits.y), travelled + 1e-6), span.y - span.x);
            let leaves_parent = (select(cell.y, cell.x, exits.x < exits.y) & 1u) == u32(select(forwards.y, forwards.x, exits.x < exits.y));
            next_level = min(level + u32(leaves_parent), header.z);
            if level == 0u || is_over {
                break;
            }
            let side = header.z - level;
            let top = rays.height_scale * float_at(header.w + (0x55555555u & ((1u << (2u * side)) - 1u)) + (cell.y << side) + cell.x);
            if min(point.z, origin.z + exit * direction.z) <= top {
                travelled = max(travelled, min((top + 1e-5 - origin.z) * per_unit.z, exit) * f32(point.z > top));
                level -= 1u;
            } else {
                travelled = exit;
                level = next_level;
                is_over = exit >= span.y - span.x;
            }
        }
        // Along a ray, the clearance over a bilinear cell is a parabola.
        let first = 4u + cell.y * header.x + cell.x;
        let corners = rays.height_scale * vec4f(float_at(first), float_at(first + 1u), float_at(first + header.x), float_at(first + header.x + 1u));
        let start = origin + travelled * direction - vec3f(vec2f(cell), 0.0);
        let chord = (exit - travelled) * direction;
        let above = vec3f(clearance(start, corners), clearance(start + 0.5 * chord, corners), clearance(start + chord, corners));
        let rate = dot(above, vec3f(-3.0, 4.0, -1.0));
        let discriminant = rate * rate - 4.0 * dot(above, vec3f(2.0, -4.0, 2.0)) * above.x;
        let root = 2.0 * above.x / max(sqrt(max(discriminant, 0.0)) - rate, 1e-20);
        if !is_over && (min(above.x, above.z) <= 0.0 || (discriminant >= 0.0 && root <= 1.0)) {
            let is_base = travelled == 0.0 && above.x < 0.0;
            best = Hit(span.x + mix(travelled, exit, saturate(root)), vec3f(0.0, 0.0, select(1.0, -1.0, is_base)), u32(is_base), vec3f(0.0));
        }
        travelled = exit;
        level = next_level;
        if is_over || best.distance < MISS || exit >= span.y - span.x {
            break;
        }
    }
    return best;
}

// The ground around a point, averaged over a width.
fn ground_at(point: vec2f, width: f32) -> vec3f {
    let uv = (point * cells_per_unit() + 0.5 * cells() + 0.5) / vec2f(header.xy);
    return rays.height_scale * textureSampleLevel(ground, clamped, uv, log2(width * cells_per_unit())).xyz;
}

// A soft shadow, from the least angle by which the way to the sun clears the ground.
fn sunlight(point: vec3f) -> f32 {
    var least = 1.0;
    var reach = max(0.003, 1.0 / cells_per_unit());
    loop {
        let ahead = point + reach * u.to_light;
        if all(abs(ahead.xy) * cells_per_unit() < 0.5 * cells()) {
            least = min(least, (ahead.z - ground_at(ahead.xy, 0.1 * reach).x) / reach);
        }
        reach *= 1.3;
        if reach > 0.5 {
            break;
        }
    }
    return smoothstep(-0.1, 0.015, least);
}

fn locate(ray: vec3f, hit: Hit) -> Location {
    let point = rays.eye + hit.distance * normalize(ray);
    let normal = normalize(vec3f(-ground_at(point.xy, hit.distance * length(rays.to_ray[1]) * u.footprint).yz, 1.0));
    var location = on_surface(ray, hit.distance, normal, normal);
    location.mapping = mapped(location, location.point[0].xy + u.world_origin, mat2x3f(1.0, 0.0, 0.0, 0.0, 1.0, 0.0));
    if OUTPUT == OUTPUT_LIT {
        location.sun = sunlight(point);
        // A point below the ground around it sees less of the sky.
        location.sky = 1.0 - 0.5 * saturate(150.0 * (ground_at(point.xy, 0.03).x - point.z));
        location.haze = 1.0 - exp(-0.55 * max(hit.distance - 0.9 * rays.focus, 0.0));
    }
    if hit.triangle == 1u {
        let is_across = abs(point.x) / cells().x > abs(point.y) / cells().y;
        location.coverage = 0.0;
        location.background = BASE_COLOR * select(1.0, 0.8, is_across);
    }
    return location;
}
