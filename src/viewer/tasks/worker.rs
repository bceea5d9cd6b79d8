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
    latest: Arc<AtomicU64>,
    asked: Option<Question>,
    asked_at: Instant,
    answered: u64,
    /// Why the last question that [`Self::answer`] heard of has no answer.
    pub failure: Option<String>,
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
                let outcome = panics::catch(|| work(&question, &still_wanted));
                if !outcome.as_ref().is_err_and(anyhow::Error::is::<Cancelled>)
                    && answer.send((number, outcome)).is_ok()
                {
                    context.request_repaint();
                }
            }
        });
        Self {
            questions: Some(ask),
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
        if let Some(questions) = self.questions.as_ref().filter(|_| self.asked.as_ref() != Some(&question)) {
            questions.send((self.latest.fetch_add(1, Ordering::Relaxed) + 1, question.clone())).ok();
            (self.asked, self.asked_at) = (Some(question), Instant::now());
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

    /// The newest outcome. It waits for that of the last question, until `patience` after it was asked.
    pub fn answer_within(&mut self, patience: Duration) -> Option<Result<Answer>> {
        let mut newest = None;
        while self.is_busy()
            && let Ok((number, outcome)) = self.answers.recv_timeout(patience.saturating_sub(self.asked_at.elapsed()))
        {
            (self.answered, newest) = (number, Some(outcome));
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
        self.thread.take().map(JoinHandle::join);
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
