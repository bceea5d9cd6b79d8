// What is worked out from each layer's pixels before the draw, for the methods that ask for it.

fn point_of(pixel: Pixel, source: Source) -> LayerPoint {
    return layer_point(source.layer, cell_of(slot_at(pixel, source.slot).projection.cells, source));
}

// The mean of a source's whole textures, with its normal turned as the source's are.
fn mean(pixel: Pixel, number: u32) -> Material {
    let source = source_at(pixel, number);
    let projection = slot_at(pixel, source.slot).projection;
    let point = point_of(pixel, source);
    var material = with_grey_maps(Material(), point.layer.mean_surface);
    material.color = point.layer.mean_color;
    material.normal = decoded_normal(point.layer.mean_normal, normal_frame(point, projection.frame));
    material.provenance = provenance_of(projection, source);
    return material;
}

// The height of a lookup of a source, or its luma if the layer has no height map.
fn relief(pixel: Pixel, number: u32, material: Material) -> f32 {
    let has_height = of_layer(vec4f(HAS_HEIGHT), source_at(pixel, number).layer) > 0.0;
    return select(luma(material), material.height, has_height);
}

fn relief_mean(pixel: Pixel, number: u32) -> f32 {
    return layer_at(source_at(pixel, number).layer).relief_mean;
}

// The variance of a source's relief over the pixel's footprint. The finest level has none, and costs no tap.
fn relief_variance(pixel: Pixel, number: u32) -> f32 {
    let source = source_at(pixel, number);
    let point = point_of(pixel, source);
    let at = LapblendCoord(point.uv, point.layer.variance_level_shift);
    var variance = 0.0;
    if pixel.needs_relief && lod(pixel, number) + at.level_shift > 1e-3 {
        variance = of_layer(lapblend_tap(method_texture, layer_sampler, at, lod(pixel, number)), source.layer);
    }
    return variance;
}

// ---- Histograms
//
// For a method that calls `from_gaussian`, the layers' textures are Gaussianised, and tables map a blend of them back.

// The span and the shape of the tables in `src/texture/histogram.rs`.
const TABLE_SPAN = vec2f(-0.25, 1.25);
const TABLE_WIDTH = 1024.0;
const TABLE_LEVELS = 16u;
const TABLES_PER_LAYER = 3u;

fn table_entry(column: f32, row: f32) -> vec4f {
    return lapblend_tap(method_texture, layer_sampler, LapblendCoord(vec2f(column, row), 0.0), 0.0);
}

// Maps each channel of a Gaussian value back through the table of a layer's colour (0), normals (1) or grey maps (2).
// A fourth channel costs a tap, so it is read only where the caller needs it.
fn through_table(gaussian: vec4f, layer: u32, table: u32, level: f32, has_fourth: bool) -> vec4f {
    let first_row = f32((layer * TABLES_PER_LAYER + table) * TABLE_LEVELS);
    let row = (first_row + clamp(level, 0.0, f32(TABLE_LEVELS - 1u)) + 0.5) / f32(4u * TABLES_PER_LAYER * TABLE_LEVELS);
    let half_entry = vec4f(0.5 / TABLE_WIDTH);
    let columns = clamp((gaussian - TABLE_SPAN.x) / (TABLE_SPAN.y - TABLE_SPAN.x), half_entry, 1.0 - half_entry);
    var found = vec4f(table_entry(columns.x, row).x, table_entry(columns.y, row).y, table_entry(columns.z, row).z, 1.0);
    if has_fourth {
        found.w = table_entry(columns.w, row).w;
    }
    return found;
}

// Maps a Gaussian colour and grey maps back through each layer's tables, and mixes those by the layers' shares of it.
fn from_gaussian(pixel: Pixel, gaussian: Material) -> Material {
    let level = pixel.slots[0].projection.footprint.lod;
    let shares = lapblend_normalised(gaussian.provenance.layers);
    var sum: Material;
    for (var index = 0u; index < LAYERS; index++) {
        if is_needed(of_layer(shares, index)) {
            let layer = layer_at(index);
            var material = Material();
            if USES_SURFACE {
                let stored = through_table(grey_maps_of(gaussian), index, 2u, level + layer.surface_level_shift, true);
                material = with_grey_maps(material, stored);
            }
            if USES_COLOR {
                let needs_alpha = KEEPS_ALPHA || OUTPUT == OUTPUT_ALPHA;
                let stored = through_table(gaussian.color, index, 0u, level + layer.placement.level_shift, needs_alpha);
                material.color = lapblend_working(stored, PERCEPTUAL);
            }
            sum = add(sum, material, of_layer(shares, index));
        }
    }
    sum.provenance = gaussian.provenance;
    return sum;
}

// A layer's tables are of its texture's own x and y, so the normal is turned into that frame for them.
fn normal_through_table(gaussian: vec3f, layer: u32, point: LayerPoint, projection: Projection) -> vec3f {
    if !USES_NORMAL {
        return gaussian;
    }
    let frame = normal_frame(point, projection.frame);
    let stored = vec4f(gaussian.xy * frame, gaussian.z, 0.0) * 0.5 + 0.5;
    let level = projection.footprint.lod + point.layer.normal_level_shift;
    return decoded_normal(through_table(stored, layer, 1u, level, false), frame);
}

// Maps a Gaussian normal back through one source's table.
fn normal_from_gaussian(pixel: Pixel, number: u32, gaussian: vec3f) -> vec3f {
    let source = source_at(pixel, number);
    return normal_through_table(gaussian, source.layer, point_of(pixel, source), slot_at(pixel, source.slot).projection);
}
