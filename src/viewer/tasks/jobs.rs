//! Saving and opening in the background, with progress and cancel.

use super::worker::Cancelled;
use crate::engine::Language;
use crate::figure::compose::Progress;
use crate::figure::export::Written;
use crate::scene::{Scene, Size};
use crate::texture::relink::BrokenLink;
use anyhow::Result;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::mpsc::{Receiver, channel};
use std::thread::JoinHandle;

pub enum Outcome {
    Wrote(Written),
    /// A starter method has been written.
    WroteMethod(PathBuf),
    Copied(Size, Vec<u8>),
    CopiedShader(Language, String),
    /// A scene, the file that it was read from, and its textures that are missing or have changed.
    Opened(Box<Scene>, Option<PathBuf>, Vec<BrokenLink>),
}

#[derive(Default)]
struct Shared {
    /// The bits of an `f64` from 0 to 1.
    done: AtomicU64,
    cancelled: AtomicBool,
}

struct Job {
    doing: &'static str,
    shared: Arc<Shared>,
    outcome: Receiver<Result<Outcome>>,
    thread: JoinHandle<()>,
}

#[derive(Default)]
pub struct Jobs(Vec<Job>);

impl Jobs {
    pub fn start(
        &mut self,
        context: &egui::Context,
        doing: &'static str,
        work: impl FnOnce(Progress<'_>) -> Result<Outcome> + Send + 'static,
    ) {
        let context = context.clone();
        let shared = Arc::<Shared>::default();
        let (sender, outcome) = channel();
        let in_thread = Arc::clone(&shared);
        let thread = std::thread::spawn(move || {
            let progress = |done: f64| {
                in_thread.done.store(done.to_bits(), Ordering::Relaxed);
                context.request_repaint_after_secs(0.2);
                if in_thread.cancelled.load(Ordering::Relaxed) { Err(Cancelled.into()) } else { Ok(()) }
            };
            sender.send(crate::panics::catch(|| work(&progress))).ok();
            context.request_repaint();
        });
        self.0.push(Job { doing, shared, outcome, thread });
    }

    pub fn finished(&mut self) -> Vec<Result<Outcome>> {
        let mut outcomes = Vec::new();
        self.0.retain(|job| match job.outcome.try_recv() {
            Ok(outcome) => {
                outcomes.push(outcome);
                false
            }
            Err(_) => true,
        });
        outcomes
    }

    pub fn is_idle(&self) -> bool {
        self.0.is_empty()
    }

    /// A progress bar and a cancel button for each job.
    pub fn show(&self, ui: &mut egui::Ui) {
        for job in &self.0 {
            let done = f64::from_bits(job.shared.done.load(Ordering::Relaxed));
            let text = format!("{} {:.0}%", job.doing, 100.0 * done);
            ui.add(egui::ProgressBar::new(done as f32).desired_width(200.0).text(text));
            if ui.button("Cancel").clicked() {
                job.shared.cancelled.store(true, Ordering::Relaxed);
            }
        }
    }
}

impl Drop for Jobs {
    /// Cancels the jobs and waits for them. An export then leaves no file; a screenshot cannot be cancelled, and is
    /// finished.
    fn drop(&mut self) {
        for job in self.0.drain(..) {
            job.shared.cancelled.store(true, Ordering::Relaxed);
            job.thread.join().ok();
        }
    }
}
