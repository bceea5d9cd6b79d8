use super::*;
use crate::scene::{BuiltinMask, BuiltinShape, MaskLevels, Source, View, Wrap};
use crate::viewer::commands::Command;
use crate::viewer::ui::path_dialog::place_dropped;

fn small_window(folder: &Folder) -> Window {
    Window::with(session(folder, folder.scene("method = 'linear-wide'")), gpu(), [640.0, 400.0])
}

fn geometry(window: &mut Window) -> Vec<[u32; 4]> {
    window.app().canvas.picture.as_ref().unwrap().panes[0].placed.geometry.as_ref().unwrap().texels().to_vec()
}

#[test]
fn a_dropped_mesh_is_framed_and_follows_its_buffer_on_disk() {
    let folder = Folder::with_layers(64, 64);
    let mesh = folder.gltf_squares("wall", &[r#""scale": [1, 1, 1]"#]);
    std::fs::create_dir(folder.path("buffers")).unwrap();
    std::fs::rename(folder.path("wall data.bin"), folder.path("buffers/wall.dat")).unwrap();
    folder.write("wall.gltf", std::fs::read_to_string(&mesh).unwrap().replace("wall%20data.bin", "buffers/wall.dat"));
    let mut window = small_window(&folder);
    window.app().commands.extend(place_dropped(vec![mesh.clone()]));
    window.settle();
    let scene = window.scene().clone();
    assert!(scene.look.shape.path() == Some(&mesh) && scene.camera.fit && scene.look.view == View::Lit);
    window.drag(&[[480.0, 300.0], [480.0, 100.0]]);
    assert!(window.scene().camera.tilt > 100.0 && window.scene().camera.fit);
    let before = geometry(&mut window);
    let mut bytes = std::fs::read(folder.path("buffers/wall.dat")).unwrap();
    bytes[..4].copy_from_slice(&(-3.0_f32).to_le_bytes());
    folder.write("buffers/wall.dat", &bytes);
    window.until(|window| geometry(window) != before);
    let changed = geometry(&mut window);
    folder.write("buffers/wall.dat", &bytes[..30]);
    window.until(|window| window.says("is cut off"));
    assert_eq!(geometry(&mut window), changed);
}

#[test]
fn a_terrain_is_painted_where_the_pointer_is_and_reopens_from_its_screenshot() {
    let folder = Folder::with_layers(64, 64);
    let mut window = small_window(&folder);
    window.app().commands.push(Command::Shape(Source::Builtin(BuiltinShape::Terrain)));
    window.until(|window| window.scene().look.mask_levels == MaskLevels::Soft);
    window.scene().camera.fit = true;
    window.key(Key::T);
    window.key(Key::B);
    window.settle();
    window.drag(&[[500.0, 215.0], [530.0, 215.0]]);
    let points = window.scene().strokes[0].points.clone();
    assert!(
        points.len() == 2
            && points[0][0] > 0.55
            && points[1][0] > points[0][0] + 0.1
            && (points[1][1] - 0.5).abs() < 0.05,
        "{points:?}"
    );
    window.key(Key::S);
    window.settle();
    let (reopened, _) = crate::figure::scene_file::open(&folder.path("lapblend-001.png")).unwrap();
    let scene = window.scene();
    assert_eq!((&reopened.look, reopened.camera, &reopened.strokes), (&scene.look, scene.camera, &scene.strokes));
}

#[test]
fn a_new_terrain_fills_its_panes_under_a_mask_of_its_own_that_can_be_undone() {
    let folder = Folder::with_layers(64, 64);
    let scene = folder.scene("method = 'linear-wide'; mask = 'stripes'");
    let mut window = Window::with(session(&folder, scene), gpu(), [640.0, 400.0]);
    window.app().commands.push(Command::Shape(Source::Builtin(BuiltinShape::Terrain)));
    window.settle();
    assert_eq!(window.scene().look.mask, Source::Builtin(BuiltinMask::Slope));
    let camera = window.scene().camera;
    let placed = window.app().canvas.picture.as_ref().unwrap().panes[0].placed.clone();
    assert!([[-0.4, 0.5], [0.4, 0.5], [0.0, -0.2]].iter().all(|view| placed.hit(camera, (*view).into()).is_some()));
    window.press(Modifiers::COMMAND, Key::Z);
    assert!(window.scene().look.shape.is_terrain());
    assert_eq!(window.scene().look.mask, Source::Builtin(BuiltinMask::Stripes));
}

#[test]
fn the_walk_tool_takes_its_keys_and_its_view_is_saved() {
    let folder = Folder::with_layers(64, 64);
    let scene = folder.scene("method = 'linear-wide'; shape = 'terrain'; mask-levels = 'soft'; camera-yaw = 0");
    let mut window = Window::with(session(&folder, scene), gpu(), [640.0, 400.0]);
    window.key(Key::W);
    let start = window.scene().camera;
    assert!(start.eye.is_some());
    for (key, way) in [(Key::W, [0.0, -1.0]), (Key::A, [-1.0, 0.0]), (Key::S, [0.0, 1.0]), (Key::D, [1.0, 0.0])] {
        let before = window.scene().camera.target;
        window.key(key);
        assert!((window.scene().camera.target - before).normalize().distance(way.into()) < 1e-6, "{key:?}");
    }
    window.settle();
    assert!(window.scene().layout.plot.is_none() && !folder.path("lapblend-001.png").exists());
    let stood = window.scene().camera.target;
    window.drag(&[[480.0, 300.0], [520.0, 180.0]]);
    let looking_up = window.scene().camera;
    assert!(looking_up.tilt > 100.0 && looking_up.yaw > 5.0 && looking_up.target == stood);
    window.key(Key::V);
    window.key(Key::S);
    window.settle();
    assert_eq!(crate::figure::scene_file::open(&folder.path("lapblend-001.png")).unwrap().0.camera, looking_up);
}

#[test]
fn a_splat_map_on_a_mesh_is_clamped_and_the_brush_names_its_layers() {
    let folder = Folder::with_layers(64, 64);
    folder.gltf_squares("ground", &[r#""scale": [1, 1, 1]"#]);
    folder.grey("halves.png", (64, 64), |x, _| f32::from(x > 32));
    let scene = folder.scene("method = 'linear-wide'; shape = 'ground.gltf'; mask = 'halves.png'");
    let mut window = Window::with(session(&folder, scene), gpu(), [640.0, 400.0]);
    window.until(|window| window.scene().look.mask_wrap == Some(Wrap::Clamp));
    window.key(Key::B);
    window.click("Paint with a.png");
    assert_eq!(window.app().pointer.brush.layer, 1);
}
