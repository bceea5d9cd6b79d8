// The shares of the sun's light and of the sky's that reach a terrain's two hits in each pixel.

// A soft shadow, from the smallest angle by which the way to the sun clears the ground.
fn sunlight(point: vec3f) -> f32 {
    var min_clearance = 1.0;
    var reach = max(0.003, 1.0 / cells_per_unit());
    loop {
        let ahead = point + reach * rays.to_light;
        if all(abs(ahead.xy) * cells_per_unit() < 0.5 * grid_cells()) {
            min_clearance = min(min_clearance, (ahead.z - ground_at(ahead.xy, 0.1 * reach).x) / reach);
        }
        reach *= 1.3;
        if reach > 0.5 {
            break;
        }
    }
    return smoothstep(-0.1, 0.015, min_clearance);
}

fn daylight_at(pixel: vec2f, hit: Hit) -> u32 {
    let point = rays.eye + hit.distance * normalize(ray_through(pixel, hit.sample_index));
    // A point below the ground around it sees less of the sky.
    let sky = 1.0 - 0.5 * saturate(150.0 * (ground_at(point.xy, 0.03).x - point.z));
    return pack2x16unorm(vec2f(sunlight(point), sky));
}

@fragment
fn write_daylight(fragment: Fragment) -> @location(0) vec2u {
    let pixel = fragment.pixel.xy + rays.tile_corner;
    var packed = vec2u(0u);
    var part = 0u;
    loop {
        let hit = hit_at(pixel, part);
        if hit.distance < MISS {
            packed = select(packed, vec2u(daylight_at(pixel, hit)), vec2u(part) == vec2u(0u, 1u));
        }
        part++;
        if part == 2u || hit.sample_count == rays.samples {
            break;
        }
    }
    return packed;
}
