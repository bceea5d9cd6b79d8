// ---- Up to four layers
//
// This section follows the technique's file. It blends all the maps of a material by one set of weights, under any
// kind of mask, with hex tiling and triplanar mapping. It declares no bindings.
//
// A position is in texels of the densest layer, with y down the texture. A place is a point in space, in the same
// texels, with y up.

// Where the layers' weights come from.
const uint LAPBLEND_MASK_MIPS = 0u;
const uint LAPBLEND_MASK_DYNAMIC = 1u;
const uint LAPBLEND_MASK_SOFT = 2u;

// How the layers lie on the surface.
const uint LAPBLEND_MAPPING_UV = 0u;
const uint LAPBLEND_MAPPING_TRIPLANAR_WHERE_STEEP = 1u;
const uint LAPBLEND_MAPPING_TRIPLANAR = 2u;

// The projections' leads where there is only the one along y.
const vec4 LAPBLEND_ONLY_Y = vec4(-2.0, 1.0, -2.0, -2.0);
const vec4 LAPBLEND_LUMA = vec4(0.299, 0.587, 0.114, 0.0);

struct LapblendLayer {
    // From a position to the layer's texture coordinates, as `lapblend_look_up` takes them.
    vec4 to_uv;
    vec2 origin;
    bool is_hex;
    // For soft weights, the layer's height is the dot product of these with a texel, or with its square root.
    vec4 height_channels;
    bool height_is_perceptual;
    // The mean height, or -1 to read it from the last mip, and 1 over the heights' standard deviation.
    float height_mean;
    float height_scale;
};

// A layer whose heights are the red of a height map, or if `has_height` is 0 the luma of a colour map.
LapblendLayer lapblend_layer(vec4 to_uv, vec2 origin, bool is_hex, float has_height, float mean, float scale, bool perceptual) {
    vec4 channels = mix(LAPBLEND_LUMA, vec4(1.0, 0.0, 0.0, 0.0), has_height);
    LapblendLayer layer = LapblendLayer(to_uv, origin, is_hex, channels, perceptual && has_height == 0.0, mean, scale);
    return layer;
}

struct LapblendSetup {
    LapblendSettings settings;
    // The two-band blend needs ramps, so under a mask's mips the blend stays exact.
    bool two_band;
    // Leaves out the lookups of normals, occlusion, roughness and metalness.
    bool color_only;
    // No more than the samplers'.
    float anisotropy;
    uint mapping;
    uint layers;
    LapblendLayer layer_1;
    LapblendLayer layer_2;
    LapblendLayer layer_3;
    LapblendLayer layer_4;
    vec4 reliefs;
    vec4 softnesses;
    uint mask_kind;
    // The texels across the mask, and 1 for each of its channels that holds weights.
    vec2 mask_span;
    vec4 mask_channels;
    float threshold;
    float ramp;
    float spacing;
    float rotation;
    uint seed;
};

// The blended maps. Until `lapblend_finish`, this is a sum in the space of the blend.
struct LapblendMaterial {
    // Linear light. Its alpha is the blend of the colour textures' alphas.
    vec4 color;
    // In the space of the surface's own normal.
    vec3 normal;
    float occlusion;
    float roughness;
    float metalness;
};

LapblendMaterial lapblend_no_material() {
    LapblendMaterial none = LapblendMaterial(vec4(0.0), vec3(0.0), 0.0, 0.0, 0.0);
    return none;
}

LapblendMaterial lapblend_finish(LapblendMaterial sum, vec3 normal, bool perceptual) {
    vec3 raised = sum.normal + normal * max(1e-4 - dot(sum.normal, normal), 0.0);
    vec4 color = lapblend_resolve(sum.color, 1.0, perceptual);
    LapblendMaterial finished = LapblendMaterial(color, normalize(raised), clamp(sum.occlusion, 0.0, 1.0), clamp(sum.roughness, 0.0, 1.0), clamp(sum.metalness, 0.0, 1.0));
    return finished;
}

// ---- Projections

// A pixel's point on the surface, with its derivatives by the pixel's x and y.
struct LapblendSurface {
    vec2 position;
    vec2 position_x;
    vec2 position_y;
    vec3 place;
    vec3 place_x;
    vec3 place_y;
    vec3 normal;
    // The position that the origin of the places is projected to.
    vec2 centre;
    // The projections' leads, and the λ at which their weights are taken. They share one, so that they sum to 1.
    vec4 leads;
    float shared_lod;
};

// One way to lay the layers on the surface. The UVs count as the projection along y.
struct LapblendProjection {
    uint axis;
    vec2 position;
    LapblendFootprint footprint;
    // The directions in which the position's x and y grow, and the surface's normal.
    vec3 right;
    vec3 down;
    vec3 normal;
    vec4 leads;
    float shared_lod;
};

LapblendFootprint lapblend_filtered_footprint(vec2 along_x, vec2 along_y, float anisotropy) {
    LapblendFootprint footprint = LapblendFootprint(lapblend_lod(along_x, along_y), vec2(1.0, 0.0), 0.0);
    if (anisotropy > 1.0) {
        footprint = lapblend_footprint(along_x, along_y, anisotropy);
    }
    return footprint;
}

LapblendProjection lapblend_projection_of(LapblendSetup setup, LapblendSurface surface, uint axis) {
    vec3 normal = surface.normal;
    // The sides are shifted, or neighbouring projections would mirror each other along their seam.
    vec2 position = lapblend_project(surface.place, axis, normal) + surface.centre + (float(axis) - 1.0) * vec2(389.0, 613.0);
    vec2 along_x = lapblend_project(surface.place_x, axis, normal);
    vec2 along_y = lapblend_project(surface.place_y, axis, normal);
    vec3 x_gradient = lapblend_projection(axis, normal)[0];
    vec3 y_gradient = lapblend_projection(axis, normal)[1];
    if (axis == 1u && setup.mapping != LAPBLEND_MAPPING_TRIPLANAR) {
        position = surface.position;
        along_x = surface.position_x;
        along_y = surface.position_y;
        // The gradients come from the derivatives, so the mesh needs no tangents.
        vec3 facet = cross(surface.place_x, surface.place_y);
        vec3 dual_x = cross(surface.place_y, facet) / max(dot(facet, facet), 1e-30);
        vec3 dual_y = cross(facet, surface.place_x) / max(dot(facet, facet), 1e-30);
        x_gradient = along_x.x * dual_x + along_y.x * dual_y;
        y_gradient = along_x.y * dual_x + along_y.y * dual_y;
    }
    vec3 right = x_gradient - normal * dot(normal, x_gradient);
    right /= max(length(right), 1e-15);
    vec3 down = cross(normal, right);
    down *= dot(down, y_gradient) < 0.0 ? -1.0 : 1.0;
    LapblendFootprint footprint = lapblend_filtered_footprint(along_x, along_y, setup.anisotropy);
    LapblendProjection projection = LapblendProjection(axis, position, footprint, right, down, normal, surface.leads, surface.shared_lod);
    return projection;
}

// A projection with no directions, which serves for colour alone.
LapblendProjection lapblend_bare_projection(vec2 position, LapblendFootprint footprint, vec4 leads, uint axis) {
    LapblendProjection projection = LapblendProjection(axis, position, footprint, vec3(0.0), vec3(0.0), vec3(0.0), leads, footprint.lod);
    return projection;
}

// A projection's weight at a step. Skip a projection that has none at the last step.
float lapblend_projection_share(LapblendSetup setup, LapblendProjection projection, uint step_number) {
    float level = lapblend_mask_level(step_number, projection.shared_lod, setup.settings);
    return lapblend_of_cell(lapblend_triplanar_weights(projection.leads, level, setup.settings.levels), projection.axis);
}

// This takes derivatives, so call it outside any branch. `normal` has unit length.
LapblendSurface lapblend_surface(LapblendSetup setup, vec2 position, vec3 place, vec3 normal, vec2 centre) {
    LapblendSurface surface = LapblendSurface(position, dFdx(position), dFdy(position), place, dFdx(place), dFdy(place), normal, centre, LAPBLEND_ONLY_Y, 0.0);
    if (setup.mapping != LAPBLEND_MAPPING_UV) {
        vec3 alphas = lapblend_triplanar_alphas(normal);
        if (setup.mapping == LAPBLEND_MAPPING_TRIPLANAR_WHERE_STEEP) {
            // The sides come in between slopes of 35 and 52 degrees.
            alphas *= vec2(1.0 - smoothstep(0.62, 0.82, normal.y), 1.0).xyx;
        }
        surface.leads = lapblend_triplanar_leads(alphas, place);
        surface.shared_lod = lapblend_lod(vec2(length(surface.place_x), 0.0), vec2(length(surface.place_y), 0.0));
        // A band is needed as long as any projection shows it.
        float min_lod = 32.0;
        for (uint axis = 0u; axis < 3u; axis++) {
            LapblendProjection projection = lapblend_projection_of(setup, surface, axis);
            if (lapblend_projection_share(setup, projection, setup.settings.levels) > 0.0) {
                min_lod = min(min_lod, projection.footprint.lod);
            }
        }
        surface.shared_lod = min_lod;
    }
    return surface;
}

// ---- The layers' weights

// Weights from a texel of the mask or from a vertex colour. For dynamic levels, the fields themselves.
vec4 lapblend_read_mask(LapblendSetup setup, vec4 texel) {
    vec4 values = texel * setup.mask_channels;
    if (setup.layers == 1u) {
        values = vec4(1.0, 0.0, 0.0, 0.0);
    } else if (setup.mask_kind != LAPBLEND_MASK_DYNAMIC) {
        values = setup.layers == 2u ? lapblend_two_layers(values.x).layers : lapblend_normalised(values);
    }
    return values;
}

// The mask has its own size and lookup, because Godot lets one argument carry only textures that wrap alike.
vec2 lapblend_mask_size(sampler2D image) {
    return vec2(textureSize(image, 0));
}

vec4 lapblend_look_up_mask(sampler2D mask, LapblendSetup setup, vec2 uv, LapblendFootprint footprint, float level) {
    vec4 texel = vec4(0.0);
    if (setup.layers > 1u) {
        if (footprint.axis_length < 1.01 * exp2(level)) {
            vec2 density = lapblend_mask_size(mask) / setup.mask_span;
            texel = textureLod(mask, uv, level + log2(max(density.x, density.y)));
        } else {
            mat2 gradients = lapblend_gradients(footprint, level);
            texel = textureGrad(mask, uv, gradients[0] / setup.mask_span, gradients[1] / setup.mask_span);
        }
    }
    return lapblend_read_mask(setup, texel);
}

// The level of the mask's first lookup, which for dynamic and soft levels is its only one.
float lapblend_first_mask_level(LapblendSetup setup, float lod) {
    return setup.mask_kind == LAPBLEND_MASK_MIPS ? lapblend_mask_level(setup.settings.levels, lod, setup.settings) : lod;
}

vec3 lapblend_barycentrics(LapblendSetup setup, vec2 position) {
    return lapblend_hex_triangle(fract(lapblend_hex_lattice(position, setup.spacing))).barycentrics;
}

LapblendCell lapblend_layer_cell(LapblendSetup setup, LapblendLayer layer, vec2 position, uint corner) {
    LapblendCell cell = lapblend_cell(position);
    if (layer.is_hex) {
        cell = lapblend_hex_cell(lapblend_hex_lattice(position, setup.spacing), corner, setup.spacing, setup.seed, setup.rotation);
    }
    return cell;
}

// A layer's height in standard deviations, or 0 if it is not wanted. Hex cells are mixed by their widest weights.
float lapblend_height(sampler2D image, LapblendSetup setup, LapblendLayer layer, LapblendProjection projection, bool is_wanted) {
    float height = 0.0;
    if (is_wanted) {
        float lod = projection.footprint.lod;
        vec3 shares = LAPBLEND_ONE_CELL;
        if (layer.is_hex) {
            vec3 barycentrics = lapblend_barycentrics(setup, projection.position);
            shares = lapblend_hex_weights(barycentrics, setup.spacing, lapblend_layer_level(setup.settings.levels, lod));
        }
        vec4 sum = vec4(0.0);
        for (uint corner = 0u; corner < 3u && lapblend_of_cell(shares, corner) > 0.0; corner++) {
            LapblendCell cell = lapblend_layer_cell(setup, layer, projection.position, corner);
            vec4 texel = lapblend_look_up(image, layer.to_uv, layer.origin, cell, projection.footprint, lapblend_relief_level(lod));
            sum += lapblend_of_cell(shares, corner) * lapblend_working(texel, layer.height_is_perceptual);
        }
        float mean = layer.height_mean;
        if (mean < 0.0) {
            mean = dot(lapblend_tap(image, lapblend_coord(vec2(0.5, 0.5), 0.0), 15.0), layer.height_channels);
        }
        height = (dot(sum, layer.height_channels) - mean) * layer.height_scale;
    }
    return height;
}

// How far each layer is inside its edge, as the t of its ramp at the last step. `painted` is the mask's first lookup.
vec4 lapblend_layer_ramps(
    sampler2D height_1, sampler2D height_2, sampler2D height_3, sampler2D height_4,
    LapblendSetup setup, LapblendProjection projection, vec4 painted
) {
    vec4 ramps = vec4(40.0);
    if (setup.layers > 1u && setup.mask_kind == LAPBLEND_MASK_SOFT) {
        float max_relief = max(setup.reliefs.x, lapblend_largest_other(setup.reliefs).x);
        float max_softness = max(setup.softnesses.x, lapblend_largest_other(setup.softnesses).x);
        bvec4 contenders = lapblend_soft_contenders(painted, max_relief, max_softness);
        vec4 heights = vec4(
            lapblend_height(height_1, setup, setup.layer_1, projection, contenders.x),
            lapblend_height(height_2, setup, setup.layer_2, projection, contenders.y),
            lapblend_height(height_3, setup, setup.layer_3, projection, contenders.z),
            lapblend_height(height_4, setup, setup.layer_4, projection, contenders.w));
        ramps = lapblend_layered_leads(painted, heights, setup.reliefs, setup.softnesses);
    } else if (setup.layers > 1u && setup.mask_kind == LAPBLEND_MASK_DYNAMIC) {
        vec4 fields = painted + vec4(0.0, 1.0, 1.0, 1.0) * (0.5 - setup.threshold) - 1e3 * (1.0 - setup.mask_channels);
        ramps = setup.layers == 2u ? vec4(-2.0, 2.0, 0.0, 0.0) * (painted.x - setup.threshold) : fields - lapblend_largest_other(fields);
        ramps /= setup.ramp * exp2(float(setup.settings.levels));
    }
    return ramps;
}

// The layers' weights at a mask level. Under a mask's mips, `painted` must be the lookup at that level.
vec4 lapblend_layer_weights(LapblendSetup setup, vec4 painted, vec4 ramps, float level) {
    vec4 weights = painted;
    if (setup.layers > 1u && setup.mask_kind == LAPBLEND_MASK_SOFT) {
        weights = lapblend_soft_weights(ramps, 1.0, level, setup.settings.levels);
    } else if (setup.layers == 2u && setup.mask_kind == LAPBLEND_MASK_DYNAMIC) {
        weights = lapblend_two_layers(lapblend_field_weight(painted.x, setup.threshold, setup.ramp, level)).layers;
    } else if (setup.layers > 2u && setup.mask_kind == LAPBLEND_MASK_DYNAMIC) {
        weights = lapblend_field_weights(painted, setup.layers, setup.threshold, setup.ramp, level);
    }
    return weights;
}

// ---- The sum

// The level of a source's second lookup in the two-band blend. `ramp` is its layer's.
float lapblend_coarse_level(LapblendSetup setup, LapblendLayer layer, LapblendProjection projection, uint corner, float ramp) {
    float levels = float(setup.settings.levels);
    float bias = setup.settings.mask_bias;
    // The step after which none of the source's ramps widens, and the min of their t at level 0.
    float widest = setup.layers > 1u && setup.mask_kind == LAPBLEND_MASK_DYNAMIC ? levels : 0.0;
    float nearest = setup.layers > 1u ? ramp * exp2(levels) : 1e9;
    if (setup.layers > 1u || setup.mapping != LAPBLEND_MAPPING_UV) {
        widest = max(widest, levels - bias);
    }
    if (setup.mapping != LAPBLEND_MAPPING_UV) {
        nearest = min(nearest, lapblend_of_cell(projection.leads.xyz, projection.axis) * exp2(levels) / LAPBLEND_TRIPLANAR_SOFTNESS);
    }
    if (layer.is_hex) {
        vec3 barycentrics = lapblend_barycentrics(setup, projection.position);
        widest = max(widest, min(levels, log2(0.25 * setup.spacing) - bias));
        nearest = min(nearest, 0.5 * setup.spacing * lapblend_of_cell(barycentrics - barycentrics.yxx, corner));
    }
    float lod = projection.footprint.lod;
    return max(lapblend_two_band_level(nearest * exp2(-widest - bias), max(lod - bias, 0.0), widest), lod);
}

// Adds one layer's lookups in one cell. A `level` of -1 asks for the two-band blend's second lookup.
LapblendMaterial lapblend_add_source(
    LapblendMaterial sum, sampler2D color, sampler2D normals, sampler2D orm,
    LapblendSetup setup, LapblendLayer layer, LapblendProjection projection,
    uint corner, float level, float ramp, float factor
) {
    if (factor != 0.0) {
        LapblendCell cell = lapblend_layer_cell(setup, layer, projection.position, corner);
        LapblendFootprint footprint = projection.footprint;
        float own_level = level < 0.0 ? lapblend_coarse_level(setup, layer, projection, corner, ramp) : level;
        vec4 texel = lapblend_look_up(color, layer.to_uv, layer.origin, cell, footprint, own_level);
        sum.color += factor * lapblend_working(texel, setup.settings.perceptual);

        if (!setup.color_only) {
            vec3 bump = 2.0 * lapblend_look_up(normals, layer.to_uv, layer.origin, cell, footprint, own_level).xyz - 1.0;
            // A map that is compressed to two channels has no blue.
            bump.z = bump.z > 0.0 ? bump.z : sqrt(clamp(1.0 - dot(bump.xy, bump.xy), 0.0, 1.0));
            // The normal turns with its layer and with its cell. Green points up the texture, against y.
            vec2 back = vec2(1.0, -1.0);
            vec2 turned = lapblend_unturned(bump.xy * back, normalize(layer.to_uv.xz) * back);
            turned = lapblend_unturned(turned, cell.placement.turn * back);
            sum.normal += factor * (turned.x * projection.right + turned.y * projection.down + bump.z * projection.normal);

            vec3 greys = factor * lapblend_look_up(orm, layer.to_uv, layer.origin, cell, footprint, own_level).xyz;
            sum.occlusion += greys.x;
            sum.roughness += greys.y;
            sum.metalness += greys.z;
        }
    }
    return sum;
}

// Adds the blend in one projection. The two-band blend is the same walk with only the last step and the first.
LapblendMaterial lapblend_add_projection(
    LapblendMaterial sum,
    sampler2D color_1, sampler2D normals_1, sampler2D orm_1,
    sampler2D color_2, sampler2D normals_2, sampler2D orm_2,
    sampler2D color_3, sampler2D normals_3, sampler2D orm_3,
    sampler2D color_4, sampler2D normals_4, sampler2D orm_4,
    sampler2D mask,
    LapblendSetup setup, LapblendProjection projection, vec2 mask_uv, vec4 painted, vec4 ramps
) {
    LapblendSettings settings = setup.settings;
    float lod = projection.footprint.lod;
    bool has_mips = setup.layers > 1u && setup.mask_kind == LAPBLEND_MASK_MIPS;
    bool two_band = setup.two_band && !has_mips;
    vec4 is_hex = vec4(float(setup.layer_1.is_hex), float(setup.layer_2.is_hex), float(setup.layer_3.is_hex), float(setup.layer_4.is_hex));

    float level = lapblend_mask_level(settings.levels, lod, settings);
    vec4 layers = lapblend_layer_weights(setup, painted, ramps, level) * lapblend_projection_share(setup, projection, settings.levels);
    vec3 barycentrics = dot(layers, is_hex) > 0.0 ? lapblend_barycentrics(setup, projection.position) : LAPBLEND_ONE_CELL;
    LapblendSteps walk = lapblend_begin(settings, lod, lapblend_weights(layers, lapblend_hex_weights(barycentrics, setup.spacing, level)));
    LapblendTerm term;
    do {
        uint next_step = two_band || walk.step_number == 0u ? 0u : lapblend_finer_step(walk.step_number, settings);
        level = lapblend_mask_level(next_step, lod, settings);
        if (has_mips && lapblend_needs_mask(walk)) {
            painted = lapblend_look_up_mask(mask, setup, mask_uv, projection.footprint, level);
        }
        layers = lapblend_layer_weights(setup, painted, ramps, level) * lapblend_projection_share(setup, projection, next_step);
        term = lapblend_next(walk, lapblend_weights(layers, lapblend_hex_weights(barycentrics, setup.spacing, level)));
        walk.step_number = next_step;
        level = two_band && !term.is_last ? -1.0 : term.level;
        for (uint corner = 0u; corner < 3u && lapblend_of_cell(term.weights.cells, corner) > 0.0; corner++) {
            // A layer that is not hex-tiled has all its weight in cell 0.
            vec4 whole = (term.weights.layers - term.finer.layers) * float(corner == 0u);
            vec4 factors = lapblend_factors(term, corner) * is_hex + whole * (1.0 - is_hex);
            sum = lapblend_add_source(sum, color_1, normals_1, orm_1, setup, setup.layer_1, projection, corner, level, ramps.x, factors.x);
            sum = lapblend_add_source(sum, color_2, normals_2, orm_2, setup, setup.layer_2, projection, corner, level, ramps.y, factors.y);
            sum = lapblend_add_source(sum, color_3, normals_3, orm_3, setup, setup.layer_3, projection, corner, level, ramps.z, factors.z);
            sum = lapblend_add_source(sum, color_4, normals_4, orm_4, setup, setup.layer_4, projection, corner, level, ramps.w, factors.w);
        }
    } while (!term.is_last);
    return sum;
}
