//! What the window changes so that a shape looks good as soon as it is loaded.

use crate::scene::{BuiltinMask, Camera, Look, Scene, ShapeSource, Source, View};

/// A camera from which a terrain fills a pane of any proportions, up to its horizon.
const OVER_TERRAIN: Camera = Camera { fit: false, span: 0.6, tilt: 62.0, ..Camera::FRAMING };
/// A slope that faces the sun gets this many stops more light than level ground does.
const SLOPE_STOPS: f64 = 0.5;

/// Puts the layers on another shape, framed and lit. A height map in place of another keeps the camera.
pub fn set_shape(scene: &mut Scene, shape: ShapeSource) {
    let old = std::mem::replace(&mut scene.look.shape, shape);
    let look = &mut scene.look;
    if old == ShapeSource::PLANE && look.view == View::COLOR {
        look.view = View::Lit;
        look.anisotropy = look.anisotropy.max(4);
    }
    if old.is_terrain() && look.shape.is_terrain() {
        return;
    }
    look.repeats = None;
    scene.frame_shape();
    if scene.look.shape.is_terrain() {
        scene.camera = OVER_TERRAIN;
        if scene.look.exposure == 0.0 {
            scene.look.exposure = -SLOPE_STOPS;
        }
    }
}

/// The mask that suits the scene's shape, if the scene has a built-in one that does not.
pub fn better_mask(scene: &Scene) -> Option<BuiltinMask> {
    let look = &scene.look;
    let Source::Builtin(mask) = look.mask else { return None };
    let is_the_users = look.has_layer_masks() || !scene.strokes.is_empty() || mask.height_of().is_some();
    match look.layers.len() {
        _ if is_the_users => None,
        _ if mask.is_of_shape() => (look.shape == ShapeSource::PLANE).then_some(BuiltinMask::Noise),
        _ if !look.shape.is_terrain() => None,
        1 => None,
        2 => Some(BuiltinMask::Slope),
        _ => Some(BuiltinMask::Landscape),
    }
}

/// Takes a built-in mask, without the cut that was made for the last one.
pub fn set_mask(look: &mut Look, mask: BuiltinMask) {
    look.set_mask(Source::Builtin(mask));
    look.threshold = None;
    look.ramp = None;
    look.time = 0.0;
}

/// The scene as it would be if its terrain had been chosen in the window.
pub fn with_terrain_presented(scene: &Scene) -> Scene {
    let mut presented = scene.clone();
    let shape = std::mem::replace(&mut presented.look.shape, ShapeSource::PLANE);
    set_shape(&mut presented, shape);
    if let Some(mask) = better_mask(&presented) {
        set_mask(&mut presented.look, mask);
    }
    presented
}
