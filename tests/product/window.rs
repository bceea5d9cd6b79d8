//! The real window, on a virtual X server of the test's own.

use super::{Desk, succeeded};
use std::io::{BufRead, BufReader};
use std::process::{Child, Stdio};
use std::time::{Duration, Instant};

struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        self.0.kill().ok();
        self.0.wait().ok();
    }
}

/// The deadline only turns a hang into a failure.
#[track_caller]
fn eventually<T>(mut attempt: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(found) = attempt() {
            return found;
        }
        assert!(start.elapsed() < Duration::from_secs(90), "it did not happen");
        std::thread::sleep(Duration::from_millis(100));
    }
}

/// The top left of the screen, from the XWD file that Xvfb keeps it in.
fn screen(desk: &Desk, (width, height): (u32, u32)) -> image::RgbImage {
    let xwd = std::fs::read(desk.path("Xvfb_screen0")).unwrap();
    let field = |index: usize| u32::from_be_bytes(xwd[4 * index..][..4].try_into().unwrap()) as usize;
    let (first, row_bytes) = (field(0) + 12 * field(19), field(12));
    image::RgbImage::from_fn(width, height, |x, y| {
        [2, 1, 0].map(|channel| xwd[first + y as usize * row_bytes + 4 * x as usize + channel]).into()
    })
}

#[test]
fn keys_a_drag_a_resize_a_screenshot_and_quit() {
    let desk = Desk::new();
    let mut server = desk.program("Xvfb");
    server
        .args(["-displayfd", "1", "-screen", "0", "1400x900x24", "-nolisten", "tcp", "-noreset", "-fbdir", "."])
        .stdout(Stdio::piped())
        .stderr(Stdio::null());
    let (mut server, mut number) = (Running(server.spawn().expect("Xvfb is needed")), String::new());
    BufReader::new(server.0.stdout.take().unwrap()).read_line(&mut number).unwrap();
    let display = format!(":{}", number.trim());
    let xdotool = |arguments: &str| {
        desk.program("xdotool").env("DISPLAY", &display).args(arguments.split(' ')).output().expect("xdotool is needed")
    };
    let act = |arguments: &str| succeeded(xdotool(arguments));

    let mut viewer =
        Running(desk.lapblend("").env("DISPLAY", &display).env("WINIT_X11_SCALE_FACTOR", "1").spawn().unwrap());
    let window = eventually(|| {
        String::from_utf8(xdotool("search --name ^lapblend").stdout).unwrap().lines().next().map(String::from)
    });
    eventually(|| (screen(&desk, (1280, 720))[(1100, 400)].0 != [0; 3]).then_some(()));
    act(&format!("windowfocus {window} key 6 h"));
    act(
        "sleep 0.5 mousemove 600 400 sleep 0.3 mousedown 1 sleep 0.3 mousemove 640 380 sleep 0.3 mousemove 680 360 sleep 0.3 mouseup 1",
    );
    for step in 0..40 {
        act(&format!("windowsize {window} {} {}", 1 + step * 331 % 1300, 1 + step * 197 % 800));
    }
    act(&format!(
        "windowunmap --sync {window} windowmap --sync {window} windowsize --sync {window} 901 555 windowfocus {window}"
    ));

    // The picture is at rest once the panes fill the new size and two looks agree.
    eventually(|| {
        let before = screen(&desk, (901, 555));
        std::thread::sleep(Duration::from_secs(1));
        (before == screen(&desk, (901, 555)) && before[(890, 550)].0 != [0; 3]).then_some(())
    });
    act("key s");
    let screenshot = eventually(|| image::open(desk.path("lapblend-001.png")).ok()).into_rgb8();
    assert_eq!(screenshot.dimensions(), (901, 555));
    // The hint about H covers part of the picture at first.
    eventually(|| (screenshot == screen(&desk, (901, 555))).then_some(()));
    desk.succeeds("render lapblend-001.png -o again.png");
    assert!(desk.image("again.png") == screenshot);

    act("key ctrl+s");
    let scene: toml::Table =
        eventually(|| std::fs::read_to_string(desk.path("lapblend-001.toml")).ok()).parse().unwrap();
    assert_eq!((scene["levels"].as_integer(), scene["camera-yaw"].as_float()), (Some(6), Some(20.0)));
    act("key ctrl+q");
    assert!(eventually(|| viewer.0.try_wait().unwrap()).success());
    assert_eq!(scene["pane"][0]["caption"].as_str(), Some("The finest mask for all bands: prone to seams"));

    let _again =
        Running(desk.lapblend("").env("DISPLAY", &display).env("WINIT_X11_SCALE_FACTOR", "1").spawn().unwrap());
    let geometry = || String::from_utf8(xdotool("search --name ^lapblend getwindowgeometry").stdout).unwrap();
    eventually(|| geometry().contains("901x555").then_some(()));
}
