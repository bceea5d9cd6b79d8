// The material on a mesh. Triplanar mapping follows the mesh's own space, so the layers move with it.
shader_type spatial;
render_mode cull_disabled;

#include "material.gdshaderinc"

varying vec3 local_position;
varying vec3 local_normal;

void vertex() {
    local_position = VERTEX;
    local_normal = NORMAL;
}

void fragment() {
    LapblendMaterial blended = lapblend_material(UV, local_position, FRONT_FACING ? local_normal : -local_normal, COLOR);
    ALBEDO = blended.color.rgb;
    NORMAL = normalize(mat3(VIEW_MATRIX) * (MODEL_NORMAL_MATRIX * blended.normal));
    ROUGHNESS = blended.roughness;
    METALLIC = blended.metalness;
    AO = blended.occlusion;
    // A crevice is also partly hidden from the sun.
    AO_LIGHT_AFFECT = 0.4;
}
