// ---- Up to four layers
//
// This section follows the technique's file. It blends all the maps of a material by one set of weights, under any
// kind of mask, with hex tiling and triplanar mapping. It declares no bindings.
//
// A position is in texels of the densest layer, with y down the texture. A place is a point in space, in the same
// texels, with y up.

// Where the layers' weights come from.
const LAPBLEND_MASK_MIPS = 0u;
const LAPBLEND_MASK_DYNAMIC = 1u;
const LAPBLEND_MASK_SOFT = 2u;

// How the layers lie on the surface.
const LAPBLEND_MAPPING_UV = 0u;
const LAPBLEND_MAPPING_TRIPLANAR_WHERE_STEEP = 1u;
const LAPBLEND_MAPPING_TRIPLANAR = 2u;

// The projections' leads where there is only the one along y.
const LAPBLEND_ONLY_Y = vec4f(-2.0, 1.0, -2.0, -2.0);
const LAPBLEND_LUMA = vec4f(0.299, 0.587, 0.114, 0.0);

struct LapblendLayer {
    // From a position to the layer's texture coordinates, as `lapblend_look_up` takes them.
    to_uv: vec4f,
    origin: vec2f,
    is_hex: bool,
    // For soft weights, the layer's height is the dot product of these with a texel, or with its square root.
    height_channels: vec4f,
    height_is_perceptual: bool,
    // The mean height, or -1 to read it from the last mip, and 1 over the heights' standard deviation.
    height_mean: f32,
    height_scale: f32,
}

// A layer whose heights are the red of a height map, or if `has_height` is 0 the luma of a colour map.
fn lapblend_layer(to_uv: vec4f, origin: vec2f, is_hex: bool, has_height: f32, mean: f32, scale: f32, perceptual: bool) -> LapblendLayer {
    let channels = mix(LAPBLEND_LUMA, vec4f(1.0, 0.0, 0.0, 0.0), has_height);
    return LapblendLayer(to_uv, origin, is_hex, channels, perceptual && has_height == 0.0, mean, scale);
}

struct LapblendSetup {
    settings: LapblendSettings,
    // The two-band blend needs ramps, so under a mask's mips the blend stays exact.
    two_band: bool,
    // Leaves out the lookups of normals, occlusion, roughness and metalness.
    color_only: bool,
    // No more than the samplers'.
    anisotropy: f32,
    mapping: u32,
    layers: u32,
    layer_1: LapblendLayer,
    layer_2: LapblendLayer,
    layer_3: LapblendLayer,
    layer_4: LapblendLayer,
    reliefs: vec4f,
    softnesses: vec4f,
    mask_kind: u32,
    // The texels across the mask, and 1 for each of its channels that holds weights.
    mask_span: vec2f,
    mask_channels: vec4f,
    threshold: f32,
    ramp: f32,
    spacing: f32,
    rotation: f32,
    seed: u32,
}

// The blended maps. Until `lapblend_finish`, this is a sum in the space of the blend.
struct LapblendMaterial {
    // Linear light. Its alpha is the blend of the colour textures' alphas.
    color: vec4f,
    // In the space of the surface's own normal.
    normal: vec3f,
    occlusion: f32,
    roughness: f32,
    metalness: f32,
}

fn lapblend_no_material() -> LapblendMaterial {
    return LapblendMaterial();
}

fn lapblend_finish(sum: LapblendMaterial, normal: vec3f, perceptual: bool) -> LapblendMaterial {
    let raised = sum.normal + normal * max(1e-4 - dot(sum.normal, normal), 0.0);
    let color = lapblend_resolve(sum.color, 1.0, perceptual);
    return LapblendMaterial(color, normalize(raised), saturate(sum.occlusion), saturate(sum.roughness), saturate(sum.metalness));
}

// ---- Projections

// A pixel's point on the surface, with its derivatives by the pixel's x and y.
struct LapblendSurface {
    position: vec2f,
    position_x: vec2f,
    position_y: vec2f,
    place: vec3f,
    place_x: vec3f,
    place_y: vec3f,
    normal: vec3f,
    // The position that the origin of the places is projected to.
    centre: vec2f,
    // The projections' leads, and the λ at which their weights are taken. They share one, so that they sum to 1.
    leads: vec4f,
    shared_lod: f32,
}

// One way to lay the layers on the surface. The UVs count as the projection along y.
struct LapblendProjection {
    axis: u32,
    position: vec2f,
    footprint: LapblendFootprint,
    // The directions in which the position's x and y grow, and the surface's normal.
    right: vec3f,
    down: vec3f,
    normal: vec3f,
    leads: vec4f,
    shared_lod: f32,
}

fn lapblend_filtered_footprint(along_x: vec2f, along_y: vec2f, anisotropy: f32) -> LapblendFootprint {
    var footprint = LapblendFootprint(lapblend_lod(along_x, along_y), vec2f(1.0, 0.0), 0.0);
    if anisotropy > 1.0 {
        footprint = lapblend_footprint(along_x, along_y, anisotropy);
    }
    return footprint;
}

fn lapblend_projection_of(setup: LapblendSetup, surface: LapblendSurface, axis: u32) -> LapblendProjection {
    let normal = surface.normal;
    // The sides are shifted, or neighbouring projections would mirror each other along their seam.
    var position = lapblend_project(surface.place, axis, normal) + surface.centre + (f32(axis) - 1.0) * vec2f(389.0, 613.0);
    var along_x = lapblend_project(surface.place_x, axis, normal);
    var along_y = lapblend_project(surface.place_y, axis, normal);
    var x_gradient = lapblend_projection(axis, normal)[0];
    var y_gradient = lapblend_projection(axis, normal)[1];
    if axis == 1u && setup.mapping != LAPBLEND_MAPPING_TRIPLANAR {
        position = surface.position;
        along_x = surface.position_x;
        along_y = surface.position_y;
        // The gradients come from the derivatives, so the mesh needs no tangents.
        let facet = cross(surface.place_x, surface.place_y);
        let dual_x = cross(surface.place_y, facet) / max(dot(facet, facet), 1e-30);
        let dual_y = cross(facet, surface.place_x) / max(dot(facet, facet), 1e-30);
        x_gradient = along_x.x * dual_x + along_y.x * dual_y;
        y_gradient = along_x.y * dual_x + along_y.y * dual_y;
    }
    var right = x_gradient - normal * dot(normal, x_gradient);
    right /= max(length(right), 1e-15);
    var down = cross(normal, right);
    down *= select(1.0, -1.0, dot(down, y_gradient) < 0.0);
    let footprint = lapblend_filtered_footprint(along_x, along_y, setup.anisotropy);
    return LapblendProjection(axis, position, footprint, right, down, normal, surface.leads, surface.shared_lod);
}

// A projection with no directions, which serves for colour alone.
fn lapblend_bare_projection(position: vec2f, footprint: LapblendFootprint, leads: vec4f, axis: u32) -> LapblendProjection {
    return LapblendProjection(axis, position, footprint, vec3f(0.0), vec3f(0.0), vec3f(0.0), leads, footprint.lod);
}

// A projection's weight at a step. Skip a projection that has none at the last step.
fn lapblend_projection_share(setup: LapblendSetup, projection: LapblendProjection, step: u32) -> f32 {
    let level = lapblend_mask_level(step, projection.shared_lod, setup.settings);
    return lapblend_of_cell(lapblend_triplanar_weights(projection.leads, level, setup.settings.levels), projection.axis);
}

// This takes derivatives, so call it outside any branch. `normal` has unit length.
fn lapblend_surface(setup: LapblendSetup, position: vec2f, place: vec3f, normal: vec3f, centre: vec2f) -> LapblendSurface {
    var surface = LapblendSurface(position, dpdx(position), dpdy(position), place, dpdx(place), dpdy(place), normal, centre, LAPBLEND_ONLY_Y, 0.0);
    if setup.mapping != LAPBLEND_MAPPING_UV {
        var alphas = lapblend_triplanar_alphas(normal);
        if setup.mapping == LAPBLEND_MAPPING_TRIPLANAR_WHERE_STEEP {
            // The sides come in between slopes of 35 and 52 degrees.
            alphas *= vec2f(1.0 - smoothstep(0.62, 0.82, normal.y), 1.0).xyx;
        }
        surface.leads = lapblend_triplanar_leads(alphas, place);
        surface.shared_lod = lapblend_lod(vec2f(length(surface.place_x), 0.0), vec2f(length(surface.place_y), 0.0));
        // A band is needed as long as any projection shows it.
        var min_lod = 32.0;
        for (var axis = 0u; axis < 3u; axis++) {
            let projection = lapblend_projection_of(setup, surface, axis);
            if lapblend_projection_share(setup, projection, setup.settings.levels) > 0.0 {
                min_lod = min(min_lod, projection.footprint.lod);
            }
        }
        surface.shared_lod = min_lod;
    }
    return surface;
}

// ---- The layers' weights

// Weights from a texel of the mask or from a vertex colour. For dynamic levels, the fields themselves.
fn lapblend_read_mask(setup: LapblendSetup, texel: vec4f) -> vec4f {
    var values = texel * setup.mask_channels;
    if setup.layers == 1u {
        values = vec4f(1.0, 0.0, 0.0, 0.0);
    } else if setup.mask_kind != LAPBLEND_MASK_DYNAMIC {
        values = select(lapblend_normalised(values), lapblend_two_layers(values.x).layers, setup.layers == 2u);
    }
    return values;
}

// The mask has its own size and lookup, as in the other languages, where Godot needs them.
fn lapblend_mask_size(image: texture_2d<f32>) -> vec2f {
    return vec2f(textureDimensions(image));
}

fn lapblend_look_up_mask(mask: texture_2d<f32>, mask_sampler: sampler, setup: LapblendSetup, uv: vec2f, footprint: LapblendFootprint, level: f32) -> vec4f {
    var texel = vec4f(0.0);
    if setup.layers > 1u {
        lapblend_count_tap();
        if footprint.length < 1.01 * exp2(level) {
            let density = lapblend_mask_size(mask) / setup.mask_span;
            texel = textureSampleLevel(mask, mask_sampler, uv, level + log2(max(density.x, density.y)));
        } else {
            let gradients = lapblend_gradients(footprint, level);
            texel = textureSampleGrad(mask, mask_sampler, uv, gradients[0] / setup.mask_span, gradients[1] / setup.mask_span);
        }
    }
    return lapblend_read_mask(setup, texel);
}

// The level of the mask's first lookup, which for dynamic and soft levels is its only one.
fn lapblend_first_mask_level(setup: LapblendSetup, lod: f32) -> f32 {
    return select(lod, lapblend_mask_level(setup.settings.levels, lod, setup.settings), setup.mask_kind == LAPBLEND_MASK_MIPS);
}

fn lapblend_barycentrics(setup: LapblendSetup, position: vec2f) -> vec3f {
    return lapblend_hex_triangle(fract(lapblend_hex_lattice(position, setup.spacing))).barycentrics;
}

fn lapblend_layer_cell(setup: LapblendSetup, layer: LapblendLayer, position: vec2f, corner: u32) -> LapblendCell {
    var cell = lapblend_cell(position);
    if layer.is_hex {
        cell = lapblend_hex_cell(lapblend_hex_lattice(position, setup.spacing), corner, setup.spacing, setup.seed, setup.rotation);
    }
    return cell;
}

// A layer's height in standard deviations, or 0 if it is not wanted. Hex cells are mixed by their widest weights.
fn lapblend_height(image: texture_2d<f32>, trilinear: sampler, setup: LapblendSetup, layer: LapblendLayer, projection: LapblendProjection, is_wanted: bool) -> f32 {
    var height = 0.0;
    if is_wanted {
        let lod = projection.footprint.lod;
        var shares = LAPBLEND_ONE_CELL;
        if layer.is_hex {
            let barycentrics = lapblend_barycentrics(setup, projection.position);
            shares = lapblend_hex_weights(barycentrics, setup.spacing, lapblend_layer_level(setup.settings.levels, lod));
        }
        var sum = vec4f(0.0);
        for (var corner = 0u; corner < 3u && lapblend_of_cell(shares, corner) > 0.0; corner++) {
            let cell = lapblend_layer_cell(setup, layer, projection.position, corner);
            let texel = lapblend_look_up(image, trilinear, layer.to_uv, layer.origin, cell, projection.footprint, lapblend_relief_level(lod));
            sum += lapblend_of_cell(shares, corner) * lapblend_working(texel, layer.height_is_perceptual);
        }
        var mean = layer.height_mean;
        if mean < 0.0 {
            mean = dot(lapblend_tap(image, trilinear, lapblend_coord(vec2f(0.5, 0.5), 0.0), 15.0), layer.height_channels);
        }
        height = (dot(sum, layer.height_channels) - mean) * layer.height_scale;
    }
    return height;
}

// How far each layer is inside its edge, as the t of its ramp at the last step. `painted` is the mask's first lookup.
fn lapblend_layer_ramps(
    height_1: texture_2d<f32>, height_2: texture_2d<f32>, height_3: texture_2d<f32>, height_4: texture_2d<f32>,
    trilinear: sampler, setup: LapblendSetup, projection: LapblendProjection, painted: vec4f,
) -> vec4f {
    var ramps = vec4f(40.0);
    if setup.layers > 1u && setup.mask_kind == LAPBLEND_MASK_SOFT {
        let max_relief = max(setup.reliefs.x, lapblend_largest_other(setup.reliefs).x);
        let max_softness = max(setup.softnesses.x, lapblend_largest_other(setup.softnesses).x);
        let contenders = lapblend_soft_contenders(painted, max_relief, max_softness);
        let heights = vec4f(
            lapblend_height(height_1, trilinear, setup, setup.layer_1, projection, contenders.x),
            lapblend_height(height_2, trilinear, setup, setup.layer_2, projection, contenders.y),
            lapblend_height(height_3, trilinear, setup, setup.layer_3, projection, contenders.z),
            lapblend_height(height_4, trilinear, setup, setup.layer_4, projection, contenders.w));
        ramps = lapblend_layered_leads(painted, heights, setup.reliefs, setup.softnesses);
    } else if setup.layers > 1u && setup.mask_kind == LAPBLEND_MASK_DYNAMIC {
        let fields = painted + vec4f(0.0, 1.0, 1.0, 1.0) * (0.5 - setup.threshold) - 1e3 * (1.0 - setup.mask_channels);
        ramps = select(fields - lapblend_largest_other(fields), vec4f(-2.0, 2.0, 0.0, 0.0) * (painted.x - setup.threshold), setup.layers == 2u);
        ramps /= setup.ramp * exp2(f32(setup.settings.levels));
    }
    return ramps;
}

// The layers' weights at a mask level. Under a mask's mips, `painted` must be the lookup at that level.
fn lapblend_layer_weights(setup: LapblendSetup, painted: vec4f, ramps: vec4f, level: f32) -> vec4f {
    var weights = painted;
    if setup.layers > 1u && setup.mask_kind == LAPBLEND_MASK_SOFT {
        weights = lapblend_soft_weights(ramps, 1.0, level, setup.settings.levels);
    } else if setup.layers == 2u && setup.mask_kind == LAPBLEND_MASK_DYNAMIC {
        weights = lapblend_two_layers(lapblend_field_weight(painted.x, setup.threshold, setup.ramp, level)).layers;
    } else if setup.layers > 2u && setup.mask_kind == LAPBLEND_MASK_DYNAMIC {
        weights = lapblend_field_weights(painted, setup.layers, setup.threshold, setup.ramp, level);
    }
    return weights;
}

// ---- The sum

// The level of a source's second lookup in the two-band blend. `ramp` is its layer's.
fn lapblend_coarse_level(setup: LapblendSetup, layer: LapblendLayer, projection: LapblendProjection, corner: u32, ramp: f32) -> f32 {
    let levels = f32(setup.settings.levels);
    let bias = setup.settings.mask_bias;
    // The step after which none of the source's ramps widens, and the min of their t at level 0.
    var widest = select(0.0, levels, setup.layers > 1u && setup.mask_kind == LAPBLEND_MASK_DYNAMIC);
    var nearest = select(1e9, ramp * exp2(levels), setup.layers > 1u);
    if setup.layers > 1u || setup.mapping != LAPBLEND_MAPPING_UV {
        widest = max(widest, levels - bias);
    }
    if setup.mapping != LAPBLEND_MAPPING_UV {
        nearest = min(nearest, lapblend_of_cell(projection.leads.xyz, projection.axis) * exp2(levels) / LAPBLEND_TRIPLANAR_SOFTNESS);
    }
    if layer.is_hex {
        let barycentrics = lapblend_barycentrics(setup, projection.position);
        widest = max(widest, min(levels, log2(0.25 * setup.spacing) - bias));
        nearest = min(nearest, 0.5 * setup.spacing * lapblend_of_cell(barycentrics - barycentrics.yxx, corner));
    }
    let lod = projection.footprint.lod;
    return max(lapblend_two_band_level(nearest * exp2(-widest - bias), max(lod - bias, 0.0), widest), lod);
}

// Adds one layer's lookups in one cell. A `level` of -1 asks for the two-band blend's second lookup.
fn lapblend_add_source(
    so_far: LapblendMaterial, color: texture_2d<f32>, normals: texture_2d<f32>, orm: texture_2d<f32>,
    trilinear: sampler, setup: LapblendSetup, layer: LapblendLayer, projection: LapblendProjection,
    corner: u32, level: f32, ramp: f32, factor: f32,
) -> LapblendMaterial {
    var sum = so_far;
    if factor != 0.0 {
        let cell = lapblend_layer_cell(setup, layer, projection.position, corner);
        let footprint = projection.footprint;
        let own_level = select(level, lapblend_coarse_level(setup, layer, projection, corner, ramp), level < 0.0);
        let texel = lapblend_look_up(color, trilinear, layer.to_uv, layer.origin, cell, footprint, own_level);
        sum.color += factor * lapblend_working(texel, setup.settings.perceptual);

        if !setup.color_only {
            var bump = 2.0 * lapblend_look_up(normals, trilinear, layer.to_uv, layer.origin, cell, footprint, own_level).xyz - 1.0;
            // A map that is compressed to two channels has no blue.
            bump.z = select(sqrt(saturate(1.0 - dot(bump.xy, bump.xy))), bump.z, bump.z > 0.0);
            // The normal turns with its layer and with its cell. Green points up the texture, against y.
            let back = vec2f(1.0, -1.0);
            var turned = lapblend_unturned(bump.xy * back, normalize(layer.to_uv.xz) * back);
            turned = lapblend_unturned(turned, cell.placement.turn * back);
            sum.normal += factor * (turned.x * projection.right + turned.y * projection.down + bump.z * projection.normal);

            let greys = factor * lapblend_look_up(orm, trilinear, layer.to_uv, layer.origin, cell, footprint, own_level).xyz;
            sum.occlusion += greys.x;
            sum.roughness += greys.y;
            sum.metalness += greys.z;
        }
    }
    return sum;
}

// Adds the blend in one projection. The two-band blend is the same walk with only the last step and the first.
fn lapblend_add_projection(
    so_far: LapblendMaterial,
    color_1: texture_2d<f32>, normals_1: texture_2d<f32>, orm_1: texture_2d<f32>,
    color_2: texture_2d<f32>, normals_2: texture_2d<f32>, orm_2: texture_2d<f32>,
    color_3: texture_2d<f32>, normals_3: texture_2d<f32>, orm_3: texture_2d<f32>,
    color_4: texture_2d<f32>, normals_4: texture_2d<f32>, orm_4: texture_2d<f32>,
    trilinear: sampler, mask: texture_2d<f32>, mask_sampler: sampler,
    setup: LapblendSetup, projection: LapblendProjection, mask_uv: vec2f, first_painted: vec4f, ramps: vec4f,
) -> LapblendMaterial {
    var sum = so_far;
    var painted = first_painted;
    let settings = setup.settings;
    let lod = projection.footprint.lod;
    let has_mips = setup.layers > 1u && setup.mask_kind == LAPBLEND_MASK_MIPS;
    let two_band = setup.two_band && !has_mips;
    let is_hex = vec4f(f32(setup.layer_1.is_hex), f32(setup.layer_2.is_hex), f32(setup.layer_3.is_hex), f32(setup.layer_4.is_hex));

    var level = lapblend_mask_level(settings.levels, lod, settings);
    var layers = lapblend_layer_weights(setup, painted, ramps, level) * lapblend_projection_share(setup, projection, settings.levels);
    let barycentrics = select(LAPBLEND_ONE_CELL, lapblend_barycentrics(setup, projection.position), dot(layers, is_hex) > 0.0);
    var walk = lapblend_begin(settings, lod, lapblend_weights(layers, lapblend_hex_weights(barycentrics, setup.spacing, level)));
    loop {
        let next_step = select(lapblend_finer_step(walk.step, settings), 0u, two_band || walk.step == 0u);
        level = lapblend_mask_level(next_step, lod, settings);
        if has_mips && lapblend_needs_mask(walk) {
            painted = lapblend_look_up_mask(mask, mask_sampler, setup, mask_uv, projection.footprint, level);
        }
        layers = lapblend_layer_weights(setup, painted, ramps, level) * lapblend_projection_share(setup, projection, next_step);
        let term = lapblend_next(&walk, lapblend_weights(layers, lapblend_hex_weights(barycentrics, setup.spacing, level)));
        walk.step = next_step;
        level = select(term.level, -1.0, two_band && !term.is_last);
        for (var corner = 0u; corner < 3u && lapblend_of_cell(term.weights.cells, corner) > 0.0; corner++) {
            // A layer that is not hex-tiled has all its weight in cell 0.
            let whole = (term.weights.layers - term.finer.layers) * f32(corner == 0u);
            let factors = lapblend_factors(term, corner) * is_hex + whole * (1.0 - is_hex);
            sum = lapblend_add_source(sum, color_1, normals_1, orm_1, trilinear, setup, setup.layer_1, projection, corner, level, ramps.x, factors.x);
            sum = lapblend_add_source(sum, color_2, normals_2, orm_2, trilinear, setup, setup.layer_2, projection, corner, level, ramps.y, factors.y);
            sum = lapblend_add_source(sum, color_3, normals_3, orm_3, trilinear, setup, setup.layer_3, projection, corner, level, ramps.z, factors.z);
            sum = lapblend_add_source(sum, color_4, normals_4, orm_4, trilinear, setup, setup.layer_4, projection, corner, level, ramps.w, factors.w);
        }
        if term.is_last {
            break;
        }
    }
    return sum;
}
