//! A thread that answers the latest question, and drops those that came before it.

use crate::causes::explain;
use crate::panics;
use anyhow::Result;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

/// The error of work that stopped because nobody wants it any more.
#[derive(Debug, thiserror::Error)]
#[error("cancelled")]
pub struct Cancelled;

/// Fails with [`Cancelled`] once there is a newer question.
pub type StillWanted<'a> = &'a (dyn Fn() -> Result<()> + Sync);

pub struct Worker<Question, Answer> {
    questions: Option<Sender<(u64, Question)>>,
    answers: Receiver<(u64, Result<Answer>)>,
    /// The number of the last question. Questions count from 1, and each outcome comes with its question's number.
    latest: Arc<AtomicU64>,
    asked: Option<Question>,
    asked_at: Instant,
    answered: u64,
    /// The error behind the last result of [`Self::answer`], if there was one.
    pub failure: Option<String>,
    thread: Option<JoinHandle<()>>,
}

impl<Question: Clone + PartialEq + Send + 'static, Answer: Send + 'static> Worker<Question, Answer> {
    pub fn spawn(
        context: &egui::Context,
        mut work: impl FnMut(&Question, StillWanted<'_>) -> Result<Answer> + Send + 'static,
    ) -> Self {
        let (question_sender, questions) = channel::<(u64, Question)>();
        let (answer_sender, answers) = channel();
        let context = context.clone();
        let latest = Arc::<AtomicU64>::default();
        let newest = Arc::clone(&latest);
        let thread = std::thread::spawn(move || {
            while let Ok(first) = questions.recv() {
                let (number, question) = questions.try_iter().last().unwrap_or(first);
                let still_wanted =
                    || if newest.load(Ordering::Relaxed) == number { Ok(()) } else { Err(Cancelled.into()) };
                let outcome = panics::catch(|| work(&question, &still_wanted));
                let is_cancelled = outcome.as_ref().is_err_and(anyhow::Error::is::<Cancelled>);
                if !is_cancelled && answer_sender.send((number, outcome)).is_ok() {
                    context.request_repaint();
                }
            }
        });
        Self {
            questions: Some(question_sender),
            answers,
            latest,
            asked: None,
            asked_at: Instant::now(),
            answered: 0,
            failure: None,
            thread: Some(thread),
        }
    }

    /// Asks, unless this was the last question.
    pub fn ask(&mut self, question: Question) {
        if self.asked.as_ref() != Some(&question)
            && let Some(questions) = &self.questions
        {
            let number = self.latest.fetch_add(1, Ordering::Relaxed) + 1;
            questions.send((number, question.clone())).ok();
            self.asked = Some(question);
            self.asked_at = Instant::now();
        }
    }

    /// The newest answer that has come since the last call. An error or a panic gives the empty answer, and sets
    /// [`Self::failure`] for the caller to show.
    pub fn answer(&mut self) -> Option<Answer>
    where
        Answer: Default,
    {
        let outcome = self.answer_within(Duration::ZERO)?;
        self.failure = outcome.as_ref().err().map(explain);
        Some(outcome.unwrap_or_default())
    }

    /// The newest outcome. Waits for the last question's outcome until `timeout` after that question was asked.
    pub fn answer_within(&mut self, timeout: Duration) -> Option<Result<Answer>> {
        let mut newest = None;
        while self.is_busy()
            && let Ok((number, outcome)) = self.answers.recv_timeout(timeout.saturating_sub(self.asked_at.elapsed()))
        {
            self.answered = number;
            newest = Some(outcome);
        }
        newest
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
        if let Some(thread) = self.thread.take() {
            thread.join().ok();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_is_a_failure_until_the_next_answer() {
        let mut worker = Worker::spawn(&egui::Context::default(), |index: &usize, _| Ok([7].as_slice()[*index]));
        let mut ask = |index: usize| {
            worker.ask(index);
            (std::iter::repeat_with(|| worker.answer()).flatten().next(), worker.failure.clone())
        };
        assert!(matches!(ask(1), (Some(0), Some(failure)) if failure.contains("out of bounds")));
        assert_eq!(ask(0), (Some(7), None));
    }

    #[test]
    fn an_answer_is_waited_for_only_as_long_as_asked() {
        let (release, stall) = channel::<()>();
        let mut worker =
            Worker::spawn(&egui::Context::default(), move |number: &u32, _| Ok(stall.recv().map(|()| *number)?));
        worker.ask(7);
        assert!(worker.answer_within(Duration::from_millis(1)).is_none() && worker.is_busy());
        release.send(()).unwrap();
        assert_eq!(worker.answer_within(Duration::from_secs(120)).unwrap().unwrap(), 7);
    }
}
