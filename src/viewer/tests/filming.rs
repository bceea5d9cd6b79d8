//! Marking and playing a film, and the export dialog's formats.

use super::*;
use crate::figure::layout::Layout;
use crate::scene::{Background, Camera, MM_PER_INCH};

fn with_film_section(folder: &Folder, text: &str) -> Window {
    let mut window = Window::with(session(folder, folder.scene(text)), gpu(), [1000.0, 1400.0]);
    window.click("Film");
    window
}

/// The camera through which the window's first pane is laid out.
fn drawn_camera(window: &mut Window) -> Camera {
    window.app().canvas.layout().unwrap().images().next().unwrap().viewport.camera
}

#[test]
fn two_marks_make_a_film_and_playing_it_edits_nothing() {
    let folder = Folder::with_layers(64, 64);
    let mut window = with_film_section(&folder, "camera-yaw = 10");
    window.click("Mark first view");
    window.scene().camera.yaw = 50.0;
    window.harness.run_steps(2);
    window.click("Mark last view");
    assert_eq!(window.scene().animation[0].to_string(), "camera-yaw=10..50");
    let marked = window.scene().clone();
    window.click("Play film");
    window.until(|window| (20.0..40.0).contains(&drawn_camera(window).yaw));
    assert_eq!(*window.scene(), marked);
    window.press(Modifiers::COMMAND, Key::Z);
    assert!(!window.scene().is_animated() && !window.app().session.document.can_undo());
    assert_eq!(drawn_camera(&mut window).yaw, 50.0);
}

#[test]
fn a_film_can_start_from_a_shape_framed_whole() {
    let folder = Folder::with_layers(64, 64);
    let mut window = with_film_section(&folder, "shape = 'terrain'; layout = 'single'");
    let framing = drawn_camera(&mut window);
    window.click("Mark first view");
    window.scene().camera = Camera { fit: false, span: 0.3, target: glam::DVec2::splat(0.1), ..Camera::FRAMING };
    window.settle();
    window.click("Mark last view");
    let start = window.scene().at(0.0).camera;
    assert_eq!((start.span, start.target), (framing.span, framing.target));
    assert!(start.height.unwrap().abs() < 1e-9 && window.scene().at(1.0).camera.span == 0.3);
}

#[test]
fn millimetres_fit_a_page_and_a_film_has_its_own_size_and_name() {
    let folder = Folder::with_layers(64, 64);
    let mut window = Window::open(&folder, "inset = ['0,0,0.1,0.1']; inset-position = 'below'");
    window.click("Export…");
    window.click("Millimetres");
    window.scene().copy_row(0);
    window.harness.run_steps(2);
    let paper = window.scene().clone();
    let printed = Layout::new(&paper).unwrap();
    assert!(f64::from(printed.size.height) / printed.dpi * MM_PER_INCH <= 200.0);
    assert_eq!(paper.output.background, Background::White);

    window.click("GIF");
    assert!(window.says("No views are marked") && window.says("pixels; 100 frames") && !window.says("2008 ×"));
    assert_eq!(*window.scene(), paper);
    window.click("PDF");
    window.app().export.path = folder.path("teaser.v2").display().to_string();
    window.harness.run_steps(2);
    assert!(window.says("is written as teaser.v2.pdf"));
}
