//! The way from a request to something that can be drawn.

use super::bound_pane::BoundPane;
use super::budget;
use super::gpu::Gpu;
use super::masks::BoundMask;
use super::method::MethodFiles;
use super::plan::{Inputs, Plan};
use super::request::{DrawRequest, PaneRequest};
use super::resources::Resources;
use super::target::Precision;
use crate::cache::Tick;
use crate::causes::explain;
use crate::shape::Geometries;
use crate::texture::decode::MAX_IMAGE_SIDE;
use crate::texture::versions::{Change, retry_while_being_written};
use crate::texture::{Library, Material};
use anyhow::Result;
use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

/// Shared between threads: the window, an export and the analysis can all draw at once.
pub struct Renderer {
    pub gpu: Gpu,
    pub library: Arc<Library>,
    geometries: Geometries,
    methods: MethodFiles,
    pub(super) resources: Resources,
    /// The longest side of a texture in the last whole picture.
    side: AtomicU32,
}

impl Renderer {
    pub fn new(gpu: Gpu, library: Arc<Library>) -> Result<Self> {
        Ok(Self {
            resources: gpu.checked(|| Resources::new(&gpu))?,
            methods: MethodFiles::default(),
            geometries: Geometries::default(),
            gpu,
            library,
            side: AtomicU32::new(MAX_IMAGE_SIDE),
        })
    }

    fn inputs<'a>(&'a self, library: &'a Library) -> Inputs<'a> {
        Inputs { library, geometries: &self.geometries, methods: &self.methods, capabilities: self.gpu.capabilities }
    }

    /// Reads a draw's shape and the headers of its images, and decides how to draw it.
    pub fn plan(&self, draw: &DrawRequest) -> Result<Plan> {
        retry_while_being_written(|| Plan::new(draw, self.inputs(&self.library)))
    }

    /// The maps of one of a draw's layers.
    pub fn material(&self, draw: &DrawRequest, layer: usize) -> Result<Material> {
        super::plan::material(draw, layer, &self.library)
    }

    /// A plan's mask alone, which needs no pipeline. `None` for a single layer.
    pub fn mask(&self, plan: &Plan) -> Result<Option<BoundMask>> {
        retry_while_being_written(|| self.resources.masks.bind(&self.gpu, &self.library, plan))
    }

    /// Loads a request's textures and compiles its pipelines, which can be slow. It drops the mips that the last whole
    /// picture did, so that the two share their textures.
    pub fn bind(&self, request: &PaneRequest, precision: Precision) -> Result<BoundPane> {
        let requests = std::slice::from_ref(request);
        let side = self.side.load(Ordering::Relaxed);
        Ok(retry_while_being_written(|| self.bind_from(&self.library, requests, precision, side))?.0.remove(0))
    }

    /// Binds a whole picture's requests side by side, once they have been made to fit in memory together.
    pub fn bind_all(&self, requests: &[PaneRequest], precision: Precision) -> Result<Vec<BoundPane>> {
        let (bound, side) =
            retry_while_being_written(|| self.bind_from(&self.library, requests, precision, MAX_IMAGE_SIDE))?;
        self.side.store(side, Ordering::Relaxed);
        Ok(bound)
    }

    fn bind_from(
        &self,
        library: &Library,
        requests: &[PaneRequest],
        precision: Precision,
        side: u32,
    ) -> Result<(Vec<BoundPane>, u32)> {
        let mut plans: Vec<Plan> = Vec::new();
        let mut precisions: Vec<Precision> = Vec::new();
        for request in requests {
            // The operands of a difference are kept as floats, or the gain would amplify their rounding.
            let precision = if matches!(request, PaneRequest::Draws(_)) { precision } else { Precision::Floats };
            for draw in request.draws() {
                plans.push(Plan::new(draw, self.inputs(library))?);
                precisions.push(precision);
            }
        }
        let side = budget::fit(&mut plans, side)?;
        let mut draws = self.resources.bind_all(library, plans.into_iter().zip(precisions).collect())?.into_iter();
        let bound = requests.iter().map(|request| BoundPane::new(&self.resources, request, &mut draws, precision));
        Ok((bound.collect::<Result<_>>()?, side))
    }

    /// Reloads those of the files and folders `in_use` that have changed on disk. A change is first
    /// tried on the requests. If it fails, the old pixels stay, and the reason is returned.
    pub fn reload(&self, in_use: &BTreeSet<PathBuf>, requests: &[PaneRequest], precision: Precision) -> Vec<String> {
        let apply = |changes: &[Change]| -> Result<()> {
            let trial = self.library.with_changes(changes);
            retry_while_being_written(|| self.bind_from(&trial, requests, precision, MAX_IMAGE_SIDE))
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
        self.geometries.trim(since);
        self.methods.trim(since);
        self.resources.trim(since);
    }
}
