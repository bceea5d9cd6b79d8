// The sources stage: which layers, cells and projections count at a pixel, and one way to look any of them up.
//
// Sources are numbered by projection, then by cell, then by layer. Projections and cells are sorted from the heaviest.

// A projection, with the sources in it that count.
struct Slot {
    projection: Projection,
    // The weights at the last step, and those of the wide linear blend.
    last: LapblendWeights,
    wide: LapblendWeights,
    // The layers that count. Cell 0 has them all, and the other cells have those that are hex-tiled.
    layers: LayerList,
    hex_layers: LayerList,
    sources: u32,
}

struct LayerList {
    // Two bits each.
    indices: u32,
    count: u32,
}

fn list_of(is_listed: vec4<bool>) -> LayerList {
    let counts = vec4u(is_listed);
    // From the last layer to the first, each that is listed shifts the others up and takes the lowest bits.
    var indices = 3u * counts.w;
    indices = (indices << (2u * counts.z)) | (2u * counts.z);
    indices = (indices << (2u * counts.y)) | counts.y;
    indices <<= 2u * counts.x;
    return LayerList(indices, counts.x + counts.y + counts.z + counts.w);
}

// docs/methods.md describes the first two fields. The others are this stage's own.
struct Pixel {
    sources: u32,
    levels: u32,
    // A slot for each projection that has weight.
    slots: array<Slot, 3>,
    slot_count: u32,
    // In the order of the slots: the projections' weights in the wide linear blend, and their leads as soft weights.
    wide_shares: vec3f,
    share_leads: vec4f,
    // The λ at which the projections' weights are taken. They share one, so that they sum to 1.
    share_lod: f32,
    // The method's lookups include each source's relief.
    needs_relief: bool,
    // Inside a loop that is unrolled by layer: the loop's source, and its layer as a constant.
    known_number: u32,
    known_layer: u32,
}

// Each slot is named, because indexing by a variable would make some compilers keep the array in memory.
fn slot_at(pixel: Pixel, index: u32) -> Slot {
    var slot = pixel.slots[0];
    if TRIPLANAR && index == 1u {
        slot = pixel.slots[1];
    }
    if TRIPLANAR && index == 2u {
        slot = pixel.slots[2];
    }
    return slot;
}

// The projections' weights at a step, in the order of the slots.
fn shares_at(pixel: Pixel, step: u32) -> vec3f {
    if !TRIPLANAR {
        return vec3f(1.0, 0.0, 0.0);
    }
    return lapblend_triplanar_weights(pixel.share_leads, mask_level(step, pixel.share_lod), uniforms.levels);
}

// A source that has no weight at the last step has none at any finer one, and is left out.
fn slot_of(projection: Projection, last_step: u32) -> Slot {
    var slot: Slot;
    slot.projection = projection;
    if READS_STEPS {
        slot.last = last_weights(projection, last_step);
    }
    if READS_WIDE {
        slot.wide = wide_weights(projection, last_step);
    }
    let exists = vec4u(0u, 1u, 2u, 3u) < vec4u(LAYERS);
    let counts = exists & ((slot.last.layers + slot.wide.layers > vec4f(0.0)) | vec4(LISTING));
    slot.layers = list_of(counts);
    slot.hex_layers = list_of(counts & IS_HEX);
    let outer_cells = vec2u((slot.last.cells.yz + slot.wide.cells.yz > vec2f(0.0)) | vec2(LISTING && HEX));
    slot.sources = slot.layers.count + slot.hex_layers.count * (outer_cells.x + outer_cells.y);
    return slot;
}

// The axes, from that of the largest value.
fn sorted_axes(values: vec3f) -> vec3u {
    let first = select(select(2u, 1u, values.y >= values.z), 0u, values.x >= max(values.y, values.z));
    let others = vec2u(select(0u, 1u, first == 0u), select(2u, 1u, first == 2u));
    let is_swapped = lapblend_of_cell(values, others.y) > lapblend_of_cell(values, others.x);
    return vec3u(first, select(others, others.yx, is_swapped));
}

fn in_order(values: vec3f, axes: vec3u) -> vec3f {
    return vec3f(lapblend_of_cell(values, axes.x), lapblend_of_cell(values, axes.y), lapblend_of_cell(values, axes.z));
}

fn triplanar_pixel(surface: Surface, levels: u32) -> Pixel {
    var pixel: Pixel;
    let alphas = triplanar_alphas(surface);
    var weights = select(vec3f(0.0), alphas, READS_WIDE);
    if READS_STEPS {
        let reach = vec2f(length(surface.point_along_x), length(surface.point_along_y)) * uniforms.footprint_scale;
        pixel.share_lod = lapblend_lod(vec2f(reach.x, 0.0), vec2f(reach.y, 0.0));
        pixel.share_leads = lapblend_triplanar_leads(alphas, surface.point.xzy);
        weights += shares_at(pixel, levels);
    }
    let axes = sorted_axes(weights);
    pixel.wide_shares = in_order(alphas, axes);
    pixel.share_leads = vec4f(in_order(pixel.share_leads.xyz, axes), pixel.share_leads.w);
    pixel.slot_count = max(u32(dot(vec3f(weights > vec3f(0.0)), vec3f(1.0))), 1u);
    var index = 0u;
    loop {
        let axis = select(select(axes.z, axes.y, index == 1u), axes.x, index == 0u);
        let slot = slot_of(projection_along(surface, axis, levels), levels);
        if index == 0u {
            pixel.slots[0] = slot;
        } else if index == 1u {
            pixel.slots[1] = slot;
        } else {
            pixel.slots[2] = slot;
        }
        index++;
        if index >= pixel.slot_count {
            break;
        }
    }
    if BLENDS_BANDS {
        // A band is needed as long as any projection shows it.
        let lods = vec3f(
            pixel.slots[0].projection.footprint.lod,
            pixel.slots[1].projection.footprint.lod,
            pixel.slots[2].projection.footprint.lod,
        );
        let used = select(lods.xxx, lods, vec3u(0u, 1u, 2u) < vec3u(pixel.slot_count));
        pixel.share_lod = min(min(used.x, used.y), used.z);
    }
    return pixel;
}

fn pixel_on(surface: Surface) -> Pixel {
    let levels = select(uniforms.last_step, LEVELS, FIXED_LEVELS);
    var pixel: Pixel;
    if TRIPLANAR {
        pixel = triplanar_pixel(surface, levels);
    } else {
        pixel.slots[0] = slot_of(projection_along(surface, 1u, levels), levels);
        pixel.slot_count = 1u;
        pixel.wide_shares = vec3f(1.0, 0.0, 0.0);
    }
    pixel.levels = levels;
    pixel.known_number = MAX_SOURCES;
    let counted = pixel.slots[0].sources + pixel.slots[1].sources + pixel.slots[2].sources;
    pixel.sources = select(counted, MAX_SOURCES, FIXED_SOURCES);
    // A built-in method needs no relief where one source has all the weight.
    pixel.needs_relief = READS_RELIEF && (ALWAYS_READS_RELIEF || counted > 1u);
    return pixel;
}

// One layer, in one hex cell, in one projection.
struct Source {
    slot: u32,
    cell: u32,
    layer: u32,
}

fn source_at(pixel: Pixel, number: u32) -> Source {
    if FIXED_SOURCES {
        return Source(0u, number / LAYERS, number % LAYERS);
    }
    var source: Source;
    var index = number;
    if TRIPLANAR {
        let firsts = vec2u(pixel.slots[0].sources, pixel.slots[0].sources + pixel.slots[1].sources);
        source.slot = u32(number >= firsts.x) + u32(number >= firsts.y);
        index -= select(select(firsts.y, firsts.x, source.slot == 1u), 0u, source.slot == 0u);
    }
    let slot = slot_at(pixel, source.slot);
    let in_first_cell = select(slot.layers.count, 1u, LAYERS == 1u);
    let in_other_cell = select(in_first_cell, slot.hex_layers.count, MIXES_TILINGS);
    var indices = slot.layers.indices;
    if HEX && index >= in_first_cell {
        source.cell = 1u + u32(index >= in_first_cell + in_other_cell);
        index -= in_first_cell + (source.cell - 1u) * in_other_cell;
        indices = select(indices, slot.hex_layers.indices, MIXES_TILINGS);
    }
    if LAYERS > 1u {
        let layer = (indices >> (2u * index)) & 3u;
        source.layer = select(layer, pixel.known_layer, number == pixel.known_number);
    }
    return source;
}

// `src/render/wgsl.rs` calls these two where it unrolls a method's loop by layer. Neighbouring pixels then look up the
// same layer together, and no lookup has to choose among the layers' textures.
fn lapblend_is_of_layer(pixel: Pixel, number: u32, layer: u32) -> bool {
    return (number < pixel.sources) & (min(source_at(pixel, number).layer, LAYERS - 1u) == layer);
}

fn lapblend_with_layer(pixel: Pixel, number: u32, layer: u32) -> Pixel {
    var knowing = pixel;
    knowing.known_number = number;
    knowing.known_layer = layer;
    return knowing;
}

fn provenance_of(projection: Projection, source: Source) -> Provenance {
    let axis = vec3f(vec3u(projection.axis) == vec3u(0u, 1u, 2u));
    let classes = select(LAPBLEND_ONE_CELL, cell_class(projection.cells, source.cell), is_hex(source.layer));
    return Provenance(layer_lane(source.layer), classes, axis);
}

fn cell_of(cells: Cells, source: Source) -> LapblendCell {
    return cell_for(source.layer, cell_at(cells, source.cell), cells.position);
}

// The λ of a source: the mip level that the hardware would pick for it.
fn lod(pixel: Pixel, number: u32) -> f32 {
    return slot_at(pixel, source_at(pixel, number).slot).projection.footprint.lod;
}

// A source at level max(level, λ).
fn look_up(pixel: Pixel, number: u32, level: f32) -> Material {
    let source = source_at(pixel, number);
    let projection = slot_at(pixel, source.slot).projection;
    let tap = Tap(projection.footprint, max(level, projection.footprint.lod), 0.0);
    let cell = cell_of(projection.cells, source);
    var material = look_up_layer(source.layer, cell, projection.frame, tap, pixel.needs_relief);
    material.provenance = provenance_of(projection, source);
    return material;
}

// Whether a lookup that will be multiplied by this factor has to be made. The listing shader makes them all.
fn is_needed(factor: f32) -> bool {
    return LISTING || factor != 0.0;
}
