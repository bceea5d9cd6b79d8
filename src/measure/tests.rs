use super::*;
use crate::scene::Plot;
use crate::testing::{Folder, no_progress, random, renderer};
use crate::texture::noise::Fractal;

const SIZE: (u32, u32) = (256, 2048);

/// Two layers under a straight edge.
pub(super) fn layers(a: impl Fn(u32, u32) -> f32, b: impl Fn(u32, u32) -> f32) -> Folder {
    let folder = Folder::new();
    folder.grey("a.png", SIZE, a);
    folder.grey("b.png", SIZE, b);
    folder.grey("mask.png", SIZE, |x, _| f32::from(x >= 128));
    folder
}

pub(super) fn white(seed: u32) -> impl Fn(u32, u32) -> f32 {
    move |x, y| 0.3 + 0.4 * random(seed, x, y)
}

pub(super) fn measured(folder: &Folder, text: &str) -> Vec<PaneMeasures> {
    measure(renderer(), &folder.scene(&format!("color-space = 'raw'; levels = 5; {text}")), true, &no_progress).unwrap()
}

fn curves(pane: &PaneMeasures) -> &Curves {
    pane.curves.as_ref().unwrap()
}

#[track_caller]
pub(super) fn assert_near(value: f64, wanted: f64, tolerance: f64) {
    assert!((value - wanted).abs() < tolerance, "{value} is not {wanted}");
}

#[test]
fn white_noise_follows_the_theory() {
    let panes = measured(
        &layers(white(1), white(2)),
        "method = ['linear-wide', 'variance', 'histogram', 'laplacian', 'linear-narrow']",
    );
    let kept: Vec<f64> = panes.iter().map(|pane| pane.variance_kept.unwrap()).collect();
    assert_near(curves(&panes[0]).contrast[0][1], 0.5, 0.03);
    assert_near(curves(&panes[0]).contrast[30][1], 1.0, 0.001);
    assert_near(kept[0], 2.0 / 3.0, 0.02);
    assert_near(curves(&panes[0]).bands[0][1], 2.0 / 3.0, 0.02);
    assert_near(kept[1], 1.0, 0.02);
    assert_near(curves(&panes[1]).contrast[0][1], 1.0, 0.06);
    assert_near(kept[2], 1.0, 0.02);
    assert!(kept[3] > 0.95);
    assert_near(kept[4], 1.0, 0.001);
    assert_near(panes[4].seam_strength.unwrap(), 1.0, 0.05);
    assert_eq!((panes[0].mean_taps, panes[0].transition_share), (2.25, 0.25));
}

#[test]
fn the_theory_holds_under_hex_tiling() {
    let panes = measured(
        &layers(white(1), white(2)),
        "layer = ['a.png']; tiling = 'hex'; hex-size = 100; method = ['linear-wide', 'variance', 'histogram', 'laplacian']",
    );
    let kept: Vec<f64> = panes.iter().map(|pane| pane.variance_kept.unwrap()).collect();
    // The mean of the squared barycentrics' sum is a half.
    assert_near(kept[0], 0.5, 0.02);
    assert_near(kept[1], 1.0, 0.03);
    assert!(kept[2] > 0.9 && kept[3] > 0.9, "{kept:?}");
}

#[test]
fn only_the_histogram_method_keeps_a_skewed_histogram() {
    let skewed = |seed: u32| move |x, y| 0.2 + 0.7 * random(seed, x, y).powi(4);
    let panes = measured(&layers(skewed(1), skewed(2)), "method = ['histogram', 'variance', 'linear-wide']");
    let distance = |pane: &PaneMeasures| {
        let pairs = curves(pane).histogram_inside.iter().zip(&curves(pane).histogram_outside);
        pairs.map(|(inside, outside)| (inside[1] - outside[1]).abs()).sum::<f64>() / 128.0
    };
    assert!(
        distance(&panes[0]) < 0.04 && distance(&panes[1]) > 0.2 && distance(&panes[2]) > 0.15,
        "{:?}",
        panes.iter().map(distance).collect::<Vec<_>>()
    );
}

#[test]
fn the_histogram_method_keeps_the_mean_when_minified() {
    let folder = layers(|x, y| 0.2 + 0.7 * random(1, x, y).powi(4), white(2));
    let mean = |text: &str| {
        crate::testing::shaded(
            &folder.scene(&format!("layer = ['a.png']; color-space = 'raw'; size = '16x128'; {text}")),
        )
        .iter()
        .map(|pixel| f64::from(pixel.x))
        .sum::<f64>()
            / 2048.0
    };
    assert_near(mean("method = 'histogram'"), mean("method = 'linear-wide'"), 0.01);
}

#[test]
fn anti_correlated_layers_cancel() {
    let panes = measured(&layers(white(1), |x, y| 1.0 - white(1)(x, y)), "method = ['linear-wide', 'laplacian']");
    assert!(curves(&panes[0]).contrast[0][1] < 0.01);
    assert_near(panes[0].variance_kept.unwrap(), 1.0 / 3.0, 0.02);
    assert!(panes[1].variance_kept.unwrap() > 0.9);
}

#[test]
fn a_hard_cut_of_smooth_noise_has_the_stronger_seam() {
    let smooth = |seed: u32| {
        let noise = Fractal::new([5, 40], 1, 0.0, seed);
        move |x, y| 0.5 + 0.6 * noise.at(glam::Vec2::new(x as f32 / 256.0 + 0.13, y as f32 / 2048.0))
    };
    let strengths: Vec<f64> =
        measured(&layers(smooth(1), smooth(2)), "").iter().map(|pane| pane.seam_strength.unwrap()).collect();
    assert!(strengths[0] > 5.0 * strengths[1] && strengths[0] > 3.0 * strengths[2], "{strengths:?}");
}

#[test]
fn overlap_is_what_the_weights_say_it_must_be() {
    let folder = layers(white(1), white(2));
    let overlaps =
        |text: &str| measured(&folder, text).iter().map(|pane| pane.overlap_texels.unwrap()).collect::<Vec<f64>>();
    // Twice the lesser weight sums to half the width of a straight ramp.
    let straight = overlaps("method = ['linear-wide', 'variance', 'histogram', 'linear-narrow', 'laplacian']");
    straight[..3].iter().for_each(|overlap| assert_near(*overlap, 16.0, 1.0));
    assert!(straight[3] < 2.0 && straight[4] < 4.0, "{straight:?}");
    folder.grey("slanted.png", SIZE, |x, y| (((x + y) % 256) as f32 / 128.0 - 1.0).abs());
    assert_near(
        overlaps("mask = 'slanted.png'; mask-levels = 'soft'; method = 'linear-wide'")[0],
        64.0 / 2_f64.sqrt(),
        1.5,
    );
    // The second of three barycentrics is 5/18 on average, and the cells' edges are 2/a long in a unit of area.
    let hex = overlaps("layer = ['a.png']; tiling = 'hex'; hex-size = 100; method = ['linear-wide', 'linear-narrow']");
    assert!((25.0..36.0).contains(&hex[0]) && hex[1] < 2.0, "{hex:?}");
    folder.grey("quarter.png", (8, 8), |_, _| 0.2);
    let view = crate::testing::shaded(
        &folder.scene("mask = 'quarter.png'; color-space = 'raw'; view = 'overlap'; size = '256x2048'"),
    );
    // Viridis at 0.4.
    assert!(view.iter().all(|pixel| (*pixel * 255.0).abs_diff_eq([43.4, 119.8, 139.6, 255.0].into(), 2.0)));
}

#[test]
fn a_faint_step_in_noise_is_a_seam_only_at_the_coarse_scales() {
    let panes = measured(&layers(white(1), |x, y| white(2)(x, y) + 0.04), "method = 'linear-narrow'");
    // The difference of two boxes of white noise has twice its variance over their area.
    for (side, seam) in SEAM_SCALES.into_iter().zip(panes[0].seam_by_scale) {
        let wanted = (1.0 + (0.04 * side as f64).powi(2) / (2.0 * 0.16 / 12.0)).sqrt();
        assert_near(seam.unwrap(), wanted, 0.1 * wanted);
    }
    assert_eq!((panes[0].worst_seam, panes[0].seam_strength), (panes[0].seam_by_scale[4], panes[0].seam_by_scale[0]));
}

#[test]
fn every_method_skips_the_sources_that_have_no_weight() {
    let folder = Folder::with_layers(64, 64);
    let taps = |text: &str| measured(&folder, text).iter().map(|pane| pane.mean_taps).collect::<Vec<f64>>();
    let methods = "method = ['linear-wide', 'variance', 'histogram', 'height', 'mikkelsen', 'mixmax']";
    assert_eq!(taps(&format!("{methods}; mask = 'blank'")), [2.0; 6]);
    folder.grey("half.png", (8, 8), |_, _| 0.5);
    assert_eq!(taps("mask = 'half.png'; method = ['height', 'mixmax']; layer-map = ['1:height=c.png']"), [4.0; 2]);
    let hex = taps("layer = ['a.png']; tiling = 'hex'; method = ['linear-narrow', 'mikkelsen']");
    assert!(hex[0] < 1.05 && (1.6..1.8).contains(&hex[1]), "{hex:?}");
}

#[test]
fn the_trade_off_widens_every_method_and_is_plotted() {
    let folder = Folder::with_layers(128, 128);
    let blends = trade_off::measure(renderer(), &folder.scene(""), &no_progress).unwrap();
    let charts = chart::charts(Plot::TradeOff, &[blends[blends.len() - 1].measures.clone()], &blends);
    let colors: Vec<_> = charts[0].series.iter().map(|series| series.color).collect();
    assert_eq!([colors[colors.len() - 1], colors[0], colors[1]], crate::render::palette::DISTINCT[..3]);
    let linear = &charts[0].series.iter().find(|series| series.name == "Linear, wide").unwrap().points;
    assert!(linear.len() == 6 && linear.windows(2).all(|pair| pair[1][0] > pair[0][0]), "{linear:?}");
    assert!(charts[0].series.iter().all(|series| !series.points.is_empty()));
    chart_file::write(&folder.path("plot.svg"), &charts, &Default::default()).unwrap();
    assert_eq!(std::fs::read_to_string(folder.path("plot.svg")).unwrap().matches("<rect").count(), 1 + blends.len());
}

#[test]
fn clamped_pixels_are_counted() {
    let panes = measured(&layers(|x, y| random(1, x, y).round(), |_, _| 0.0), "");
    assert_eq!(panes[1].clamped_share, Some(0.0));
    assert!(panes[2].clamped_share.unwrap() > 0.1);
}

#[test]
fn without_a_transition_there_is_no_measure_of_one() {
    let pane = &measured(&layers(white(1), white(2)), "layer = ['a.png']")[0];
    assert_eq!((pane.variance_kept, pane.seam_strength, pane.clamped_share), (None, None, None));
    assert!(curves(pane).histogram_inside.is_empty());
}

#[test]
fn the_signal_is_the_picture_along_the_line_and_its_bands_add_up() {
    let pane = &measured(&layers(|x, _| x as f32 / 255.0, white(2)), "line = [-0.375, 0.1, -0.25, 0.1]")[0];
    let Curves { signal, signal_bands, .. } = curves(pane);
    assert_eq!(signal.len(), 32);
    for (at, [_, value]) in signal.iter().enumerate() {
        assert_near(*value, (32 + at) as f64 / 255.0, 0.003);
        assert_near(signal_bands.iter().map(|band| band[at][1]).sum(), *value, 1e-5);
    }
}

#[test]
fn labels_stay_text_in_csv_and_svg() {
    let folder = layers(white(1), white(2));
    let panes = measured(&folder, r#"label = ['=1+"2",', '<b>&']"#);
    assert!(csv::of_panes(&panes).contains(r#""'=1+""2"",",linear-narrow,"#));
    for plot in &<Plot as crate::scene::Choice>::ALL[1..] {
        chart_file::write(&folder.path("plot.svg"), &chart::charts(*plot, &panes, &[]), &Default::default()).unwrap();
        let svg = std::fs::read_to_string(folder.path("plot.svg")).unwrap();
        assert!(svg.contains(">&lt;b&gt;&amp;<") && svg.matches("<polyline").count() > 9 && !svg.contains("NaN"));
    }
}

#[test]
fn blank_timestamps_are_no_time_and_the_wall_clock_gives_one() {
    for blank in [[0, 0], [0, 9], [9, 0], [9, 9]] {
        assert!(bench::ticks_between(blank).unwrap_err().is::<bench::BlankTimestamps>(), "{blank:?}");
    }
    assert_eq!(bench::ticks_between([5, 9]).unwrap(), 4);
    let folder = Folder::with_layers(64, 64);
    let case = cases::Case::of_scene(&folder.scene("size = '512x512'"));
    let rows = bench::run(renderer(), &case, bench::Clock::Wall, Default::default(), &no_progress).unwrap();
    assert!(rows.len() == 5 && rows.iter().all(|row| row.ms > 0.0 && row.vs_linear.is_finite()));
}
