//! The scenes that the benchmark times.

use crate::render::{DrawRequest, Purpose};
use crate::scene::{
    BuiltinLayer, BuiltinMask, BuiltinShape, Camera, Layers, Look, MaskLevels, MethodSource, Scene, Size, Source,
    Strokes, Tiling, View,
};
use crate::shape::Shape;

const HD: Size = Size::new(1280, 720);
const FULL_HD: Size = Size::new(1920, 1080);

pub struct Case {
    pub name: &'static str,
    pub draw: DrawRequest,
    pub size: Size,
    /// The level counts at which the Laplacian shaders run.
    pub levels: Vec<u32>,
    /// For a case on a shape.
    pub camera: Camera,
    /// The methods' files that are timed beside the built-in shaders.
    pub own_methods: Vec<MethodSource>,
}

impl Case {
    fn new(name: &'static str, look: Look, size: Size) -> Self {
        let camera = Camera { span: 1.0, tilt: 65.0, ..Scene::default().camera };
        let levels = vec![look.levels];
        let draw = DrawRequest::flat(look, &Strokes::new(), Purpose::Bench);
        Self { name, levels, draw, size, camera, own_methods: Vec::new() }
    }

    /// One scene, flat and unlit, at one texel to a pixel.
    pub fn of_scene(scene: &Scene) -> Self {
        let mut case =
            Self::new("scene", Look { view: View::COLOR, ..scene.main_look() }, scene.output.size.unwrap_or(FULL_HD));
        case.draw.strokes = scene.strokes.clone();
        case.own_methods = scene.own_methods();
        case
    }
}

/// The whole table. A software adapter gets smaller pictures, so that it ends within two minutes.
pub fn table(software: bool) -> Vec<Case> {
    let paper_size = if software { HD } else { Size::new(3840, 2160) };
    let other_size = if software { HD } else { FULL_HD };
    // At this scale the noise mask's transitions cover 10 to 15% of the picture at 4 levels.
    let base = Look { mask: Source::Builtin(BuiltinMask::Noise), mask_scale: 2.0, ..Look::default() };
    let four = [BuiltinLayer::Cobbles, BuiltinLayer::Leaves, BuiltinLayer::Grass, BuiltinLayer::Pebbles];
    let mut tilted = Case::new("tilted plane", base.clone(), other_size);
    tilted.draw.shape = Shape::Plane;
    tilted.draw.purpose = Purpose::Picture;
    let sphere =
        Look { layers: Layers::builtin(&four[3..]), shape: Source::Builtin(BuiltinShape::Sphere), ..Look::default() };
    let mut sphere = Case {
        camera: Camera::FRAMING,
        ..Case::new("triplanar sphere", sphere, Size::new(other_size.height, other_size.height))
    };
    sphere.draw.shape = Shape::Mesh;
    let terrain = Look { shape: Source::Builtin(BuiltinShape::Terrain), view: View::Lit, ..base.clone() };
    let half_size = Size::new(other_size.width / 2, other_size.height / 2);
    let mut terrain = Case::new("lit terrain", terrain, if software { half_size } else { other_size });
    // The ground fills this view.
    terrain.camera = Camera { span: 0.1, tilt: 50.0, ..Camera::default() };
    terrain.draw.shape = Shape::Terrain;
    terrain.draw.purpose = Purpose::Picture;
    // Cut with a ramp wider than the field's range, the mask is nowhere 0 or 1.
    let nowhere_settled = Look { ramp: Some(2.0), ..base.clone() };
    // The last step's ramp spans the field's whole range.
    let all_transition = |name: &'static str, levels: u32| {
        let ramp = Some(0.5_f64.powi(levels as i32));
        let look = Look { mask_levels: MaskLevels::Dynamic, levels, ramp, ..base.clone() };
        Case::new(name, look, if software { half_size } else { other_size })
    };
    let wide_ramps = [all_transition("all transition", 4), all_transition("all transition, 8", 8)];
    let mut cases = vec![
        Case::new("two layers", base.clone(), FULL_HD),
        Case::new(
            "hex tiling",
            Look { layers: Layers::builtin(&four[1..2]), tiling: Tiling::Hex, ..base.clone() },
            FULL_HD,
        ),
        Case::new("worst case", nowhere_settled, FULL_HD),
        Case { levels: (1..=7).collect(), ..Case::new("level count", base.clone(), paper_size) },
        Case::new("level skipping", Look { skip_levels: true, ..base.clone() }, other_size),
        Case::new("dynamic mask", Look { mask_levels: MaskLevels::Dynamic, ..base.clone() }, other_size),
        Case::new("soft weights", Look { mask_levels: MaskLevels::Soft, ..base.clone() }, other_size),
        tilted,
        sphere,
        Case::new("four lit layers", Look { layers: Layers::builtin(&four), view: View::Lit, ..base }, other_size),
        terrain,
    ];
    cases.extend(wide_ramps);
    cases
}
