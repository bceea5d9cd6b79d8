//! An H.264 MP4, which ffmpeg encodes. The user's file name never reaches ffmpeg, so it cannot be taken for an option
//! or a protocol.

use super::Film;
use crate::figure::compose::Progress;
use crate::terminal::background_command;
use anyhow::{Context, Result, bail, ensure};
use std::fs::File;
use std::io::{ErrorKind, Read, Seek, Write};
use std::process::{Child, Command, Stdio};

/// The frames are sRGB. They are converted with the matrix that the tags name, which is not ffmpeg's default.
const ENCODING: &str = "-vf scale=out_color_matrix=bt709:out_range=tv:flags=accurate_rnd+full_chroma_int,format=yuv420p \
    -c:v libx264 -crf 16 -colorspace bt709 -color_primaries bt709 -color_trc iec61966-2-1 -color_range tv";
/// How many of ffmpeg's last lines an error repeats.
const LAST_LINES: usize = 4;

/// Fails, and says what to do, unless there is an ffmpeg that can write H.264.
pub fn check_ffmpeg() -> Result<()> {
    let listing = match background_command("ffmpeg").args(["-hide_banner", "-encoders"]).output() {
        Err(error) if error.kind() == ErrorKind::NotFound => bail!(
            "an MP4 needs ffmpeg, which is not on the PATH; install it (apt install ffmpeg, brew install ffmpeg or \
             winget install ffmpeg), or write a .gif, which needs nothing"
        ),
        outcome => outcome.context("cannot run ffmpeg")?,
    };
    ensure!(listing.status.success(), "ffmpeg failed ({}): {}", listing.status, last_lines(&listing.stderr));
    ensure!(
        String::from_utf8_lossy(&listing.stdout).contains("libx264"),
        "an MP4 needs ffmpeg's libx264 encoder, which the ffmpeg on the PATH lacks; install a full build, or write a .gif"
    );
    Ok(())
}

fn last_lines(log: &[u8]) -> String {
    let text = String::from_utf8_lossy(log);
    let lines: Vec<&str> = text.lines().map(str::trim).filter(|line| !line.is_empty()).collect();
    lines[lines.len().saturating_sub(LAST_LINES)..].join("; ")
}

/// A running ffmpeg, which is stopped if it is dropped.
struct Ffmpeg {
    child: Child,
    /// Its standard error. A pipe could fill up and block it.
    log: File,
}

impl Ffmpeg {
    fn start(arguments: &str, connect: impl FnOnce(&mut Command) -> &mut Command) -> Result<Self> {
        let log = tempfile::tempfile()?;
        let mut command = background_command("ffmpeg");
        command.args(["-nostdin", "-loglevel", "error"]).args(arguments.split_whitespace()).stderr(log.try_clone()?);
        Ok(Self { child: connect(&mut command).spawn().context("cannot run ffmpeg")?, log })
    }

    /// Closes its input, and waits for it to end.
    fn finish(mut self) -> Result<()> {
        let status = self.child.wait()?;
        let mut log: Vec<u8> = Vec::new();
        self.log.rewind()?;
        self.log.read_to_end(&mut log)?;
        ensure!(status.success(), "ffmpeg failed ({status}): {}", last_lines(&log));
        Ok(())
    }
}

impl Drop for Ffmpeg {
    fn drop(&mut self) {
        self.child.kill().ok();
        self.child.wait().ok();
    }
}

/// Encodes the frames as a stream, into a file that has no name, so that a kill leaves nothing behind.
fn encode(film: Film<'_>, progress: Progress<'_>) -> Result<File> {
    let Film { size, count, fps, draw } = film;
    let mut stream = tempfile::tempfile()?;
    let into_stream = stream.try_clone()?;
    let input = format!("-f rawvideo -pixel_format rgba -video_size {size} -framerate {fps} -i pipe:0");
    let mut ffmpeg = Ffmpeg::start(&format!("{input} {ENCODING} -f nut pipe:1"), |command| {
        command.stdin(Stdio::piped()).stdout(into_stream)
    })?;
    let mut pipe = ffmpeg.child.stdin.take().context("ffmpeg has no input")?;
    let mut sent = Ok(());
    for index in 0..count {
        sent = pipe.write_all(&draw(index, &|share| progress((f64::from(index) + share) / f64::from(count)))?);
        if sent.is_err() {
            break;
        }
    }
    drop(pipe);
    // Its own words say more than a broken pipe does.
    ffmpeg.finish()?;
    sent.context("ffmpeg stopped before the last frame")?;
    stream.rewind()?;
    Ok(stream)
}

pub(super) fn write(mut out: impl Write, film: Film<'_>, progress: Progress<'_>) -> Result<()> {
    let stream = encode(film, progress)?;
    progress(1.0)?;
    // An MP4 with its index first, which plays while it loads, can only be written to a named file. This step is a copy.
    let folder = tempfile::tempdir()?;
    let arguments = "-f nut -i pipe:0 -c copy -movflags +faststart film.mp4";
    Ffmpeg::start(arguments, |command| command.current_dir(folder.path()).stdin(stream).stdout(Stdio::null()))?
        .finish()?;
    std::io::copy(&mut File::open(folder.path().join("film.mp4")).context("ffmpeg wrote no film")?, &mut out)?;
    Ok(())
}
