//! A scene and its textures to a target texture. wgpu, and no window.
//!
//! A [`Shot`] says what to draw. [`Renderer::prepare`] loads its textures and compiles its
//! pipeline, which can be slow; the [`Prepared`] shot then draws any part of any [`Projection`].

mod budget;
pub mod gpu;
mod masks;
pub mod palette;
mod pipelines;
pub mod plan;
mod prepared;
pub mod projection;
mod prune;
pub mod sheet;
pub mod shot;
pub mod target;
#[cfg(test)]
mod tests;
mod textures;
mod uniforms;
mod variant;

use crate::texture::library::Library;
use crate::texture::memo::Tick;
use anyhow::Result;
use gpu::Gpu;
use plan::Plan;
pub use prepared::Prepared;
pub use projection::Projection;
pub use shot::Shot;
use std::sync::Arc;
use target::Precision;

/// Shared between threads: the window, an export and the analysis can all draw at once.
pub struct Renderer {
    pub gpu: Gpu,
    pub library: Arc<Library>,
    textures: textures::Textures,
    masks: masks::Masks,
    pipelines: pipelines::Pipelines,
}

impl Renderer {
    pub fn new(gpu: Gpu, library: Arc<Library>) -> Self {
        let (textures, pipelines) = (textures::Textures::new(&gpu), pipelines::Pipelines::new(&gpu));
        Self { gpu, library, textures, masks: masks::Masks::default(), pipelines }
    }

    /// Reads the headers of a draw's files and decides how to draw it. Nothing is decoded.
    pub fn plan(&self, draw: &shot::Draw) -> Result<Plan> {
        Plan::new(draw, &self.library, self.gpu.abilities)
    }

    pub fn prepare(&self, shot: &Shot, precision: Precision) -> Result<Prepared> {
        Ok(self.prepare_all(std::slice::from_ref(shot), precision)?.remove(0))
    }

    /// Prepares shots side by side, once the memory that they need together is known to be allowed.
    pub fn prepare_all(&self, shots: &[Shot], precision: Precision) -> Result<Vec<Prepared>> {
        let plan_all = |shot: &Shot| shot.draws().iter().map(|draw| self.plan(draw)).collect::<Result<Vec<Plan>>>();
        let plans: Vec<Vec<Plan>> = shots.iter().map(plan_all).collect::<Result<_>>()?;
        budget::check_memory(plans.iter().flatten())?;
        let prepared =
            in_parallel(shots.iter().zip(plans), |(shot, plans)| Prepared::new(self, shot, plans, precision))?;
        self.gpu.check()?;
        Ok(prepared)
    }

    /// Drops most of the images, textures and pipelines that have not been used since `since`.
    pub fn trim(&self, since: Tick) {
        self.library.trim(since);
        self.textures.trim(since);
        self.masks.trim(since);
        self.pipelines.trim(since);
    }
}

/// Runs each job on a thread of its own. These jobs wait for one another's cache entries, which
/// rayon's tasks must not.
fn in_parallel<Job: Send, T: Send>(
    jobs: impl IntoIterator<Item = Job>,
    run: impl Fn(Job) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let mut jobs = jobs.into_iter();
    let Some(first) = jobs.next() else { return Ok(Vec::new()) };
    std::thread::scope(|scope| {
        let others: Vec<_> = jobs.map(|job| scope.spawn(|| run(job))).collect();
        let mut results = vec![run(first)];
        results.extend(others.into_iter().map(joined));
        results.into_iter().collect()
    })
}

fn joined<T>(thread: std::thread::ScopedJoinHandle<'_, T>) -> T {
    thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}
