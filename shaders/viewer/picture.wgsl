// From a pixel to its colour: the shape's surface, its sources, the method's blend of them, and the view of that.

// Outputs that are numbers are 0 off the shape, and are never mixed at its edge.
const SHOWS_NUMBERS = OUTPUT == OUTPUT_COST || OUTPUT == OUTPUT_MASK || SHOWS_PAIR;

struct Shade {
    color: vec4f,
    // The colour is not of one layer, in one cell, in one projection.
    is_blended: bool,
}

// The result is linear light if SHOWS_LIGHT, except under the overlap view.
fn shade(surface: Surface) -> Shade {
    if SHOWS_PAIR {
        return Shade(leading_pair(surface), true);
    }
    if OVERLAP {
        return Shade(heat(overlap(surface)), true);
    }
    let taps_before = lapblend_taps;
    let pixel = pixel_on(surface);
    let sum = blend(pixel);
    let from_sources = sum.provenance;
    let is_blended = all(from_sources.layers < vec4f(1.0)) || all(from_sources.projections < vec3f(1.0))
        || (HEX && all(from_sources.cell_classes < vec3f(1.0)));
    return Shade(view_of(surface, pixel, sum, f32(lapblend_taps - taps_before)), is_blended);
}

// One part of a pixel, with the background that shows in it, as linear light.
fn light_of(surface: Surface) -> Shade {
    var part = Shade(vec4f(srgb_to_linear(surface.background), 1.0), false);
    if surface.coverage > 0.0 {
        var shaded = shade(surface);
        if OVERLAP || !SHOWS_LIGHT {
            shaded.color = vec4f(srgb_to_linear(shaded.color.rgb), shaded.color.a);
        }
        part = Shade(mix(part.color, shaded.color, surface.coverage), shaded.is_blended);
    }
    return part;
}

fn shade_pixel(pixel: vec2f) -> Shade {
    if SHOWS_NUMBERS {
        let surface = surface_at(pixel, 0u);
        var numbers = Shade();
        if surface.coverage > 0.0 {
            numbers = shade(surface);
        }
        return numbers;
    }
    if FLAT {
        let shaded = shade(surface_at(pixel, 0u));
        return Shade(select(displayed(shaded.color), shaded.color, OVERLAP), shaded.is_blended);
    }
    var sum = Shade();
    if SOLID {
        var part = 0u;
        loop {
            let surface = surface_at(pixel, part);
            if surface.share > 0.0 {
                let light = light_of(surface);
                sum = Shade(sum.color + surface.share * light.color, sum.is_blended || light.is_blended);
            }
            part++;
            if part == 2u || surface.share >= 1.0 {
                break;
            }
        }
    } else {
        sum = light_of(surface_at(pixel, 0u));
    }
    return Shade(vec4f(linear_to_srgb(sum.color.rgb), 1.0), sum.is_blended);
}

fn color_at(fragment: Fragment) -> vec4f {
    uniforms = bound_uniforms;
    let shaded = shade_pixel(fragment.pixel.xy + uniforms.first_pixel);
    if ONLY_UNBLENDED && shaded.is_blended {
        discard;
    }
    return shaded.color;
}
