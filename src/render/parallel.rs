//! Runs loading jobs side by side.

use crate::cache::lock;
use anyhow::Result;
use std::sync::Mutex;

/// Jobs spend part of their time waiting, so even a small machine runs this many at once.
const MIN_THREADS: usize = 4;
/// Each job that decodes or filters holds an image in memory, and is itself spread over the cores.
const MAX_THREADS: usize = 8;

pub fn jobs_at_once() -> usize {
    rayon::current_num_threads().clamp(MIN_THREADS, MAX_THREADS)
}

/// Runs the jobs, and stops at the first error in their order. The threads are plain ones, as these
/// jobs wait for one another's cache entries, which rayon's tasks must not.
pub fn in_parallel(jobs: Vec<impl FnOnce() -> Result<()> + Send>) -> Result<()> {
    let threads = jobs_at_once().min(jobs.len());
    let mut outcomes: Vec<Result<()>> = jobs.iter().map(|_| Ok(())).collect();
    let queue = Mutex::new(Some(jobs.into_iter().zip(&mut outcomes)));
    let next = || lock(&queue).as_mut()?.next();
    let work = || {
        while let Some((job, outcome)) = next() {
            *outcome = job().inspect_err(|_| *lock(&queue) = None);
        }
    };
    std::thread::scope(|scope| {
        // If a thread cannot be started, the others do its share.
        (1..threads).for_each(|_| drop(std::thread::Builder::new().spawn_scoped(scope, work)));
        work();
    });
    outcomes.into_iter().collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::HashSet;

    #[test]
    fn many_jobs_share_a_few_threads_and_the_first_error_is_reported() {
        let threads = &Mutex::new(HashSet::new());
        let job = |number: u32| {
            move || {
                lock(threads).insert(std::thread::current().id());
                if number < 400 { Ok(()) } else { anyhow::bail!("job {number}") }
            }
        };
        assert_eq!(in_parallel((0..500).map(job).collect()).unwrap_err().to_string(), "job 400");
        assert!(lock(threads).len() <= MAX_THREADS);
    }
}
