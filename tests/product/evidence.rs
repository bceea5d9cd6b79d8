//! `measure` over rows, and its slower measures.

use super::Desk;
use serde_json::Value;

const ROWS: &str = "--mask-scale 0.125 --levels 2 --method laplacian --row layer=cobbles,leaves --row layer=snow,bark";

#[test]
fn every_row_is_measured_as_it_would_be_alone() {
    let desk = Desk::new();
    let json = |arguments: &str| -> Value { serde_json::from_str(&desk.succeeds(arguments)).unwrap() };
    let rows = json(&format!("measure --json --minification {ROWS}"));
    let alone = json(
        "measure --json --minification --mask-scale 0.125 --levels 2 --method laplacian --layer snow --layer bark",
    );
    for pointer in ["/overlap_by_scale/4", "/psnr_by_lod/2", "/flicker"] {
        let value = |pane: &Value| pane.pointer(pointer).unwrap().as_f64().unwrap();
        let [first, second] = [0, 1].map(|row| value(&rows["rows"][row]["panes"][0]));
        assert_eq!(second, value(&alone["panes"][0]));
        assert_ne!(first, second);
        assert!((value(&rows["mean"][0]) - (first + second) / 2.0).abs() < 1e-9);
        assert!((value(&rows["spread"][0]) - (first - second).abs() / 2_f64.sqrt()).abs() < 1e-9);
    }
}

#[test]
fn the_csv_keeps_its_first_columns_and_names_the_layers() {
    let csv = Desk::new().succeeds(&format!("measure --csv {ROWS}"));
    let lines: Vec<&str> = csv.lines().collect();
    let released = "label,method,variance_kept,seam_strength,clamped_share,mean_taps,transition_share,overlap_texels,worst_seam,seam_at_1,seam_at_2,seam_at_4,seam_at_8,seam_at_16,";
    assert!(lines[0].starts_with(released) && lines[2].ends_with(",\"Snow + Bark\""), "{csv}");
}
