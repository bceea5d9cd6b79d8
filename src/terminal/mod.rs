//! Messages on standard error, and what stands in for it when Windows starts the program by a double click.

#[cfg(windows)]
mod windows;

use std::io::Write;
use std::process::Command;

/// Writes a line. Names from files cannot send the terminal commands, and a closed pipe is no error.
pub fn say(line: &str) {
    let harmless = line.replace(|c: char| c.is_control() && c != '\n', "\u{fffd}");
    writeln!(std::io::stderr(), "{harmless}").ok();
}

/// Closes a console that Windows opened for this process alone.
pub fn leave_own_console() {
    #[cfg(windows)]
    windows::leave_own_console();
}

/// Shows a fatal error in a message box, if standard error goes nowhere or closes with the process.
pub fn alert(#[cfg_attr(not(windows), expect(unused_variables))] error: &str) {
    #[cfg(windows)]
    windows::alert(error);
}

/// A child process for which Windows opens no console.
pub fn background_command(program: &str) -> Command {
    #[cfg_attr(not(windows), expect(unused_mut))]
    let mut command = Command::new(program);
    #[cfg(windows)]
    windows::hide_console(&mut command);
    command
}
