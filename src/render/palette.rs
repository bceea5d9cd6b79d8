//! The colours of the inspection views, shared by the shader and the legends. All are sRGB.

pub type Rgb = [u8; 3];

/// From Okabe and Ito's colour-blind-safe set, for layers, insets and curves.
pub const DISTINCT: [Rgb; 7] =
    [[230, 159, 0], [86, 180, 233], [0, 158, 115], [204, 121, 167], [213, 94, 0], [0, 114, 178], [150, 150, 150]];

/// Five even stops of viridis (Smith and van der Walt).
pub const HEAT: [Rgb; 5] = [[68, 1, 84], [59, 82, 139], [33, 145, 140], [94, 201, 98], [253, 231, 37]];

/// Pixels clamped from below, and from above.
pub const CLAMP_COLORS: [Rgb; 2] = [[0, 200, 255], [255, 50, 50]];

/// The top of the λ view's scale.
pub const LOD_SCALE: u32 = 8;
