// Overlap, which is ghosting: how evenly the detail of two sources shows at once, from 0 to 1.
//
// The steps to the right and downwards in a 3x3 window of the displayed blend are fitted as a times
// one unblended source's plus b times another's. The overlap is 2 min(a, b) / (a + b).

// One layer in one cell of one mapping, with its weight in a wide blend.
struct Source {
    mapping: Mapping,
    cell: LapblendCell,
    // 1 in the layer's lane.
    layer: vec4f,
    weight: f32,
}

fn lane_of_largest(values: vec4f) -> vec4f {
    let top = max(max(values.x, values.y), max(values.z, values.w));
    return vec4f(vec4u(0u, 1u, 2u, 3u) == vec4u(select(select(select(3u, 2u, values.z == top), 1u, values.y == top), 0u, values.x == top)));
}

// The two weightiest sources of a mapping that has this share.
fn leading_sources(mapping: Mapping, share: f32) -> array<Source, 2> {
    begin_lookups(mapping);
    if MASK_IS_PROJECTED {
        mask_position = position;
    }
    begin_weights();
    // Level 2 reaches every window that a hard cut runs through.
    var weights = weights_at(max(u.levels, 2u));
    if SOFT {
        weights.layers = weights_in(fields);
    }
    if HEX {
        weights.cells = select(weights.cells, triangle.barycentrics, u.barycentric > 0.5);
    }
    let first = lane_of_largest(weights.layers);
    let second = lane_of_largest(weights.layers - 2.0 * first);
    let in_first_cell = share * weights.cells.x;
    let leader = Source(mapping, cell_in(0u), first, dot(weights.layers, first) * in_first_cell);
    let next_cell = Source(mapping, cell_in(1u), first, dot(weights.layers, first) * share * weights.cells.y);
    let next_layer = Source(mapping, leader.cell, second, dot(weights.layers, second) * in_first_cell);
    if next_cell.weight > next_layer.weight {
        return array(leader, next_cell);
    }
    return array(leader, next_layer);
}

// A source alone, as it would be displayed this many pixels away.
fn unblended(source: Source, location: Location, offset: vec2f) -> vec3f {
    begin_lookups(source.mapping);
    var cell = source.cell;
    cell.position += lapblend_unturned(mat2x2f(source.mapping.along_x, source.mapping.along_y) * offset, cell.placement.turn);
    var sum = Material();
    add_layers(&sum, cell, footprint.lod, source.layer);
    return shown(as_layer(sum, source.layer, cell), location).rgb;
}

fn overlap(location: Location) -> f32 {
    begin_lookups(location.mapping);
    mask_position = position;
    var sources: array<Source, 2>;
    if TRIPLANAR {
        begin_shares(location);
        let first = lane_of_largest(vec4f(shares, -3.0)).xyz;
        let second = lane_of_largest(vec4f(shares - 2.0 * first, -3.0)).xyz;
        let next = leading_sources(projected(location, u32(dot(second, vec3f(0.0, 1.0, 2.0)))), dot(shares, second));
        sources = leading_sources(projected(location, u32(dot(first, vec3f(0.0, 1.0, 2.0)))), dot(shares, first));
        if next[0].weight > sources[1].weight {
            sources[1] = next[0];
        }
    } else {
        sources = leading_sources(location.mapping, 1.0);
    }
    // The window's steps take in 4x4 pixels. Each has a column for the blend and for both sources.
    var products = mat3x3f();
    var before = array<mat3x3f, 4>();
    var pixel = 0u;
    loop {
        let place = vec2u(pixel % 4u, pixel / 4u);
        let offset = (vec2f(place) - 1.0) * u.footprint;
        var moved = location;
        moved.mapping.position += mat2x2f(location.mapping.along_x, location.mapping.along_y) * offset;
        moved.point[0] += location.point * vec3f(0.0, offset);
        let here = mat3x3f(shown(blend_at(moved), location).rgb, unblended(sources[0], location, offset), unblended(sources[1], location, offset));
        if place.x > 0u && place.y < 3u {
            products += transpose(here - before[0]) * (here - before[0]);
        }
        if place.y > 0u && place.x < 3u {
            products += transpose(here - before[3]) * (here - before[3]);
        }
        before = array(here, before[0], before[1], before[2]);
        pixel += 1u;
        if pixel == 16u || !(sources[1].weight > 0.0) {
            break;
        }
    }
    // The least-squares fit, less the determinant that a and b share. Sources that are flat or alike have none.
    let fit = max(vec2f(products[0].y * products[2].z - products[0].z * products[1].z, products[0].z * products[1].y - products[0].y * products[1].z), vec2f(0.0));
    let is_determined = products[1].z * products[1].z < 0.9999 * products[1].y * products[2].z && min(products[1].y, products[2].z) > 1e-7;
    return select(0.0, 2.0 * min(fit.x, fit.y) / (fit.x + fit.y), is_determined && fit.x + fit.y > 0.0);
}
