// What a source holds at a point, and what a method returns.

struct Material {
    // In the space of the blend, with alpha.
    color: vec4f,
    // In the surface's tangent frame. It is normalised only once, after the blend.
    normal: vec3f,
    roughness: f32,
    occlusion: f32,
    height: f32,
    metalness: f32,
    // A lookup has 1 for its own source here. Since `add` sums this too, a blend knows the weights that made it.
    provenance: Provenance,
}

struct Provenance {
    layers: vec4f,
    // Hex cells fall into three classes, such that no two neighbours share one.
    cell_classes: vec3f,
    // By axis.
    projections: vec3f,
}

// sum + factor * material
fn add(sum: Material, material: Material, factor: f32) -> Material {
    return Material(
        sum.color + factor * material.color,
        sum.normal + factor * material.normal,
        sum.roughness + factor * material.roughness,
        sum.occlusion + factor * material.occlusion,
        sum.height + factor * material.height,
        sum.metalness + factor * material.metalness,
        Provenance(
            sum.provenance.layers + factor * material.provenance.layers,
            sum.provenance.cell_classes + factor * material.provenance.cell_classes,
            sum.provenance.projections + factor * material.provenance.projections,
        ),
    );
}

fn scale(material: Material, factor: f32) -> Material {
    return add(Material(), material, factor);
}

// Rec. 601.
fn luma(material: Material) -> f32 {
    return dot(material.color.rgb, vec3f(0.299, 0.587, 0.114));
}

// A material with the grey maps of a texel of a surface texture.
fn with_grey_maps(material: Material, texel: vec4f) -> Material {
    var changed = material;
    changed.roughness = texel[CHANNEL_ROUGHNESS];
    changed.occlusion = texel[CHANNEL_OCCLUSION];
    changed.height = texel[CHANNEL_HEIGHT];
    changed.metalness = texel[CHANNEL_METALNESS];
    return changed;
}

// A material's grey maps, as a surface texture has them.
fn grey_maps_of(material: Material) -> vec4f {
    var texel: vec4f;
    texel[CHANNEL_ROUGHNESS] = material.roughness;
    texel[CHANNEL_OCCLUSION] = material.occlusion;
    texel[CHANNEL_HEIGHT] = material.height;
    texel[CHANNEL_METALNESS] = material.metalness;
    return texel;
}
