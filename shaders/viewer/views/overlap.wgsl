// Overlap, which is ghosting: how evenly the detail of two sources shows at once, from 0 to 1.
//
// The steps to the right and downwards in a 3x3 window of the displayed blend are fitted as a times
// one unblended source's plus b times another's. The overlap is 2 min(a, b) / (a + b).

// One layer in one cell of one projection, with its weight in a wide blend.
struct Candidate {
    mapping: Mapping,
    projection: Projection,
    cell: u32,
    layer: u32,
    weight: f32,
}

// The two heaviest sources of a slot.
fn leaders_in(surface: Surface, pixel: Pixel, index: u32) -> array<Candidate, 2> {
    let projection = slot_at(pixel, index).projection;
    // Level 2 reaches every window that a hard cut runs through.
    let level = mask_level(max(uniforms.levels, 2u), projection.footprint.lod);
    var layers = weights_in_texel(projection.mask);
    if MASK != MASK_SOFT {
        layers = layer_weights(projection, level);
    }
    var cells = projection.cells.triangle.barycentrics;
    var shares = pixel.wide_shares;
    if !READS_WIDE {
        cells = cell_weights(projection.cells, level);
        shares = shares_at(pixel, pixel.levels);
    }
    let share = lapblend_of_cell(shares, index);
    let mapping = mapping_of_axis(surface, projection.axis);
    let first = index_of_largest(layers);
    let second = index_of_largest(layers - 2.0 * layer_lane(first));
    let in_next_cell = Candidate(mapping, projection, 1u, first, of_layer(layers, first) * share * cell_share(first, cells, 1u));
    var runner_up = Candidate(mapping, projection, 0u, second, of_layer(layers, second) * share * cell_share(second, cells, 0u));
    if in_next_cell.weight > runner_up.weight {
        runner_up = in_next_cell;
    }
    let leader = Candidate(mapping, projection, 0u, first, of_layer(layers, first) * share * cell_share(first, cells, 0u));
    return array(leader, runner_up);
}

// 3 times a source's layer, plus the class of its hex cell.
fn number_of_candidate(source: Candidate) -> f32 {
    let class_number = dot(cell_class(source.projection.cells, source.cell), vec3f(0.0, 1.0, 2.0));
    return 3.0 * f32(source.layer) + select(0.0, class_number, is_hex(source.layer));
}

// The sources that `src/measure/overlap.rs` fits a flat picture to, and the weight of the second.
fn leading_pair(surface: Surface) -> vec4f {
    let sources = leaders_in(surface, pixel_on(surface), 0u);
    return vec4f(number_of_candidate(sources[0]), number_of_candidate(sources[1]), sources[1].weight, 1.0);
}

// A source alone, as it would be displayed this many pixels away.
fn unblended(surface: Surface, pixel: Pixel, source: Candidate, offset: vec2f) -> vec3f {
    let projection = source.projection;
    var cell = cell_of(projection.cells, Source(0u, source.cell, source.layer));
    cell.position += lapblend_unturned(mat2x2f(source.mapping.along_x, source.mapping.along_y) * offset, cell.placement.turn);
    let tap = Tap(projection.footprint, projection.footprint.lod, 0.0);
    var material = look_up_layer(source.layer, cell, projection.frame, tap, false);
    if GAUSSIANISED {
        let normal = normal_through_table(material.normal, source.layer, layer_point(source.layer, cell), projection);
        material.provenance.layers = layer_lane(source.layer);
        material = from_gaussian(pixel, material);
        material.normal = normal;
    }
    return displayed(view_of(surface, pixel, material, 0.0)).rgb;
}

fn blended(surface: Surface, offset: vec2f) -> vec3f {
    var moved = surface;
    moved.mapping.position += mat2x2f(surface.mapping.along_x, surface.mapping.along_y) * offset;
    moved.point += mat2x3f(surface.point_along_x, surface.point_along_y) * offset;
    let pixel = pixel_on(moved);
    return displayed(view_of(surface, pixel, blend(pixel), 0.0)).rgb;
}

fn overlap(surface: Surface) -> f32 {
    let pixel = pixel_on(surface);
    var sources = leaders_in(surface, pixel, 0u);
    if TRIPLANAR {
        let next = leaders_in(surface, pixel, 1u)[0];
        if pixel.slot_count > 1u && next.weight > sources[1].weight {
            sources[1] = next;
        }
    }
    // The window's steps take in 4x4 pixels. Each has a column for the blend and for both sources.
    var products = mat3x3f();
    var before = array<mat3x3f, 4>();
    var index = 0u;
    loop {
        let place = vec2u(index % 4u, index / 4u);
        let offset = (vec2f(place) - 1.0) * uniforms.footprint_scale;
        let here = mat3x3f(
            blended(surface, offset),
            unblended(surface, pixel, sources[0], offset),
            unblended(surface, pixel, sources[1], offset),
        );
        if place.x > 0u && place.y < 3u {
            products += transpose(here - before[0]) * (here - before[0]);
        }
        if place.y > 0u && place.x < 3u {
            products += transpose(here - before[3]) * (here - before[3]);
        }
        before = array(here, before[0], before[1], before[2]);
        index++;
        if index == 16u || !(sources[1].weight > 0.0) {
            break;
        }
    }
    // The least-squares fit, without the determinant that a and b share. Sources that are flat or alike have no fit.
    let with_blend = products[0].yz;
    let squares = vec2f(products[1].y, products[2].z);
    let between = products[1].z;
    let fit = max(with_blend * squares.yx - with_blend.yx * between, vec2f(0.0));
    let is_determined = between * between < 0.9999 * squares.x * squares.y && min(squares.x, squares.y) > 1e-7;
    return select(0.0, 2.0 * min(fit.x, fit.y) / (fit.x + fit.y), is_determined && fit.x + fit.y > 0.0);
}
