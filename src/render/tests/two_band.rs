//! The two-band blend, against its twin and against the exact blend that it approximates.

use super::against_twin::{TILTED, TRIPLANAR, fields};
use super::twin::expected;
use crate::render::Data;
use crate::shape::Viewport;
use crate::testing::*;

const DYNAMIC: &str = "mask = 'field.png'; mask-levels = 'dynamic'; ramp = 0.02";
const FOUR: &str = "layer = ['a.png', 'b.png', 'c.png', 'd.png']; mask = 'fields.png'";
const HEX: &str = "tiling = 'hex'; hex-size = 40";

#[test]
fn it_matches_its_twin() {
    let folder = Folder::with_layers(96, 96);
    fields(&folder);
    // Soft weights would amplify the rounding of 8-bit mips.
    for (seed, name) in (0..).zip(["a.png", "b.png", "c.png", "d.png"]) {
        folder.deep_noise(name, (96, 96), seed);
    }
    folder.color("bumps.png", (96, 96), |x, y| {
        [0.3 + 0.4 * random(1, x / 2, y / 2), 0.3 + 0.4 * random(2, x / 2, y / 2), 0.9]
    });
    for text in [
        "mask-bias = 1; size = '35x35'".into(),
        "levels = 6; skip-levels = true".into(),
        format!("{DYNAMIC}; threshold = 0.55; mask-bias = 0.5; {TILTED}"),
        format!(
            "{DYNAMIC}; {HEX}; view = 'lit'; layer-map = ['1:normal=bumps.png:raw', '2:occlusion=d.png']; layer-normals = ['opengl']"
        ),
        format!("{FOUR}; mask-levels = 'dynamic'; ramp = 0.02"),
        format!("{FOUR}; mask-levels = 'soft'; mask-bias = 1"),
        format!("layer = ['a.png']; {HEX}; levels = 6"),
        format!("{TRIPLANAR}; layer = ['a.png']; {HEX}"),
    ] {
        let text = format!("method = 'two-band'; {text}");
        folder.assert_draws(&text, &expected(&folder.scene(&text)));
    }
}

/// With `--nocapture`, this prints the table of docs/shader.md.
#[test]
fn inside_transitions_it_is_near_the_exact_blend() {
    let two = "layer = ['cobbles', 'leaves']";
    let four = "layer = ['cobbles', 'leaves', 'grass', 'pebbles']";
    for (name, text) in [
        ("Dynamic levels", format!("{two}; mask = 'noise'; mask-levels = 'dynamic'")),
        ("Dynamic levels, four layers", format!("{four}; mask = 'noise'; mask-levels = 'dynamic'")),
        ("Dynamic levels, a bias of 1", format!("{two}; mask = 'noise'; mask-levels = 'dynamic'; mask-bias = 1")),
        (
            "Dynamic levels, tilted, anisotropic",
            format!(
                "{two}; mask = 'noise'; mask-levels = 'dynamic'; size = '512x512'; camera-span = 0.4; camera-tilt = 60; anisotropy = 8"
            ),
        ),
        ("Soft weights, four layers", format!("{four}; mask = 'noise'; mask-levels = 'soft'")),
        ("Hex tiling", "layer = ['leaves']; mask = 'blank'; tiling = 'hex'".into()),
        ("Soft weights under hex tiling", format!("{two}; mask = 'noise'; mask-levels = 'soft'; tiling = 'hex'")),
        (
            "Triplanar mapping",
            "layer = ['pebbles']; mask = 'blank'; shape = 'sphere'; size = '512x512'; repeats = 0.5".into(),
        ),
        ("Mask mips", format!("{two}; mask = 'noise'")),
    ] {
        let errors = [4, 6, 8].map(|levels| {
            let scene = |method: &str| Folder::new().scene(&format!("{text}; levels = {levels}; {method}"));
            let (draw, viewport, size) = view_of(&scene(""));
            let taps: Vec<f32> = drawn(draw.for_data(Data::Cost), &viewport, size).iter().map(|cost| cost.y).collect();
            let outside = taps.iter().copied().filter(|taps| *taps > 0.0).fold(f32::MAX, f32::min);
            let exact = shaded(&scene(""));
            ["method = 'two-band'", "skip-levels = true"].map(|method| {
                let picture = shaded(&scene(method));
                let inside = (0..taps.len()).filter(|at| taps[*at] > outside);
                let squares: Vec<f32> = inside.map(|at| (picture[at] - exact[at]).length_squared() / 3.0).collect();
                255.0 * (squares.iter().sum::<f32>() / squares.len() as f32).sqrt()
            })
        });
        println!("| {name} | {} |", errors.map(|[ours, skipping]| format!("{ours:.1} ({skipping:.1})")).join(" | "));
        assert!(errors[0][0] > 0.1 && errors[0][0] <= 1.5, "{name}: {errors:?}");
    }
}

#[test]
fn nothing_pops_as_the_camera_recedes() {
    let folder = Folder::with_layers(96, 96);
    fields(&folder);
    for settings in [
        "",
        "mask-bias = 1",
        DYNAMIC,
        &format!("{DYNAMIC}; mask-bias = 1"),
        &format!("{FOUR}; mask-levels = 'soft'; {HEX}"),
    ] {
        let text = format!("method = 'two-band'; size = '64x64'; camera-span = 0.6666; camera-tilt = 0; {settings}");
        let (draw, viewport, size) = view_of(&folder.scene(&text));
        let at = |lod: f64| drawn(draw.clone(), &Viewport { footprint: lod.exp2(), ..viewport }, size);
        for lod in (0..=10).map(|halves| f64::from(halves) / 2.0) {
            let (_, peak) = difference(&at(lod - 0.002), &at(lod + 0.002));
            assert!(peak < 1.5, "λ = {lod}; {settings}: {peak}");
        }
        assert!(!is_close(&at(1.0), &at(1.5)));
    }
}

#[test]
fn under_ramps_two_layers_take_at_most_four_lookups_at_any_level_count() {
    let folder = Folder::with_layers(96, 96);
    fields(&folder);
    for levels in [4, 8] {
        let (draw, viewport, size) =
            view_of(&folder.scene(&format!("method = 'two-band'; {DYNAMIC}; levels = {levels}")));
        let costs = drawn(draw.for_data(Data::Cost), &viewport, size);
        assert_eq!(costs.iter().map(|cost| cost.y).fold(0.0, f32::max), 5.0);
    }
}
