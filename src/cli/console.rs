//! Output, messages and progress bars. A closed pipe is not an error.

use crate::figure::compose::Progress;
use crate::figure::export::Written;
pub use crate::terminal::say;
use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressStyle};
use std::io::{ErrorKind, Write};

const BAR_STEPS: u64 = 1000;

/// Writes a result to standard output.
pub fn print(text: &str) -> Result<()> {
    match std::io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        outcome => outcome.context("cannot write to standard output"),
    }
}

pub fn warn(warning: &str) {
    say(&format!("warning: {warning}"));
}

pub fn report(written: &Written) {
    written.warnings.iter().for_each(|warning| warn(warning));
    match &written.files[..] {
        [first, .., last] if written.files.len() > 8 => {
            say(&format!("Wrote {} files, {} to {}", written.files.len(), first.display(), last.display()))
        }
        files => files.iter().for_each(|file| say(&format!("Wrote {}", file.display()))),
    }
}

/// Runs work under a progress bar, which shows only on a terminal.
pub fn with_progress<T>(doing: &str, work: impl FnOnce(Progress<'_>) -> Result<T>) -> Result<T> {
    let bar = ProgressBar::new(BAR_STEPS)
        .with_style(ProgressStyle::with_template("{msg} {wide_bar} {percent}% {elapsed}")?)
        .with_message(doing.to_owned());
    // A large mesh loads for seconds before the first share is done.
    bar.enable_steady_tick(std::time::Duration::from_millis(500));
    let outcome = work(&|share| {
        bar.set_position((share * BAR_STEPS as f64) as u64);
        Ok(())
    });
    bar.finish_and_clear();
    outcome
}
