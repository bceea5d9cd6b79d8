//! Whether a setting applies to a pane. The window hides the controls of those that apply to none.

use crate::scene::{BuiltinMask, BuiltinShape, Look, MaskChannel, MaskLevels, ShapeSource, Source, View};

/// Whether the setting of this name has any effect on a pane with this look.
///
/// There are two exceptions, which are hidden until a scene or a banner sets them. A splat map is not offered a cut, and a
/// built-in mask is not offered a channel.
pub fn applies(look: &Look, name: &str) -> bool {
    let has_mask = look.layers.len() > 1;
    let is_cut = has_mask && (look.cuts_mask() || look.mask_levels == MaskLevels::Dynamic);
    let is_splat_map = look.layers.len() > 2 || look.mask_levels == MaskLevels::Soft;
    let is_file = look.has_layer_masks() || look.mask.path().is_some();
    let has_channels = is_file || look.mask_of_shape() == Some(BuiltinMask::VertexColors);
    let is_relevant = match name {
        "mask" | "layer-mask" | "mask-levels" | "mask-invert" | "mask-flip" => has_mask,
        "relief" | "softness" | "layer-relief" | "layer-softness" => has_mask,
        "mask-channel" => has_mask && (has_channels || look.mask_channel != MaskChannel::Auto),
        // An image that another program blended wraps as the mask does.
        "mask-wrap" => has_mask || look.method.is_image(),
        // A mask spans a terrain once.
        "mask-scale" => has_mask && !look.shape.is_terrain(),
        "threshold" | "time" => is_cut || has_mask && !is_splat_map,
        "ramp" | "period" => is_cut,
        "hex-size" | "hex-rotation" | "hex-seed" => look.has_hex(),
        // Only a bake is seamless, and the export dialog has a control for that.
        "hex-seamless" => false,
        "mapping" => look.shape != ShapeSource::PLANE,
        "up" => look.shape.is_mesh() && look.shape.path().is_some(),
        "height-scale" => look.shape.is_terrain(),
        "shape-seed" => matches!(look.shape, Source::Builtin(BuiltinShape::Terrain | BuiltinShape::Rock)),
        "view-level" | "view-layer" => matches!(look.view, View::Weights | View::Gaussian | View::Band),
        "band-gain" => look.view == View::Band,
        "light-azimuth" | "light-elevation" | "exposure" => look.view == View::Lit,
        _ => true,
    };
    is_relevant && look.uses(name)
}
