// A vertex stage that covers the target with one triangle.

struct Fragment {
    @builtin(position) pixel: vec4f,
}

@vertex
fn cover_target(@builtin(vertex_index) index: u32) -> Fragment {
    return Fragment(vec4f(f32(index & 1u) * 4.0 - 1.0, f32(index >> 1u) * 4.0 - 1.0, 0.0, 1.0));
}
