//! A user's method, and an image that another program blended.

use super::against_twin::{TILTED, TRIPLANAR, fields};
use crate::render::method::BuiltinCode;
use crate::render::{PaneRequest, Precision};
use crate::scene::{Choice, Method};
use crate::testing::*;
use glam::Vec4;

const MANUAL: &str = include_str!("../../../docs/methods.md");

/// The manual's examples, in order.
fn examples() -> Vec<&'static str> {
    MANUAL.split("```wgsl\n").skip(1).map(|rest| rest.split("```").next().unwrap()).collect()
}

fn blend_of(body: &str) -> String {
    format!("fn blend(pixel: Pixel) -> Material {{\n    var sum: Material;\n    {body}\n    return sum;\n}}\n")
}

#[test]
fn the_manuals_first_example_and_the_starter_draw_the_laplacian_blend() {
    let folder = Folder::with_layers(96, 96);
    fields(&folder);
    folder.write("manual.wgsl", examples()[0]);
    folder.write("starter.wgsl", include_str!("../../../assets/starter-method.wgsl"));
    for text in [
        "mask-bias = 0.5".into(),
        "levels = 5; skip-levels = true".into(),
        format!("{TILTED}; anisotropy = 4; view = 'lit'; layer-map = ['1:normal=d.png']"),
        "layer = ['a.png', 'b.png', 'c.png', 'd.png']; mask = 'fields.png'; mask-levels = 'soft'".into(),
        format!("{TRIPLANAR}; tiling = 'hex'; hex-size = 40"),
    ] {
        let laplacian = shaded(&folder.scene(&text));
        folder.assert_draws(&format!("{text}; method = 'manual.wgsl'"), &laplacian);
    }
    folder.assert_draws("method = 'starter.wgsl'", &shaded(&folder.scene("")));
}

#[test]
fn the_manuals_examples_run_and_it_names_only_what_exists() {
    let folder = Folder::with_layers(32, 32);
    for example in examples() {
        folder.write("own.wgsl", example);
        let bound = own_renderer().bind(&view_of(&folder.scene("method = 'own.wgsl'")).0.into(), Precision::Floats);
        assert!(bound.is_ok(), "{example}");
    }
    let calls = "let weights = finer_weights(pixel, weights_at(pixel, pixel.levels));
        let material = scale(look_up(pixel, 0u, lod(pixel, 0u)), weight_of(pixel, weights, 0u) + weight(pixel, 0u, 0u));
        let numbers = relief(pixel, 0u, material) + relief_mean(pixel, 0u) + relief_variance(pixel, 0u) + luma(material);
        let flags = is_finest(pixel, weights) || is_sharpest(pixel, weights) || is_step(pixel, weights.step) || is_needed(wide_weight(pixel, 0u));
        let level = select(0.0, ramp_level(pixel, 0u), HAS_RAMPS);
        sum = add(material, mean(pixel, 0u), (numbers + level) * f32(flags) / f32(MAX_SOURCES));";
    let rows = MANUAL.lines().filter_map(|line| line.strip_prefix("| `")?.split_once('(')).map(|(name, _)| name);
    for name in rows.filter(|name| !name.contains('`') && !name.contains("gaussian")) {
        assert!(calls.contains(&format!("{name}(")), "{name}");
    }
    folder.write("all.wgsl", blend_of(calls));
    assert!(shaded(&folder.scene("method = 'all.wgsl'")).iter().all(|pixel| pixel.is_finite()));
}

#[test]
fn a_built_in_methods_file_works_as_a_users() {
    let folder = Folder::with_layers(64, 64);
    for method in Method::ALL {
        let name = method.name();
        folder.write(&format!("{name}.wgsl"), &BuiltinCode::Method(*method).code().text);
        let text = "tiling = 'hex'; hex-size = 40";
        let built_in = shaded(&folder.scene(&format!("{text}; method = '{name}'")));
        folder.assert_draws(&format!("{text}; method = '{name}.wgsl'"), &built_in);
    }
}

#[test]
fn the_weights_sum_to_one_at_every_step() {
    let folder = Folder::with_layers(96, 96);
    fields(&folder);
    let body = "for (var step = 0u; step <= pixel.levels; step++) {
            var totals = vec2f(0.0);
            for (var source = 0u; source < pixel.sources; source++) {
                totals += vec2f(weight(pixel, source, step), wide_weight(pixel, source));
            }
            sum.color = max(sum.color, vec4f(10.0 * abs(totals - 1.0), 0.5, 1.0));
        }";
    folder.write("sums.wgsl", blend_of(body));
    for text in
        [TRIPLANAR, &format!("{TRIPLANAR}; layer = ['a.png', 'b.png', 'c.png']; mask = 'fields.png'; tiling = 'hex'")]
    {
        let text = format!("{text}; method = 'sums.wgsl'; color-space = 'raw'");
        let picture = shaded(&folder.scene(&text));
        assert_close(&picture, &vec![Vec4::new(0.0, 0.0, 0.5, 1.0); picture.len()], &text);
    }
}

#[test]
fn a_parameter_changes_the_picture_and_compiles_nothing() {
    let folder = Folder::with_layers(8, 8);
    let header = "//! parameter: red = 0.25 (0 to 1)\n//! parameter: green = 0.5 (0 to 1) Help.\n";
    folder.write(
        "own.wgsl",
        header.to_owned() + &blend_of("sum.color = vec4f(parameters.red, parameters.green, 0.0, 1.0);"),
    );
    let renderer = own_renderer();
    let color = |text: &str| {
        let (draw, viewport, size) =
            view_of(&folder.scene(&format!("method = 'own.wgsl'; color-space = 'raw'; {text}")));
        renderer.bind(&draw.into(), Precision::Floats).unwrap().read_floats(&viewport, size.into()).unwrap()[0]
    };
    assert!(color("").abs_diff_eq(Vec4::new(0.25, 0.5, 0.0, 1.0), 0.005));
    let compiled = renderer.resources.pipelines.0.made();
    assert!(color("parameter = ['green=0.75']").abs_diff_eq(Vec4::new(0.25, 0.75, 0.0, 1.0), 0.005));
    assert_eq!(renderer.resources.pipelines.0.made(), compiled);
}

#[test]
fn a_method_may_use_the_viewers_names_and_any_loop() {
    let folder = Folder::with_layers(32, 32);
    let helpers = "struct Surface { a: f32 }\nconst HEX = 3.0;\nfn shade(x: f32) -> f32 { return x; }\nfn mean() -> f32 { return 1.0; }\n";
    let body = "for (var source = 0u; source < pixel.sources; source++) {
            source += 0u;
            sum = add(sum, look_up(pixel, source, 0.0), shade(wide_weight(pixel, source)) * Surface(mean()).a * HEX / 3.0);
        }";
    folder.write("own.wgsl", format!("{helpers}{}// no line end", blend_of(body)).replace('\n', "\r\n"));
    folder.assert_draws("method = 'own.wgsl'", &shaded(&folder.scene("method = 'linear-wide'")));
}

#[test]
fn a_mistake_is_reported_at_its_own_line() {
    let folder = Folder::with_layers(8, 8);
    for (text, cause) in [
        (blend_of("sum = look_upp(pixel, 0u, 0.0);"), "line 3: `sum = look_upp(pixel, 0u, 0.0);`"),
        (blend_of("sum.color = 1.0"), "line 4"),
        (blend_of("sum = look_up(pixel, 0u, pixel.levels);"), "pixel.levels);`: argument 3 has the wrong type"),
        (blend_of("sum += look_up(pixel, 0u, 0.0) * 0.5;"), "0.5;`: this operator cannot take these types"),
        (blend_of("sum = sum * f32(pixel.levels);"), "this operator cannot take these types"),
        (blend_of("sum.height = parameters.gain;"), "line 3"),
        (format!("// é\n//! parameter: gain = 3 (0 to 2)\n{}", blend_of("")), "line 2: the range of `gain`"),
        (format!("//! parameter: loop = 1 (0 to 2)\n{}", blend_of("")), "line 1: `loop` is a reserved word"),
        (format!("@group(1) @binding(0) var own: sampler;\n{}", blend_of("")), "line 1"),
        (blend_of("if true {"), "line 5: `}`: the file ends too soon"),
        ("fn other() {}".into(), "it has no `fn blend"),
        ("fn blend() -> f32 { return 1.0; }".into(), "fn blend(pixel: Pixel) -> Material"),
    ] {
        folder.write("own.wgsl", &text);
        let request = PaneRequest::of_pane(&folder.scene("method = 'own.wgsl'"), 0);
        let error = error_text(own_renderer().bind(&request, Precision::Bytes));
        assert!(error.contains("own.wgsl: ") && error.contains(cause), "{text}\n{error}");
    }
}

#[test]
fn a_reload_takes_up_a_change_and_keeps_the_last_good_method() {
    let folder = Folder::with_layers(8, 8);
    let renderer = own_renderer();
    let scene = folder.scene("method = 'own.wgsl'; color-space = 'raw'");
    let save = |red: &str| {
        folder.write("own.wgsl", blend_of(&format!("sum.color = vec4f({red}, 0.0, 0.0, 1.0);")));
        let (draw, viewport, size) = view_of(&folder.scene("color-space = 'raw'"));
        let request: PaneRequest = crate::render::DrawRequest { look: scene.main_look(), ..draw }.into();
        let faults = renderer.reload(&scene.paths(), std::slice::from_ref(&request), Precision::Floats).concat();
        let picture = renderer.bind(&request, Precision::Floats).unwrap().read_floats(&viewport, size.into()).unwrap();
        (faults, (picture[0].x * 100.0).round())
    };
    assert_eq!(save("0.25"), (String::new(), 25.0));
    assert_eq!(save("0.5"), (String::new(), 50.0));
    for wrong in ["oops", "0.75 +", "pixel.levels > 0u"] {
        let (faults, red) = save(wrong);
        assert!(faults.contains("own.wgsl: line 3") && red == 50.0, "{wrong}: {faults} {red}");
    }
    assert_eq!(save("1.0"), (String::new(), 100.0));
}

#[test]
fn an_image_lies_where_a_bake_would() {
    let folder = Folder::with_layers(64, 48);
    for (text, width, height) in [("", 64, 48), ("repeats = 2; mask-scale = 2", 128, 96)] {
        let text = format!("{text}; size = '{width}x{height}'");
        let scene = folder.scene(&text);
        let baked = shaded(&scene);
        folder.color(&format!("baked-{width}.png"), (width, height), |x, y| {
            baked[(y * width + x) as usize].truncate().to_array()
        });
        folder.assert_draws(&format!("{text}; method = 'baked-{width}.png'"), &baked);
    }
}
