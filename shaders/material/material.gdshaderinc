// ---- The material
//
// In the fragment shader, outside any branch:
//
//     LapblendMaterial material = lapblend_material(uv, position, normal, vertex_color);
//
// `uv` runs from 0 to 1 across the mask, with v down. `position` and `normal` are the surface's, in any one space in which
// the layers should stay put, and the result's normal is in that space too. Y is up unless `mapping_z_up` is set.

group_uniforms texture;
/** How often the layers repeat across the UVs' unit square, which the mask spans. */
uniform vec2 texture_repeats = vec2(1.0);
/** Where the layers start, in repeats. */
uniform vec2 texture_offset = vec2(0.0);
/** Keeps the layers sharp at grazing angles. It must be no more than the samplers allow. */
uniform float texture_anisotropy : hint_range(1, 16) = 4;
group_uniforms mapping;
/** How the layers lie on the surface. */
uniform int mapping_mode : hint_enum("UVs", "Triplanar where steep", "Triplanar") = 0;
/** For triplanar mapping, the side of one repeat, in the units of the position. */
uniform float mapping_size : hint_range(0.01, 100) = 2;
/** The position and the normal have z up, as in Unreal and Blender. Otherwise y is up. */
uniform bool mapping_z_up = false;
group_uniforms blend;
/** How many of the layers are in use. */
uniform int blend_layers : hint_range(1, 4) = 2;
/** The widest transition is about 2^levels texels. */
uniform int blend_levels : hint_range(0, 8) = 4;
/** Approximates the blend in fewer lookups. It has no effect under a sharp mask. */
uniform bool blend_two_band = false;
/** Uses every other level, for fewer lookups and a little more ghosting. */
uniform bool blend_skip_levels = false;
/** Blurs the mask of every band by this many more levels. */
uniform float blend_bias : hint_range(0, 4) = 0;
/** Blends the square root of colour, which all but ends dark halos. */
uniform bool blend_perceptual = true;
group_uniforms mask;
/** What chooses among the layers: red for two layers, and a channel each for more. */
uniform int mask_mode : hint_enum("Sharp mask", "Smooth field", "Splat map", "Vertex colours") = 2;
/** The value at which a smooth field is cut. */
uniform float mask_threshold : hint_range(0, 1) = 0.5;
/** The span of a smooth field's values over which the finest detail changes over. */
uniform float mask_ramp : hint_range(0.00001, 4) = 0.01;
/** Projects the mask as the layers are, for a mesh that has no UVs. */
uniform bool mask_projected = false;
group_uniforms hex;
/** The distance between the centres of hex cells, in texels. */
uniform float hex_size : hint_range(8, 8192) = 296;
/** How far hex cells are turned at random. */
uniform float hex_rotation : hint_range(0, 1) = 1;
/** Chooses another arrangement of hex cells. */
uniform int hex_seed : hint_range(0, 9999) = 0;

group_uniforms layer_1;
/** How large the layer is drawn. */
uniform float layer_1_scale : hint_range(0.01, 16) = 1;
/** How far it is turned clockwise, in degrees. */
uniform float layer_1_rotation : hint_range(-360, 360) = 0;
/** How far it is moved right, in its own widths. */
uniform float layer_1_offset_x : hint_range(-1, 1) = 0;
/** How far it is moved down, in its own heights. */
uniform float layer_1_offset_y : hint_range(-1, 1) = 0;
/** Hides its repeats by hex tiling. */
uniform bool layer_1_hex = false;
/** Under a splat map or vertex colours, how far its high ground reaches past its weight. */
uniform float layer_1_relief : hint_range(0, 2) = 0.5;
/** Under those, how gradually its colour changes over. */
uniform float layer_1_softness : hint_range(0.05, 1) = 0.25;

group_uniforms layer_2;
uniform float layer_2_scale : hint_range(0.01, 16) = 1;
uniform float layer_2_rotation : hint_range(-360, 360) = 0;
uniform float layer_2_offset_x : hint_range(-1, 1) = 0;
uniform float layer_2_offset_y : hint_range(-1, 1) = 0;
uniform bool layer_2_hex = false;
uniform float layer_2_relief : hint_range(0, 2) = 0.5;
uniform float layer_2_softness : hint_range(0.05, 1) = 0.25;

group_uniforms layer_3;
uniform float layer_3_scale : hint_range(0.01, 16) = 1;
uniform float layer_3_rotation : hint_range(-360, 360) = 0;
uniform float layer_3_offset_x : hint_range(-1, 1) = 0;
uniform float layer_3_offset_y : hint_range(-1, 1) = 0;
uniform bool layer_3_hex = false;
uniform float layer_3_relief : hint_range(0, 2) = 0.5;
uniform float layer_3_softness : hint_range(0.05, 1) = 0.25;

group_uniforms layer_4;
uniform float layer_4_scale : hint_range(0.01, 16) = 1;
uniform float layer_4_rotation : hint_range(-360, 360) = 0;
uniform float layer_4_offset_x : hint_range(-1, 1) = 0;
uniform float layer_4_offset_y : hint_range(-1, 1) = 0;
uniform bool layer_4_hex = false;
uniform float layer_4_relief : hint_range(0, 2) = 0.5;
uniform float layer_4_softness : hint_range(0.05, 1) = 0.25;

// Colour is sRGB with height in its alpha. Normals have green up. ORM is occlusion, roughness and metalness.
// All need full mip chains and trilinear filtering. The layers repeat, and the mask may clamp.
group_uniforms layer_1;
uniform sampler2D layer_1_color : source_color, filter_linear_mipmap_anisotropic, repeat_enable;
uniform sampler2D layer_1_normal : hint_normal, filter_linear_mipmap_anisotropic, repeat_enable;
uniform sampler2D layer_1_orm : filter_linear_mipmap_anisotropic, repeat_enable;
group_uniforms layer_2;
uniform sampler2D layer_2_color : source_color, filter_linear_mipmap_anisotropic, repeat_enable;
uniform sampler2D layer_2_normal : hint_normal, filter_linear_mipmap_anisotropic, repeat_enable;
uniform sampler2D layer_2_orm : filter_linear_mipmap_anisotropic, repeat_enable;
group_uniforms layer_3;
uniform sampler2D layer_3_color : source_color, filter_linear_mipmap_anisotropic, repeat_enable;
uniform sampler2D layer_3_normal : hint_normal, filter_linear_mipmap_anisotropic, repeat_enable;
uniform sampler2D layer_3_orm : filter_linear_mipmap_anisotropic, repeat_enable;
group_uniforms layer_4;
uniform sampler2D layer_4_color : source_color, filter_linear_mipmap_anisotropic, repeat_enable;
uniform sampler2D layer_4_normal : hint_normal, filter_linear_mipmap_anisotropic, repeat_enable;
uniform sampler2D layer_4_orm : filter_linear_mipmap_anisotropic, repeat_enable;
group_uniforms mask;
uniform sampler2D mask_texture : filter_linear_mipmap_anisotropic, repeat_enable;

// `size` is that of the layer's colour texture, and `texels` the densest layer's across one repeat.
LapblendLayer lapblend_material_layer(vec2 size, float texels, float scale, float degrees_clockwise, vec2 offset, bool is_hex) {
    vec2 turn = vec2(cos(radians(degrees_clockwise)), sin(radians(degrees_clockwise)));
    vec2 per_texel = vec2(1.0, size.x / size.y) / (scale * texels);
    vec4 to_uv = vec4(turn.x, -turn.y, turn.y, turn.x) * per_texel.xyxy;
    // Heights are taken to fill the range of the alpha channel, which is then six standard deviations.
    LapblendLayer layer = LapblendLayer(to_uv, (is_hex ? 0.5 : 0.0) - offset, is_hex, vec4(0.0, 0.0, 0.0, 1.0), false, -1.0, 6.0);
    return layer;
}

// The texels of the densest layer across one repeat.
float lapblend_material_texels() {
    vec4 widths = vec4(lapblend_size(layer_1_color).x, lapblend_size(layer_2_color).x, lapblend_size(layer_3_color).x, lapblend_size(layer_4_color).x);
    vec4 scales = vec4(layer_1_scale, layer_2_scale, layer_3_scale, layer_4_scale);
    vec4 densities = widths / scales * step(vec4(1.0, 2.0, 3.0, 4.0), vec4(float(blend_layers)));
    return max(densities.x, lapblend_largest_other(densities).x);
}

LapblendSetup lapblend_material_setup(float texels) {
    LapblendSetup setup;
    setup.settings = lapblend_settings(uint(blend_levels), blend_skip_levels, blend_bias, blend_perceptual);
    setup.two_band = blend_two_band;
    setup.color_only = false;
    setup.anisotropy = texture_anisotropy;
    setup.mapping = uint(mapping_mode);
    setup.layers = uint(blend_layers);
    setup.layer_1 = lapblend_material_layer(lapblend_size(layer_1_color), texels, layer_1_scale, layer_1_rotation, vec2(layer_1_offset_x, layer_1_offset_y), layer_1_hex);
    setup.layer_2 = lapblend_material_layer(lapblend_size(layer_2_color), texels, layer_2_scale, layer_2_rotation, vec2(layer_2_offset_x, layer_2_offset_y), layer_2_hex);
    setup.layer_3 = lapblend_material_layer(lapblend_size(layer_3_color), texels, layer_3_scale, layer_3_rotation, vec2(layer_3_offset_x, layer_3_offset_y), layer_3_hex);
    setup.layer_4 = lapblend_material_layer(lapblend_size(layer_4_color), texels, layer_4_scale, layer_4_rotation, vec2(layer_4_offset_x, layer_4_offset_y), layer_4_hex);
    setup.reliefs = vec4(layer_1_relief, layer_2_relief, layer_3_relief, layer_4_relief);
    setup.softnesses = vec4(layer_1_softness, layer_2_softness, layer_3_softness, layer_4_softness);
    setup.mask_kind = min(uint(mask_mode), LAPBLEND_MASK_SOFT);
    setup.mask_span = texture_repeats * texels;
    setup.mask_channels = step(vec4(1.0, 3.0, 3.0, 4.0), vec4(float(blend_layers)));
    setup.threshold = mask_threshold;
    setup.ramp = mask_ramp;
    setup.spacing = hex_size;
    setup.rotation = hex_rotation;
    setup.seed = lapblend_hex_mix_bits(uint(hex_seed) + 1u);
    return setup;
}

LapblendMaterial lapblend_material(vec2 uv, vec3 position, vec3 normal, vec4 vertex_color) {
    float texels = lapblend_material_texels();
    LapblendSetup setup = lapblend_material_setup(texels);
    vec3 place = (mapping_z_up ? position.xzy : position) * texels / mapping_size;
    vec3 outwards = normalize(mapping_z_up ? normal.xzy : normal);
    // The projections put the middle of a repeat at the origin.
    vec2 size = lapblend_size(layer_1_color);
    vec2 centre = 0.5 * texels * size / size.x;
    LapblendSurface surface = lapblend_surface(setup, (uv * texture_repeats + texture_offset) * texels, place, outwards, centre);
    LapblendMaterial sum = lapblend_no_material();
    for (uint axis = 0u; axis < 3u; axis++) {
        LapblendProjection projection = lapblend_projection_of(setup, surface, axis);
        if (lapblend_projection_share(setup, projection, setup.settings.levels) > 0.0) {
            vec2 mask_uv = mask_projected ? (projection.position / texels - texture_offset) / texture_repeats : uv;
            vec4 painted = lapblend_read_mask(setup, vertex_color);
            if (mask_mode != 3) {
                float level = lapblend_first_mask_level(setup, projection.footprint.lod);
                painted = lapblend_look_up_mask(mask_texture, setup, mask_uv, projection.footprint, level);
            }
            vec4 ramps = lapblend_layer_ramps(layer_1_color, layer_2_color, layer_3_color, layer_4_color, setup, projection, painted);
            sum = lapblend_add_projection(
                sum,
                layer_1_color, layer_1_normal, layer_1_orm,
                layer_2_color, layer_2_normal, layer_2_orm,
                layer_3_color, layer_3_normal, layer_3_orm,
                layer_4_color, layer_4_normal, layer_4_orm,
                mask_texture,
                setup, projection, mask_uv, painted, ramps);
        }
    }
    LapblendMaterial result = lapblend_finish(sum, outwards, blend_perceptual);
    result.normal = mapping_z_up ? result.normal.xzy : result.normal;
    return result;
}
