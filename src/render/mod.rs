//! A scene and its textures to a target texture. wgpu, and no window.
//!
//! A [`Shot`] says what to draw. [`Renderer::prepare`] loads its textures and compiles its
//! pipeline, which can be slow; the [`Prepared`] shot then draws any part of any [`Projection`].

pub mod adapters;
mod budget;
pub mod gpu;
mod masks;
pub mod palette;
mod parallel;
mod pass;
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
use crate::texture::versions::patiently;
use anyhow::Result;
use gpu::Gpu;
use pass::Pass;
use plan::Plan;
pub use prepared::Prepared;
pub use projection::Projection;
pub use shot::Shot;
use std::collections::BTreeSet;
use std::path::PathBuf;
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
    pub fn new(gpu: Gpu, library: Arc<Library>) -> Result<Self> {
        let (textures, pipelines) =
            gpu.checked(|| Ok((textures::Textures::new(&gpu)?, pipelines::Pipelines::new(&gpu))))?;
        Ok(Self { gpu, library, textures, masks: masks::Masks::default(), pipelines })
    }

    /// Reads the headers of a draw's files and decides how to draw it. Nothing is decoded.
    pub fn plan(&self, draw: &shot::Draw) -> Result<Plan> {
        patiently(|| Plan::new(draw, &self.library, self.gpu.abilities))
    }

    /// Refuses a draw that is past a limit. Nothing is decoded.
    pub fn check_limits(&self, draw: &shot::Draw) -> Result<()> {
        budget::check_memory([&self.plan(draw)?].into_iter())
    }

    pub fn prepare(&self, shot: &Shot, precision: Precision) -> Result<Prepared> {
        Ok(self.prepare_all(std::slice::from_ref(shot), precision)?.remove(0))
    }

    /// Prepares shots side by side, once the memory that they need together is known to be allowed.
    pub fn prepare_all(&self, shots: &[Shot], precision: Precision) -> Result<Vec<Prepared>> {
        patiently(|| self.prepare_from(&self.library, shots, precision))
    }

    fn prepare_from(&self, library: &Library, shots: &[Shot], precision: Precision) -> Result<Vec<Prepared>> {
        let mut plans: Vec<(Plan, Precision)> = Vec::new();
        for shot in shots {
            // The operands of a difference are kept as floats, or the gain would amplify their rounding.
            let precision = if matches!(shot, Shot::Draws(_)) { precision } else { Precision::Floats };
            for draw in shot.draws() {
                plans.push((Plan::new(draw, library, self.gpu.abilities)?, precision));
            }
        }
        budget::check_memory(plans.iter().map(|(plan, _)| plan))?;
        let mut passes = Pass::of_plans(self, library, plans)?.into_iter();
        shots.iter().map(|shot| Prepared::new(self, shot, &mut passes, precision)).collect()
    }

    /// Takes up those changes on disk to the paths `in_use` that the shots can still be drawn
    /// with, and says why the others were left out.
    pub fn reload(&self, in_use: &BTreeSet<PathBuf>, shots: &[Shot], precision: Precision) -> Vec<String> {
        self.library.reload(in_use, |trial| patiently(|| self.prepare_from(trial, shots, precision).map(drop)))
    }

    /// Drops most of the images, textures and pipelines that have not been used since `since`.
    pub fn trim(&self, since: Tick) {
        self.library.trim(since);
        self.textures.trim(since);
        self.masks.trim(since);
        self.pipelines.trim(since);
    }
}
