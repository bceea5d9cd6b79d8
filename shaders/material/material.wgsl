// ---- The material
//
// In the fragment shader, outside any branch:
//
//     let material = lapblend_material(uv, position, normal, vertex_color);
//
// `uv` runs from 0 to 1 across the mask, with v down. `position` and `normal` are the surface's, in any one space in which
// the layers should stay put, and the result's normal is in that space too. Y is up unless `mapping_z_up` is set.

// A flag is 0 or 1.
struct LapblendUniforms {
    // How often the layers repeat across the UVs' unit square, which the mask spans.
    texture_repeats: vec2f,
    // Where the layers start, in repeats.
    texture_offset: vec2f,
    // Keeps the layers sharp at grazing angles. It must be no more than the samplers allow.
    texture_anisotropy: f32,
    // How the layers lie on the surface: 0 by UVs, 1 triplanar where steep, 2 triplanar.
    mapping_mode: i32,
    // For triplanar mapping, the side of one repeat, in the units of the position.
    mapping_size: f32,
    // The position and the normal have z up, as in Unreal and Blender. Otherwise y is up.
    mapping_z_up: u32,
    // How many of the layers are in use.
    blend_layers: i32,
    // The widest transition is about 2^levels texels.
    blend_levels: i32,
    // Approximates the blend in fewer lookups. It has no effect under a sharp mask.
    blend_two_band: u32,
    // Uses every other level, for fewer lookups and a little more ghosting.
    blend_skip_levels: u32,
    // Blurs the mask of every band by this many more levels.
    blend_bias: f32,
    // Blends the square root of colour, which all but ends dark halos.
    blend_perceptual: u32,
    // 0 for a sharp mask, 1 a smooth field, 2 a splat map, 3 vertex colours. Red chooses between two layers, and more have a channel each.
    mask_mode: i32,
    // The value at which a smooth field is cut.
    mask_threshold: f32,
    // The span of a smooth field's values over which the finest detail changes over.
    mask_ramp: f32,
    // Projects the mask as the layers are, for a mesh that has no UVs.
    mask_projected: u32,
    // The distance between the centres of hex cells, in texels.
    hex_size: f32,
    // How far hex cells are turned at random.
    hex_rotation: f32,
    // Chooses another arrangement of hex cells.
    hex_seed: i32,

    // How large the layer is drawn.
    layer_1_scale: f32,
    // How far it is turned clockwise, in degrees.
    layer_1_rotation: f32,
    // How far it is moved right, in its own widths.
    layer_1_offset_x: f32,
    // How far it is moved down, in its own heights.
    layer_1_offset_y: f32,
    // Hides its repeats by hex tiling.
    layer_1_hex: u32,
    // Under a splat map or vertex colours, how far its high ground reaches past its weight.
    layer_1_relief: f32,
    // Under those, how gradually its colour changes over.
    layer_1_softness: f32,

    layer_2_scale: f32,
    layer_2_rotation: f32,
    layer_2_offset_x: f32,
    layer_2_offset_y: f32,
    layer_2_hex: u32,
    layer_2_relief: f32,
    layer_2_softness: f32,

    layer_3_scale: f32,
    layer_3_rotation: f32,
    layer_3_offset_x: f32,
    layer_3_offset_y: f32,
    layer_3_hex: u32,
    layer_3_relief: f32,
    layer_3_softness: f32,

    layer_4_scale: f32,
    layer_4_rotation: f32,
    layer_4_offset_x: f32,
    layer_4_offset_y: f32,
    layer_4_hex: u32,
    layer_4_relief: f32,
    layer_4_softness: f32,
}

@group(1) @binding(0) var<uniform> lapblend: LapblendUniforms;
// Both are trilinear. The layers' sampler repeats, and the mask's may clamp.
@group(1) @binding(1) var layer_sampler: sampler;
@group(1) @binding(2) var mask_texture_sampler: sampler;
// Colour is sRGB with height in its alpha. Normals have green up. ORM is occlusion, roughness and metalness.
@group(1) @binding(3) var layer_1_color: texture_2d<f32>;
@group(1) @binding(4) var layer_1_normal: texture_2d<f32>;
@group(1) @binding(5) var layer_1_orm: texture_2d<f32>;
@group(1) @binding(6) var layer_2_color: texture_2d<f32>;
@group(1) @binding(7) var layer_2_normal: texture_2d<f32>;
@group(1) @binding(8) var layer_2_orm: texture_2d<f32>;
@group(1) @binding(9) var layer_3_color: texture_2d<f32>;
@group(1) @binding(10) var layer_3_normal: texture_2d<f32>;
@group(1) @binding(11) var layer_3_orm: texture_2d<f32>;
@group(1) @binding(12) var layer_4_color: texture_2d<f32>;
@group(1) @binding(13) var layer_4_normal: texture_2d<f32>;
@group(1) @binding(14) var layer_4_orm: texture_2d<f32>;
@group(1) @binding(15) var mask_texture: texture_2d<f32>;

// `size` is that of the layer's colour texture, and `texels` the densest layer's across one repeat.
fn lapblend_material_layer(size: vec2f, texels: f32, scale: f32, degrees_clockwise: f32, offset: vec2f, is_hex: bool) -> LapblendLayer {
    let turn = vec2f(cos(radians(degrees_clockwise)), sin(radians(degrees_clockwise)));
    let per_texel = vec2f(1.0, size.x / size.y) / (scale * texels);
    let to_uv = vec4f(turn.x, -turn.y, turn.y, turn.x) * per_texel.xyxy;
    // Heights are taken to fill the range of the alpha channel, which is then six standard deviations.
    return LapblendLayer(to_uv, select(0.0, 0.5, is_hex) - offset, is_hex, vec4f(0.0, 0.0, 0.0, 1.0), false, -1.0, 6.0);
}

// The texels of the densest layer across one repeat.
fn lapblend_material_texels() -> f32 {
    let widths = vec4f(lapblend_size(layer_1_color).x, lapblend_size(layer_2_color).x, lapblend_size(layer_3_color).x, lapblend_size(layer_4_color).x);
    let scales = vec4f(lapblend.layer_1_scale, lapblend.layer_2_scale, lapblend.layer_3_scale, lapblend.layer_4_scale);
    let densities = widths / scales * step(vec4f(1.0, 2.0, 3.0, 4.0), vec4f(f32(lapblend.blend_layers)));
    return max(densities.x, lapblend_largest_other(densities).x);
}

fn lapblend_material_setup(texels: f32) -> LapblendSetup {
    var setup: LapblendSetup;
    setup.settings = lapblend_settings(u32(lapblend.blend_levels), lapblend.blend_skip_levels != 0u, lapblend.blend_bias, lapblend.blend_perceptual != 0u);
    setup.two_band = lapblend.blend_two_band != 0u;
    setup.anisotropy = lapblend.texture_anisotropy;
    setup.mapping = u32(lapblend.mapping_mode);
    setup.layers = u32(lapblend.blend_layers);
    setup.layer_1 = lapblend_material_layer(lapblend_size(layer_1_color), texels, lapblend.layer_1_scale, lapblend.layer_1_rotation, vec2f(lapblend.layer_1_offset_x, lapblend.layer_1_offset_y), lapblend.layer_1_hex != 0u);
    setup.layer_2 = lapblend_material_layer(lapblend_size(layer_2_color), texels, lapblend.layer_2_scale, lapblend.layer_2_rotation, vec2f(lapblend.layer_2_offset_x, lapblend.layer_2_offset_y), lapblend.layer_2_hex != 0u);
    setup.layer_3 = lapblend_material_layer(lapblend_size(layer_3_color), texels, lapblend.layer_3_scale, lapblend.layer_3_rotation, vec2f(lapblend.layer_3_offset_x, lapblend.layer_3_offset_y), lapblend.layer_3_hex != 0u);
    setup.layer_4 = lapblend_material_layer(lapblend_size(layer_4_color), texels, lapblend.layer_4_scale, lapblend.layer_4_rotation, vec2f(lapblend.layer_4_offset_x, lapblend.layer_4_offset_y), lapblend.layer_4_hex != 0u);
    setup.reliefs = vec4f(lapblend.layer_1_relief, lapblend.layer_2_relief, lapblend.layer_3_relief, lapblend.layer_4_relief);
    setup.softnesses = vec4f(lapblend.layer_1_softness, lapblend.layer_2_softness, lapblend.layer_3_softness, lapblend.layer_4_softness);
    setup.mask_kind = min(u32(lapblend.mask_mode), LAPBLEND_MASK_SOFT);
    setup.mask_span = lapblend.texture_repeats * texels;
    setup.mask_channels = step(vec4f(1.0, 3.0, 3.0, 4.0), vec4f(f32(lapblend.blend_layers)));
    setup.threshold = lapblend.mask_threshold;
    setup.ramp = lapblend.mask_ramp;
    setup.spacing = lapblend.hex_size;
    setup.rotation = lapblend.hex_rotation;
    setup.seed = lapblend_hex_mix_bits(u32(lapblend.hex_seed) + 1u);
    return setup;
}

fn lapblend_material(uv: vec2f, position: vec3f, normal: vec3f, vertex_color: vec4f) -> LapblendMaterial {
    let texels = lapblend_material_texels();
    let setup = lapblend_material_setup(texels);
    let place = select(position, position.xzy, lapblend.mapping_z_up != 0u) * texels / lapblend.mapping_size;
    let outwards = normalize(select(normal, normal.xzy, lapblend.mapping_z_up != 0u));
    // The projections put the middle of a repeat at the origin.
    let size = lapblend_size(layer_1_color);
    let centre = 0.5 * texels * size / size.x;
    let surface = lapblend_surface(setup, (uv * lapblend.texture_repeats + lapblend.texture_offset) * texels, place, outwards, centre);
    var sum = lapblend_no_material();
    for (var axis = 0u; axis < 3u; axis++) {
        let projection = lapblend_projection_of(setup, surface, axis);
        if lapblend_projection_share(setup, projection, setup.settings.levels) > 0.0 {
            let mask_uv = select(uv, (projection.position / texels - lapblend.texture_offset) / lapblend.texture_repeats, lapblend.mask_projected != 0u);
            var painted = lapblend_read_mask(setup, vertex_color);
            if lapblend.mask_mode != 3 {
                let level = lapblend_first_mask_level(setup, projection.footprint.lod);
                painted = lapblend_look_up_mask(mask_texture, mask_texture_sampler, setup, mask_uv, projection.footprint, level);
            }
            let ramps = lapblend_layer_ramps(layer_1_color, layer_2_color, layer_3_color, layer_4_color, layer_sampler, setup, projection, painted);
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
    var result = lapblend_finish(sum, outwards, lapblend.blend_perceptual != 0u);
    result.normal = select(result.normal, result.normal.xzy, lapblend.mapping_z_up != 0u);
    return result;
}
