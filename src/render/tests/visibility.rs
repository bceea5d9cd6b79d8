//! What a terrain or a mesh shows is worked out once for a camera, whatever the triangles' shape.

use crate::cache::Tick;
use crate::render::{Data, Precision};
use crate::testing::*;
use std::f64::consts::TAU;

#[test]
fn panes_share_visibility_and_only_the_camera_or_the_light_redoes_it() {
    let folder = Folder::with_layers(16, 16);
    for (shape, passes) in [("sphere", 1), ("terrain", 2)] {
        let renderer = own_renderer();
        let made = |text: &str| {
            let start = Tick::now();
            let scene = folder.scene(&format!("shape = '{shape}'; view = 'lit'; size = '40x30'; {text}"));
            let (draw, viewport, size) = view_of(&scene);
            renderer.bind(&draw.into(), Precision::Floats).unwrap().read_floats(&viewport, size.into()).unwrap();
            renderer.trim(start);
            renderer.resources.visibility.textures.made()
        };
        for text in ["", "method = 'linear-wide'", "levels = 2; threshold = 0.3; repeats = 5"] {
            assert_eq!(made(text), passes, "{shape}: {text}");
        }
        assert_eq!(made("light-azimuth = 11"), 2 * passes - 1, "a terrain's daylight alone follows the light");
        assert_eq!(made("camera-yaw = 11"), 3 * passes - 1);
    }
}

#[test]
fn long_thin_triangles_leave_no_holes() {
    let folder = Folder::with_layers(16, 16);
    let around = |count: u32| (0..count).map(move |at| (at, (f64::from(at) / f64::from(count) * TAU).sin_cos()));
    // A tube that lies askew, so that the boxes around its strips all overlap.
    let strips = 16_384;
    let ends = around(strips).map(|(_, (sin, cos))| {
        [-1.0, 1.0].map(|end| format!("v {} {} {}\n", end + 0.5 * cos, 0.7 * sin, end - 0.5 * cos)).concat()
    });
    let quads = (0..strips).map(|at| {
        let [this, next] = [at, (at + 1) % strips].map(|strip| 2 * strip + 1);
        format!("f {this} {} {} {next}\n", this + 1, next + 1)
    });
    folder.write("tube.obj", ends.chain(quads).collect::<String>());
    let blades = 100_000;
    let rim = around(blades).map(|(_, (sin, cos))| format!("v {cos} 0 {sin}\n"));
    let fan = (0..blades).map(|at| format!("f -1 {} {}\n", at + 1, (at + 1) % blades + 1));
    folder.write("fan.obj", rim.chain(["v 0 0 0\n".into()]).chain(fan).collect::<String>());
    // The fan is seen whole and from close by. In between, SwiftShader drops blades, as docs/shapes.md says.
    for (shape, span) in [("tube.obj", 0.35), ("fan.obj", 1.6), ("fan.obj", 0.1)] {
        let scene =
            folder.scene(&format!("shape = '{shape}'; camera-tilt = 0; camera-span = {span}; size = '101x101'"));
        let (draw, viewport, size) = view_of(&scene);
        let costs = drawn(draw.for_data(Data::Cost), &viewport, size);
        let is_near_middle = |at: &usize| (at % 101).abs_diff(50).max((at / 101).abs_diff(50)) < 25;
        assert_eq!(
            (0..costs.len()).filter(is_near_middle).filter(|at| costs[*at].w == 0.0).count(),
            0,
            "{shape}, {span}"
        );
    }
}
