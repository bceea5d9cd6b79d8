// The texture itself, seen from straight above.

@group(0) @binding(0) var<uniform> position_from_pixel: mat3x3f;

fn surface_at(pixel: vec2f, part: u32) -> Surface {
    let position = (position_from_pixel * vec3f(pixel, 1.0)).xy;
    return level_ground(position, position_from_pixel[0].xy, position_from_pixel[1].xy);
}
