//! The window's messages: news that fades, and errors that stay until they are dismissed.

use crate::causes::explain;
use std::time::{Duration, Instant};

const NEWS_TIME: Duration = Duration::from_secs(7);

#[derive(Default)]
pub struct Messages {
    news: Option<(String, Instant)>,
    pub error: Option<String>,
    /// The last error that a change on disk could mend.
    file_error: Option<String>,
    /// Banners that the user has closed, for as long as they would otherwise show.
    pub dismissed: Vec<String>,
}

impl Messages {
    pub fn tell(&mut self, news: impl Into<String>) {
        self.news = Some((news.into(), Instant::now()));
    }

    /// Shows an error. One that repeats is logged once.
    pub fn fail(&mut self, error: &anyhow::Error) {
        let text = explain(error);
        if self.error.as_ref() != Some(&text) {
            crate::terminal::say(&format!("error: {text}"));
        }
        self.error = Some(text);
    }

    /// Shows an error that lasts until [`Self::forget_fault_of_files`].
    pub fn fail_for_files(&mut self, error: &anyhow::Error) {
        self.fail(error);
        self.file_error.clone_from(&self.error);
    }

    /// Clears an error about files that are about to be read again. The error comes back if they still fail.
    pub fn forget_fault_of_files(&mut self) {
        if self.error == self.file_error.take() {
            self.error = None;
        }
    }

    /// The latest news, while it is fresh.
    pub fn news(&self, context: &egui::Context) -> Option<&str> {
        let (news, time) = self.news.as_ref()?;
        context.request_repaint_after(NEWS_TIME.checked_sub(time.elapsed())?);
        Some(news)
    }
}
