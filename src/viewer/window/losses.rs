//! Counts the losses of the graphics device, which a scene that is too heavy for the driver's timeout causes.

use anyhow::{Result, ensure};
use std::time::{Duration, Instant};

/// The window gives up at this many losses within [`WINDOW`].
const MAX_LOSSES: usize = 4;
const WINDOW: Duration = Duration::from_secs(60);
/// Each loss divides the pixels in one submission by this.
const REDUCTION: u32 = 8;
const MIN_PIXELS_AT_ONCE: u32 = 1 << 12;

#[derive(Default)]
pub struct Losses(Vec<Instant>);

impl Losses {
    /// Notes a loss, and fails if the device is not worth opening again.
    pub fn note(&mut self, now: Instant) -> Result<()> {
        self.0.push(now);
        ensure!(
            self.0.iter().filter(|loss| now - **loss < WINDOW).count() < MAX_LOSSES,
            "the graphics device keeps failing; try a lighter scene, or another adapter with --adapter. \
             Unsaved work is offered at the next start"
        );
        Ok(())
    }

    /// The pixels to draw in one submission on a new device, whose default is `full`.
    pub fn pixels_at_once(&self, full: u32) -> u32 {
        self.0.iter().fold(full, |pixels, _| (pixels / REDUCTION).max(MIN_PIXELS_AT_ONCE))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn losses_count_by_the_minute_and_each_makes_the_submissions_smaller() {
        let survived = |seconds_apart: u64| {
            let (mut losses, start) = (Losses::default(), Instant::now());
            (0..9).take_while(|loss| losses.note(start + Duration::from_secs(loss * seconds_apart)).is_ok()).count()
        };
        // Windows resets a driver that has been busy for 2 seconds.
        assert_eq!([survived(0), survived(5), survived(30)], [3, 3, 9]);
        let pixels = |count: usize| Losses(vec![Instant::now(); count]).pixels_at_once(1 << 22);
        assert_eq!([0, 1, 3, 9].map(pixels), [1 << 22, 1 << 19, 1 << 13, 1 << 12]);
    }
}
