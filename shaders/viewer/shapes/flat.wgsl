// The texture itself, seen from straight above.

// From a pixel to its position.
@group(0) @binding(1) var<uniform> to_position: mat3x3f;

fn locate(fragment: Fragment) -> Location {
    let position = (to_position * vec3f(fragment.pixel.xy + u.first_pixel, 1.0)).xy;
    return Location(position, to_position[0].xy, to_position[1].xy, vec3f(0.0, 0.0, 1.0), u.to_light, 1.0, vec3f(0.0));
}
