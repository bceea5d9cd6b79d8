// ---- The material
//
// In the fragment shader, outside any branch:
//
//     LapblendMaterial material = lapblend_material(uv, position, normal, vertex_color);
//
// `uv` runs from 0 to 1 across the mask, with v down. `position` and `normal` are the surface's, in any one space in which
// the layers should stay put, and the result's normal is in that space too. Y is up unless `mapping_z_up` is set.

cbuffer LapblendUniforms {
    // How often the layers repeat across the UVs' unit square, which the mask spans.
    float2 texture_repeats; // = 1
    // Where the layers start, in repeats.
    float2 texture_offset; // = 0
    // Keeps the layers sharp at grazing angles. It must be no more than the samplers allow.
    float texture_anisotropy; // = 4 (1 to 16)
    // How the layers lie on the surface.
    int mapping_mode; // = 0 (UVs, Triplanar where steep, Triplanar)
    // For triplanar mapping, the side of one repeat, in the units of the position.
    float mapping_size; // = 2 (0.01 to 100)
    // The position and the normal have z up, as in Unreal and Blender. Otherwise y is up.
    bool mapping_z_up; // = false
    // How many of the layers are in use.
    int blend_layers; // = 2 (1 to 4)
    // The widest transition is about 2^levels texels.
    int blend_levels; // = 4 (0 to 8)
    // Approximates the blend in fewer lookups. It has no effect under a sharp mask.
    bool blend_two_band; // = false
    // Uses every other level, for fewer lookups and a little more ghosting.
    bool blend_skip_levels; // = false
    // Blurs the mask of every band by this many more levels.
    float blend_bias; // = 0 (0 to 4)
    // Blends the square root of colour, which all but ends dark halos.
    bool blend_perceptual; // = true
    // What chooses among the layers: red for two layers, and a channel each for more.
    int mask_mode; // = 2 (Sharp mask, Smooth field, Splat map, Vertex colours)
    // The value at which a smooth field is cut.
    float mask_threshold; // = 0.5 (0 to 1)
    // The span of a smooth field's values over which the finest detail changes over.
    float mask_ramp; // = 0.01 (0.00001 to 4)
    // Projects the mask as the layers are, for a mesh that has no UVs.
    bool mask_projected; // = false
    // The distance between the centres of hex cells, in texels.
    float hex_size; // = 296 (8 to 8192)
    // How far hex cells are turned at random.
    float hex_rotation; // = 1 (0 to 1)
    // Chooses another arrangement of hex cells.
    int hex_seed; // = 0 (0 to 9999)

    // How large the layer is drawn.
    float layer_1_scale; // = 1 (0.01 to 16)
    // How far it is turned clockwise, in degrees.
    float layer_1_rotation; // = 0 (-360 to 360)
    // How far it is moved right, in its own widths.
    float layer_1_offset_x; // = 0 (-1 to 1)
    // How far it is moved down, in its own heights.
    float layer_1_offset_y; // = 0 (-1 to 1)
    // Hides its repeats by hex tiling.
    bool layer_1_hex; // = false
    // Under a splat map or vertex colours, how far its high ground reaches past its weight.
    float layer_1_relief; // = 0.5 (0 to 2)
    // Under those, how gradually its colour changes over.
    float layer_1_softness; // = 0.25 (0.05 to 1)

    float layer_2_scale; // = 1 (0.01 to 16)
    float layer_2_rotation; // = 0 (-360 to 360)
    float layer_2_offset_x; // = 0 (-1 to 1)
    float layer_2_offset_y; // = 0 (-1 to 1)
    bool layer_2_hex; // = false
    float layer_2_relief; // = 0.5 (0 to 2)
    float layer_2_softness; // = 0.25 (0.05 to 1)

    float layer_3_scale; // = 1 (0.01 to 16)
    float layer_3_rotation; // = 0 (-360 to 360)
    float layer_3_offset_x; // = 0 (-1 to 1)
    float layer_3_offset_y; // = 0 (-1 to 1)
    bool layer_3_hex; // = false
    float layer_3_relief; // = 0.5 (0 to 2)
    float layer_3_softness; // = 0.25 (0.05 to 1)

    float layer_4_scale; // = 1 (0.01 to 16)
    float layer_4_rotation; // = 0 (-360 to 360)
    float layer_4_offset_x; // = 0 (-1 to 1)
    float layer_4_offset_y; // = 0 (-1 to 1)
    bool layer_4_hex; // = false
    float layer_4_relief; // = 0.5 (0 to 2)
    float layer_4_softness; // = 0.25 (0.05 to 1)
};

// Colour is sRGB with height in its alpha. Normals have green up. ORM is occlusion, roughness and metalness.
// All need full mip chains and trilinear filtering. The layers repeat, and the mask may clamp.
Texture2D layer_1_color;
Texture2D layer_1_normal;
Texture2D layer_1_orm;
Texture2D layer_2_color;
Texture2D layer_2_normal;
Texture2D layer_2_orm;
Texture2D layer_3_color;
Texture2D layer_3_normal;
Texture2D layer_3_orm;
Texture2D layer_4_color;
Texture2D layer_4_normal;
Texture2D layer_4_orm;
Texture2D mask_texture;
SamplerState layer_sampler;
SamplerState mask_texture_sampler;

// `size` is that of the layer's colour texture, and `texels` the densest layer's across one repeat.
LapblendLayer lapblend_material_layer(float2 size, float texels, float scale, float degrees_clockwise, float2 offset, bool is_hex) {
    float2 turn = float2(cos(radians(degrees_clockwise)), sin(radians(degrees_clockwise)));
    float2 per_texel = float2(1.0, size.x / size.y) / (scale * texels);
    float4 to_uv = float4(turn.x, -turn.y, turn.y, turn.x) * per_texel.xyxy;
    // Heights are taken to fill the range of the alpha channel, which is then six standard deviations.
    LapblendLayer layer = {to_uv, (is_hex ? 0.5 : 0.0) - offset, is_hex, float4(0.0, 0.0, 0.0, 1.0), false, -1.0, 6.0};
    return layer;
}

// The texels of the densest layer across one repeat.
float lapblend_material_texels() {
    float4 widths = float4(lapblend_size(layer_1_color).x, lapblend_size(layer_2_color).x, lapblend_size(layer_3_color).x, lapblend_size(layer_4_color).x);
    float4 scales = float4(layer_1_scale, layer_2_scale, layer_3_scale, layer_4_scale);
    float4 densities = widths / scales * step(float4(1.0, 2.0, 3.0, 4.0), (float4)float(blend_layers));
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
    setup.layer_1 = lapblend_material_layer(lapblend_size(layer_1_color), texels, layer_1_scale, layer_1_rotation, float2(layer_1_offset_x, layer_1_offset_y), layer_1_hex);
    setup.layer_2 = lapblend_material_layer(lapblend_size(layer_2_color), texels, layer_2_scale, layer_2_rotation, float2(layer_2_offset_x, layer_2_offset_y), layer_2_hex);
    setup.layer_3 = lapblend_material_layer(lapblend_size(layer_3_color), texels, layer_3_scale, layer_3_rotation, float2(layer_3_offset_x, layer_3_offset_y), layer_3_hex);
    setup.layer_4 = lapblend_material_layer(lapblend_size(layer_4_color), texels, layer_4_scale, layer_4_rotation, float2(layer_4_offset_x, layer_4_offset_y), layer_4_hex);
    setup.reliefs = float4(layer_1_relief, layer_2_relief, layer_3_relief, layer_4_relief);
    setup.softnesses = float4(layer_1_softness, layer_2_softness, layer_3_softness, layer_4_softness);
    setup.mask_kind = min(uint(mask_mode), LAPBLEND_MASK_SOFT);
    setup.mask_span = texture_repeats * texels;
    setup.mask_channels = step(float4(1.0, 3.0, 3.0, 4.0), (float4)float(blend_layers));
    setup.threshold = mask_threshold;
    setup.ramp = mask_ramp;
    setup.spacing = hex_size;
    setup.rotation = hex_rotation;
    setup.seed = lapblend_hex_mix_bits(uint(hex_seed) + 1u);
    return setup;
}

LapblendMaterial lapblend_material(float2 uv, float3 position, float3 normal, float4 vertex_color) {
    float texels = lapblend_material_texels();
    LapblendSetup setup = lapblend_material_setup(texels);
    float3 place = (mapping_z_up ? position.xzy : position) * texels / mapping_size;
    float3 outwards = normalize(mapping_z_up ? normal.xzy : normal);
    // The projections put the middle of a repeat at the origin.
    float2 size = lapblend_size(layer_1_color);
    float2 centre = 0.5 * texels * size / size.x;
    LapblendSurface surface = lapblend_surface(setup, (uv * texture_repeats + texture_offset) * texels, place, outwards, centre);
    LapblendMaterial sum = lapblend_no_material();
    [loop] for (uint axis = 0u; axis < 3u; axis++) {
        LapblendProjection projection = lapblend_projection_of(setup, surface, axis);
        [branch] if (lapblend_projection_share(setup, projection, setup.settings.levels) > 0.0) {
            float2 mask_uv = mask_projected ? (projection.position / texels - texture_offset) / texture_repeats : uv;
            float4 painted = lapblend_read_mask(setup, vertex_color);
            [branch] if (mask_mode != 3) {
                float level = lapblend_first_mask_level(setup, projection.footprint.lod);
                painted = lapblend_look_up_mask(mask_texture, mask_texture_sampler, setup, mask_uv, projection.footprint, level);
            }
            float4 ramps = lapblend_layer_ramps(layer_1_color, layer_2_color, layer_3_color, layer_4_color, layer_sampler, setup, projection, painted);
            sum = lapblend_add_projection(
                sum,
                layer_1_color, layer_1_normal, layer_1_orm,
                layer_2_color, layer_2_normal, layer_2_orm,
                layer_3_color, layer_3_normal, layer_3_orm,
                layer_4_color, layer_4_normal, layer_4_orm,
                layer_sampler, mask_texture, mask_texture_sampler,
                setup, projection, mask_uv, painted, ramps);
        }
    }
    LapblendMaterial result = lapblend_finish(sum, outwards, blend_perceptual);
    result.normal = mapping_z_up ? result.normal.xzy : result.normal;
    return result;
}
