// One directional light and a flat sky on a dielectric or a metal. Vectors have z up from the plane, and
// colours are linear light.

const LIGHTING_PI = 3.14159265;
// The reflectance of a common dielectric, head on.
const LIGHTING_F0 = 0.04;
// Together these show a flat, white surface as about white under a light 35 degrees up.
const LIGHTING_SUN = vec3f(1.32, 1.26, 1.14);
const LIGHTING_SKY = vec3f(0.22, 0.25, 0.31);

// The GGX distribution (Walter et al. 2007) times height-correlated Smith visibility (Heitz 2014).
fn lighting_ggx(normal_half: f32, normal_light: f32, normal_eye: f32, roughness: f32) -> f32 {
    // Below this a highlight is narrower than a pixel, and only sparkles.
    let alpha = max(roughness * roughness, 0.01);
    let alpha2 = alpha * alpha;
    let spread = normal_half * normal_half * (alpha2 - 1.0) + 1.0;
    let towards_light = normal_eye * sqrt(mix(normal_light * normal_light, 1.0, alpha2));
    let towards_eye = normal_light * sqrt(mix(normal_eye * normal_eye, 1.0, alpha2));
    return alpha2 / (LIGHTING_PI * spread * spread) * 0.5 / (towards_light + towards_eye);
}

fn lighting_shade_pbr(albedo: vec3f, normal: vec3f, roughness: f32, occlusion: f32, metalness: f32, to_light: vec3f, to_eye: vec3f) -> vec3f {
    let halfway = normalize(to_light + to_eye);
    let normal_light = saturate(dot(normal, to_light));
    let normal_eye = max(dot(normal, to_eye), 1e-3);
    let grazing = saturate(1.0 - dot(halfway, to_eye));
    let fresnel = mix(mix(vec3f(LIGHTING_F0), albedo, metalness), vec3f(1.0), grazing * grazing * grazing * grazing * grazing);
    let highlight = LIGHTING_PI * fresnel * lighting_ggx(saturate(dot(normal, halfway)), normal_light, normal_eye, roughness);
    // A crevice is also partly hidden from the sun.
    let sun = LIGHTING_SUN * normal_light * mix(occlusion, 1.0, 0.6);
    // A metal mirrors the flat sky as much as a dielectric of its colour scatters it.
    return (albedo * (1.0 - fresnel) * (1.0 - metalness) + highlight) * sun + albedo * LIGHTING_SKY * occlusion;
}

// The same for a dielectric.
fn lighting_shade(albedo: vec3f, normal: vec3f, roughness: f32, occlusion: f32, to_light: vec3f, to_eye: vec3f) -> vec3f {
    return lighting_shade_pbr(albedo, normal, roughness, occlusion, 0.0, to_light, to_eye);
}
