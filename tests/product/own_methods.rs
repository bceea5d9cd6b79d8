use super::*;
use serde_json::Value;

const STARTER: &str = include_str!("../../assets/starter-method.wgsl");

fn json(text: String) -> Value {
    serde_json::from_str(&text).unwrap()
}

#[test]
fn a_methods_file_is_swept_baked_measured_and_timed() {
    let desk = Desk::new();
    std::fs::write(desk.path("mine.wgsl"), STARTER).unwrap();
    desk.succeeds("render --method mine.wgsl --sweep parameter=gain=0,1 --each-pane --size 200x100 -o gain.png");
    assert!(desk.image("gain-1.png") != desk.image("gain-2.png"));
    desk.succeeds("bake --method mine.wgsl --parameter gain=0 --size 256x256 -o flat.png");
    desk.succeeds("bake --method mine.wgsl --size 256x256 -o mine.png");
    assert!(desk.image("flat.png") != desk.image("mine.png"));
    let measures = json(desk.succeeds("measure --json --mask-scale 0.25 --method laplacian --method mine.wgsl"));
    let [ours, theirs] = [0, 1].map(|pane| measures["panes"][pane]["overlap_texels"].as_f64().unwrap());
    assert!((ours / theirs - 1.0).abs() < 0.01 && measures["panes"][1]["label"] == "My method", "{measures}");
    let bench = json(desk.succeeds("bench --json --method mine.wgsl --size 64x64"));
    let row = bench["rows"].as_array().unwrap().last().unwrap();
    assert!(row["name"] == "mine.wgsl" && row["taps"].as_f64().unwrap() > 10.0, "{row}");
    desk.fails("render --method mine.wgsl --parameter gian=1 -o x.png", 2, &["gian", "did you mean `gain`"]);
    desk.fails("render --method mine.wgsl --parameter gain=9 -o x.png", 2, &["gain", "0 to 2"]);
}

#[test]
fn a_figure_records_its_methods_file() {
    let desk = Desk::new();
    std::fs::create_dir(desk.path("methods")).unwrap();
    std::fs::write(desk.path("methods/mine.wgsl"), STARTER).unwrap();
    desk.succeeds("render --method methods/mine.wgsl --parameter gain=1.5 --size 99x99 -o figure.png");
    std::fs::rename(desk.path("methods"), desk.path("moved")).unwrap();
    desk.fails("render figure.png -o again.png", 1, &["mine.wgsl is missing", "--relink"]);
    desk.succeeds("render figure.png --relink moved -o again.png");
    assert!(desk.image("again.png") == desk.image("figure.png"));
    std::fs::write(desk.path("moved/mine.wgsl"), STARTER.replace("-1.0", "-0.9")).unwrap();
    let changed = desk.lapblend("render again.png -o third.png").output().unwrap();
    assert!(changed.status.success() && String::from_utf8_lossy(&changed.stderr).contains("mine.wgsl has changed"));
}

#[test]
fn an_image_measures_as_the_method_that_baked_it() {
    let desk = Desk::new();
    let scene = "--layer cobbles --layer leaves --mask disc";
    desk.succeeds(&format!("bake {scene} --method linear-wide -o theirs.png"));
    let measures = json(desk.succeeds(&format!("measure --json {scene} --method linear-wide --method theirs.png")));
    for name in ["overlap_texels", "variance_kept", "seam_strength"] {
        let [ours, theirs] = [0, 1].map(|pane| measures["panes"][pane][name].as_f64().unwrap());
        assert!((ours / theirs - 1.0).abs() < 0.03, "{name}: {ours} and {theirs}");
    }
}
