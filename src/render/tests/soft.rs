use super::against_twin::{TILTED, check, fields};
use super::twin::expected;
use crate::render::{Data, MaskHint, Precision};
use crate::scene::{Scene, Stroke};
use crate::testing::*;
use std::sync::Arc;

const SOFT: &str = "mask-levels = 'soft'";

/// With `ramp.png`, which is 0 on the left, rises over the middle half, and is 1 on the right.
fn with_ramp(side: u32) -> Folder {
    let folder = Folder::with_layers(side, side);
    folder.grey("ramp.png", (64, 64), |x, _| (x as f32 / 32.0 - 0.5).clamp(0.0, 1.0));
    folder.grey("height.png", (side, side), |x, y| 0.2 + 0.3 * random(7, x / 2, y / 2) + 0.4 * random(8, x / 8, y / 8));
    folder
}

#[test]
fn the_twin_holds_soft_levels_at_every_distance() {
    let folder = with_ramp(96);
    fields(&folder);
    // Where the finest band's ramp is a sixteenth of the softness, it would amplify the rounding of 8-bit mips.
    for (name, seed) in [("a.png", 0), ("b.png", 1), ("c.png", 2), ("d.png", 3), ("height.png", 4)] {
        folder.deep_noise(name, (96, 96), seed);
    }
    let (three, four) = ("layer = ['a.png', 'b.png', 'c.png']", "layer = ['a.png', 'b.png', 'c.png', 'd.png']");
    for text in [
        "mask = 'ramp.png'; mask-wrap = 'clamp'".into(),
        "mask = 'field.png'; size = '35x35'; layer-map = ['1:height=height.png']".into(),
        "mask = 'field.png'; size = '12x12'; levels = 2".into(),
        "mask = 'field.png'; relief = 2; softness = 1; skip-levels = true; mask-bias = 0.5; color-space = 'raw'".into(),
        format!("{three}; mask = 'fields.png'; levels = 3; tiling = 'hex'; hex-size = 40"),
        format!("{four}; mask = 'fields.png'; levels = 3; layer-map = ['2:height=height.png']; {TILTED}"),
    ] {
        check(&folder, &format!("{SOFT}; {text}"));
    }
    for method in ["linear-narrow", "linear-wide", "height"] {
        let text = format!("{SOFT}; mask = 'field.png'; levels = 2; method = '{method}'");
        folder.assert_draws(&text, &expected(&folder.scene(&text)));
    }
    let twin = expected(&folder.scene(&format!("{SOFT}; mask = 'field.png'")));
    for wrong in ["relief = 0.6", "softness = 0.4"] {
        assert!(!is_close(&shaded(&folder.scene(&format!("{SOFT}; mask = 'field.png'; {wrong}"))), &twin), "{wrong}");
    }
}

#[test]
fn a_layer_of_no_weight_never_shows_and_costs_nothing() {
    let folder = with_ramp(256);
    for text in ["", "relief = 2; softness = 1", "relief = 0; levels = 8; mask-bias = 4", "shader = 'listing'"] {
        let scene = folder.scene(&format!("{SOFT}; mask = 'ramp.png'; mask-wrap = 'clamp'; {text}"));
        let (blend, alone) = (shaded(&scene), shaded(&folder.scene("layer = ['a.png']")));
        let left = |picture: &[glam::Vec4]| picture.chunks(256).flat_map(|row| &row[..64]).copied().collect::<Vec<_>>();
        assert!(difference(&left(&blend), &left(&alone)).1 < 0.01, "{text}");
        let (draw, viewport, size) = view_of(&scene);
        let costs = left(&drawn(draw.for_data(Data::Cost), &viewport, size));
        assert_eq!(costs.iter().all(|cost| cost.y == 2.0), !text.contains("listing"), "{text}");
    }
}

#[test]
fn nothing_pops_as_the_camera_recedes() {
    let folder = with_ramp(256);
    let (draw, viewport, size) = view_of(&folder.scene(&format!("{SOFT}; mask = 'ramp.png'; size = '256x16'")));
    let viewport = crate::shape::Viewport::of_rectangle(viewport.camera.target, [1.0, 1.0 / 16.0].into(), size);
    let at = |lod: f64| drawn(draw.clone(), &crate::shape::Viewport { footprint: lod.exp2(), ..viewport }, size);
    for whole in 0..=6 {
        let (_, peak) = difference(&at(f64::from(whole) - 0.002), &at(f64::from(whole) + 0.002));
        assert!(peak < 4.0, "at {whole}: {peak}");
    }
    assert!(difference(&at(1.0), &at(2.0)).1 > 10.0);
}

#[test]
fn a_mask_that_does_not_suit_its_levels_gets_a_hint() {
    let folder = with_ramp(256);
    for (text, wanted) in [
        ("mask = 'ramp.png'", Some(MaskHint::Soft)),
        ("mask = 'worn-path'", Some(MaskHint::Soft)),
        ("mask-scale = 32", Some(MaskHint::Soft)),
        ("mask = 'ramp.png'; threshold = 0.5; mask-scale = 64", Some(MaskHint::Coarse)),
        (SOFT, Some(MaskHint::Sharp)),
        ("mask = 'ramp.png'; threshold = 0.5", None),
        ("mask = 'ramp.png'; mask-levels = 'soft'; mask-scale = 1000", None),
        ("", None),
    ] {
        let draw = view_of(&folder.scene(&format!("camera-span = 1; {text}"))).0;
        let bound = renderer().bind(&draw.into(), Precision::Floats).unwrap();
        assert_eq!(bound.mask().unwrap().hints, Vec::from_iter(wanted), "{text}");
        assert_eq!(bound.notes().any(|note| note.contains("--mask-levels")), wanted.is_some());
    }
}

#[test]
fn brightness_is_said_to_stand_in_for_a_height() {
    let folder = with_ramp(64);
    for (text, wanted) in [
        (SOFT, Some("Layers 1, 2 have")),
        ("method = 'height'; layer-map = ['1:height=height.png']", Some("Layer 2 has")),
        ("mask-levels = 'soft'; method = 'linear-wide'", None),
        ("", None),
    ] {
        let notes = renderer().plan(&view_of(&folder.scene(text)).0).unwrap().notes;
        let said = notes
            .iter()
            .filter(|note| note.contains("brightness stands in"))
            .filter_map(|note| note.split(" no").next())
            .next();
        assert_eq!(said, wanted, "{text}");
    }
}

#[test]
fn soft_strokes_fade_out_add_up_and_are_saved() {
    let folder = with_ramp(256);
    let mut scene = folder.scene(&format!("{SOFT}; mask = 'blank'; method = 'linear-wide'; view = 'weights'"));
    let points = vec![[0.2, 0.5], [0.8, 0.5], [0.2, 0.5]];
    let stroke = Arc::new(Stroke { strength: 0.5, falloff: 0.5, points, ..Stroke::hard(1, 0.25) });
    let across = |scene: &Scene| [128, 96, 80, 60].map(|y| (shaded(scene)[y * 256 + 128].x * 20.0).round() / 20.0);
    scene.strokes.push(stroke.clone());
    assert_eq!(across(&scene), [0.5, 0.5, 0.3, 0.0]);
    scene.strokes.push(stroke);
    assert_eq!(across(&scene), [0.75, 0.75, 0.5, 0.0]);
    assert_eq!(crate::scene::file::parse(crate::scene::file::to_text(&scene).as_bytes()).unwrap(), scene);
}
