//! Messages on standard error.

use std::io::Write;

/// Writes a line. Names from files cannot send the terminal commands, and a closed pipe is no error.
pub fn say(line: &str) {
    let harmless = line.replace(|c: char| c.is_control() && c != '\n', "\u{fffd}");
    writeln!(std::io::stderr(), "{harmless}").ok();
}
