//! Overlap at four scales, minification, flicker and the statistics over rows.

use super::minification::{self, Minification};
use super::rows::{self, MeasuredRow};
use super::tests::{assert_near, layers, measured, white};
use super::{PaneMeasures, csv, trade_off};
use crate::testing::{Folder, no_progress, renderer};

fn overlaps(pane: &PaneMeasures) -> [f64; 4] {
    pane.overlap_by_scale.map(Option::unwrap)
}

fn minified(folder: &Folder, text: &str) -> Vec<Minification> {
    minification::measure(renderer(), &folder.scene(text), &no_progress).unwrap()
}

/// Two layers of 128×128 texels under an edge that is at `edge`.
fn small_layers(a: impl Fn(u32, u32) -> f32, b: impl Fn(u32, u32) -> f32, edge: u32) -> Folder {
    let folder = Folder::new();
    folder.grey("a.png", (128, 128), a);
    folder.grey("b.png", (128, 128), b);
    folder.grey("mask.png", (128, 128), |x, _| f32::from(x >= edge));
    folder
}

#[test]
fn a_wide_ramp_overlaps_alike_at_every_scale_and_a_cut_in_proportion_to_it() {
    let panes = measured(&layers(white(1), white(2)), "method = ['linear-wide', 'linear-narrow', 'laplacian']");
    for overlap in &overlaps(&panes[0])[..3] {
        assert_near(*overlap, 16.0, 2.0);
    }
    let cut = overlaps(&panes[1]);
    for (overlap, side) in cut.into_iter().zip(super::OVERLAP_SCALES) {
        assert_near(overlap / side as f64, cut[0], 0.15);
    }
    let laplacian = overlaps(&panes[2]);
    assert!(laplacian[3] > 4.0 * laplacian[0] && laplacian[3] < overlaps(&panes[0])[3], "{laplacian:?}");
}

#[test]
fn hex_cells_overlap_at_every_scale() {
    let text = "layer = ['a.png']; tiling = 'hex'; hex-size = 200; method = ['linear-wide', 'linear-narrow']";
    let smooth = |x: u32, y: u32| white(1)(x / 4, y / 4);
    let panes = measured(&layers(smooth, white(2)), text);
    let wide = overlaps(&panes[0]);
    assert!(wide.iter().all(|overlap| (50.0..75.0).contains(overlap)), "{wide:?}");
    let hard = overlaps(&panes[1]);
    assert!(hard[0] < 2.0 && (6.0..16.0).contains(&hard[3]), "{hard:?}");
}

#[test]
fn the_trade_off_counts_blur_against_a_blend() {
    // These layers all but cancel where they are mixed evenly.
    let folder = small_layers(white(1), |x, y| 0.7 * (1.0 - white(1)(x, y)) + 0.3 * white(2)(x, y), 64);
    let blends = trade_off::measure(renderer(), &folder.scene("color-space = 'raw'"), &no_progress).unwrap();
    let widest = blends.iter().rfind(|blend| blend.measures.method == "linear-wide").unwrap();
    let seam = widest.measures.worst_seam.unwrap();
    let [x, y] = widest.point().unwrap();
    assert!(seam < 0.5, "{seam}");
    assert_near(y, 1.0 / seam, 1e-9);
    assert_near(x.exp2(), overlaps(&widest.measures).iter().sum::<f64>() / 4.0, 1e-9);
}

#[test]
fn the_error_of_mips_of_stored_values_is_the_gap_to_linear_light() {
    let checks = |x: u32, y: u32| ((x + y) % 2) as f32;
    let folder = small_layers(checks, checks, 64);
    // Black and white average to 0.735 when they are mixed as light, and to 128/255 when mixed as stored.
    let wanted = -20.0 * (0.7354_f64 - 128.0 / 255.0).log10();
    for psnr in minified(&folder, "method = 'linear-wide'; color-space = 'raw'")[0].psnr_by_lod {
        assert_near(psnr.unwrap(), wanted, 0.2);
    }
    let in_light = &minified(&folder, "method = 'linear-wide'; color-space = 'linear'")[0];
    assert!(in_light.psnr_by_lod.iter().all(|psnr| psnr.unwrap() > 48.0), "{in_light:?}");
}

#[test]
fn flicker_is_that_of_the_mask_mip_as_its_grid_slides() {
    let folder = small_layers(|_, _| 0.0, |_, _| 1.0, 64);
    let panes = minified(&folder, "color-space = 'raw'; levels = 1; method = ['linear-wide', 'linear-narrow']");
    // With the grid on the edge, the two texels beside it are 1/4 from black and white. With the grid astride it they
    // are 3/8 from them, and the next two are 1/8. The transition is the first two, and each strays 1/16 from its mean.
    assert_near(panes[0].flicker.unwrap(), 255.0 / 16.0, 0.2);
    assert_near(panes[1].flicker.unwrap(), 0.0, 1e-3);
}

#[test]
fn only_a_blend_that_reads_mips_flickers() {
    let folder = small_layers(white(1), white(2), 50);
    let flicker = |text: &str| minified(&folder, text)[0].flicker.unwrap();
    folder.grey("ramp.png", (128, 128), |x, _| x as f32 / 127.0);
    for scene in ["mask = 'ramp.png'; mask-levels = 'dynamic'", "layer = ['a.png']; tiling = 'hex'"] {
        assert!(flicker(&format!("{scene}; levels = 2; method = 'linear-wide'")) < 0.02, "{scene}");
        assert!(flicker(&format!("{scene}; levels = 2; method = 'laplacian'")) > 0.1, "{scene}");
    }
    assert!(flicker("method = 'laplacian'; filter = 'gaussian'") < 0.6 * flicker("method = 'laplacian'"));
}

#[test]
fn a_flicker_that_is_absent_has_a_reason() {
    let folder = small_layers(white(1), white(2), 64);
    folder.grey("odd.png", (100, 100), white(3));
    let reason = |text: &str| minified(&folder, text)[0].no_flicker_because.unwrap();
    assert!(reason("method = 'a.png'").contains("image"));
    assert!(reason("layer = ['a.png']").contains("no transition"));
    assert!(reason("method = 'height'; layer-map = ['1:height=odd.png']").contains("sizes"));
}

#[test]
fn rows_give_their_mean_and_spread_and_name_their_layers() {
    let pane = measured(&small_layers(white(1), white(2), 64), "method = 'laplacian'").remove(0);
    let row = |worst_seam: Option<f64>| MeasuredRow {
        label: "=row".into(),
        layers: vec!["a, b".into(), "c".into()],
        panes: vec![PaneMeasures { worst_seam, curves: None, ..pane.clone() }],
        blends: Vec::new(),
    };
    let all = [Some(1.0), None, Some(3.0), Some(5.0)].map(row);
    assert_eq!(rows::over_rows(&all, rows::mean)[0].worst_seam, Some(3.0));
    assert_eq!(rows::over_rows(&all, rows::spread)[0].worst_seam, Some(2.0));
    let text = csv::of_rows(&all);
    let lines: Vec<&str> = text.lines().collect();
    assert!(lines[0].ends_with(",flicker,row,row_label,layers"));
    assert!(lines[1].ends_with(r#",1,"'=row","a, b + c""#));
    assert!(lines[5].ends_with(",mean,,") && lines[5].split(',').nth(8) == Some("3.000000"), "{text}");
}
