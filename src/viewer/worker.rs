//! A thread that answers the latest question, and drops those that came before it.

use anyhow::{Result, anyhow};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::JoinHandle;

/// The error of work that stopped because nobody wants it any more.
#[derive(Debug)]
pub struct Cancelled;

impl std::fmt::Display for Cancelled {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        "cancelled".fmt(out)
    }
}

impl std::error::Error for Cancelled {}

/// Fails with [`Cancelled`] once there is a newer question.
pub type StillWanted<'a> = &'a (dyn Fn() -> Result<()> + Sync);

/// Runs work, turning a panic into an error so that the window outlives it.
pub fn contained<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work))
        .unwrap_or_else(|_| Err(anyhow!("an internal error stopped this step; the terminal has the details")))
}

pub struct Worker<Question, Answer> {
    questions: Option<Sender<(u64, Question)>>,
    answers: Receiver<(u64, Question, Result<Answer>)>,
    latest: Arc<AtomicU64>,
    asked: Option<Question>,
    answered: u64,
    thread: Option<JoinHandle<()>>,
}

impl<Question: Clone + PartialEq + Send + 'static, Answer: Send + 'static> Worker<Question, Answer> {
    pub fn spawn(
        context: &egui::Context,
        mut work: impl FnMut(&Question, StillWanted<'_>) -> Result<Answer> + Send + 'static,
    ) -> Self {
        let ((ask, questions), (answer, answers)) = (channel::<(u64, Question)>(), channel());
        let (context, latest) = (context.clone(), Arc::<AtomicU64>::default());
        let newest = Arc::clone(&latest);
        let thread = std::thread::spawn(move || {
            while let Ok(first) = questions.recv() {
                let (number, question) = questions.try_iter().last().unwrap_or(first);
                let still_wanted =
                    || if newest.load(Ordering::Relaxed) == number { Ok(()) } else { Err(Cancelled.into()) };
                let outcome = contained(|| work(&question, &still_wanted));
                if !outcome.as_ref().is_err_and(anyhow::Error::is::<Cancelled>)
                    && answer.send((number, question, outcome)).is_ok()
                {
                    context.request_repaint();
                }
            }
        });
        Self { questions: Some(ask), answers, latest, asked: None, answered: 0, thread: Some(thread) }
    }

    /// Asks, unless this was the last question.
    pub fn ask(&mut self, question: Question) {
        if let Some(questions) = self.questions.as_ref().filter(|_| self.asked.as_ref() != Some(&question)) {
            questions.send((self.latest.fetch_add(1, Ordering::Relaxed) + 1, question.clone())).ok();
            self.asked = Some(question);
        }
    }

    /// The newest answer that has come since the last call, with its question.
    pub fn answer(&mut self) -> Option<(Question, Result<Answer>)> {
        let (number, question, outcome) = self.answers.try_iter().last()?;
        self.answered = number;
        Some((question, outcome))
    }

    pub fn is_busy(&self) -> bool {
        self.answered != self.latest.load(Ordering::Relaxed)
    }
}

impl<Question, Answer> Drop for Worker<Question, Answer> {
    /// Waits for the thread, since a driver may crash if the process ends while it draws.
    fn drop(&mut self) {
        self.latest.fetch_add(1, Ordering::Relaxed);
        self.questions = None;
        self.thread.take().map(JoinHandle::join);
    }
}
