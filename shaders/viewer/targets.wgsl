// The fragment entry points, for any shader that defines `fn color_at(fragment: Fragment) -> vec4f`.

@fragment
fn draw_bytes(fragment: Fragment) -> @location(0) vec4f {
    return color_at(fragment);
}

// Floats go to an integer target as their bits: not every adapter can draw to a float one.
@fragment
fn draw_floats(fragment: Fragment) -> @location(0) vec4u {
    return bitcast<vec4u>(color_at(fragment));
}
