//! The way from a request to something that can be drawn.

use super::bound_draw::Resources;
use super::bound_pane::BoundPane;
use super::budget;
use super::gpu::Gpu;
use super::masks::Masks;
use super::pipelines::Pipelines;
use super::plan::Plan;
use super::request::{DrawRequest, PaneRequest};
use super::target::Precision;
use super::textures::Textures;
use crate::cache::Tick;
use crate::causes::explain;
use crate::texture::Library;
use crate::texture::versions::{Change, retry_while_being_written};
use anyhow::Result;
use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::Arc;

/// Shared between threads: the window, an export and the analysis can all draw at once.
pub struct Renderer {
    pub gpu: Gpu,
    pub library: Arc<Library>,
    pub(super) resources: Resources,
}

impl Renderer {
    pub fn new(gpu: Gpu, library: Arc<Library>) -> Result<Self> {
        let (textures, pipelines) = gpu.checked(|| Ok((Textures::new(&gpu)?, Pipelines::new(&gpu))))?;
        Ok(Self {
            resources: Resources { gpu: gpu.clone(), textures, masks: Masks::default(), pipelines },
            gpu,
            library,
        })
    }

    /// Reads the headers of a draw's files and decides how to draw it. Nothing is decoded.
    pub fn plan(&self, draw: &DrawRequest) -> Result<Plan> {
        retry_while_being_written(|| Plan::new(draw, &self.library, self.gpu.capabilities))
    }

    /// Refuses a draw that is past a limit. Nothing is decoded.
    pub fn check_limits(&self, draw: &DrawRequest) -> Result<()> {
        budget::check_memory([&self.plan(draw)?].into_iter())
    }

    /// Loads a request's textures and compiles its pipelines, which can be slow.
    pub fn bind(&self, request: &PaneRequest, precision: Precision) -> Result<BoundPane> {
        Ok(self.bind_all(std::slice::from_ref(request), precision)?.remove(0))
    }

    /// Binds requests side by side, once the memory that they need together is known to be allowed.
    pub fn bind_all(&self, requests: &[PaneRequest], precision: Precision) -> Result<Vec<BoundPane>> {
        retry_while_being_written(|| self.bind_from(&self.library, requests, precision))
    }

    fn bind_from(&self, library: &Library, requests: &[PaneRequest], precision: Precision) -> Result<Vec<BoundPane>> {
        let mut plans: Vec<(Plan, Precision)> = Vec::new();
        for request in requests {
            // The operands of a difference are kept as floats, or the gain would amplify their rounding.
            let precision = if matches!(request, PaneRequest::Draws(_)) { precision } else { Precision::Floats };
            for draw in request.draws() {
                plans.push((Plan::new(draw, library, self.gpu.capabilities)?, precision));
            }
        }
        budget::check_memory(plans.iter().map(|(plan, _)| plan))?;
        let mut draws = self.resources.bind_all(library, plans)?.into_iter();
        requests.iter().map(|request| BoundPane::new(&self.resources, request, &mut draws, precision)).collect()
    }

    /// Reloads those of the files and folders `in_use` that have changed on disk. A change is first
    /// tried on the requests. If it fails, the old pixels stay, and the reason is returned.
    pub fn reload(&self, in_use: &BTreeSet<PathBuf>, requests: &[PaneRequest], precision: Precision) -> Vec<String> {
        let apply = |changes: &[Change]| -> Result<()> {
            let trial = self.library.with_changes(changes);
            retry_while_being_written(|| self.bind_from(&trial, requests, precision))
                .map(|_| self.library.adopt(&trial))
        };
        let changes = self.library.changes(in_use);
        if changes.len() > 1 && apply(&changes).is_ok() {
            return Vec::new();
        }
        let errors = changes.chunks(1).filter_map(|change| apply(change).err());
        let faults: BTreeSet<String> =
            errors.map(|error| format!("{}. Showing it as it was.", explain(&error))).collect();
        faults.into_iter().collect()
    }

    /// Drops most of the images, textures and pipelines that have not been used since `since`.
    pub fn trim(&self, since: Tick) {
        self.library.trim(since);
        self.resources.textures.trim(since);
        self.resources.masks.trim(since);
        self.resources.pipelines.trim(since);
    }
}
