// Two layers of one map under a mask with mips: the blend of `lapblend.wgsl`, as it stands.

fn blend_pair(first: texture_2d<f32>, second: texture_2d<f32>, map: u32) -> vec4f {
    let first_at = coord_at_pixel(u.layers[0], u.layers[0].level_shifts[map]);
    let second_at = coord_at_pixel(u.layers[1], u.layers[1].level_shifts[map]);
    let mask_at = coord_at_pixel(u.mask, u.mask.level_shifts.x);
    if BLEND == BLEND_PAIR_LISTING {
        return lapblend_listing(first, first_at, second, second_at, mask, mask_at, trilinear, pixel.lod, blend_settings());
    }
    return lapblend_sparse(first, first_at, second, second_at, mask, mask_at, trilinear, pixel.lod, blend_settings());
}

fn blend() -> Material {
    var sum: Material;
    if USES_COLOR {
        sum[0] = blend_pair(color_0, color_1, 0u);
    } else {
        sum[2] = blend_pair(surface_0, surface_1, 2u);
    }
    return sum;
}

// This blend visits no sources.
fn wants(layer: u32, slot: u32) -> bool {
    return false;
}

fn take(layer: u32, slot: u32, source: Material) {}
