use crate::render::{Data, Precision, Rect};
use crate::scene::{Choice, Method, Scene, Stroke};
use crate::testing::*;
use crate::texture::pixels::srgb_to_linear;
use glam::{DVec2, DVec3, Vec4};

const SPHERE: &str = "shape = 'sphere'; layer = ['a.png']";

fn data(scene: &Scene, data: Data) -> Vec<Vec4> {
    let (draw, viewport, size) = view_of(scene);
    drawn(draw.for_data(data), &viewport, size)
}

/// The pixels that are on the shape.
fn covered(scene: &Scene, picture: Vec<Vec4>) -> Vec<Vec4> {
    picture.into_iter().zip(data(scene, Data::Cost)).filter(|(_, cost)| cost.w > 0.0).map(|(pixel, _)| pixel).collect()
}

#[test]
fn a_flat_mesh_and_a_flat_terrain_match_the_plane() {
    let folder = Folder::with_layers(256, 256);
    folder.write("flat.obj", "v 0 0 0\nv 0 0 7\nv 7 0 7\nv 7 0 0\nvt 0 1\nvt 0 0\nvt 1 0\nvt 1 1\nf 1/1 2/2 3/3 4/4\n");
    folder.grey("flat.png", (37, 37), |_, _| 0.5);
    let camera =
        "size = '96x72'; camera-span = 0.4; camera-tilt = 45; camera-yaw = 20; mask-wrap = 'repeat'; repeats = 1";
    let bumpy = "layer-map = ['1:normal=c.png']; layer-rotation = [30]";
    for (shape, text) in [
        ("flat.obj", String::new()),
        ("flat.obj", format!("view = 'lit'; anisotropy = 4; {bumpy}")),
        ("flat.obj", format!("view = 'normal'; mapping = 'triplanar'; {bumpy}")),
        ("flat.png", format!("view = 'normal'; tiling = 'hex'; hex-size = 50; {bumpy}")),
    ] {
        let plane = shaded(&folder.scene(&format!("{camera}; {text}")));
        let found = shaded(&folder.scene(&format!("{camera}; {text}; shape = '{shape}'")));
        let middle =
            |picture: &[Vec4]| picture.chunks(96).skip(20).flat_map(|row| &row[16..80]).copied().collect::<Vec<Vec4>>();
        assert_close(&middle(&found), &middle(&plane), &format!("{shape}: {text}"));
    }
}

#[test]
fn a_sphere_keeps_its_variance_in_few_taps() {
    let folder = Folder::with_layers(64, 64);
    let scene = |method: &str| {
        folder.scene(&format!(
            "shape = 'sphere'; layer = ['pebbles']; size = '800x800'; repeats = 0.5; method = '{method}'"
        ))
    };
    let spread = |method: &str| variance(covered(&scene(method), shaded(&scene(method))).iter().map(|pixel| pixel.y));
    let (hard, costs) = (spread("linear-narrow"), covered(&scene("laplacian"), data(&scene("laplacian"), Data::Cost)));
    let (kept, taps) = (spread("laplacian") / hard, costs.iter().map(|cost| cost.y).sum::<f32>() / costs.len() as f32);
    assert!(kept > 0.92 && taps < 1.8 && spread("linear-wide") / hard < 0.8, "{kept} in {taps} taps");
}

#[test]
fn projections_sum_to_one_in_every_method_and_both_shaders_agree() {
    let folder = Folder::with_layers(64, 64);
    folder.color("plain.png", (4, 4), |_, _| [0.8, 0.4, 0.2]);
    for method in Method::ALL {
        let scene = folder
            .scene(&format!("shape = 'sphere'; layer = ['plain.png']; camera-span = 1; method = '{}'", method.name()));
        assert_close(&shaded(&scene), &vec![Vec4::new(0.8, 0.4, 0.2, 1.0); 16], method.name());
    }
    let text = "shape = 'rock'; repeats = 3; size = '200x200'; tiling = 'hex'; hex-size = 40; levels = 2";
    folder.assert_draws(&format!("{text}; shader = 'listing'"), &shaded(&folder.scene(text)));
}

#[test]
fn normals_lean_the_way_their_texture_runs_on_every_side_and_on_mirrored_nodes() {
    let folder = Folder::with_layers(64, 64);
    folder.color("ramps.png", (64, 64), |x, y| [x as f32 / 63.0, y as f32 / 63.0, 0.0]);
    folder.color("leaning.png", (4, 4), |_, _| [0.7, 0.6, 0.95]);
    let turns = [
        "0, 0, 0, 1",
        "0, 0.7071, 0, 0.7071",
        "0, 1, 0, 0",
        "0, -0.7071, 0, 0.7071",
        "0.7071, 0, 0, 0.7071",
        "-0.7071, 0, 0, 0.7071",
    ];
    for (name, mirror) in [("cube", 1), ("mirrored", -1)] {
        let nodes = turns.map(|turn| format!(r#""rotation": [{turn}], "scale": [{mirror}, 1, 1]"#));
        folder.gltf_squares(name, &nodes.each_ref().map(String::as_str));
    }
    let material = "layer = ['ramps.png']; layer-map = ['1:normal=leaning.png:raw']; layer-normals = ['opengl']; color-space = 'raw'";
    for (shape, mapping) in [("cube", "uv"), ("mirrored", "uv"), ("mirrored", "triplanar")] {
        for (tilt, yaw) in [(0, 0), (180, 0), (90, 0), (90, 90), (90, 180), (90, -90)] {
            let text = format!(
                "{material}; shape = '{shape}.gltf'; mapping = '{mapping}'; camera-tilt = {tilt}; camera-yaw = {yaw}; camera-span = 1; repeats = 0.2; size = '9x9'"
            );
            let (colors, scene) = (shaded(&folder.scene(&text)), folder.scene(&format!("{text}; view = 'normal'")));
            let (_, viewport, _) = view_of(&scene);
            let to_view = viewport.camera.direction_from_view().transpose();
            let normal = to_view * ((shaded(&scene)[40].truncate().as_dvec3() - 0.5) * DVec3::new(2.0, -2.0, 2.0));
            // The median of three steps, as one may cross the texture's edge.
            let rise = |channel: usize, step: usize| {
                let mut rises = [40 - 2 * step, 40 - step, 40]
                    .map(|at| f64::from(colors[at + step][channel] - colors[at][channel]));
                rises.sort_by(f64::total_cmp);
                rises[1]
            };
            let [along_u, along_v] = [0, 1].map(|channel| DVec2::new(rise(channel, 1), rise(channel, 9)).normalize());
            let lean = DVec2::new(normal.truncate().dot(along_u), normal.truncate().dot(along_v));
            assert!(
                lean.abs_diff_eq(DVec2::new(0.4, -0.2), 0.03) && normal.z < 0.0,
                "{shape} {mapping} {tilt} {yaw}: {lean}"
            );
            assert!(mapping == "uv" || along_u.perp_dot(along_v) > 0.9, "a projection reads the right way round");
        }
    }
}

#[test]
fn a_uv_seam_leaves_no_line_in_the_mip_level() {
    let folder = Folder::with_layers(256, 256);
    let costs = data(
        &folder.scene(&format!(
            "{SPHERE}; mapping = 'uv'; camera-tilt = 90; camera-yaw = 180; camera-span = 1.2; size = '63x63'"
        )),
        Data::Cost,
    );
    assert!(costs[31 * 63..][16..47].windows(2).all(|pair| pair[0].x > 1.0 && (pair[0].x - pair[1].x).abs() < 0.1));
}

#[test]
fn a_shape_is_framed_whole_has_no_cracks_and_a_smooth_outline_and_tiles_exactly() {
    let folder = Folder::with_layers(64, 64);
    folder.grey("black.png", (4, 4), |_, _| 0.0);
    let scene = folder.scene("shape = 'sphere'; layer = ['black.png']; size = '200x300'");
    let picture = shaded(&scene);
    let away = |at: usize| ((at % 200) as f32 - 99.5).hypot((at / 200) as f32 - 149.5);
    assert!(picture.iter().enumerate().all(|(at, pixel)| if away(at) < 94.0 {
        pixel.x == 0.0
    } else {
        away(at) < 99.0 || pixel.x > 0.5
    }));
    assert!(picture.iter().filter(|pixel| (0.05..0.55).contains(&pixel.x)).count() > 400);
    let (draw, viewport, _) = view_of(&scene);
    let tile = renderer()
        .bind(&draw.into(), Precision::Floats)
        .unwrap()
        .read_floats(&viewport, Rect::new(3, 101, 51, 1))
        .unwrap();
    assert_eq!(tile, picture[101 * 200 + 3..][..51]);
}

#[test]
fn the_shader_and_the_pointer_agree_on_where_a_terrain_is() {
    let folder = Folder::with_layers(64, 64);
    folder.noise("hills.png", (45, 29), 3);
    folder.color("ramps.png", (256, 256), |x, y| [x as f32 / 255.0, y as f32 / 255.0, 1.0]);
    for camera in ["camera-tilt = 70; camera-yaw = -130", "camera-tilt = 0", "camera-tilt = 85; camera-yaw = 90"] {
        let scene = folder.scene(&format!("shape = 'hills.png'; layer = ['ramps.png']; mapping = 'uv'; repeats = 1; wrap = 'clamp'; color-space = 'raw'; size = '61x61'; camera-span = 0.7; {camera}"));
        let (draw, viewport, size) = view_of(&scene);
        let (placed, picture) = (
            renderer().plan(&draw).unwrap().placed,
            drawn(draw, &crate::shape::Viewport { antialiased: false, footprint: 0.0, ..viewport }, size),
        );
        let errors: Vec<f64> = (0..61 * 61)
            .filter(|at| picture[*at].z > 0.99)
            .map(|at| {
                let view =
                    viewport.view_from_pixel.transform_point2(DVec2::new((at % 61) as f64, (at / 61) as f64) + 0.5);
                placed
                    .pick(viewport.camera, view)
                    .map_or(1.0, |point| (point + 0.5).distance(picture[at].truncate().truncate().as_dvec2()))
            })
            .collect();
        assert!(
            errors.len() > 400 && errors.iter().filter(|error| **error > 0.005).count() * 100 <= errors.len(),
            "{camera}: {errors:.3?}"
        );
    }
}

#[test]
fn masks_follow_a_terrain() {
    let folder = Folder::with_layers(64, 64);
    folder.grey("step.png", (65, 65), |x, _| ((x as f32 - 28.0) / 8.0).clamp(0.0, 1.0));
    folder.grey("halves.png", (16, 16), |x, _| f32::from(x < 8));
    let scene = |mask: &str| {
        folder.scene(&format!("shape = 'step.png'; mask = '{mask}'; method = 'linear-wide'; camera-tilt = 0; camera-span = 1; camera-height = 0.14; size = '65x65'"))
    };
    let across = |scene: &Scene| [6, 32, 63].map(|x| (data(scene, Data::Mask)[32 * 65 + x].x * 10.0).round() / 10.0);
    assert_eq!(across(&scene("slope")), [0.0, 1.0, 0.0]);
    assert_eq!(across(&scene("altitude")), [0.0, 0.5, 1.0]);
    assert_eq!(across(&scene("halves.png")), [1.0, 0.5, 0.0]);
    let mut painted = scene("slope");
    painted.strokes.push(Stroke { points: vec![[0.98, 0.5]], ..Stroke::hard(1, 0.05) }.into());
    assert_eq!(across(&painted), [0.0, 1.0, 1.0]);
}

#[test]
fn masks_follow_a_mesh_and_what_a_shape_lacks_is_said() {
    let folder = Folder::with_layers(64, 64);
    folder.write("painted.obj", "v 0 0 0 1 0 0\nv 0 0 1 1 0 0\nv 1 0 1 0 1 0\nv 1 0 0 0 1 0\nf 1 2 3 4\n");
    let weights =
        |text: &str| data(&folder.scene(&format!("method = 'linear-wide'; size = '5x5'; {text}")), Data::Mask);
    let row = &weights("shape = 'painted.obj'; mask = 'vertex-colors'; camera-tilt = 0; camera-span = 1")[10..15];
    assert!(
        row.iter().zip([0.1, 0.3, 0.5, 0.7, 0.9]).all(|(weight, wanted)| (weight.x - wanted).abs() < 0.01),
        "{row:?}"
    );
    let side = weights("shape = 'sphere'; mask = 'altitude'; camera-tilt = 90; camera-span = 1.4");
    assert!(side[2].x > 0.9 && side[22].x < 0.1);
    let notes = |text: &str, is_flat: bool| {
        let mut draw = view_of(&folder.scene(&format!("camera-span = 1; {text}"))).0;
        draw.shape = if is_flat { crate::shape::Shape::Flat } else { draw.shape };
        renderer().plan(&draw).unwrap().notes.concat()
    };
    assert!(notes("shape = 'rock'", true).contains("are flat") && notes("shape = 'rock'", false).is_empty());
    assert!(notes("shape = 'rock'; mask = 'vertex-colors'", false).contains("needs a mesh that has them"));
    assert!(notes("mask = 'slope'", false).contains("needs a terrain or a mesh"));
    assert!(notes("shape = 'painted.obj'; mapping = 'uv'", false).contains("no UVs"));
}

#[test]
fn a_part_with_no_normals_leaves_the_others_theirs() {
    let folder = Folder::with_layers(64, 64);
    // The square's own normals lean 45 degrees from its facet.
    let square = "v 0 0 0\nv 0 0 4\nv 4 0 4\nv 4 0 0\nvn 1 1 0\nf 1//1 2//1 3//1 4//1\n";
    let speck = "v 0 0 0\nv 0 0 0.1\nv 0.1 0 0\nf -3 -2 -1\n";
    for (name, text) in
        [("after.obj", [square, speck].concat()), ("before.obj", square.replace("vn", &format!("{speck}vn")))]
    {
        folder.write(name, text);
        let text = format!("shape = '{name}'; view = 'normal'; camera-tilt = 0; camera-span = 1; size = '5x5'");
        let middle = shaded(&folder.scene(&text))[12];
        assert!(middle.abs_diff_eq(Vec4::new(0.854, 0.5, 0.854, 1.0), 0.01), "{name}: {middle}");
    }
}

#[test]
fn silhouettes_are_averaged_as_light() {
    let folder = Folder::with_layers(64, 64);
    folder.grey("black.png", (4, 4), |_, _| 0.0);
    // Each pixel's share of the sky's light.
    let sky_shares = |text: &str| -> Vec<f32> {
        let picture = shaded(&folder.scene(&format!("layer = ['black.png']; camera-tilt = 0; {text}")));
        picture.iter().map(|pixel| srgb_to_linear(pixel.x) / srgb_to_linear(picture[0].x)).collect()
    };
    let fifths: Vec<f32> = sky_shares("shape = 'sphere'; size = '32x32'").iter().map(|share| 5.0 * share).collect();
    assert!(fifths.iter().all(|count| (count - count.round()).abs() < 0.01), "{fifths:?}");
    assert!(fifths.iter().any(|count| (1.5..3.5).contains(count)));
    // The plane's edge runs through the middle of this pixel.
    assert!((sky_shares("repeats = 1; camera-span = 2.5; size = '5x5'")[11] - 0.5).abs() < 0.01);
}
