// Casts rays at a height field of bilinear cells, through a pyramid of its greatest heights (Tevs et al. 2008).

// The depth of the block that the terrain rests on.
const BASE_DEPTH = 0.015;

fn float_at(index: u32) -> f32 {
    let texel = geometry_texel(index >> 2u);
    let pair = select(texel.xy, texel.zw, (index & 2u) != 0u);
    return bitcast<f32>(select(pair.x, pair.y, (index & 1u) != 0u));
}

// The distances at which a ray enters and leaves a box. The ray misses if the first is the greater.
fn through_box(origin: vec3f, per_unit: vec3f, box_min: vec3f, box_max: vec3f) -> vec2f {
    let near = min((box_min - origin) * per_unit, (box_max - origin) * per_unit);
    let far = max((box_min - origin) * per_unit, (box_max - origin) * per_unit);
    return vec2f(max(max(near.x, near.y), max(near.z, 0.0)), min(min(far.x, far.y), far.z));
}

// How far a point is above the cell that it is over.
fn clearance(point: vec3f, corners: vec4f) -> f32 {
    let sides = mix(corners.xz, corners.yw, point.x);
    return point.z - mix(sides.x, sides.y, point.y);
}

// Points are in cells from the grid's corner, with the world's z.
fn trace(pixel: vec2f, sample_index: u32) -> Hit {
    let header = geometry_texel(0u);
    let row_length = header.x;
    let top_level = header.z;
    let first_block = header.w;
    let cells = grid_cells();
    let height_scale = rays.height_scale;
    let grid_scale = vec3f(vec2f(cells_per_unit()), 1.0);
    let direction = normalize(ray_through(pixel, sample_index)) * grid_scale;
    // This stays finite for a ray along an axis.
    let per_unit = 1.0 / select(direction, vec3f(1e-12), abs(direction) < vec3f(1e-12));
    let eye = rays.eye * grid_scale + vec3f(0.5 * cells, 0.0);
    let span = through_box(eye, per_unit, vec3f(0.0, 0.0, -BASE_DEPTH), vec3f(cells, height_scale + 1e-4));
    // Distances are taken from where the ray enters the box, so they stay small however far away the eye is.
    let origin = eye + span.x * direction;
    let forwards = per_unit.xy > vec2f(0.0);
    // A point on a cell's edge counts as in the cell ahead, whatever it is rounded to.
    let nudge = select(vec2f(-1.0), vec2f(1.0), forwards) * cells_per_unit() * 5e-7;
    var hit = missed();
    var travelled = 0.0;
    var level = top_level;
    var is_over = span.x > span.y;
    loop {
        // Steps past the blocks that the ray clears, and down to a cell.
        var cell: vec2u;
        var exit: f32;
        var next_level: u32;
        loop {
            let point = origin + travelled * direction;
            cell = vec2u(clamp(point.xy + nudge, vec2f(0.0), cells - 0.5)) >> vec2u(level);
            let exits = (vec2f((cell + vec2u(forwards)) << vec2u(level)) - origin.xy) * per_unit.xy;
            exit = min(max(min(exits.x, exits.y), travelled + 1e-6), span.y - span.x);
            let is_at_parents_edge = (cell & vec2u(1u)) == vec2u(forwards);
            let leaves_parent = select(is_at_parents_edge.y, is_at_parents_edge.x, exits.x < exits.y);
            next_level = min(level + u32(leaves_parent), top_level);
            if level == 0u || is_over {
                break;
            }
            let side = top_level - level;
            let blocks_above = 0x55555555u & ((1u << (2u * side)) - 1u);
            let top = height_scale * float_at(first_block + blocks_above + (cell.y << side) + cell.x);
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
        let first = 4u + cell.y * row_length + cell.x;
        let below = first + row_length;
        let corners = height_scale * vec4f(float_at(first), float_at(first + 1u), float_at(below), float_at(below + 1u));
        let start = origin + travelled * direction - vec3f(vec2f(cell), 0.0);
        let chord = (exit - travelled) * direction;
        let above = vec3f(clearance(start, corners), clearance(start + 0.5 * chord, corners), clearance(start + chord, corners));
        let rate = dot(above, vec3f(-3.0, 4.0, -1.0));
        let discriminant = rate * rate - 4.0 * dot(above, vec3f(2.0, -4.0, 2.0)) * above.x;
        let root = 2.0 * above.x / max(sqrt(max(discriminant, 0.0)) - rate, 1e-20);
        if !is_over && (min(above.x, above.z) <= 0.0 || (discriminant >= 0.0 && root <= 1.0)) {
            hit.distance = span.x + mix(travelled, exit, saturate(root));
            // The facet of the ground is taken as level, and the base gets the opposite one, which sets the two apart.
            if travelled == 0.0 && above.x < 0.0 {
                hit.facet.z = -1.0;
                hit.triangle = TERRAIN_BASE;
            }
        }
        travelled = exit;
        level = next_level;
        if is_over || hit.distance < MISS || exit >= span.y - span.x {
            break;
        }
    }
    return hit;
}

fn shading_normal(point: vec3f, hit: Hit) -> vec3f {
    if hit.triangle == TERRAIN_BASE {
        let is_across = abs(point.x) / grid_cells().x > abs(point.y) / grid_cells().y;
        return select(vec3f(0.0, 1.0, 0.0), vec3f(1.0, 0.0, 0.0), is_across);
    }
    let pixel_width = hit.distance * length(rays.ray_from_pixel[1]) * rays.footprint_scale;
    return normalize(vec3f(-ground_at(point.xy, pixel_width).yz, 1.0));
}
