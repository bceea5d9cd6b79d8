// Laplacian texture blending from ordinary mipmaps. MIT licence.
// The technique: Bartlomiej Wronski, "GPU-Friendly Laplacian Texture Blending", JCGT 14(1), 2025.
//
// This file is for Godot 4. Save it as lapblend.gdshaderinc and #include it. Give the three textures the
// same hints, filter_linear_mipmap among them, and the colours source_color too. In fragment():
//
//     ALBEDO = lapblend_color(first, second, mask, UV, 4u).rgb;
//
//  - `lapblend_color` takes linear light, as an sRGB texture gives it. `lapblend_data` takes anything else.
//  - Both layers and the mask need full mip chains, and trilinear filtering that wraps as they do.
//  - The mask must be sharp: 0 shows the first layer and 1 the second. Its mips are its soft
//    versions, and need a filter with no negative taps, such as a box.
//  - The walk stops where a mask mip is exactly 0 or 1. In 8 bits, lone specks round to that from 5
//    levels up, and vanish. For those use half floats, and keep mixed texels in [1/1024, 1023/1024].
//
// If this file was copied with a scene, the function that blends that scene is at its end.
// For more layers, hex tiling, triplanar mapping or lookups of your own, use the walk.
// `lapblend_sparse` is a whole example of it. The file has the same functions in every language.

#ifndef LAPBLEND_INCLUDED
#define LAPBLEND_INCLUDED

struct LapblendSettings {
    // 0 to 8. The widest transition is about 2^levels texels; 0 is a plain linear blend.
    uint levels;
    // Uses levels 0, 2, 4, ... and the last.
    bool skip_levels;
    // Mip levels of extra blur on the mask.
    float mask_bias;
    // Blends the square root of linear-light colour, which all but ends dark halos.
    // Set it for colour, and clear it for normals and other data.
    bool perceptual;
};

LapblendSettings lapblend_settings(uint levels, bool skip_levels, float mask_bias, bool perceptual) {
    LapblendSettings settings = LapblendSettings(levels, skip_levels, mask_bias, perceptual);
    return settings;
}

// ---- Levels

// The mip level that the hardware would pick, from the derivatives of a position in texels of
// the densest layer. Explicit levels pin the bands to the surface, where a LOD bias would slide
// them as the camera zooms in.
float lapblend_lod(vec2 along_x, vec2 along_y) {
    return 0.5 * log2(max(max(dot(along_x, along_x), dot(along_y, along_y)), 1.0));
}

// The level of the layers at a step. Steps at or below `lod` all look at `lod`.
float lapblend_layer_level(uint step_number, float lod) {
    return max(float(step_number), lod);
}

float lapblend_mask_level(uint step_number, float lod, LapblendSettings settings) {
    return max(float(step_number) + settings.mask_bias, lod);
}

bool lapblend_is_step(uint step_number, LapblendSettings settings) {
    return step_number == settings.levels || (step_number < settings.levels && !(settings.skip_levels && (step_number & 1u) == 1u));
}

// The step before one that is above 0.
uint lapblend_finer_step(uint step_number, LapblendSettings settings) {
    return settings.skip_levels ? (step_number - 1u) & ~1u : step_number - 1u;
}

// Takes a lookup to the space in which bands are taken. Alpha is a channel of its own.
vec4 lapblend_working(vec4 texel, bool perceptual) {
    return perceptual ? vec4(sqrt(max(texel.rgb, 0.0)), texel.a) : texel;
}

// Takes a blend's sum back to the space of the textures. Bands can overshoot, so it is clamped;
// `most` is 1, or any large number for HDR.
vec4 lapblend_resolve(vec4 sum, float most, bool perceptual) {
    vec4 held = clamp(sum, 0.0, most);
    return perceptual ? vec4(held.rgb * held.rgb, held.a) : held;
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
    vec4 layers;
    // The largest first. Without hex tiling this is LAPBLEND_ONE_CELL.
    vec3 cells;
};

const vec3 LAPBLEND_ONE_CELL = vec3(1.0, 0.0, 0.0);

LapblendWeights lapblend_weights(vec4 layers, vec3 cells) {
    LapblendWeights weights = LapblendWeights(layers, cells);
    return weights;
}

struct LapblendSteps {
    LapblendSettings settings;
    float lod;
    uint step_number;
    LapblendWeights weights;
};

// One step's lookups, which are all at one level.
struct LapblendTerm {
    float level;
    LapblendWeights weights;
    LapblendWeights finer;
    bool is_last;
};

// Starts a walk from the weights at `lapblend_mask_level(settings.levels, lod, settings)`.
LapblendSteps lapblend_begin(LapblendSettings settings, float lod, LapblendWeights weights) {
    LapblendSteps walk = LapblendSteps(settings, lod, settings.levels, weights);
    return walk;
}

// A mip's footprint contains every finer one. So a weight that is exactly 0 or 1 is the same at
// all finer steps, and when every weight is, one lookup at `lod` ends the walk.
bool lapblend_is_mixed(vec4 layers) {
    return dot(max(min(layers, 1.0 - layers), 0.0), vec4(1.0)) > 0.0;
}

bool lapblend_is_last(LapblendSteps walk) {
    return !(lapblend_is_mixed(walk.weights.layers) || walk.weights.cells.y > 0.0) || !(float(walk.step_number) > walk.lod) || walk.step_number == 0u;
}

// The mask level of the weights that `lapblend_next` takes.
float lapblend_next_mask_level(LapblendSteps walk) {
    return lapblend_mask_level(lapblend_finer_step(walk.step_number, walk.settings), walk.lod, walk.settings);
}

// Whether `lapblend_next` reads the layers' weights. If it does not, skip the mask's lookup.
bool lapblend_needs_mask(LapblendSteps walk) {
    return lapblend_is_mixed(walk.weights.layers) && !lapblend_is_last(walk);
}

// Takes the next step's weights, returns this step's term, and moves one step down.
LapblendTerm lapblend_next(inout LapblendSteps walk, LapblendWeights given) {
    LapblendSteps at = walk;
    bool is_last = lapblend_is_last(at);
    // Below the last step every weight is 0.
    walk.weights.layers = is_last ? vec4(0.0) : lapblend_needs_mask(at) ? given.layers : at.weights.layers;
    walk.weights.cells = given.cells;
    walk.step_number = lapblend_finer_step(at.step_number, at.settings);
    LapblendTerm term = LapblendTerm(is_last ? at.lod : float(at.step_number), at.weights, walk.weights, is_last);
    return term;
}

// A vector's component at an index that may vary. Indexing makes some compilers keep the vector in memory.
float lapblend_of_cell(vec3 values, uint cell) {
    return cell == 0u ? values.x : cell == 1u ? values.y : values.z;
}

// The factor of each layer's lookup in cell 0, 1 or 2. Skip the lookups whose factor is 0.
vec4 lapblend_factors(LapblendTerm term, uint cell) {
    return term.weights.layers * lapblend_of_cell(term.weights.cells, cell) - term.finer.layers * lapblend_of_cell(term.finer.cells, cell);
}

// Weights that sum to 1. A layer that is alone gets exactly 1, which a GPU's division may miss.
// Where all are 0, the first layer shows.
vec4 lapblend_normalised(vec4 weights) {
    float total = dot(weights, vec4(1.0));
    return total > 0.0 ? max(weights / total, step(total, weights)) : vec4(1.0, 0.0, 0.0, 0.0);
}

vec4 lapblend_largest_other(vec4 values) {
    return max(max(values.yzwx, values.zwxy), values.wxyz);
}

// ---- Dynamic mask levels

// A mask level computed from a smooth field, in place of a mip. `ramp` is the span of field
// values over which level 0 rises. The field may have any range, as a signed distance does.
float lapblend_dynamic_weight(float field_less_threshold, float ramp, float level) {
    return clamp(field_less_threshold / (ramp * exp2(level)) + 0.5, 0.0, 1.0);
}

// The same for a field from 0 to 1. Each half of the ramp stops widening at its end of that
// range, so that a field of 0 or 1 shows one layer at every level and distance.
float lapblend_field_weight(float field, float threshold, float ramp, float level) {
    bool is_above = field > threshold || field >= 1.0;
    float lead = abs(field - threshold);
    float to_end = clamp(is_above ? 1.0 - field : field, 0.0, 1.0);
    float lesser = min(lapblend_dynamic_weight(-lead, ramp, level), 0.5 * to_end / max(lead + to_end, 1e-20));
    return is_above ? 1.0 - lesser : lesser;
}

// The weights of three or four layers that have a field each. Each field is
// cut by half its lead over the largest other, and `threshold` holds back all layers but the first.
vec4 lapblend_field_weights(vec4 fields, uint layers, float threshold, float ramp, float level) {
    vec4 exists = step(vec4(1.0, 2.0, 3.0, 4.0), vec4(float(layers)));
    vec4 raised = (fields + vec4(0.0, 1.0, 1.0, 1.0) * (0.5 - threshold)) * exists - 1e3 * (1.0 - exists);
    vec4 cuts = fields - 0.5 * (raised - lapblend_largest_other(raised));
    return lapblend_normalised(exists * vec4(
        lapblend_field_weight(fields.x, cuts.x, ramp, level),
        lapblend_field_weight(fields.y, cuts.y, ramp, level),
        lapblend_field_weight(fields.z, cuts.z, ramp, level),
        lapblend_field_weight(fields.w, cuts.w, ramp, level)));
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
float lapblend_relief_level(float lod) {
    return max(lod, 1.0);
}

// The layers whose heights matter: those that could show at their highest, if there are two or more.
bvec4 lapblend_soft_contenders(vec4 alphas, float relief, float softness) {
    vec4 could_show = 1.0 - step(alphas * exp2(6.0 * relief) * (1.0 + softness), lapblend_largest_other(alphas) * (1.0 - softness));
    return bvec4(could_show * step(1.5, dot(could_show, vec4(1.0))));
}

// Each layer's lead over the largest other, from -1 to 1. A height is given in standard deviations
// from the mean of its whole map, and as 0 for a layer that is no contender.
vec4 lapblend_soft_leads(vec4 alphas, vec4 heights, float relief) {
    vec4 raised = alphas * exp2(relief * clamp(heights, -3.0, 3.0));
    vec4 others = lapblend_largest_other(raised);
    // A layer of no weight must never show, whatever a GPU's division rounds to.
    return mix((raised - others) / max(raised + others, 1e-30), vec4(-2.0), step(alphas, vec4(0.0)));
}

// The lead of each layer over one other, in the softness of the crisper of the two.
vec4 lapblend_pair_leads(vec4 raised, vec4 others, vec4 softnesses, vec4 other_softnesses) {
    return (raised - others) / max((raised + others) * min(softnesses, other_softnesses), 1e-30);
}

// The same leads where each layer has its own relief and softness. They are in softnesses, so give
// `lapblend_soft_weights` a softness of 1. Give `lapblend_soft_contenders` the max relief and softness.
vec4 lapblend_layered_leads(vec4 alphas, vec4 heights, vec4 reliefs, vec4 softnesses) {
    vec4 raised = alphas * exp2(reliefs * clamp(heights, -3.0, 3.0));
    vec4 leads = lapblend_pair_leads(raised, raised.yzwx, softnesses, softnesses.yzwx);
    leads = min(leads, lapblend_pair_leads(raised, raised.zwxy, softnesses, softnesses.zwxy));
    leads = min(leads, lapblend_pair_leads(raised, raised.wxyz, softnesses, softnesses.wxyz));
    return mix(leads, vec4(-40.0), step(alphas, vec4(0.0)));
}

// The layers' weights at a mask level. The ramp halves with each level below the last.
vec4 lapblend_soft_weights(vec4 leads, float softness, float level, uint levels) {
    return lapblend_normalised(clamp(leads * (0.5 * exp2(max(float(levels) - level, 0.0)) / softness) + 0.5, 0.0, 1.0));
}

// ---- Hex tiling (Heitz and Neyret 2018; rotation after Mikkelsen 2022)
//
// Cells are the Voronoi cells of a triangle lattice whose axes are 60 degrees apart.

// The three lattice points around a position, nearest first.
struct LapblendHexTriangle {
    vec3 barycentrics;
    // Each point's lattice coordinates, less the floor of the position's.
    vec3 across;
    vec3 down;
};

// How one cell shows the texture.
struct LapblendHexPlacement {
    // -0.5 to 0.5, in texture coordinates.
    vec2 offset;
    // Cosine and sine.
    vec2 turn;
};

// `within` is the fractional part of a position in lattice coordinates.
LapblendHexTriangle lapblend_hex_triangle(vec2 within) {
    float excess = within.x + within.y - 1.0;
    float upper = excess > 0.0 ? 1.0 : 0.0;
    vec2 sides = within - upper * excess;
    // (barycentric, x, y) of each corner, through a sorting network.
    vec3 a = vec3(sides.x, 1.0, 0.0);
    vec3 b = vec3(sides.y, 0.0, 1.0);
    vec3 c = vec3(abs(excess), upper, upper);
    vec3 high = a.x >= b.x ? a : b;
    vec3 low = a.x >= b.x ? b : a;
    vec3 first = high.x >= c.x ? high : c;
    vec3 other = high.x >= c.x ? c : high;
    vec3 second = other.x >= low.x ? other : low;
    vec3 third = other.x >= low.x ? low : other;
    LapblendHexTriangle corners = LapblendHexTriangle(vec3(first.x, second.x, third.x), vec3(first.y, second.y, third.y), vec3(first.z, second.z, third.z));
    return corners;
}

// The cells' weights at a mask level, for centres `spacing` texels apart. Level 0 rises over two
// texels. Capping the ramp at half the spacing takes the farthest cell's weight to 0 by the
// triangle's edge, where that cell is swapped for another.
vec3 lapblend_hex_weights(vec3 barycentrics, float spacing, float level) {
    float ramps_per_unit = max(0.25 * spacing * exp2(-level), 1.0);
    vec3 weights = clamp((barycentrics - barycentrics.yxx) * ramps_per_unit + 0.5, 0.0, 1.0);
    return weights / (weights.x + weights.y + weights.z);
}

// Chris Wellons's "lowbias32". Integer arithmetic is the same on every GPU; a sine hash is not.
uint lapblend_hex_mix_bits(uint bits) {
    bits = (bits ^ (bits >> 16u)) * 0x7feb352du;
    bits = (bits ^ (bits >> 15u)) * 0x846ca68bu;
    return bits ^ (bits >> 16u);
}

uint lapblend_hex_hash(ivec2 cell, uint seed) {
    return lapblend_hex_mix_bits(uint(cell.x) + lapblend_hex_mix_bits(uint(cell.y) + seed));
}

// The cell that stands for this one in a lattice that repeats after `period` columns and rows.
// The rows are even in number. Remainders are taken of positive numbers, as GLSL defines no others.
ivec2 lapblend_hex_periodic(ivec2 cell, ivec2 period) {
    int laps = (cell.y + 2 * period.y) / period.y - 2;
    int column = cell.x + laps * (period.y / 2);
    return ivec2((column + period.x * (4 * period.y + 2)) % period.x, cell.y - laps * period.y);
}

// `strength` is 0 for no rotation and 1 for any angle.
LapblendHexPlacement lapblend_hex_placement(uint hash, float strength) {
    uvec3 fields = uvec3(hash & 0x7ffu, (hash >> 11u) & 0x7ffu, hash >> 22u);
    vec3 random = vec3(fields) / vec3(2048.0, 2048.0, 1024.0) - 0.5;
    float angle = 6.2831853 * strength * random.z;
    LapblendHexPlacement placement = LapblendHexPlacement(random.xy, vec2(cos(angle), sin(angle)));
    return placement;
}

// ---- Cells
//
// A position is in texels of the densest layer.

// Where a pixel lies in one cell.
struct LapblendCell {
    // From the cell's centre, with its rotation undone.
    vec2 position;
    LapblendHexPlacement placement;
};

// The only cell, where there is no hex tiling.
LapblendCell lapblend_cell(vec2 position) {
    LapblendHexPlacement placement = LapblendHexPlacement(vec2(0.0, 0.0), vec2(1.0, 0.0));
    LapblendCell cell = LapblendCell(position, placement);
    return cell;
}

// Undoes a rotation that is given as its cosine and sine.
vec2 lapblend_unturned(vec2 direction, vec2 turn) {
    return vec2(direction.x * turn.x + direction.y * turn.y, direction.y * turn.x - direction.x * turn.y);
}

// A position's lattice coordinates, for cells whose centres are `spacing` texels apart.
vec2 lapblend_hex_lattice(vec2 position, float spacing) {
    return vec2(position.x - 0.57735027 * position.y, 1.15470054 * position.y) / spacing;
}

// Cell 0, 1 or 2 of the triangle around `lattice`.
LapblendCell lapblend_hex_cell(vec2 lattice, uint corner, float spacing, uint seed, float strength) {
    LapblendHexTriangle corners = lapblend_hex_triangle(fract(lattice));
    vec2 centre = vec2(lapblend_of_cell(corners.across, corner), lapblend_of_cell(corners.down, corner));
    LapblendHexPlacement placement = lapblend_hex_placement(lapblend_hex_hash(ivec2(floor(lattice) + centre), seed), strength);
    vec2 away = (fract(lattice) - centre) * spacing;
    LapblendCell cell = LapblendCell(lapblend_unturned(vec2(away.x + 0.5 * away.y, 0.8660254 * away.y), placement.turn), placement);
    return cell;
}

// ---- Triplanar mapping
//
// This section extends the paper. The three projections are sources under soft weights. Walk once for
// each that has weight at the last level, with its own `lod`, and with the layers' weights multiplied
// by its lane of `lapblend_triplanar_weights`. Add the sums. Axes are right-handed, with y up.

// The noise only breaks ties. With more relief, it would let a badly stretched projection win.
const float LAPBLEND_TRIPLANAR_RELIEF = 0.3;
const float LAPBLEND_TRIPLANAR_SOFTNESS = 0.3;

// The weights of the usual blend of the projections along x, y and z.
vec3 lapblend_triplanar_alphas(vec3 normal) {
    vec3 powers = (normal * normal) * (normal * normal);
    return powers / (powers.x + powers.y + powers.z);
}

// The directions in which u and v grow, with v down. A projection is mirrored on the far side, so
// that it reads the right way round there too.
mat3 lapblend_projection(uint axis, vec3 normal) {
    float side = lapblend_of_cell(normal, axis) < 0.0 ? -1.0 : 1.0;
    return mat3(axis == 0u ? vec3(0.0, 0.0, -side) : vec3(side, 0.0, 0.0), axis == 1u ? vec3(0.0, 0.0, 1.0) : vec3(0.0, -1.0, 0.0), vec3(0.0));
}

// A point or a derivative, as one projection sees it.
vec2 lapblend_project(vec3 position, uint axis, vec3 normal) {
    mat3 directions = lapblend_projection(axis, normal);
    return vec2(dot(directions[0], position), dot(directions[1], position));
}

// Three numbers from -0.5 to 0.5 for a corner of the noise's lattice.
vec3 lapblend_noise_corner(uint key) {
    uint bits = lapblend_hex_mix_bits(key);
    return vec3(uvec3(bits, bits >> 10u, bits >> 20u) & uvec3(1023u, 1023u, 1023u)) / 1023.0 - 0.5;
}

vec3 lapblend_noise_face(uint key, vec2 ease) {
    vec3 top = mix(lapblend_noise_corner(key), lapblend_noise_corner(key + 1u), ease.x);
    return mix(top, mix(lapblend_noise_corner(key + 7919u), lapblend_noise_corner(key + 7920u), ease.x), ease.y);
}

// Three unrelated smooth noises of unit variance, with a wavelength of about 2.
vec3 lapblend_noise(vec3 position) {
    uvec3 cell = uvec3(ivec3(floor(position)));
    uint key = cell.x + 7919u * cell.y + 15485863u * cell.z;
    vec3 ease = smoothstep(0.0, 1.0, fract(position));
    return 5.4 * mix(lapblend_noise_face(key, ease.xy), lapblend_noise_face(key + 15485863u, ease.xy), ease.z);
}

// `position` is in texels. Noise stands in for relief. With the material's own heights the highest projection
// would always win, and cracks would vanish. With no relief, a face at equal angles would stay a third of each.
vec4 lapblend_triplanar_leads(vec3 alphas, vec3 position) {
    return lapblend_soft_leads(vec4(alphas, 0.0), vec4(lapblend_noise(position / 128.0), 0.0), LAPBLEND_TRIPLANAR_RELIEF);
}

vec3 lapblend_triplanar_weights(vec4 leads, float level, uint levels) {
    return lapblend_soft_weights(leads, LAPBLEND_TRIPLANAR_SOFTNESS, level, levels).xyz;
}

// ---- Anisotropic filtering

// A pixel's footprint as an ellipse, in texels of the densest layer.
struct LapblendFootprint {
    // Use this in place of `lapblend_lod`. It is the short axis's level, as far as the anisotropy allows.
    float lod;
    // The long axis's direction and length.
    vec2 axis;
    float axis_length;
};

// `anisotropy` is the sampler's limit, from 1 to 16.
LapblendFootprint lapblend_footprint(vec2 along_x, vec2 along_y, float anisotropy) {
    vec2 squares = along_x * along_x + along_y * along_y;
    float skew = along_x.x * along_x.y + along_y.x * along_y.y;
    float half_gap = 0.5 * (squares.x - squares.y);
    float radius = length(vec2(half_gap, skew));
    float major = sqrt(0.5 * (squares.x + squares.y) + radius);
    float minor = abs(along_x.x * along_y.y - along_x.y * along_y.x) / max(major, 1e-20);
    vec2 axis = half_gap >= 0.0 ? vec2(radius + half_gap, skew) : vec2(skew, radius - half_gap);
    vec2 direction = radius > 1e-6 * squares.x ? axis / max(length(axis), 1e-20) : vec2(1.0, 0.0);
    LapblendFootprint footprint = LapblendFootprint(log2(max(max(minor, major / anisotropy), 1.0)), direction, major);
    return footprint;
}

// The two gradients, in texels, of a lookup at a level: the footprint's axes, each lengthened to
// at least 2^level. Divide them by the texture's size and pass them to a lookup with gradients.
mat2 lapblend_gradients(LapblendFootprint footprint, float level) {
    float minor = exp2(level);
    return mat2(footprint.axis * max(footprint.axis_length, minor), vec2(-footprint.axis.y, footprint.axis.x) * minor);
}

// ---- Lookups

struct LapblendCoord {
    vec2 uv;
    // log2 of this texture's texel density over the densest layer's. 0 if the sizes match.
    float level_shift;
};

LapblendCoord lapblend_coord(vec2 uv, float level_shift) {
    LapblendCoord at = LapblendCoord(uv, level_shift);
    return at;
}

vec2 lapblend_size(sampler2D image) {
    return vec2(textureSize(image, 0));
}

// The coordinates in a texture of any size. `per_texel` is how far they move in a texel of the densest layer.
LapblendCoord lapblend_coord_in(sampler2D image, vec2 uv, vec2 per_texel) {
    vec2 density = lapblend_size(image) * per_texel;
    return lapblend_coord(uv, log2(max(density.x, density.y)));
}

vec4 lapblend_tap(sampler2D image, LapblendCoord at, float level) {
    return textureLod(image, at.uv, level + at.level_shift);
}

// Multiplies by a matrix whose columns are `to_uv.xy` and `to_uv.zw`.
vec2 lapblend_to_uv(vec4 to_uv, vec2 direction) {
    return to_uv.xy * direction.x + to_uv.zw * direction.y;
}

// A lookup for the walk, in a texture that `to_uv` and `origin` lay over the positions.
// It pays for gradients only at the levels where the footprint is elongated.
vec4 lapblend_look_up(
    sampler2D image, vec4 to_uv, vec2 origin,
    LapblendCell cell, LapblendFootprint footprint, float level
) {
    vec2 uv = lapblend_to_uv(to_uv, cell.position) + origin + cell.placement.offset;
    vec4 texel;
    if (footprint.axis_length < 1.01 * exp2(level)) {
        texel = lapblend_tap(image, lapblend_coord_in(image, uv, vec2(length(to_uv.xz), length(to_uv.yw))), level);
    } else {
        mat2 gradients = lapblend_gradients(footprint, level);
        vec2 major = lapblend_to_uv(to_uv, lapblend_unturned(gradients[0], cell.placement.turn));
        vec2 minor = lapblend_to_uv(to_uv, lapblend_unturned(gradients[1], cell.placement.turn));
        texel = textureGrad(image, uv, major, minor);
    }
    return texel;
}

// ---- Two textures under a mask

LapblendWeights lapblend_two_layers(float second) {
    return lapblend_weights(vec4(1.0 - second, second, 0.0, 0.0), LAPBLEND_ONE_CELL);
}

// The blend of two layers, exactly as `lapblend_listing` gives it, in two taps away from a transition.
vec4 lapblend_sparse(
    sampler2D first, LapblendCoord first_at,
    sampler2D second, LapblendCoord second_at,
    sampler2D mask, LapblendCoord mask_at,
    float lod, LapblendSettings settings
) {
    float coarsest = lapblend_tap(mask, mask_at, lapblend_mask_level(settings.levels, lod, settings)).r;
    LapblendSteps walk = lapblend_begin(settings, lod, lapblend_two_layers(coarsest));
    vec4 sum = vec4(0.0);
    LapblendTerm term;
    do {
        float finer = 0.0;
        if (lapblend_needs_mask(walk)) {
            finer = lapblend_tap(mask, mask_at, lapblend_next_mask_level(walk)).r;
        }
        term = lapblend_next(walk, lapblend_two_layers(finer));
        vec4 factors = lapblend_factors(term, 0u);
        if (factors.x != 0.0) {
            sum += factors.x * lapblend_working(lapblend_tap(first, first_at, term.level), settings.perceptual);
        }
        if (factors.y != 0.0) {
            sum += factors.y * lapblend_working(lapblend_tap(second, second_at, term.level), settings.perceptual);
        }
    } while (!term.is_last);
    return sum;
}

// The state of `lapblend_listing`: the sum so far, and each layer's lookup at the next coarser step.
struct LapblendWalk {
    vec4 sum;
    vec4 first;
    vec4 second;
};

// One step of `lapblend_listing`, if the settings have it.
LapblendWalk lapblend_listing_step(
    LapblendWalk walk, uint step_number,
    sampler2D first, sampler2D second, sampler2D mask, LapblendCoord at[3],
    float lod, LapblendSettings settings
) {
    if (lapblend_is_step(step_number, settings)) {
        float level = lapblend_layer_level(step_number, lod);
        vec4 a = lapblend_working(lapblend_tap(first, at[0], level), settings.perceptual);
        vec4 b = lapblend_working(lapblend_tap(second, at[1], level), settings.perceptual);
        float weight = lapblend_tap(mask, at[2], lapblend_mask_level(step_number, lod, settings)).r;
        walk.sum += mix(a - walk.first, b - walk.second, weight);
        walk.first = a;
        walk.second = b;
    }
    return walk;
}

// The blend as the paper's Listing 1 has it: three taps at every step, and no branch
// that depends on the mask, which may therefore have any format and any mip filter.
vec4 lapblend_listing(
    sampler2D first, LapblendCoord first_at,
    sampler2D second, LapblendCoord second_at,
    sampler2D mask, LapblendCoord mask_at,
    float lod, LapblendSettings settings
) {
    LapblendCoord at[3] = {first_at, second_at, mask_at};
    LapblendWalk walk = LapblendWalk(vec4(0.0), vec4(0.0), vec4(0.0));
    for (int step_number = 8; step_number >= 0; step_number--) {
        walk = lapblend_listing_step(walk, uint(step_number), first, second, mask, at, lod, settings);
    }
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
float lapblend_two_band_level(float t, float lod, float levels) {
    float reach = max(abs(t), exp2(lod - levels));
    return max(lod, levels + log2(min(3.0 * reach / (1.0 + reach), 1.0)));
}

// One source's two lookups, by its weights at the first and the last step.
vec4 lapblend_two_band_source(
    sampler2D image, LapblendCoord at,
    float fine, float coarse, float lod, float level, bool perceptual
) {
    vec4 sum = vec4(0.0);
    if (fine != 0.0) {
        sum += fine * lapblend_working(lapblend_tap(image, at, lod), perceptual);
    }
    if (coarse != fine) {
        sum += (coarse - fine) * lapblend_working(lapblend_tap(image, at, level), perceptual);
    }
    return sum;
}

// Two textures under a smooth field, whose red channel shows `second` where it is above `threshold`.
// `ramp` is the span of field values over which the finest band changes over; make it about two texels.
// This and the next function take their own derivatives, and give a result from 0 to 1.
vec4 lapblend_two_band(
    sampler2D first, sampler2D second, sampler2D field, vec2 uv,
    float threshold, float ramp, float levels, bool perceptual
) {
    vec2 size = max(lapblend_size(first), lapblend_size(second));
    float lod = lapblend_lod(dFdx(uv) * size, dFdy(uv) * size);
    float value = lapblend_tap(field, lapblend_coord_in(field, uv, 1.0 / size), lod).r;
    float fine = lapblend_field_weight(value, threshold, ramp, lod);
    float coarse = lapblend_field_weight(value, threshold, ramp, max(levels, lod));
    float level = lapblend_two_band_level(2.0 * (value - threshold) / (ramp * exp2(levels)), lod, levels);
    LapblendCoord first_at = lapblend_coord_in(first, uv, 1.0 / size);
    LapblendCoord second_at = lapblend_coord_in(second, uv, 1.0 / size);
    vec4 sum = lapblend_two_band_source(first, first_at, 1.0 - fine, 1.0 - coarse, lod, level, perceptual);
    sum += lapblend_two_band_source(second, second_at, fine, coarse, lod, level, perceptual);
    return lapblend_resolve(sum, 1.0, perceptual);
}

// One texture in hex cells whose centres are `spacing` texels apart. `strength` is 0 for no rotation and
// 1 for any angle. The lookups are not turned back, so give a normal map a strength of 0.
vec4 lapblend_two_band_hex(
    sampler2D image, vec2 uv,
    float spacing, uint seed, float strength, float levels, bool perceptual
) {
    vec2 size = lapblend_size(image);
    float lod = lapblend_lod(dFdx(uv) * size, dFdy(uv) * size);
    vec2 lattice = lapblend_hex_lattice(uv * size, spacing);
    vec3 barycentrics = lapblend_hex_triangle(fract(lattice)).barycentrics;
    vec3 fine = lapblend_hex_weights(barycentrics, spacing, lod);
    vec3 coarse = lapblend_hex_weights(barycentrics, spacing, max(levels, lod));
    // The cells' ramps stop widening at this level.
    float widest = min(levels, log2(0.25 * spacing));
    vec3 ramps = (barycentrics - barycentrics.yxx) * 0.5 * spacing * exp2(-widest);
    vec4 sum = vec4(0.0);
    for (uint corner = 0u; corner < 3u && lapblend_of_cell(coarse, corner) > 0.0; corner++) {
        LapblendCell cell = lapblend_hex_cell(lattice, corner, spacing, seed, strength);
        LapblendCoord at = lapblend_coord(cell.position / size + 0.5 + cell.placement.offset, 0.0);
        float level = lapblend_two_band_level(lapblend_of_cell(ramps, corner), lod, widest);
        vec2 weights = vec2(lapblend_of_cell(fine, corner), lapblend_of_cell(coarse, corner));
        sum += lapblend_two_band_source(image, at, weights.x, weights.y, lod, level, perceptual);
    }
    return lapblend_resolve(sum, 1.0, perceptual);
}

// ---- One call
//
// These take their own derivatives. The three textures may differ in size. The result is from 0 to 1.

vec4 lapblend_blend(sampler2D first, sampler2D second, sampler2D mask, vec2 uv, LapblendSettings settings) {
    vec2 size = max(lapblend_size(first), lapblend_size(second));
    vec4 sum = lapblend_sparse(
        first, lapblend_coord_in(first, uv, 1.0 / size),
        second, lapblend_coord_in(second, uv, 1.0 / size),
        mask, lapblend_coord_in(mask, uv, 1.0 / size),
        lapblend_lod(dFdx(uv) * size, dFdy(uv) * size), settings);
    return lapblend_resolve(sum, 1.0, settings.perceptual);
}

// For colour in linear light.
vec4 lapblend_color(sampler2D first, sampler2D second, sampler2D mask, vec2 uv, uint levels) {
    return lapblend_blend(first, second, mask, uv, lapblend_settings(levels, false, 0.0, true));
}

// For normals, roughness and other data. Normalise a normal afterwards.
vec4 lapblend_data(sampler2D first, sampler2D second, sampler2D mask, vec2 uv, uint levels) {
    return lapblend_blend(first, second, mask, uv, lapblend_settings(levels, false, 0.0, false));
}

#endif
