//! The built program, run as its users run it.

mod commands;
mod evidence;
mod faults;
mod films;
#[cfg(target_os = "linux")]
mod own_methods;
mod window;

use std::path::PathBuf;
use std::process::{Command, Output};

/// A folder to run lapblend in, with no display.
struct Desk(tempfile::TempDir);

impl Desk {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn names(&self) -> Vec<String> {
        self.0.path().read_dir().unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect()
    }

    fn program(&self, program: impl AsRef<std::ffi::OsStr>) -> Command {
        let mut command = Command::new(program);
        command
            .current_dir(self.0.path())
            .env_remove("DISPLAY")
            .env_remove("WAYLAND_DISPLAY")
            .env("XDG_STATE_HOME", self.path("state"));
        command
    }

    /// The arguments are split at spaces, and `_` stands for a space inside one.
    fn lapblend(&self, arguments: &str) -> Command {
        let mut command = self.program(env!("CARGO_BIN_EXE_lapblend"));
        command.args(arguments.split_whitespace().map(|argument| argument.replace('_', " ")));
        command
    }

    /// Returns standard output.
    #[track_caller]
    fn succeeds(&self, arguments: &str) -> String {
        succeeded(self.lapblend(arguments).output().unwrap())
    }

    #[track_caller]
    fn fails(&self, arguments: &str, code: i32, saying: &[&str]) {
        failed(self.lapblend(arguments).output().unwrap(), code, saying);
    }

    fn image(&self, name: &str) -> image::RgbImage {
        image::open(self.path(name)).unwrap().into_rgb8()
    }
}

#[track_caller]
fn succeeded(output: Output) -> String {
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[track_caller]
fn failed(output: Output, code: i32, saying: &[&str]) {
    let message = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(code), "{message}");
    assert!(output.stdout.is_empty() && saying.iter().all(|part| message.contains(part)), "{message}");
}
