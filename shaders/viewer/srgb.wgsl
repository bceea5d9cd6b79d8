// The sRGB transfer curve.

fn linear_to_srgb(light: vec3f) -> vec3f {
    return select(1.055 * pow(max(light, vec3f(1e-6)), vec3f(1.0 / 2.4)) - 0.055, 12.92 * light, light <= vec3f(0.0031308));
}

fn srgb_to_linear(encoded: vec3f) -> vec3f {
    return select(pow((max(encoded, vec3f(0.0)) + 0.055) / 1.055, vec3f(2.4)), encoded / 12.92, encoded <= vec3f(0.04045));
}
