use super::*;
use crate::scene::Method;

#[test]
fn only_what_changes_is_drawn_again() {
    let folder = Folder::with_layers(64, 64);
    let mut window = Window::open(&folder, "");
    let before = window.targets();
    (0..30).for_each(|step| window.harness.hover_at(Pos2::new(10.0 * step as f32, 20.0 * step as f32)));
    window.settle();
    assert_eq!(window.targets(), before);
    window.harness.key_down(Key::Space);
    window.until(|window| window.targets() != before);
    assert_eq!(window.targets()[..2], before[..2]);
    assert_eq!(
        window.app().canvas.picture.as_ref().unwrap().request.layout.requests[2].draws()[0].look.method,
        Method::LinearWide
    );
    assert_eq!(window.scene().main_look().method, Method::Laplacian);
}

#[test]
fn a_stroke_shows_while_it_is_drawn_and_is_one_step() {
    let folder = Folder::with_layers(512, 512);
    let mut window = Window::open(&folder, "");
    window.key(Key::B);
    window.hold(&[[1000.0, 300.0], [1100.0, 400.0], [1200.0, 420.0]]);
    window.settle();
    assert_eq!(
        window.app().canvas.picture.as_ref().unwrap().request.layout.requests[0].draws()[0].strokes[0].points.len(),
        3
    );
    window.harness.drop_at(Pos2::new(1200.0, 420.0));
    window.harness.run_steps(2);
    window.press(Modifiers::COMMAND, Key::Z);
    assert!(window.scene().strokes.is_empty());
    window.press(Modifiers::COMMAND, Key::Y);
    assert_eq!(window.scene().strokes.len(), 1);
}

#[test]
fn drags_work_the_camera_the_wipe_and_the_tools() {
    let folder = Folder::with_layers(64, 64);
    let mut window = Window::open(&folder, "layout = 'wipe'");
    let home = window.scene().camera;
    window.drag(&[[400.0, 400.0], [440.0, 360.0]]);
    assert_eq!((window.scene().camera.yaw, window.scene().camera.tilt), (10.0, home.tilt + 10.0));
    window.key(Key::R);
    let divider = window.app().canvas.layout().unwrap().rects[1].clip.x as f32 + 324.0;
    window.drag(&[[divider, 400.0], [divider + 200.0, 400.0]]);
    assert!(window.scene().layout.wipe > 0.68 && window.scene().camera == home);
    window.key(Key::I);
    window.drag(&[[400.0, 200.0], [470.0, 260.0]]);
    window.key(Key::N);
    window.drag(&[[400.0, 200.0], [470.0, 260.0]]);
    assert!(window.scene().insets.len() == 1 && window.scene().layout.line.is_some());
    window.key(Key::L);
    window.drag(&[[1200.0, 240.0], [1210.0, 240.0]]);
    assert!((80.0..100.0).contains(&window.scene().look.light_azimuth));
}

#[test]
fn a_drag_within_one_frame_keeps_its_whole_path() {
    let folder = Folder::with_layers(512, 512);
    let mut window = Window::open(&folder, "");
    window.key(Key::B);
    let button = |x: f32, pressed: bool| egui::Event::PointerButton {
        pos: Pos2::new(x, 300.0),
        button: egui::PointerButton::Primary,
        pressed,
        modifiers: Modifiers::NONE,
    };
    let moved = |x: f32, y: f32| egui::Event::PointerMoved(Pos2::new(x, y));
    window.harness.input_mut().events =
        vec![moved(900.0, 90.0), button(1000.0, true), moved(1100.0, 500.0), button(1200.0, false), moved(700.0, 90.0)];
    window.harness.step();
    assert_eq!(window.scene().strokes[0].points.len(), 3);
}

#[test]
fn one_to_one_shows_the_texels_themselves_and_the_readout_names_them() {
    let folder = Folder::with_layers(64, 64);
    let mut window = Window::open(&folder, "layer = ['a.png']; layout = 'single'; labels = false");
    window.click("1:1");
    window.key(Key::S);
    window.settle();
    let request = image::open(folder.path("lapblend-001.png")).unwrap().into_rgb8();
    let texture = image::open(folder.path("a.png")).unwrap().into_rgb8();
    let matches = |dx: u32, dy: u32| {
        (0..400).all(|at| {
            (0..3).all(|channel| {
                request[(at, at)][channel].abs_diff(texture[((at + dx) % 64, (at + dy) % 64)][channel]) <= 1
            })
        })
    };
    assert!((0..64 * 64).any(|shift| matches(shift % 64, shift / 64)));
    window.harness.hover_at(Pos2::new(700.0, 300.0));
    window.until(|window| {
        window.app().readout.text().contains("λ 0.00    1 taps") && window.app().readout.mean_taps == Some(1.0)
    });
}

#[test]
fn a_lost_device_loses_no_work() {
    let folder = Folder::with_layers(64, 64);
    let doomed = Gpu::headless(None).unwrap();
    let mut window = Window::with(session(&folder, folder.scene("")), doomed.clone(), [1280.0, 720.0]);
    window.key(Key::Num6);
    window.settle();
    doomed.device.destroy();
    window.key(Key::Num7);
    window.until(|window| doomed.is_lost() && window.app().canvas.waiting_for().is_none());
    let mut window = Window::with(window.harness.state_mut().take().unwrap().into_session(), gpu(), [1280.0, 720.0]);
    assert_eq!(window.scene().look.levels, 7);
    window.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(window.scene().look.levels, 6);
}
