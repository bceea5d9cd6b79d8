// A terrain, mapped from above.

// What `visibility/daylight.wgsl` wrote, if the view is lit.
@group(0) @binding(1) var daylight: texture_2d<u32>;

// The sRGB colour of the block that the terrain rests on.
const BASE_COLOR = vec3f(0.33, 0.30, 0.28);

fn surface_at(pixel: vec2f, part: u32) -> Surface {
    let hit = hit_at(pixel, part);
    var surface = surface_of_hit(pixel, hit, hit.normal);
    surface.mapping = mapping_along(surface, surface.point.xy + uniforms.world_origin, mat2x3f(1.0, 0.0, 0.0, 0.0, 1.0, 0.0));
    if OUTPUT == OUTPUT_LIT {
        let both = textureLoad(daylight, vec2i(pixel - rays.tile_corner), 0);
        let sun_and_sky = unpack2x16unorm(select(both.y, both.x, part == 0u));
        surface.sun = sun_and_sky.x;
        surface.sky = sun_and_sky.y;
        surface.haze = 1.0 - exp(-0.55 * max(hit.distance - 0.9 * rays.focus, 0.0));
    }
    if hit.triangle == TERRAIN_BASE {
        surface.coverage = 0.0;
        surface.background = BASE_COLOR * (1.0 - 0.2 * abs(hit.normal.x));
    }
    return surface;
}
