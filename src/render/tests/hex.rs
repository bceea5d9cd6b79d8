use super::against_twin::{TILTED, check};
use crate::scene::{Camera, Choice, Method};
use crate::shape::Viewport;
use crate::testing::*;
use glam::Vec4;

const HEX: &str = "tiling = 'hex'; hex-size = 50";

/// The largest step between neighbouring pixels, in 8-bit steps.
fn largest_step(pixels: &[Vec4], width: usize) -> f32 {
    let across = pixels.chunks(width).flat_map(|row| row.windows(2).map(|pair| pair[1] - pair[0]));
    across
        .chain(pixels.iter().zip(&pixels[width..]).map(|(a, b)| *a - *b))
        .map(|step| step.abs().max_element() * 255.0)
        .fold(0.0, f32::max)
}

#[test]
fn matches_the_twin_alone_and_under_a_mask() {
    let folder = Folder::with_layers(128, 128);
    check(&folder, &format!("{HEX}; layer = ['a.png']; hex-seed = 7"));
    check(&folder, &format!("{HEX}; levels = 3; hex-rotation = 0.3; layer-rotation = [0, 45]"));
    check(&folder, &format!("{HEX}; layer = ['a.png']; levels = 6; skip-levels = true; {TILTED}"));
}

#[test]
fn a_flat_colour_stays_flat() {
    let folder = Folder::with_layers(96, 96);
    folder.color("flat.png", (96, 96), |_, _| [0.2, 0.6, 0.8]);
    let methods = Method::ALL.iter().map(|method| format!("'{}'", method.name()));
    for method in methods.chain(["'laplacian'; shader = 'listing'".into()]) {
        let pixels = shaded(&folder.scene(&format!("{HEX}; layer = ['flat.png']; method = {method}")));
        assert_close(&pixels, &vec![Vec4::new(0.2, 0.6, 0.8, 1.0); 96 * 96], &method);
    }
}

#[test]
fn weights_are_continuous_across_triangles() {
    let folder = Folder::with_layers(64, 64);
    for level in [0, 3, 8] {
        // Eight pixels to a texel, so the steepest ramp, of 2 texels, rises a sixteenth a pixel.
        let weights = shaded(
            &folder
                .scene(&format!("{HEX}; layer = ['a.png']; size = '512x512'; view = 'weights'; view-level = {level}")),
        );
        let ramp_pixels = 8.0 * (2.0 * f32::from(1_u16 << level)).min(25.0);
        let step = largest_step(&weights, 512);
        assert!(step > 0.0 && step < 1.5 * 255.0 / ramp_pixels, "level {level}: {step}");
    }
}

#[test]
fn no_lines_appear_along_cell_or_wrap_edges() {
    // Any derivative of a discontinuous coordinate would show the grey of the coarse mips.
    let folder = Folder::with_layers(64, 64);
    folder.grey("bars.png", (64, 64), |x, _| f32::from(x / 16 % 2 == 0));
    let scene = |text: &str| {
        folder.scene(&format!("layer = ['bars.png']; repeats = 4; size = '256x256'; color-space = 'raw'; {text}"))
    };
    let (mut draw, viewport, size) = view_of(&scene(&format!("{HEX}; hex-rotation = 0")));
    draw.solo = Some(0);
    let greys = |pixels: Vec<Vec4>| {
        pixels.chunks(256).map(|row| row.iter().filter(|pixel| (pixel.x - 0.5).abs() < 0.45).count()).max().unwrap()
    };
    assert!(greys(drawn(draw, &viewport, size)) <= 22, "a row has 16 edges of bars, and a few of cells");
    assert_eq!(greys(shaded(&scene(""))), 0);
}

#[test]
fn nothing_breaks_up_a_thousand_repeats_away() {
    let folder = Folder::with_layers(1024, 64);
    let close_up = "size = '64x64'; camera-span = 0.004; camera-tilt = 30; repeats = 100000";
    check(&folder, &format!("{close_up}; camera-target = [1000.3, -1000.1]; {HEX}"));
    let at = |x: f64| shaded(&folder.scene(&format!("{close_up}; camera-target = [{x}, 0]")));
    assert_close(&at(1000.25), &at(0.25), "the repeating plane");
}

#[test]
fn a_seamless_bake_tiles_itself() {
    let folder = Folder::with_layers(120, 96);
    for seamless in [true, false] {
        let (draw, viewport, size) = view_of(&folder.scene(&format!("{HEX}; hex-seamless = {seamless}")));
        let shifted = |x: f64, y: f64| {
            let camera = Camera { target: viewport.camera.target + glam::DVec2::new(x, y), ..viewport.camera };
            drawn(draw.clone(), &Viewport { camera, ..viewport }, size)
        };
        for (x, y) in [(1.0, 0.0), (0.0, 0.8), (-1.0, -0.8)] {
            assert_eq!(is_close(&shifted(x, y), &shifted(0.0, 0.0)), seamless, "{x} {y}");
        }
    }
}
