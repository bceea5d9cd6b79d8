// The texture itself, seen from straight above.

// From a pixel to its position.
@group(0) @binding(1) var<uniform> to_position: mat3x3f;

fn color_at(fragment: Fragment) -> vec4f {
    u = uniforms;
    let position = (to_position * vec3f(fragment.pixel.xy + u.first_pixel, 1.0)).xy;
    return color_of(on_level_ground(position, to_position[0].xy, to_position[1].xy, vec3f(0.0, 0.0, 1.0), 1.0, vec3f(0.0)));
}
