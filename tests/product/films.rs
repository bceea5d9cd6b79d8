//! Films, read back by ffmpeg.

#[cfg(unix)]
use super::failed;
use super::{Desk, succeeded};

const SMALL: &str = "render --preset narrow-wide-laplacian --no-labels";

fn mean_error(a: &image::RgbImage, b: &image::RgbImage) -> f64 {
    assert_eq!(a.dimensions(), b.dimensions());
    a.iter().zip(b.iter()).map(|(a, b)| f64::from(a.abs_diff(*b))).sum::<f64>() / a.len() as f64
}

#[test]
fn a_film_shows_the_frames_that_numbered_pngs_do() {
    let desk = Desk::new();
    let moving = format!("{SMALL} --size 128x96 --frames 3 --animate wipe=0..1 --animate camera-yaw=0..90");
    desk.succeeds(&format!("{moving} -o wanted.png"));
    desk.succeeds(&format!("{SMALL} --size 128x96 --layout wipe --wipe 1 --camera-yaw 90 -o last.png"));
    assert_eq!(desk.image("wanted-0003.png"), desk.image("last.png"));
    for format in ["gif", "mp4"] {
        desk.succeeds(&format!("{moving} -o film.{format}"));
        let reading = format!("-loglevel error -i film.{format} -pix_fmt rgb24 {format}-%d.png");
        succeeded(desk.program("ffmpeg").args(reading.split(' ')).output().unwrap());
        let error = |got: u32, wanted: u32| {
            mean_error(&desk.image(&format!("{format}-{got}.png")), &desk.image(&format!("wanted-000{wanted}.png")))
        };
        assert!((1..=3).all(|frame| error(frame, frame) < 7.0), "{format}: {}", error(2, 2));
        assert!(error(1, 3) > 14.0 && !desk.path(&format!("{format}-4.png")).exists(), "{format}: {}", error(1, 3));
    }
}

#[test]
#[cfg(unix)]
fn an_mp4_has_even_sides_its_tags_and_any_name() {
    let desk = Desk::new();
    desk.succeeds(&format!("{SMALL} --size 101x51 --frames 2 --fps 30 --output=-y:a.mp4"));
    assert_eq!(desk.names(), ["-y:a.mp4"]);
    let report = succeeded(desk.program("ffprobe").args(["-show_streams", "./-y:a.mp4"]).output().unwrap());
    for fact in ["width=102", "height=52", "pix_fmt=yuv420p", "color_space=bt709", "avg_frame_rate=30/1", "nb_frames=2"]
    {
        assert!(report.lines().any(|line| line == fact), "{fact}: {report}");
    }
}

#[test]
#[cfg(unix)]
fn a_missing_or_failing_ffmpeg_is_explained_and_leaves_no_file() {
    use std::os::unix::fs::PermissionsExt;
    let desk = Desk::new();
    let tools = Desk::new();
    let render =
        || desk.lapblend(&format!("{SMALL} --size 256x128 --frames 3 -o a.mp4")).env("PATH", tools.path("")).output();
    failed(render().unwrap(), 1, &["needs ffmpeg", ".gif"]);
    let script = "#!/bin/sh\n[ \"$2\" = -encoders ] && echo libx264 && exit\necho 'No space left' >&2\nexit 3\n";
    std::fs::write(tools.path("ffmpeg"), script).unwrap();
    std::fs::set_permissions(tools.path("ffmpeg"), std::fs::Permissions::from_mode(0o755)).unwrap();
    failed(render().unwrap(), 1, &["a.mp4", "No space left"]);
    assert!(desk.names().is_empty());
}

#[test]
fn wrong_film_options_are_wrong_usage() {
    let desk = Desk::new();
    desk.fails("render --animate wipe=0..2 -o a.gif", 2, &["animate", "outside the range"]);
    desk.fails("render --animate parameter=gain=0..2 -o a.gif", 2, &["animate", "declares `gain`"]);
    desk.fails("render --fps 60 -o a.gif", 2, &["fps", "at most 50"]);
    desk.fails("render --fps 30 -o a.png", 2, &["--fps"]);
    desk.fails("render --frames 3 -o a.pdf", 2, &["a.pdf", ".gif"]);
}
