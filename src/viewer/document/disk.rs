//! The thread that saves scenes, reads them again and keeps unsaved work. It takes its tasks in
//! order, so a read never overtakes a write, and it finishes them all before the program ends.

use super::recent::{Entry, Recent, WorkId};
use crate::cache::lock;
use crate::panics;
use crate::scene::Scene;
use anyhow::{Context, Result};
use std::path::PathBuf;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

/// Unsaved work is written, or after a failure tried again, at most this often.
const INTERVAL: Duration = Duration::from_secs(1);

pub enum Report {
    Saved {
        id: WorkId,
        scene: Box<Scene>,
        path: PathBuf,
        /// If the file held something that the window had not read, the path of its backup.
        backup: Option<PathBuf>,
    },
    Reread(PathBuf, Result<Box<Scene>>),
    Listed(Vec<Entry>),
}

type Task = Box<dyn FnOnce(&mut Recent) -> Result<Option<Report>> + Send>;

pub struct Disk {
    tasks: Option<Sender<Task>>,
    reports: Receiver<Result<Report>>,
    /// The UI to wake for a report. Each graphics device gets a new one.
    pub context: Arc<Mutex<egui::Context>>,
    thread: Option<JoinHandle<()>>,
}

fn serve(mut recent: Recent, tasks: &Receiver<Task>, report: impl Fn(Result<Report>)) {
    let mut due = Instant::now();
    let mut is_failing = false;
    let mut is_closing = false;
    while !is_closing {
        let wait = if recent.is_behind() { due.saturating_duration_since(Instant::now()) } else { Duration::MAX };
        match tasks.recv_timeout(wait) {
            Ok(task) => {
                if let Some(outcome) = panics::catch(|| task(&mut recent)).transpose() {
                    report(outcome);
                }
            }
            Err(cause) => is_closing = cause == RecvTimeoutError::Disconnected,
        }
        if recent.is_behind() && (is_closing || due <= Instant::now()) {
            let outcome = recent.flush().context("unsaved work cannot be kept for now");
            due = Instant::now() + INTERVAL;
            // A run of failures is reported once.
            let was_failing = is_failing;
            is_failing = outcome.is_err();
            if !was_failing && let Err(error) = outcome {
                report(Err(error));
            }
        }
    }
}

impl Disk {
    pub fn spawn(state_folder: PathBuf) -> Self {
        let (tasks, task_receiver) = channel::<Task>();
        let (report_sender, reports) = channel();
        let context = Arc::<Mutex<egui::Context>>::default();
        let to_wake = Arc::clone(&context);
        let thread = std::thread::spawn(move || {
            serve(Recent::new(state_folder), &task_receiver, |report| {
                report_sender.send(report).ok();
                lock(&to_wake).request_repaint();
            });
        });
        Self { tasks: Some(tasks), reports, context, thread: Some(thread) }
    }

    pub fn ask(&self, task: impl FnOnce(&mut Recent) -> Result<Option<Report>> + Send + 'static) {
        if let Some(tasks) = &self.tasks {
            tasks.send(Box::new(task)).ok();
        }
    }

    /// Like [`Self::ask`], for a task that has nothing to report.
    pub fn run(&self, task: impl FnOnce(&mut Recent) + Send + 'static) {
        self.ask(|recent| {
            task(recent);
            Ok(None)
        });
    }

    pub fn reports(&self) -> Vec<Result<Report>> {
        self.reports.try_iter().collect()
    }

    /// Waits for the tasks that have been given so far.
    pub fn wait(&self) {
        let (done, is_done) = channel::<()>();
        self.run(move |_| drop(done));
        is_done.recv().ok();
    }

    /// Writes what is left, and ends the thread.
    pub fn close(&mut self) {
        self.tasks = None;
        if let Some(thread) = self.thread.take() {
            thread.join().ok();
        }
    }
}
