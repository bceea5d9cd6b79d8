// Laplacian texture blending from ordinary mipmaps. MIT licence.
// The technique: Bartlomiej Wronski, "GPU-Friendly Laplacian Texture Blending", JCGT 14(1), 2025.
//
// This file declares no bindings and no entry points. Join it to your shader's source, and in the
// fragment shader, outside any branch:
//
//     let color = lapblend_color(first, second, mask, trilinear, uv, 4u);
//
//  - `lapblend_color` takes linear light, as an sRGB texture gives it. `lapblend_data` takes anything else.
//  - Both layers and the mask need full mip chains, and a trilinear sampler that wraps as they do.
//  - The mask must be sharp: 0 shows the first layer and 1 the second. Its mips are its soft
//    versions, and need a filter with no negative taps, such as a box.
//  - The walk stops where a mask mip is exactly 0 or 1. In 8 bits, lone specks round to that from 5
//    levels up, and vanish. For those use R16Float, and keep mixed texels in [1/1024, 1023/1024].
//
// If this file was copied with a scene, the function that blends that scene is at its end.
// For more layers, hex tiling, triplanar mapping or lookups of your own, use the walk.
// `lapblend_sparse` is a whole example of it. The file has the same functions in every language.

struct LapblendSettings {
    // 0 to 8. The widest transition is about 2^levels texels; 0 is a plain linear blend.
    levels: u32,
    // Uses levels 0, 2, 4, ... and the last.
    skip_levels: bool,
    // Mip levels of extra blur on the mask.
    mask_bias: f32,
    // Blends the square root of linear-light colour, which all but ends dark halos.
    // Set it for colour, and clear it for normals and other data.
    perceptual: bool,
}

fn lapblend_settings(levels: u32, skip_levels: bool, mask_bias: f32, perceptual: bool) -> LapblendSettings {
    return LapblendSettings(levels, skip_levels, mask_bias, perceptual);
}

// ---- Levels

// The mip level that the hardware would pick, from the derivatives of a position in texels of
// the densest layer. Explicit levels pin the bands to the surface, where a LOD bias would slide
// them as the camera zooms in.
fn lapblend_lod(along_x: vec2f, along_y: vec2f) -> f32 {
    return 0.5 * log2(max(max(dot(along_x, along_x), dot(along_y, along_y)), 1.0));
}

// The level of the layers at a step. Steps at or below `lod` all look at `lod`.
fn lapblend_layer_level(step: u32, lod: f32) -> f32 {
    return max(f32(step), lod);
}

fn lapblend_mask_level(step: u32, lod: f32, settings: LapblendSettings) -> f32 {
    return max(f32(step) + settings.mask_bias, lod);
}

fn lapblend_is_step(step: u32, settings: LapblendSettings) -> bool {
    return step == settings.levels || (step < settings.levels && !(settings.skip_levels && (step & 1u) == 1u));
}

// The step before one that is above 0.
fn lapblend_finer_step(step: u32, settings: LapblendSettings) -> u32 {
    return select(step - 1u, (step - 1u) & ~1u, settings.skip_levels);
}

// Takes a lookup to the space in which bands are taken. Alpha is a channel of its own.
fn lapblend_working(texel: vec4f, perceptual: bool) -> vec4f {
    return select(texel, vec4f(sqrt(max(texel.rgb, vec3f(0.0))), texel.a), perceptual);
}

// Takes a blend's sum back to the space of the textures. Bands can overshoot, so it is clamped;
// `most` is 1, or any large number for HDR.
fn lapblend_resolve(sum: vec4f, most: f32, perceptual: bool) -> vec4f {
    let held = clamp(sum, vec4f(0.0), vec4f(most));
    return select(held, vec4f(held.rgb * held.rgb, held.a), perceptual);
}

// ---- The walk
//
// A source is one layer in one hex cell. Summed by parts, the blend is
//
//     sum over sources and steps of  lookup(step) * (weight(step) - weight(finer step))
//
// so a source is looked up only where its weight changes. The walk goes from the coarsest step
// down, and gives each step's level and factors. The caller makes the lookups.
//
// Sources do not depend on one another, so for more than four layers, walk once for each four.

// A source's weight is its layer's times its cell's.
struct LapblendWeights {
    layers: vec4f,
    // The largest first. Without hex tiling this is LAPBLEND_ONE_CELL.
    cells: vec3f,
}

const LAPBLEND_ONE_CELL = vec3f(1.0, 0.0, 0.0);

fn lapblend_weights(layers: vec4f, cells: vec3f) -> LapblendWeights {
    return LapblendWeights(layers, cells);
}

struct LapblendSteps {
    settings: LapblendSettings,
    lod: f32,
    step: u32,
    weights: LapblendWeights,
}

// One step's lookups, which are all at one level.
struct LapblendTerm {
    level: f32,
    weights: LapblendWeights,
    finer: LapblendWeights,
    is_last: bool,
}

// Starts a walk from the weights at `lapblend_mask_level(settings.levels, lod, settings)`.
fn lapblend_begin(settings: LapblendSettings, lod: f32, weights: LapblendWeights) -> LapblendSteps {
    return LapblendSteps(settings, lod, settings.levels, weights);
}

// A mip's footprint contains every finer one. So a weight that is exactly 0 or 1 is the same at
// all finer steps, and when every weight is, one lookup at `lod` ends the walk.
fn lapblend_is_mixed(layers: vec4f) -> bool {
    return any((layers > vec4f(0.0)) & (layers < vec4f(1.0)));
}

fn lapblend_is_last(walk: LapblendSteps) -> bool {
    return !(lapblend_is_mixed(walk.weights.layers) | (walk.weights.cells.y > 0.0)) | !(f32(walk.step) > walk.lod) | (walk.step == 0u);
}

// The mask level of the weights that `lapblend_next` takes.
fn lapblend_next_mask_level(walk: LapblendSteps) -> f32 {
    return lapblend_mask_level(lapblend_finer_step(walk.step, walk.settings), walk.lod, walk.settings);
}

// Whether `lapblend_next` reads the layers' weights. If it does not, skip the mask's lookup.
fn lapblend_needs_mask(walk: LapblendSteps) -> bool {
    return lapblend_is_mixed(walk.weights.layers) & !lapblend_is_last(walk);
}

// Takes the next step's weights, returns this step's term, and moves one step down.
fn lapblend_next(walk: ptr<function, LapblendSteps>, given: LapblendWeights) -> LapblendTerm {
    let at = *walk;
    let is_last = lapblend_is_last(at);
    // Below the last step every weight is 0.
    let layers = select(select(at.weights.layers, given.layers, lapblend_needs_mask(at)), vec4f(0.0), is_last);
    *walk = LapblendSteps(at.settings, at.lod, lapblend_finer_step(at.step, at.settings), LapblendWeights(layers, given.cells));
    return LapblendTerm(select(f32(at.step), at.lod, is_last), at.weights, (*walk).weights, is_last);
}

// A vector's component at an index that may vary. Indexing makes some compilers keep the vector in memory.
fn lapblend_of_cell(values: vec3f, cell: u32) -> f32 {
    return select(select(values.z, values.y, cell == 1u), values.x, cell == 0u);
}

// The factor of each layer's lookup in cell 0, 1 or 2. Skip the lookups whose factor is 0.
fn lapblend_factors(term: LapblendTerm, cell: u32) -> vec4f {
    return term.weights.layers * lapblend_of_cell(term.weights.cells, cell) - term.finer.layers * lapblend_of_cell(term.finer.cells, cell);
}

// Weights that sum to 1. A layer that is alone gets exactly 1, which a GPU's division may miss.
// Where all are 0, the first layer shows.
fn lapblend_normalised(weights: vec4f) -> vec4f {
    let total = dot(weights, vec4f(1.0));
    return select(vec4f(1.0, 0.0, 0.0, 0.0), select(weights / total, vec4f(1.0), weights >= vec4f(total)), total > 0.0);
}

fn lapblend_largest_other(values: vec4f) -> vec4f {
    return max(max(values.yzwx, values.zwxy), values.wxyz);
}

// ---- Dynamic mask levels

// A mask level computed from a smooth field, in place of a mip. `ramp` is the span of field
// values over which level 0 rises. The field may have any range, as a signed distance does.
fn lapblend_dynamic_weight(field_less_threshold: f32, ramp: f32, level: f32) -> f32 {
    return saturate(field_less_threshold / (ramp * exp2(level)) + 0.5);
}

// The same for a field from 0 to 1. Each half of the ramp stops widening at its end of that
// range, so that a field of 0 or 1 shows one layer at every level and distance.
fn lapblend_field_weight(field: f32, threshold: f32, ramp: f32, level: f32) -> f32 {
    let is_above = field > threshold || field >= 1.0;
    let lead = abs(field - threshold);
    let to_end = saturate(select(field, 1.0 - field, is_above));
    let lesser = min(lapblend_dynamic_weight(-lead, ramp, level), 0.5 * to_end / max(lead + to_end, 1e-20));
    return select(lesser, 1.0 - lesser, is_above);
}

// The weights of three or four layers that have a field each. Each field is
// cut by half its lead over the largest other, and `threshold` holds back all layers but the first.
fn lapblend_field_weights(fields: vec4f, layers: u32, threshold: f32, ramp: f32, level: f32) -> vec4f {
    let exists = vec4u(0u, 1u, 2u, 3u) < vec4u(layers);
    let raised = select(vec4f(-1e3), fields + vec4f(0.0, vec3f(0.5 - threshold)), exists);
    let cuts = fields - 0.5 * (raised - lapblend_largest_other(raised));
    return lapblend_normalised(select(vec4f(0.0), vec4f(
        lapblend_field_weight(fields.x, cuts.x, ramp, level),
        lapblend_field_weight(fields.y, cuts.y, ramp, level),
        lapblend_field_weight(fields.z, cuts.z, ramp, level),
        lapblend_field_weight(fields.w, cuts.w, ramp, level),
    ), exists));
}

// ---- Soft weights
//
// This section extends the paper. Under a splat map, vertex colours or a slope rule, the mask's mips
// are all alike, and the paper's blend is the linear one. Here the painted weights, `alphas`, are
// roughened by each layer's relief and then cut like a dynamic mask. Detail changes over along the
// stones, and colour changes over slowly. Look `alphas` up once, at `lod`.
//
// Start from a `relief` of 0.5 (0 to 2) and a `softness` of 0.25 (0.05 to 1).

// The level at which to look up the layers' heights.
fn lapblend_relief_level(lod: f32) -> f32 {
    return max(lod, 1.0);
}

// The layers whose heights matter: those that could show at their highest, if there are two or more.
fn lapblend_soft_contenders(alphas: vec4f, relief: f32, softness: f32) -> vec4<bool> {
    let could_show = alphas * exp2(6.0 * relief) * (1.0 + softness) > lapblend_largest_other(alphas) * (1.0 - softness);
    return could_show & vec4(dot(vec4f(could_show), vec4f(1.0)) > 1.0);
}

// Each layer's lead over the largest other, from -1 to 1. A height is given in standard deviations
// from the mean of its whole map, and as 0 for a layer that is no contender.
fn lapblend_soft_leads(alphas: vec4f, heights: vec4f, relief: f32) -> vec4f {
    let raised = alphas * exp2(relief * clamp(heights, vec4f(-3.0), vec4f(3.0)));
    let others = lapblend_largest_other(raised);
    // A layer of no weight must never show, whatever a GPU's division rounds to.
    return select(vec4f(-2.0), (raised - others) / (raised + others), alphas > vec4f(0.0));
}

// The lead of each layer over one other, in the softness of the crisper of the two.
fn lapblend_pair_leads(raised: vec4f, others: vec4f, softnesses: vec4f, other_softnesses: vec4f) -> vec4f {
    return (raised - others) / max((raised + others) * min(softnesses, other_softnesses), vec4f(1e-30));
}

// The same leads where each layer has its own relief and softness. They are in softnesses, so give
// `lapblend_soft_weights` a softness of 1. Give `lapblend_soft_contenders` the max relief and softness.
fn lapblend_layered_leads(alphas: vec4f, heights: vec4f, reliefs: vec4f, softnesses: vec4f) -> vec4f {
    let raised = alphas * exp2(reliefs * clamp(heights, vec4f(-3.0), vec4f(3.0)));
    var leads = lapblend_pair_leads(raised, raised.yzwx, softnesses, softnesses.yzwx);
    leads = min(leads, lapblend_pair_leads(raised, raised.zwxy, softnesses, softnesses.zwxy));
    leads = min(leads, lapblend_pair_leads(raised, raised.wxyz, softnesses, softnesses.wxyz));
    return select(vec4f(-40.0), leads, alphas > vec4f(0.0));
}

// The layers' weights at a mask level. The ramp halves with each level below the last.
fn lapblend_soft_weights(leads: vec4f, softness: f32, level: f32, levels: u32) -> vec4f {
    return lapblend_normalised(saturate(leads * (0.5 * exp2(max(f32(levels) - level, 0.0)) / softness) + 0.5));
}

// ---- Hex tiling (Heitz and Neyret 2018; rotation after Mikkelsen 2022)
//
// Cells are the Voronoi cells of a triangle lattice whose axes are 60 degrees apart.

// The three lattice points around a position, nearest first.
struct LapblendHexTriangle {
    barycentrics: vec3f,
    // Each point's lattice coordinates, less the floor of the position's.
    across: vec3f,
    down: vec3f,
}

// How one cell shows the texture.
struct LapblendHexPlacement {
    // -0.5 to 0.5, in texture coordinates.
    offset: vec2f,
    // Cosine and sine.
    turn: vec2f,
}

// `within` is the fractional part of a position in lattice coordinates.
fn lapblend_hex_triangle(within: vec2f) -> LapblendHexTriangle {
    let excess = within.x + within.y - 1.0;
    let upper = select(0.0, 1.0, excess > 0.0);
    let sides = within - upper * excess;
    // (barycentric, x, y) of each corner, through a sorting network.
    let a = vec3f(sides.x, 1.0, 0.0);
    let b = vec3f(sides.y, 0.0, 1.0);
    let c = vec3f(abs(excess), upper, upper);
    let high = select(b, a, a.x >= b.x);
    let low = select(a, b, a.x >= b.x);
    let first = select(c, high, high.x >= c.x);
    let other = select(high, c, high.x >= c.x);
    let second = select(low, other, other.x >= low.x);
    let third = select(other, low, other.x >= low.x);
    return LapblendHexTriangle(
        vec3f(first.x, second.x, third.x),
        vec3f(first.y, second.y, third.y),
        vec3f(first.z, second.z, third.z),
    );
}

// The cells' weights at a mask level, for centres `spacing` texels apart. Level 0 rises over two
// texels. Capping the ramp at half the spacing takes the farthest cell's weight to 0 by the
// triangle's edge, where that cell is swapped for another.
fn lapblend_hex_weights(barycentrics: vec3f, spacing: f32, level: f32) -> vec3f {
    let ramps_per_unit = max(0.25 * spacing * exp2(-level), 1.0);
    let weights = saturate((barycentrics - barycentrics.yxx) * ramps_per_unit + 0.5);
    return weights / (weights.x + weights.y + weights.z);
}

// Chris Wellons's "lowbias32". Integer arithmetic is the same on every GPU; a sine hash is not.
fn lapblend_hex_mix_bits(input: u32) -> u32 {
    var bits = (input ^ (input >> 16u)) * 0x7feb352du;
    bits = (bits ^ (bits >> 15u)) * 0x846ca68bu;
    return bits ^ (bits >> 16u);
}

fn lapblend_hex_hash(cell: vec2i, seed: u32) -> u32 {
    return lapblend_hex_mix_bits(bitcast<u32>(cell.x) + lapblend_hex_mix_bits(bitcast<u32>(cell.y) + seed));
}

// The cell that stands for this one in a lattice that repeats after `period` columns and rows.
// The rows are even in number. Remainders are taken of positive numbers, as GLSL defines no others.
fn lapblend_hex_periodic(cell: vec2i, period: vec2i) -> vec2i {
    let laps = (cell.y + 2 * period.y) / period.y - 2;
    let column = cell.x + laps * (period.y / 2);
    return vec2i((column + period.x * (4 * period.y + 2)) % period.x, cell.y - laps * period.y);
}

// `strength` is 0 for no rotation and 1 for any angle.
fn lapblend_hex_placement(hash: u32, strength: f32) -> LapblendHexPlacement {
    let fields = vec3u(hash & 0x7ffu, (hash >> 11u) & 0x7ffu, hash >> 22u);
    let random = vec3f(fields) / vec3f(2048.0, 2048.0, 1024.0) - 0.5;
    let angle = 6.2831853 * strength * random.z;
    return LapblendHexPlacement(random.xy, vec2f(cos(angle), sin(angle)));
}

// ---- Cells
//
// A position is in texels of the densest layer.

// Where a pixel lies in one cell.
struct LapblendCell {
    // From the cell's centre, with its rotation undone.
    position: vec2f,
    placement: LapblendHexPlacement,
}

// The only cell, where there is no hex tiling.
fn lapblend_cell(position: vec2f) -> LapblendCell {
    return LapblendCell(position, LapblendHexPlacement(vec2f(0.0), vec2f(1.0, 0.0)));
}

// Undoes a rotation that is given as its cosine and sine.
fn lapblend_unturned(direction: vec2f, turn: vec2f) -> vec2f {
    return vec2f(direction.x * turn.x + direction.y * turn.y, direction.y * turn.x - direction.x * turn.y);
}

// A position's lattice coordinates, for cells whose centres are `spacing` texels apart.
fn lapblend_hex_lattice(position: vec2f, spacing: f32) -> vec2f {
    return vec2f(position.x - 0.57735027 * position.y, 1.15470054 * position.y) / spacing;
}

// Cell 0, 1 or 2 of the triangle around `lattice`.
fn lapblend_hex_cell(lattice: vec2f, corner: u32, spacing: f32, seed: u32, strength: f32) -> LapblendCell {
    let corners = lapblend_hex_triangle(fract(lattice));
    let centre = vec2f(lapblend_of_cell(corners.across, corner), lapblend_of_cell(corners.down, corner));
    let placement = lapblend_hex_placement(lapblend_hex_hash(vec2i(floor(lattice) + centre), seed), strength);
    let away = (fract(lattice) - centre) * spacing;
    return LapblendCell(lapblend_unturned(vec2f(away.x + 0.5 * away.y, 0.8660254 * away.y), placement.turn), placement);
}

// ---- Triplanar mapping
//
// This section extends the paper. The three projections are sources under soft weights. Walk once for
// each that has weight at the last level, with its own `lod`, and with the layers' weights multiplied
// by its lane of `lapblend_triplanar_weights`. Add the sums. Axes are right-handed, with y up.

// The noise only breaks ties. With more relief, it would let a badly stretched projection win.
const LAPBLEND_TRIPLANAR_RELIEF = 0.3;
const LAPBLEND_TRIPLANAR_SOFTNESS = 0.3;

// The weights of the usual blend of the projections along x, y and z.
fn lapblend_triplanar_alphas(normal: vec3f) -> vec3f {
    let powers = (normal * normal) * (normal * normal);
    return powers / (powers.x + powers.y + powers.z);
}

// The directions in which u and v grow, with v down. A projection is mirrored on the far side, so
// that it reads the right way round there too.
fn lapblend_projection(axis: u32, normal: vec3f) -> mat2x3f {
    let side = select(1.0, -1.0, lapblend_of_cell(normal, axis) < 0.0);
    return mat2x3f(select(vec3f(side, 0.0, 0.0), vec3f(0.0, 0.0, -side), axis == 0u), select(vec3f(0.0, -1.0, 0.0), vec3f(0.0, 0.0, 1.0), axis == 1u));
}

// A point or a derivative, as one projection sees it.
fn lapblend_project(position: vec3f, axis: u32, normal: vec3f) -> vec2f {
    return position * lapblend_projection(axis, normal);
}

// Three numbers from -0.5 to 0.5 for a corner of the noise's lattice.
fn lapblend_noise_corner(key: u32) -> vec3f {
    return vec3f((vec3u(lapblend_hex_mix_bits(key)) >> vec3u(0u, 10u, 20u)) & vec3u(1023u)) / 1023.0 - 0.5;
}

fn lapblend_noise_face(key: u32, ease: vec2f) -> vec3f {
    let near = mix(lapblend_noise_corner(key), lapblend_noise_corner(key + 1u), ease.x);
    return mix(near, mix(lapblend_noise_corner(key + 7919u), lapblend_noise_corner(key + 7920u), ease.x), ease.y);
}

// Three unrelated smooth noises of unit variance, with a wavelength of about 2.
fn lapblend_noise(point: vec3f) -> vec3f {
    let cell = bitcast<vec3u>(vec3i(floor(point)));
    let key = cell.x + 7919u * cell.y + 15485863u * cell.z;
    let ease = smoothstep(vec3f(0.0), vec3f(1.0), fract(point));
    return 5.4 * mix(lapblend_noise_face(key, ease.xy), lapblend_noise_face(key + 15485863u, ease.xy), ease.z);
}

// `point` is in texels. Noise stands in for relief. With the material's own heights the highest projection
// would always win, and cracks would vanish. With no relief, a face at equal angles would stay a third of each.
fn lapblend_triplanar_leads(alphas: vec3f, point: vec3f) -> vec4f {
    return lapblend_soft_leads(vec4f(alphas, 0.0), vec4f(lapblend_noise(point / 128.0), 0.0), LAPBLEND_TRIPLANAR_RELIEF);
}

fn lapblend_triplanar_weights(leads: vec4f, level: f32, levels: u32) -> vec3f {
    return lapblend_soft_weights(leads, LAPBLEND_TRIPLANAR_SOFTNESS, level, levels).xyz;
}

// ---- Anisotropic filtering

// A pixel's footprint as an ellipse, in texels of the densest layer.
struct LapblendFootprint {
    // Use this in place of `lapblend_lod`. It is the short axis's level, as far as the anisotropy allows.
    lod: f32,
    // The long axis's direction and length.
    axis: vec2f,
    length: f32,
}

// `anisotropy` is the sampler's limit, from 1 to 16.
fn lapblend_footprint(along_x: vec2f, along_y: vec2f, anisotropy: f32) -> LapblendFootprint {
    let squares = along_x * along_x + along_y * along_y;
    let skew = along_x.x * along_x.y + along_y.x * along_y.y;
    let half_gap = 0.5 * (squares.x - squares.y);
    let radius = length(vec2f(half_gap, skew));
    let major = sqrt(0.5 * (squares.x + squares.y) + radius);
    let minor = abs(along_x.x * along_y.y - along_x.y * along_y.x) / major;
    let axis = select(vec2f(skew, radius - half_gap), vec2f(radius + half_gap, skew), half_gap >= 0.0);
    let direction = select(vec2f(1.0, 0.0), axis / max(length(axis), 1e-20), radius > 1e-6 * squares.x);
    return LapblendFootprint(log2(max(max(minor, major / anisotropy), 1.0)), direction, major);
}

// The two gradients, in texels, of a lookup at a level: the footprint's axes, each lengthened to
// at least 2^level. Divide them by the texture's size and pass them to `textureSampleGrad`.
fn lapblend_gradients(footprint: LapblendFootprint, level: f32) -> mat2x2f {
    let minor = exp2(level);
    return mat2x2f(footprint.axis * max(footprint.length, minor), vec2f(-footprint.axis.y, footprint.axis.x) * minor);
}

// ---- Lookups

struct LapblendCoord {
    uv: vec2f,
    // log2 of this texture's texel density over the densest layer's. 0 if the sizes match.
    level_shift: f32,
}

fn lapblend_coord(uv: vec2f, level_shift: f32) -> LapblendCoord {
    return LapblendCoord(uv, level_shift);
}

fn lapblend_size(image: texture_2d<f32>) -> vec2f {
    return vec2f(textureDimensions(image));
}

// The coordinates in a texture of any size. `per_texel` is how far they move in a texel of the densest layer.
fn lapblend_coord_in(image: texture_2d<f32>, uv: vec2f, per_texel: vec2f) -> LapblendCoord {
    let density = lapblend_size(image) * per_texel;
    return LapblendCoord(uv, log2(max(density.x, density.y)));
}

// A pipeline may clear this, and `lapblend_taps` then stays 0.
override LAPBLEND_COUNT_TAPS: bool = true;

// The lookups made so far, for profiling. Unless a shader reads it, the compiler drops it.
var<private> lapblend_taps: u32 = 0u;

fn lapblend_count_tap() {
    if LAPBLEND_COUNT_TAPS {
        lapblend_taps += 1u;
    }
}

fn lapblend_tap(image: texture_2d<f32>, trilinear: sampler, at: LapblendCoord, level: f32) -> vec4f {
    lapblend_count_tap();
    return textureSampleLevel(image, trilinear, at.uv, level + at.level_shift);
}

// Multiplies by a matrix whose columns are `to_uv.xy` and `to_uv.zw`.
fn lapblend_to_uv(to_uv: vec4f, direction: vec2f) -> vec2f {
    return to_uv.xy * direction.x + to_uv.zw * direction.y;
}

// A lookup for the walk, in a texture that `to_uv` and `origin` lay over the positions.
// It pays for gradients only at the levels where the footprint is elongated.
fn lapblend_look_up(
    image: texture_2d<f32>, trilinear: sampler, to_uv: vec4f, origin: vec2f,
    cell: LapblendCell, footprint: LapblendFootprint, level: f32,
) -> vec4f {
    let uv = lapblend_to_uv(to_uv, cell.position) + origin + cell.placement.offset;
    if footprint.length < 1.01 * exp2(level) {
        return lapblend_tap(image, trilinear, lapblend_coord_in(image, uv, vec2f(length(to_uv.xz), length(to_uv.yw))), level);
    }
    let gradients = lapblend_gradients(footprint, level);
    let major = lapblend_to_uv(to_uv, lapblend_unturned(gradients[0], cell.placement.turn));
    let minor = lapblend_to_uv(to_uv, lapblend_unturned(gradients[1], cell.placement.turn));
    lapblend_count_tap();
    return textureSampleGrad(image, trilinear, uv, major, minor);
}

// ---- Two textures under a mask

fn lapblend_two_layers(second: f32) -> LapblendWeights {
    return LapblendWeights(vec4f(1.0 - second, second, 0.0, 0.0), LAPBLEND_ONE_CELL);
}

// The blend of two layers, exactly as `lapblend_listing` gives it, in two taps away from a transition.
fn lapblend_sparse(
    first: texture_2d<f32>, first_at: LapblendCoord,
    second: texture_2d<f32>, second_at: LapblendCoord,
    mask: texture_2d<f32>, mask_at: LapblendCoord,
    trilinear: sampler, lod: f32, settings: LapblendSettings,
) -> vec4f {
    let coarsest = lapblend_tap(mask, trilinear, mask_at, lapblend_mask_level(settings.levels, lod, settings)).r;
    var walk = lapblend_begin(settings, lod, lapblend_two_layers(coarsest));
    var sum = vec4f(0.0);
    loop {
        var finer = 0.0;
        if lapblend_needs_mask(walk) {
            finer = lapblend_tap(mask, trilinear, mask_at, lapblend_next_mask_level(walk)).r;
        }
        let term = lapblend_next(&walk, lapblend_two_layers(finer));
        let factors = lapblend_factors(term, 0u);
        if factors.x != 0.0 {
            sum += factors.x * lapblend_working(lapblend_tap(first, trilinear, first_at, term.level), settings.perceptual);
        }
        if factors.y != 0.0 {
            sum += factors.y * lapblend_working(lapblend_tap(second, trilinear, second_at, term.level), settings.perceptual);
        }
        if term.is_last {
            break;
        }
    }
    return sum;
}

// The state of `lapblend_listing`: the sum so far, and each layer's lookup at the next coarser step.
struct LapblendWalk {
    sum: vec4f,
    first: vec4f,
    second: vec4f,
}

// One step of `lapblend_listing`, if the settings have it.
fn lapblend_listing_step(
    walk: LapblendWalk, step: u32,
    first: texture_2d<f32>, second: texture_2d<f32>, mask: texture_2d<f32>, at: array<LapblendCoord, 3>,
    trilinear: sampler, lod: f32, settings: LapblendSettings,
) -> LapblendWalk {
    if !lapblend_is_step(step, settings) {
        return walk;
    }
    let level = lapblend_layer_level(step, lod);
    let a = lapblend_working(lapblend_tap(first, trilinear, at[0], level), settings.perceptual);
    let b = lapblend_working(lapblend_tap(second, trilinear, at[1], level), settings.perceptual);
    let weight = lapblend_tap(mask, trilinear, at[2], lapblend_mask_level(step, lod, settings)).r;
    return LapblendWalk(walk.sum + mix(a - walk.first, b - walk.second, weight), a, b);
}

// The blend as the paper's Listing 1 has it, unrolled: three taps at every step, and no branch
// that depends on the mask, which may therefore have any format and any mip filter.
fn lapblend_listing(
    first: texture_2d<f32>, first_at: LapblendCoord,
    second: texture_2d<f32>, second_at: LapblendCoord,
    mask: texture_2d<f32>, mask_at: LapblendCoord,
    trilinear: sampler, lod: f32, settings: LapblendSettings,
) -> vec4f {
    let at = array<LapblendCoord, 3>(first_at, second_at, mask_at);
    var walk: LapblendWalk;
    walk = lapblend_listing_step(walk, 8u, first, second, mask, at, trilinear, lod, settings);
    walk = lapblend_listing_step(walk, 7u, first, second, mask, at, trilinear, lod, settings);
    walk = lapblend_listing_step(walk, 6u, first, second, mask, at, trilinear, lod, settings);
    walk = lapblend_listing_step(walk, 5u, first, second, mask, at, trilinear, lod, settings);
    walk = lapblend_listing_step(walk, 4u, first, second, mask, at, trilinear, lod, settings);
    walk = lapblend_listing_step(walk, 3u, first, second, mask, at, trilinear, lod, settings);
    walk = lapblend_listing_step(walk, 2u, first, second, mask, at, trilinear, lod, settings);
    walk = lapblend_listing_step(walk, 1u, first, second, mask, at, trilinear, lod, settings);
    walk = lapblend_listing_step(walk, 0u, first, second, mask, at, trilinear, lod, settings);
    return walk.sum;
}

// ---- The two-band blend
//
// This section is lapblend's own, and approximates the blend with no walk. With f a source's weight at
// the first step and c at the last, the source adds
//
//     f * lookup(lod) + (c - f) * lookup(lapblend_two_band_level(t, lod, levels))
//
// Skip a lookup whose factor is 0. The weights must be ramps: dynamic, soft, hex or triplanar ones.

// The one level that stands for all the coarser bands. At the last step the source's ramp is 0.5 + t / 2,
// before it is clamped. Where its weight is a product of ramps, t is the min of theirs.
fn lapblend_two_band_level(t: f32, lod: f32, levels: f32) -> f32 {
    let reach = max(abs(t), exp2(lod - levels));
    return max(lod, levels + log2(min(3.0 * reach / (1.0 + reach), 1.0)));
}

// One source's two lookups, by its weights at the first and the last step.
fn lapblend_two_band_source(
    image: texture_2d<f32>, trilinear: sampler, at: LapblendCoord,
    fine: f32, coarse: f32, lod: f32, level: f32, perceptual: bool,
) -> vec4f {
    var sum = vec4f(0.0);
    if fine != 0.0 {
        sum += fine * lapblend_working(lapblend_tap(image, trilinear, at, lod), perceptual);
    }
    if coarse != fine {
        sum += (coarse - fine) * lapblend_working(lapblend_tap(image, trilinear, at, level), perceptual);
    }
    return sum;
}

// Two textures under a smooth field, whose red channel shows `second` where it is above `threshold`.
// `ramp` is the span of field values over which the finest band changes over; make it about two texels.
// This and the next function take their own derivatives, and give a result from 0 to 1.
fn lapblend_two_band(
    first: texture_2d<f32>, second: texture_2d<f32>, field: texture_2d<f32>, trilinear: sampler, uv: vec2f,
    threshold: f32, ramp: f32, levels: f32, perceptual: bool,
) -> vec4f {
    let size = max(lapblend_size(first), lapblend_size(second));
    let lod = lapblend_lod(dpdx(uv) * size, dpdy(uv) * size);
    let value = lapblend_tap(field, trilinear, lapblend_coord_in(field, uv, 1.0 / size), lod).r;
    let fine = lapblend_field_weight(value, threshold, ramp, lod);
    let coarse = lapblend_field_weight(value, threshold, ramp, max(levels, lod));
    let level = lapblend_two_band_level(2.0 * (value - threshold) / (ramp * exp2(levels)), lod, levels);
    let first_at = lapblend_coord_in(first, uv, 1.0 / size);
    let second_at = lapblend_coord_in(second, uv, 1.0 / size);
    var sum = lapblend_two_band_source(first, trilinear, first_at, 1.0 - fine, 1.0 - coarse, lod, level, perceptual);
    sum += lapblend_two_band_source(second, trilinear, second_at, fine, coarse, lod, level, perceptual);
    return lapblend_resolve(sum, 1.0, perceptual);
}

// One texture in hex cells whose centres are `spacing` texels apart. `strength` is 0 for no rotation and
// 1 for any angle. The lookups are not turned back, so give a normal map a strength of 0.
fn lapblend_two_band_hex(
    image: texture_2d<f32>, trilinear: sampler, uv: vec2f,
    spacing: f32, seed: u32, strength: f32, levels: f32, perceptual: bool,
) -> vec4f {
    let size = lapblend_size(image);
    let lod = lapblend_lod(dpdx(uv) * size, dpdy(uv) * size);
    let lattice = lapblend_hex_lattice(uv * size, spacing);
    let barycentrics = lapblend_hex_triangle(fract(lattice)).barycentrics;
    let fine = lapblend_hex_weights(barycentrics, spacing, lod);
    let coarse = lapblend_hex_weights(barycentrics, spacing, max(levels, lod));
    // The cells' ramps stop widening at this level.
    let widest = min(levels, log2(0.25 * spacing));
    let ramps = (barycentrics - barycentrics.yxx) * 0.5 * spacing * exp2(-widest);
    var sum = vec4f(0.0);
    for (var corner = 0u; corner < 3u && lapblend_of_cell(coarse, corner) > 0.0; corner++) {
        let cell = lapblend_hex_cell(lattice, corner, spacing, seed, strength);
        let at = lapblend_coord(cell.position / size + 0.5 + cell.placement.offset, 0.0);
        let level = lapblend_two_band_level(lapblend_of_cell(ramps, corner), lod, widest);
        let weights = vec2f(lapblend_of_cell(fine, corner), lapblend_of_cell(coarse, corner));
        sum += lapblend_two_band_source(image, trilinear, at, weights.x, weights.y, lod, level, perceptual);
    }
    return lapblend_resolve(sum, 1.0, perceptual);
}

// ---- One call
//
// These take their own derivatives. The three textures may differ in size. The result is from 0 to 1.

fn lapblend_blend(first: texture_2d<f32>, second: texture_2d<f32>, mask: texture_2d<f32>, trilinear: sampler, uv: vec2f, settings: LapblendSettings) -> vec4f {
    let size = max(lapblend_size(first), lapblend_size(second));
    let sum = lapblend_sparse(
        first, lapblend_coord_in(first, uv, 1.0 / size),
        second, lapblend_coord_in(second, uv, 1.0 / size),
        mask, lapblend_coord_in(mask, uv, 1.0 / size),
        trilinear, lapblend_lod(dpdx(uv) * size, dpdy(uv) * size), settings,
    );
    return lapblend_resolve(sum, 1.0, settings.perceptual);
}

// For colour in linear light.
fn lapblend_color(first: texture_2d<f32>, second: texture_2d<f32>, mask: texture_2d<f32>, trilinear: sampler, uv: vec2f, levels: u32) -> vec4f {
    return lapblend_blend(first, second, mask, trilinear, uv, lapblend_settings(levels, false, 0.0, true));
}

// For normals, roughness and other data. Normalise a normal afterwards.
fn lapblend_data(first: texture_2d<f32>, second: texture_2d<f32>, mask: texture_2d<f32>, trilinear: sampler, uv: vec2f, levels: u32) -> vec4f {
    return lapblend_blend(first, second, mask, trilinear, uv, lapblend_settings(levels, false, 0.0, false));
}
