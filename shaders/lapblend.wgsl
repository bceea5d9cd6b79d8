// Laplacian texture blending from ordinary mipmaps. MIT licence.
// The technique: Bartlomiej Wronski, "GPU-Friendly Laplacian Texture Blending", JCGT 14(1), 2025.
//
// This file declares no bindings and no entry points. To use it:
//
//  1. Join it to your shader's source.
//  2. Give both layers and the mask full mip chains, and a trilinear sampler.
//     - The mask must be sharp: 0 shows the first layer and 1 the second. Its mips are its soft
//       versions, and need a filter with no negative taps, such as a box.
//     - `lapblend_sparse` stops where the mask is exactly 0 or 1, so a mip texel that is neither
//       must not be rounded to either. In R16Float, clamp such texels to [1/1024, 1023/1024].
//  3. In the fragment shader, before any branch and before wrapping the coordinates:
//
//         let lod = lapblend_lod(dpdx(uv) * size, dpdy(uv) * size);  // size in texels
//         let at = LapblendCoord(uv, 0.0);
//         let settings = LapblendSettings(4u, false, 0.0, true);
//         let sum = lapblend_sparse(first, at, second, at, mask, at, trilinear, lod, settings);
//         let color = lapblend_resolve(sum, 1.0, settings.perceptual);
//
// Make the settings constants, and the compiler drops what they do not use.

// Counts lookups in `lapblend_taps`, for profiling.
override LAPBLEND_COUNT_TAPS: bool = false;
var<private> lapblend_taps: u32 = 0u;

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

struct LapblendCoord {
    uv: vec2f,
    // log2 of this texture's texel density over the densest layer's. 0 if the sizes match.
    level_shift: f32,
}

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

fn lapblend_count_tap() {
    if LAPBLEND_COUNT_TAPS {
        lapblend_taps += 1u;
    }
}

fn lapblend_tap(image: texture_2d<f32>, trilinear: sampler, at: LapblendCoord, level: f32) -> vec4f {
    lapblend_count_tap();
    return textureSampleLevel(image, trilinear, at.uv, level + at.level_shift);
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

// A walk from the coarsest step to the finest: the sum so far, and each layer's last lookup.
struct LapblendWalk {
    sum: vec4f,
    first: vec4f,
    second: vec4f,
}

// The blend of two layers, exactly as `lapblend_listing` gives it, in two taps away from a
// transition.
//
// A mip's footprint contains every finer one. So once the mask is exactly 0 or 1, it is so at
// all finer steps, and their bands add up to a single one that ends at `lod`.
fn lapblend_sparse(
    first: texture_2d<f32>, first_at: LapblendCoord,
    second: texture_2d<f32>, second_at: LapblendCoord,
    mask: texture_2d<f32>, mask_at: LapblendCoord,
    trilinear: sampler, lod: f32, settings: LapblendSettings,
) -> vec4f {
    var walk: LapblendWalk;
    var step = settings.levels;
    loop {
        let weight = lapblend_tap(mask, trilinear, mask_at, lapblend_mask_level(step, lod, settings)).r;
        let is_last = weight <= 0.0 || weight >= 1.0 || f32(step) <= lod || step == 0u;
        let level = select(f32(step), lod, is_last);
        if weight < 1.0 {
            let found = lapblend_working(lapblend_tap(first, trilinear, first_at, level), settings.perceptual);
            walk.sum += (found - walk.first) * (1.0 - weight);
            walk.first = found;
        }
        if weight > 0.0 {
            let found = lapblend_working(lapblend_tap(second, trilinear, second_at, level), settings.perceptual);
            walk.sum += (found - walk.second) * weight;
            walk.second = found;
        }
        step = lapblend_finer_step(step, settings);
        if is_last {
            break;
        }
    }
    return walk.sum;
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
