//! The colours and scales of the inspection views, shared by the shader and the legends.

use crate::scene::{Look, MaskLevels, TextureKind, View};

/// An sRGB colour.
pub type Rgb = [u8; 3];

/// Mostly from Okabe and Ito's colour-blind-safe set, for layers, insets and curves.
pub const DISTINCT: [Rgb; 9] = [
    [230, 159, 0],
    [86, 180, 233],
    [0, 158, 115],
    [204, 121, 167],
    [213, 94, 0],
    [0, 114, 178],
    [150, 150, 150],
    [190, 180, 40],
    [140, 90, 220],
];

/// Five even stops of viridis (Smith and van der Walt).
pub const HEAT: [Rgb; 5] = [[68, 1, 84], [59, 82, 139], [33, 145, 140], [94, 201, 98], [253, 231, 37]];

/// Pixels clamped from below, and from above.
pub const CLAMP_COLORS: [Rgb; 2] = [[0, 200, 255], [255, 50, 50]];

/// The top of the λ view's scale.
pub const LOD_SCALE: u32 = 8;

/// The lookups that the listing shader makes for a look's colour with no level skipped, which tops the taps view's scale.
pub fn listing_taps(look: &Look) -> u32 {
    let layers = look.layers.len() as u32;
    let steps = look.levels + 1;
    let sources = layers + 2 * look.hex_layers() as u32;
    let masks = match look.mask_levels {
        _ if layers == 1 => 0,
        MaskLevels::Dynamic => 1,
        MaskLevels::Soft => 1 + sources,
        MaskLevels::Mips => steps,
    };
    masks + steps * sources
}

/// The surface channel, or the layer's weight, that a look shows as grey.
pub fn grey_channel(look: &Look) -> Option<usize> {
    match look.view {
        View::Map(map) if map.traits().texture == TextureKind::Surface => Some(map.traits().channel),
        _ if look.has_hex() => None,
        _ => look.inspected_layer().or((look.layers.len() == 2).then_some(1)),
    }
}
