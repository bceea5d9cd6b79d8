// Blends a pixel under its one mapping, or under each of three projections.
//
// A method's `blend` sees one projection at a time. Its `mix_projections` then joins the results.

// The weight of each projection, with y up as in lapblend.wgsl. A method that weighs them afresh notes that here.
var<private> shares: vec3f = vec3f(0.0, 1.0, 0.0);
var<private> projection: u32;
var<private> projection_leads: vec4f;

// The mapping whose position has these gradients in the world, as its columns.
fn mapped(location: Location, position: vec2f, axes: mat2x3f) -> Mapping {
    let across = (axes[0] * location.to_world).xy;
    let turn = select(vec2f(1.0, 0.0), normalize(across), dot(across, across) > 1e-20);
    let is_mirrored = dot(vec2f(-turn.y, turn.x), (axes[1] * location.to_world).xy) < 0.0;
    return Mapping(position, location.point[1] * axes, location.point[2] * axes, mat2x2f(turn, vec2f(-turn.y, turn.x) * select(1.0, -1.0, is_mirrored)));
}

fn projected(location: Location, axis: u32) -> Mapping {
    let y_up = lapblend_projection(axis, location.to_world[2].xzy);
    let axes = mat2x3f(y_up[0].xzy, y_up[1].xzy);
    // The sides are shifted, or neighbouring projections would mirror each other along their seam.
    return mapped(location, location.point[0] * axes + u.world_origin + (f32(axis) - 1.0) * vec2f(389.0, 613.0), axes);
}

// The current projection's weight at a mask level.
fn projection_share(level: f32) -> f32 {
    if !TRIPLANAR {
        return 1.0;
    }
    return lapblend_of_cell(lapblend_triplanar_weights(projection_leads, level, u.levels), projection);
}

fn weighted_projections(found: array<Material, 3>) -> Material {
    return found[0] * shares.x + found[1] * shares.y + found[2] * shares.z;
}

fn begin_shares(location: Location) {
    let normal = location.to_world[2].xzy;
    var alphas = lapblend_triplanar_alphas(normal);
    if TRIPLANAR_WHERE_STEEP {
        // The sides come in between slopes of 35 and 52 degrees.
        alphas *= vec2f(1.0 - smoothstep(0.62, 0.82, normal.y), 1.0).xyx;
        alphas /= alphas.x + alphas.y + alphas.z;
    }
    shares = alphas;
    if WALKS || PROJECTS_SHARPLY {
        projection_leads = lapblend_triplanar_leads(alphas, location.point[0].xzy);
        let lod = lapblend_lod(vec2f(u.footprint * length(location.point[1]), 0.0), vec2f(u.footprint * length(location.point[2]), 0.0));
        shares = lapblend_triplanar_weights(projection_leads, lapblend_mask_level(select(u.linear_step, u.levels, WALKS), lod, blend_settings()), u.levels);
    }
}

fn blend_at(location: Location) -> Material {
    begin_lookups(location.mapping);
    mask_position = position;
    if !TRIPLANAR {
        begin_weights();
        return blend();
    }
    begin_shares(location);
    var found: array<Material, 3>;
    var layers = vec4f(0.0);
    // The weightiest comes last, so that the views of λ and of the cells are its own.
    var to_do = select(vec3f(2.0), shares, shares > vec3f(0.0));
    loop {
        projection = select(select(2u, 1u, to_do.y <= to_do.z), 0u, to_do.x <= min(to_do.y, to_do.z));
        begin_lookups(projected(location, projection));
        if MASK_IS_PROJECTED {
            mask_position = position;
        }
        begin_weights();
        let one = blend();
        if projection == 0u {
            found[0] = one;
        } else if projection == 1u {
            found[1] = one;
        } else {
            found[2] = one;
        }
        if lapblend_of_cell(shares, projection) > 0.0 {
            layers += used.layers * lapblend_of_cell(shares, projection);
        }
        to_do = select(to_do, vec3f(2.0), vec3u(projection) == vec3u(0u, 1u, 2u));
        if all(to_do > vec3f(1.5)) {
            break;
        }
    }
    used.layers = layers;
    return mix_projections(found);
}
