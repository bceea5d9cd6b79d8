// Looks up the sources of a blend: each layer's maps, in each hex cell.

fn turned(vector: vec2f, turn: vec2f) -> vec2f {
    return vec2f(vector.x * turn.x - vector.y * turn.y, vector.x * turn.y + vector.y * turn.x);
}

fn lattice_offset(corner: u32) -> vec2f {
    return vec2f(lapblend_of_cell(triangle.across, corner), lapblend_of_cell(triangle.down, corner));
}

fn cell_hash(corner: u32) -> u32 {
    var cell = lattice_cell + vec2i(lattice_offset(corner));
    if HEX_PERIODIC {
        cell = lapblend_hex_periodic(cell, u.lattice_period);
    }
    return lapblend_hex_hash(cell, u.hex_seed);
}

fn cell_in(corner: u32) -> LapblendCell {
    if !HEX {
        return lapblend_cell(position);
    }
    let placement = lapblend_hex_placement(cell_hash(corner), u.hex_rotation);
    let from_centre = columns(u.from_lattice) * (lattice_within - lattice_offset(corner));
    return LapblendCell(lapblend_unturned(from_centre, placement.turn), placement);
}

fn uv_in(layer: Layer, cell: LapblendCell) -> vec2f {
    let uv = columns(layer.to_uv) * cell.position + layer.origin;
    return select(uv, uv + cell.placement.offset * layer.spread, HEX);
}

// Carries a direction among positions into a layer's texture. The footprint turns with the cell.
fn directions_in(layer: Layer, cell: LapblendCell) -> mat2x2f {
    let turn = cell.placement.turn;
    return columns(layer.to_uv) * mat2x2f(turn.x, -turn.y, turn.y, turn.x);
}

// Takes a normal's x and y from its texture's frame to the tangent frame. The transpose takes them back.
fn normal_frame(layer: Layer, cell: LapblendCell) -> mat2x2f {
    var flips = vec2f(1.0, -layer.green);
    if MIRROR {
        flips *= select(vec2f(1.0), vec2f(-1.0), fract(0.5 * uv_in(layer, cell)) >= vec2f(0.5));
    }
    let turn = turned(layer.turn, cell.placement.turn);
    let frame = mat2x2f(turn * flips.x, vec2f(-turn.y, turn.x) * flips.y);
    if RAY_CAST {
        return mapping_frame * frame;
    }
    return frame;
}

// A stored normal in the tangent frame. It is not normalised: the blend of all of them is, once.
fn tangent_normal(stored: vec4f, layer: Layer, cell: LapblendCell) -> vec4f {
    return vec4f(normal_frame(layer, cell) * (stored.xy * 2.0 - 1.0), stored.z * 2.0 - 1.0, 0.0);
}

// More than one source has weight, so a method that weighs by relief has to look that up.
var<private> is_contested: bool;

// A layer's textures as they are stored.
fn probe_layer(
    color: texture_2d<f32>, normal: texture_2d<f32>, surface: texture_2d<f32>,
    layer: Layer, has_height: bool, cell: LapblendCell, level: f32,
) -> Material {
    let uv = uv_in(layer, cell);
    let to_uv = directions_in(layer, cell);
    var found: Material;
    if USES_COLOR || (BY_RELIEF && !has_height && is_contested) {
        found[0] = look_up(color, trilinear, LapblendCoord(uv, layer.level_shifts.x), to_uv, level);
    }
    if USES_NORMAL {
        found[1] = look_up(normal, trilinear, LapblendCoord(uv, layer.level_shifts.y), to_uv, level);
    }
    if USES_SURFACE || (BY_RELIEF && has_height && is_contested) {
        found[2] = look_up(surface, trilinear, LapblendCoord(uv, layer.level_shifts.z), to_uv, level);
    }
    return found;
}

fn decoded(stored: Material, layer: Layer, cell: LapblendCell) -> Material {
    // Gaussianised colour is taken to the space of the blend only after it is mapped back.
    return Material(lapblend_working(stored[0], PERCEPTUAL && !GAUSSIANISED), tangent_normal(stored[1], layer, cell), stored[2]);
}

// This function and `add_layers` are unrolled, since WGSL has no portable array of textures.
fn probe_layers(sums: ptr<function, array<Material, 4>>, cell: LapblendCell, level: f32, wanted: vec4<bool>) {
    if wanted.x {
        (*sums)[0] += probe_layer(color_0, normal_0, surface_0, u.layers[0], HAS_HEIGHT.x, cell, level);
    }
    if LAYERS > 1u && wanted.y {
        (*sums)[1] += probe_layer(color_1, normal_1, surface_1, u.layers[1], HAS_HEIGHT.y, cell, level);
    }
    if LAYERS > 2u && wanted.z {
        (*sums)[2] += probe_layer(color_2, normal_2, surface_2, u.layers[2], HAS_HEIGHT.z, cell, level);
    }
    if LAYERS > 3u && wanted.w {
        (*sums)[3] += probe_layer(color_3, normal_3, surface_3, u.layers[3], HAS_HEIGHT.w, cell, level);
    }
}

// What is returned for a layer that is not wanted is finite, and means nothing.
fn look_up_layers(cell: LapblendCell, level: f32, wanted: vec4<bool>) -> array<Material, 4> {
    var stored = array<Material, 4>();
    if PROBES {
        loop {
            probe_layers(&stored, cell, level, wanted);
            if !has_next_probe(level) {
                break;
            }
        }
    } else {
        probe_layers(&stored, cell, level, wanted);
    }
    return array(decoded(stored[0], u.layers[0], cell), decoded(stored[1], u.layers[1], cell), decoded(stored[2], u.layers[2], cell), decoded(stored[3], u.layers[3], cell));
}

// Adds each layer's lookup times its factor, and skips those whose factor is 0.
fn add_layers(sum: ptr<function, Material>, cell: LapblendCell, level: f32, factors: vec4f) {
    if PROBES {
        if any(factors != vec4f(0.0)) {
            *sum += sum_of_layers(look_up_layers(cell, level, factors != vec4f(0.0)), factors);
        }
        return;
    }
    if factors.x != 0.0 {
        *sum += decoded(probe_layer(color_0, normal_0, surface_0, u.layers[0], HAS_HEIGHT.x, cell, level), u.layers[0], cell) * factors.x;
    }
    if LAYERS > 1u && factors.y != 0.0 {
        *sum += decoded(probe_layer(color_1, normal_1, surface_1, u.layers[1], HAS_HEIGHT.y, cell, level), u.layers[1], cell) * factors.y;
    }
    if LAYERS > 2u && factors.z != 0.0 {
        *sum += decoded(probe_layer(color_2, normal_2, surface_2, u.layers[2], HAS_HEIGHT.z, cell, level), u.layers[2], cell) * factors.z;
    }
    if LAYERS > 3u && factors.w != 0.0 {
        *sum += decoded(probe_layer(color_3, normal_3, surface_3, u.layers[3], HAS_HEIGHT.w, cell, level), u.layers[3], cell) * factors.w;
    }
}

// Something of each source, by cell and then by layer. A number of each is a mat3x4f in the same order.
alias Sources = array<array<Material, 4>, 3>;

fn all_cells() -> array<LapblendCell, 3> {
    return array<LapblendCell, 3>(cell_in(0u), cell_in(1u), cell_in(2u));
}

// The sparse shader skips the sources that have no weight. What it returns for them means nothing.
fn look_up_sources(cells: array<LapblendCell, 3>, level: f32, weights: mat3x4f) -> Sources {
    var found: Sources;
    if LISTING {
        is_contested = true;
        found[0] = look_up_layers(cells[0], level, vec4(true));
        if HEX {
            found[1] = look_up_layers(cells[1], level, vec4(true));
            found[2] = look_up_layers(cells[2], level, vec4(true));
        }
        return found;
    }
    let none = vec4f(0.0);
    is_contested = dot(vec4f(weights[0] > none) + vec4f(weights[1] > none), vec4f(1.0)) > 1.0 || all(shares < vec3f(1.0));
    if !HEX {
        found[0] = look_up_layers(cells[0], level, weights[0] > none);
        return found;
    }
    // As in the Laplacian walk, the cells are sorted, so those with any weight come first.
    var cell = 0u;
    var left = weights;
    loop {
        let layers = look_up_layers(cell_in(cell), level, left[0] > none);
        if cell == 0u {
            found[0] = layers;
        } else if cell == 1u {
            found[1] = layers;
        } else {
            found[2] = layers;
        }
        cell += 1u;
        left = mat3x4f(left[1], left[2], none);
        if !any(left[0] > none) {
            break;
        }
    }
    return found;
}

// A power that is 0 at 0 on every GPU. The floor keeps the largest weight above the smallest float.
fn power(base: vec4f, exponent: f32) -> vec4f {
    return select(vec4f(0.0), pow(max(base, vec4f(1e-20)), vec4f(exponent)), base > vec4f(0.0));
}

// The weight of each source.
fn alphas_of(weights: LapblendWeights) -> mat3x4f {
    return mat3x4f(weights.layers * weights.cells.x, weights.layers * weights.cells.y, weights.layers * weights.cells.z);
}

fn sum_of_layers(layers: array<Material, 4>, weights: vec4f) -> Material {
    var sum = layers[0] * weights.x;
    if LAYERS > 1u {
        sum += layers[1] * weights.y;
    }
    if LAYERS > 2u {
        sum += layers[2] * weights.z;
    }
    if LAYERS > 3u {
        sum += layers[3] * weights.w;
    }
    return sum;
}

fn weighted_sum(sources: Sources, weights: mat3x4f) -> Material {
    var sum = sum_of_layers(sources[0], weights[0]);
    if HEX {
        sum += sum_of_layers(sources[1], weights[1]) + sum_of_layers(sources[2], weights[2]);
    }
    return sum;
}

// Weights that sum to 1 over the sources that exist.
fn normalised(first: vec4f, second: vec4f, third: vec4f) -> mat3x4f {
    let exists = vec4u(0u, 1u, 2u, 3u) < vec4u(LAYERS);
    let none = vec4f(0.0);
    let weights = mat3x4f(select(none, first, exists), select(none, second, exists & vec4(HEX)), select(none, third, exists & vec4(HEX)));
    return weights * (1.0 / dot(weights[0] + weights[1] + weights[2], vec4f(1.0)));
}

// The blend by weights that a method has worked out, which are noted for the weights view.
fn reweighted(sources: Sources, weights: mat3x4f) -> Material {
    used = LapblendWeights(weights[0] + weights[1] + weights[2], vec4f(1.0) * weights);
    return weighted_sum(sources, weights);
}

// Rec. 601.
const LUMA = vec3f(0.299, 0.587, 0.114);

fn lumas(layers: array<Material, 4>) -> vec4f {
    return LUMA * mat4x3f(layers[0][0].rgb, layers[1][0].rgb, layers[2][0].rgb, layers[3][0].rgb);
}

// Each layer's height map, or else its luma.
fn heights(layers: array<Material, 4>) -> vec4f {
    let maps = vec4f(layers[0][2][CHANNEL_HEIGHT], layers[1][2][CHANNEL_HEIGHT], layers[2][2][CHANNEL_HEIGHT], layers[3][2][CHANNEL_HEIGHT]);
    return select(lumas(layers), maps, HAS_HEIGHT);
}

// The same for each projection, whose layers have been blended already.
fn heights_of_projections(found: array<Material, 3>) -> vec3f {
    let maps = vec3f(found[0][2][CHANNEL_HEIGHT], found[1][2][CHANNEL_HEIGHT], found[2][2][CHANNEL_HEIGHT]);
    return mix(lumas(array(found[0], found[1], found[2], Material())).xyz, maps, dot(used.layers, vec4f(HAS_HEIGHT)));
}

// A method that weighs by relief would show a high source whose weight is 0, so a source fades out below this weight.
const FADE = 0.04;

// 1 over the factor by which a linear blend shrinks the deviations of unrelated sources.
fn restoring_gain(weights: LapblendWeights, projections: vec3f) -> f32 {
    return inverseSqrt(dot(weights.layers, weights.layers) * dot(weights.cells, weights.cells) * dot(projections, projections));
}
