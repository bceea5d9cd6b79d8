// Looks up a layer's textures in one cell. WGSL has no portable array of textures, so this file names all twelve.

// Indexing by a variable would make some compilers keep the array in memory.
fn layer_at(index: u32) -> Layer {
    var layer = uniforms.layers[0];
    if LAYERS > 1u && index == 1u {
        layer = uniforms.layers[1];
    }
    if LAYERS > 2u && index == 2u {
        layer = uniforms.layers[2];
    }
    if LAYERS > 3u && index == 3u {
        layer = uniforms.layers[3];
    }
    return layer;
}

// 1 in one layer's lane.
fn layer_lane(index: u32) -> vec4f {
    return vec4f(vec4u(index) == vec4u(0u, 1u, 2u, 3u));
}

fn of_layer(values: vec4f, index: u32) -> f32 {
    return select(select(values.w, values.z, index == 2u), select(values.y, values.x, index == 0u), index < 2u);
}

// A layer's three textures, as they are stored.
struct Texels {
    color: vec4f,
    normal: vec4f,
    surface: vec4f,
}

// Where a layer is looked up.
struct LayerPoint {
    layer: Layer,
    uv: vec2f,
    // The footprint turns with the cell.
    uv_from_direction: mat2x2f,
    // The rotation of the layer and its cell together.
    rotation: vec2f,
}

fn layer_point(index: u32, cell: LapblendCell) -> LayerPoint {
    let layer = layer_at(index);
    let uv_from_position = from_columns(layer.placement.uv_from_position);
    var point = LayerPoint(layer, uv_from_position * cell.position + layer.placement.origin, uv_from_position, layer.rotation);
    if HEX {
        let rotation = mat2x2f(cell.placement.turn, vec2f(-cell.placement.turn.y, cell.placement.turn.x));
        point.uv += cell.placement.offset * layer.offset_range;
        point.uv_from_direction = uv_from_position * transpose(rotation);
        point.rotation = rotation * layer.rotation;
    }
    return point;
}

// Takes a normal's x and y from its texture's frame to the tangent frame. The transpose takes them back.
fn normal_frame(point: LayerPoint, mapping_frame: mat2x2f) -> mat2x2f {
    var flips = vec2f(1.0, -point.layer.normal_y_sign);
    if MIRROR {
        flips *= select(vec2f(1.0), vec2f(-1.0), fract(0.5 * point.uv) >= vec2f(0.5));
    }
    let frame = mat2x2f(point.rotation * flips.x, vec2f(-point.rotation.y, point.rotation.x) * flips.y);
    if SOLID {
        return mapping_frame * frame;
    }
    return frame;
}

fn decoded_normal(stored: vec4f, frame: mat2x2f) -> vec3f {
    return vec3f(frame * (stored.xy * 2.0 - 1.0), stored.z * 2.0 - 1.0);
}

fn tap_layer_texture(image: texture_2d<f32>, level_shift: f32, point: LayerPoint, tap: Tap) -> vec4f {
    return take_tap(image, layer_sampler, LapblendCoord(point.uv, level_shift), point.uv_from_direction, tap);
}

// Adds one tap of the textures that the view or the method needs. A layer's relief is its height map, or else its luma.
fn tap_textures(
    sum: ptr<function, Texels>, color: texture_2d<f32>, normal: texture_2d<f32>, surface: texture_2d<f32>,
    has_height: bool, needs_relief: bool, point: LayerPoint, tap: Tap,
) {
    if USES_COLOR || (needs_relief && !has_height) {
        (*sum).color += tap_layer_texture(color, point.layer.placement.level_shift, point, tap);
    }
    if USES_NORMAL {
        (*sum).normal += tap_layer_texture(normal, point.layer.normal_level_shift, point, tap);
    }
    if USES_SURFACE || (needs_relief && has_height) {
        (*sum).surface += tap_layer_texture(surface, point.layer.surface_level_shift, point, tap);
    }
}

fn tap_layer(sum: ptr<function, Texels>, index: u32, needs_relief: bool, point: LayerPoint, tap: Tap) {
    if LAYERS > 3u && index == 3u {
        tap_textures(sum, color_3, normal_3, surface_3, HAS_HEIGHT.w, needs_relief, point, tap);
    } else if LAYERS > 2u && index == 2u {
        tap_textures(sum, color_2, normal_2, surface_2, HAS_HEIGHT.z, needs_relief, point, tap);
    } else if LAYERS > 1u && index == 1u {
        tap_textures(sum, color_1, normal_1, surface_1, HAS_HEIGHT.y, needs_relief, point, tap);
    } else {
        tap_textures(sum, color_0, normal_0, surface_0, HAS_HEIGHT.x, needs_relief, point, tap);
    }
}

fn look_up_layer(index: u32, cell: LapblendCell, mapping_frame: mat2x2f, first: Tap, needs_relief: bool) -> Material {
    let point = layer_point(index, cell);
    var texels = Texels();
    var tap = first;
    if PROBES {
        loop {
            tap_layer(&texels, index, needs_relief, point, tap);
            if !next_probe(&tap) {
                break;
            }
        }
    } else {
        tap_layer(&texels, index, needs_relief, point, tap);
    }
    var material = with_grey_maps(Material(), texels.surface);
    // Gaussianised colour is taken to the space of the blend only after it is mapped back.
    material.color = lapblend_working(texels.color, PERCEPTUAL && !GAUSSIANISED);
    material.normal = decoded_normal(texels.normal, normal_frame(point, mapping_frame));
    return material;
}

// ---- The relief by which soft weights are roughened

// One tap of the texture that holds a layer's relief.
fn tap_relief(color: texture_2d<f32>, surface: texture_2d<f32>, has_height: bool, point: LayerPoint, tap: Tap) -> vec4f {
    if has_height {
        return tap_layer_texture(surface, point.layer.surface_level_shift, point, tap);
    }
    return tap_layer_texture(color, point.layer.placement.level_shift, point, tap);
}

// `sums` has a column for each layer.
fn tap_reliefs(sums: ptr<function, mat4x4f>, wanted: vec4<bool>, cell: LapblendCell, position: vec2f, tap: Tap) {
    if wanted.x {
        (*sums)[0] += tap_relief(color_0, surface_0, HAS_HEIGHT.x, layer_point(0u, cell_for(0u, cell, position)), tap);
    }
    if wanted.y {
        (*sums)[1] += tap_relief(color_1, surface_1, HAS_HEIGHT.y, layer_point(1u, cell_for(1u, cell, position)), tap);
    }
    if LAYERS > 2u && wanted.z {
        (*sums)[2] += tap_relief(color_2, surface_2, HAS_HEIGHT.z, layer_point(2u, cell_for(2u, cell, position)), tap);
    }
    if LAYERS > 3u && wanted.w {
        (*sums)[3] += tap_relief(color_3, surface_3, HAS_HEIGHT.w, layer_point(3u, cell_for(3u, cell, position)), tap);
    }
}

// A layer's relief, in standard deviations from its mean.
fn relief_deviations(index: u32, has_height: bool, stored: vec4f) -> f32 {
    var material = with_grey_maps(Material(), stored);
    material.color = lapblend_working(stored, PERCEPTUAL);
    return (select(luma(material), material.height, has_height) - layer_at(index).relief_mean) * layer_at(index).relief_scale;
}

// The relief of the layers that are wanted, and 0 for the others.
fn look_up_reliefs(wanted: vec4<bool>, cell: LapblendCell, position: vec2f, first: Tap) -> vec4f {
    var stored = mat4x4f();
    var tap = first;
    if PROBES {
        loop {
            tap_reliefs(&stored, wanted, cell, position, tap);
            if !next_probe(&tap) {
                break;
            }
        }
    } else {
        tap_reliefs(&stored, wanted, cell, position, tap);
    }
    let reliefs = vec4f(
        relief_deviations(0u, HAS_HEIGHT.x, stored[0]),
        relief_deviations(1u, HAS_HEIGHT.y, stored[1]),
        relief_deviations(2u, HAS_HEIGHT.z, stored[2]),
        relief_deviations(3u, HAS_HEIGHT.w, stored[3]),
    );
    return select(vec4f(0.0), reliefs, wanted);
}
