use super::{Desk, succeeded};
use serde_json::Value;

#[test]
fn the_lists_and_the_help() {
    let desk = Desk::new();
    assert!(desk.succeeds("presets").lines().any(|line| line.starts_with("hex-tiling ")));
    assert!(desk.succeeds("adapters").starts_with("1  "));
    assert!(desk.succeeds("--version").starts_with("lapblend 0."));
    assert!(desk.succeeds("completions bash").contains("lanczos4"));
    for command in ["", "render", "bake", "measure", "bench"] {
        let help = desk.succeeds(&format!("{command} --help"));
        assert!(help.contains("Examples:") && help.contains("--mask-bias"));
    }
}

#[test]
fn options_and_keys_make_the_same_scene() {
    let desk = Desk::new();
    desk.succeeds("render --layer bark --layer snow --layer-rotation 0 --layer-rotation -45 --skip-levels --no-labels --camera-target -1,2 --method height --pane filter=gaussian,levels=2 --difference 1,2,8 --inset -0.1,0,0.2,0.2 -o options.toml");
    let keys = "layer = ['bark', 'snow']\nlayer-rotation = [0, -45]\nskip-levels = true\nlabels = false\ncamera-target = [-1, 2]\nmethod = 'height'\npane = [{ filter = 'gaussian', levels = 2 }]\ndifference = [1, 2, 8]\ninset = [-0.1, 0, 0.2, 0.2]";
    std::fs::write(desk.path("typed.toml"), keys).unwrap();
    desk.succeeds("render typed.toml -o keys.toml");
    desk.succeeds("render typed.toml --skip-levels=off --levels 2 -o overridden.toml");
    let [options, keys, overridden] = ["options", "keys", "overridden"]
        .map(|name| std::fs::read_to_string(desk.path(&format!("{name}.toml"))).unwrap());
    assert_eq!(options, keys);
    assert_eq!(overridden, keys.replace("levels = 4\nskip-levels = true", "levels = 2\nskip-levels = false"));
    std::fs::write(desk.path("own.toml"), "levels = 3 # mine\nversion = 1\n").unwrap();
    desk.succeeds("render own.toml --levels 2 -o own.toml");
    assert_eq!(std::fs::read_to_string(desk.path("own.toml")).unwrap(), "levels = 2 # mine\nversion = 1\n");
}

#[test]
fn a_figure_is_drawn_again_and_relinked() {
    let desk = Desk::new();
    std::fs::create_dir(desk.path("maps")).unwrap();
    desk.succeeds("bake --size 64x64 --adapter 1 -o maps/my_rock.png");
    desk.succeeds("render --layer maps/my_rock.png --layer grass --sweep levels=2,5 --size 301x99 -o figure.png");
    desk.succeeds("render figure.png -o again.png");
    assert!(desk.image("again.png") == desk.image("figure.png"));
    desk.succeeds("bake figure.png -o baked.png");
    assert_eq!(desk.image("baked.png").dimensions(), (1024, 1024));
    std::fs::rename(desk.path("maps"), desk.path("moved")).unwrap();
    desk.fails("render figure.png -o again.png", 1, &["my rock.png is missing", "--relink"]);
    desk.succeeds("render figure.png --relink moved -o relinked.png");
    assert!(desk.image("relinked.png") == desk.image("figure.png"));
    desk.succeeds("bake --size 32x32 -o moved/my_rock.png");
    let changed = desk.lapblend("render relinked.png -o again.png").output().unwrap();
    assert!(changed.status.success() && String::from_utf8_lossy(&changed.stderr).contains("my rock.png has changed"));
}

#[test]
fn a_pdf_has_real_text_and_lossless_pictures() {
    let desk = Desk::new();
    let figure = "render --size 900x200 --letters --label λ_≤_2,_café --label 5×_(x)_\\n --label AV_Ωμέγα";
    desk.succeeds(&format!("{figure} -o figure.pdf"));
    desk.succeeds(&format!("{figure} --each-pane -o pane.png"));
    let tool = |name: &str, arguments: &[&str]| {
        succeeded(desk.program(name).args(arguments).output().expect("poppler's tools are needed"))
    };
    let text = tool("pdftotext", &["figure.pdf", "-"]);
    assert!(["(a) λ ≤ 2, café", "(b) 5× (x) \\n", "(c) AV Ωμέγα"].iter().all(|label| text.contains(label)), "{text}");
    assert!(tool("pdffonts", &["figure.pdf"]).contains("yes yes yes"));
    tool("pdfimages", &["-png", "figure.pdf", "found"]);
    assert!(desk.image("found-002.png") == desk.image("pane-3.png"));
    desk.succeeds("measure --layer noise-mid --layer noise-high --plot bands --width-mm 127 -o plot.pdf");
    assert!(tool("pdfinfo", &["plot.pdf"]).contains(" 360 x "));
    desk.fails("measure --mask-scale 0.125 --width-mm 20 -o plot.pdf", 1, &["width-mm", "60 mm"]);
    assert!(tool("pdftotext", &["plot.pdf", "-"]).contains("Variance kept"));
}

#[test]
fn bench_and_measure_print_json() {
    let desk = Desk::new();
    let bench: Value =
        serde_json::from_str(&desk.succeeds("bench --json --layer leaves --tiling hex --size 320x200")).unwrap();
    let rows: Vec<(&str, f64)> = bench["rows"]
        .as_array()
        .unwrap()
        .iter()
        .map(|row| (row["name"].as_str().unwrap(), row["taps"].as_f64().unwrap().round()))
        .collect();
    assert_eq!(
        rows[..4],
        [("linear", 3.0), ("laplacian-listing", 15.0), ("laplacian-sparse", 2.0), ("mikkelsen", 3.0)]
    );
    assert_eq!(rows[4..], [("linear-sparse", 3.0), ("mikkelsen-sparse", 2.0), ("two-band", 2.0)]);
    assert!(
        bench["adapter"].is_string()
            && bench["rows"][0]["ms"].as_f64().unwrap() > 0.0
            && bench["rows"][2]["levels"] == 4
    );
    let measures: Value = serde_json::from_str(&desk.succeeds("measure --json --curves --mask-scale 0.25")).unwrap();
    assert!(measures["panes"][2]["method"] == "laplacian" && measures["panes"][2]["curves"]["contrast"][3][0] == 3.5);
    assert_eq!(desk.succeeds("measure --csv --mask-scale 0.25").lines().count(), 4);
}

#[test]
fn the_example_blends_as_the_viewer_does() {
    let desk = Desk::new();
    for (name, options) in [("a", "--layer bark"), ("b", "--layer grass"), ("m", "--mask disc --map mask")] {
        desk.succeeds(&format!("bake {options} --size 128x128 -o {name}.png"));
    }
    desk.succeeds("bake --layer a.png --layer b.png --mask m.png -o ours.png");
    // `cargo test` builds the examples beside the program.
    let example = std::path::Path::new(env!("CARGO_BIN_EXE_lapblend")).with_file_name("examples").join("embed");
    succeeded(desk.program(example).args(["a.png", "b.png", "m.png", "theirs.png"]).output().unwrap());
    assert!(
        desk.image("ours.png")
            .iter()
            .zip(desk.image("theirs.png").iter())
            .all(|(ours, theirs)| ours.abs_diff(*theirs) < 4)
    );
}

#[test]
fn a_font_is_embedded_and_a_pdf_carries_its_scene() {
    let desk = Desk::new();
    std::fs::write(desk.path("serif.ttf"), dejavu::serif::regular()).unwrap();
    std::fs::write(desk.path("cut.ttf"), &dejavu::serif::regular()[..300]).unwrap();
    let tool = |name: &str, argument: &str| succeeded(desk.program(name).args(argument.split(' ')).output().unwrap());
    desk.succeeds("render --size 500x150 --font serif.ttf -o figure.pdf");
    assert!(
        tool("pdffonts", "figure.pdf").contains("DejaVuSerif")
            && tool("pdfdetach", "-list figure.pdf").contains("lapblend-scene.toml")
    );
    desk.succeeds("render figure.pdf -o serif.png");
    desk.succeeds("render figure.pdf --font auto -o sans.png");
    assert!(desk.image("serif.png") != desk.image("sans.png"));
    desk.fails("render --font cut.ttf -o figure.png", 1, &["font", "cut.ttf", "damaged"]);
    desk.fails("render --font none.otf -o figure.png", 1, &["font", "none.otf"]);
}
