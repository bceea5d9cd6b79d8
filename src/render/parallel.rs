//! Runs loading jobs side by side.

use crate::texture::memo::lock;
use anyhow::Result;
use std::sync::Mutex;

/// Jobs spend part of their time waiting, so even a small machine runs this many at once.
const LEAST_THREADS: usize = 4;
/// Each job that decodes or filters holds an image in memory, and is itself spread over the cores.
const MOST_THREADS: usize = 8;

/// The jobs' results in order, or the first error among them. The threads are plain ones, as these
/// jobs wait for one another's cache entries, which rayon's tasks must not.
pub fn in_parallel<Job: Send, T: Send>(jobs: Vec<Job>, run: impl Fn(Job) -> Result<T> + Sync) -> Result<Vec<T>> {
    let threads = rayon::current_num_threads().clamp(LEAST_THREADS, MOST_THREADS).min(jobs.len());
    let mut results: Vec<Option<Result<T>>> = jobs.iter().map(|_| None).collect();
    let queue = Mutex::new(Some(jobs.into_iter().zip(&mut results)));
    let next = || lock(&queue).as_mut()?.next();
    let work = || {
        while let Some((job, result)) = next() {
            if result.insert(run(job)).is_err() {
                *lock(&queue) = None;
            }
        }
    };
    std::thread::scope(|scope| {
        // Without room for another thread, those that there are do its share.
        (1..threads).for_each(|_| drop(std::thread::Builder::new().spawn_scoped(scope, work)));
        work();
    });
    results.into_iter().flatten().collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::HashSet;

    #[test]
    fn many_jobs_share_a_few_threads_and_keep_their_order() {
        let results = in_parallel((0..500).collect(), |job| Ok((job, std::thread::current().id()))).unwrap();
        assert!(results.iter().map(|(job, _)| *job).eq(0..500));
        assert!(results.iter().map(|(_, thread)| thread).collect::<HashSet<_>>().len() <= MOST_THREADS);
        let failing = in_parallel((0..500).collect(), |job| if job < 7 { Ok(()) } else { anyhow::bail!("job {job}") });
        assert_eq!(failing.unwrap_err().to_string(), "job 7");
    }
}
