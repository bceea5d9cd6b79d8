//! A scene to texture files: flat, unlit and unlabelled.

#[cfg(test)]
mod tests;

use super::compose::{Composer, Progress, Quality, Sample, Values};
use super::export::{Written, check_fits_in_memory};
use super::layout::Layout;
use super::scene_file::{self, Container, Embedder};
use super::{exr, output, png};
use crate::render::{Data, DrawRequest, Plan, Purpose, Renderer};
use crate::scene::setting::choice;
use crate::scene::{Choice, Look, MAX_OUTPUT_SIDE, Map, MaskLevels, Method, Scene, Size, Source, View};
use crate::shape::Viewport;
use crate::texture::material::{Listing, named_map};
use crate::texture::pixels::Depth;
use anyhow::{Result, ensure};
use std::path::{Path, PathBuf};

choice! {
    /// What a bake writes.
    Baked: Map {
        Mask = "mask", "Mask";
        All = "all", "Every map";
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Bake {
    pub path: PathBuf,
    /// If unset, the map that the scene shows or that all its layers are named as, or else colour.
    pub what: Option<Baked>,
    pub embed_scene: bool,
}

fn implied_map(renderer: &Renderer, draw: &DrawRequest) -> Result<Map> {
    let look = &draw.look;
    if let Some(shown) = Map::ALL[1..].iter().copied().find(|map| look.view == View::Map(*map)) {
        return Ok(shown);
    }
    let mut named = look.layers.iter().map(|layer| match &layer.source {
        Source::Path(path) if !Listing::is_set(path) => named_map(path),
        _ => None,
    });
    let Some(map) = named.next().flatten().filter(|first| named.all(|other| other == Some(*first))) else {
        return Ok(Map::Color);
    };
    // A picture in colour is no grey map, whatever its name.
    let is_borne_out = checked_plan(renderer, draw)?.layers.iter().all(|layer| layer.material.map(map).is_some());
    Ok(if is_borne_out { map } else { Map::Color })
}

/// A plan whose materials have had all their maps checked against their pixels.
fn checked_plan(renderer: &Renderer, draw: &DrawRequest) -> Result<Plan> {
    renderer.plan(&DrawRequest { look: Look { view: View::Lit, ..draw.look.clone() }, ..draw.clone() })
}

impl Bake {
    /// Refuses a file name that does not say which format to write.
    pub fn check_format(&self) -> Result<()> {
        output::check_format(&self.path, "a bake", &["png", "exr"])
    }

    /// Each file to write with its map, where `None` is the mask.
    fn files(&self, renderer: &Renderer, draw: &DrawRequest) -> Result<Vec<(PathBuf, Option<Map>)>> {
        let map = match self.what {
            None => Some(implied_map(renderer, draw)?),
            Some(Baked::All) => {
                let plan = checked_plan(renderer, draw)?;
                // The files are named so that their folder can be given as a layer.
                let suffix = |map: Map| format!("_{}{}", map.name(), if map == Map::Normal { "_gl" } else { "" });
                let present = Map::ALL.iter().copied().filter(|map| plan.has_map(*map));
                return Ok(present.map(|map| (output::with_suffix(&self.path, &suffix(map)), Some(map))).collect());
            }
            Some(Baked::Map(map)) => Some(map),
            Some(Baked::Mask) => None,
        };
        Ok(vec![(self.path.clone(), map)])
    }

    pub fn run(&self, renderer: &Renderer, scene: &Scene, progress: Progress<'_>) -> Result<Written> {
        self.check_format()?;
        let draw = DrawRequest::flat(scene.main_look(), &scene.strokes, Purpose::Bake);
        let files = self.files(renderer, &draw)?;
        files.iter().try_for_each(|(path, _)| output::check_not_input(path, scene))?;
        let (mut written, count) = (Written::default(), files.len() as f64);
        let mut embedder = Embedder::new(self.embed_scene);
        if self.what == Some(Baked::All) {
            written.warnings = checked_plan(renderer, &draw)?.notes;
        }
        for (done, (path, map)) in files.into_iter().enumerate() {
            let mut draw = DrawRequest { lone_map: map.filter(|_| self.what != Some(Baked::All)), ..draw.clone() };
            draw.look.view = map.map_or(View::COLOR, View::Map);
            if map.is_none() {
                // Soft weights are written as they were painted, which is how the wide blend takes them.
                let method =
                    if draw.look.mask_levels == MaskLevels::Soft { Method::LinearWide } else { Method::LinearNarrow };
                (draw.data, draw.look.method, draw.look.mask_bias) = (Some(Data::Mask), method.into(), 0.0);
            }
            let warnings = Self::write(renderer, (scene, &mut embedder), (draw, map), &path, &|share| {
                progress((done as f64 + share) / count)
            })?;
            written.add(path, warnings);
        }
        Ok(written)
    }

    fn write(
        renderer: &Renderer,
        (scene, embedder): (&Scene, &mut Embedder),
        (mut draw, map): (DrawRequest, Option<Map>),
        path: &Path,
        progress: Progress<'_>,
    ) -> Result<Vec<String>> {
        let is_exr = output::extension(path) == "exr";
        if is_exr && map == Some(Map::Color) {
            draw.data = Some(Data::Light);
        }
        draw.unscaled_heights = is_exr;
        let plan = renderer.plan(&draw)?;
        if let Some(map) = map {
            let notes: String = plan.notes.iter().map(|note| format!(". {note}")).collect();
            ensure!(plan.has_map(map), "--map: none of the layers has a {} map{notes}", map.label().to_lowercase());
        }
        let extent = plan.space.baked(&draw.look);
        let natural = (extent * f64::from(plan.space.tile.width)).round().max(glam::DVec2::ONE);
        let size = scene.output.size.unwrap_or(Size::new(natural.x as u32, natural.y as u32));
        ensure!(
            size.longest() <= MAX_OUTPUT_SIDE,
            "repeats: at one pixel a texel the bake is {size}, past the limit of {MAX_OUTPUT_SIDE} a side; give a --size"
        );
        draw.needs_every_mip = size.as_dvec2().cmpgt(natural / 2.0).any();
        let deepest = map.map_or(Depth::Eight, |map| plan.depth(map.traits().texture));
        let sample = match scene.output.bit_depth {
            _ if is_exr => check_fits_in_memory(size, "an EXR file").map(|()| Sample::Float)?,
            Some(depth) => depth.into(),
            None if deepest > Depth::Eight => Sample::Word,
            None => Sample::Byte,
        };
        let values = match map {
            Some(Map::Color) if !is_exr => Values::Srgb,
            Some(Map::Normal) => Values::Normals,
            _ => Values::Plain,
        };
        let layers = draw.look.layers.len();
        let layout = Layout::of_request(draw.into(), Viewport::of_rectangle(plan.space.corner(), extent, size), size);
        let composer =
            Composer::new(renderer, &layout, Quality { sample, supersample: scene.output.supersample, values })?;
        let channels = match map {
            Some(Map::Color) => 3 + usize::from(composer.bound[0].has_alpha()),
            Some(Map::Normal) => 3,
            None if layers > 2 => layers,
            _ => 1,
        };
        output::write(path, |out| {
            if is_exr {
                return exr::write(out, &composer, channels, progress);
            }
            let chunk = embedder.chunk(scene, Container::Bake, &scene_file::real_folder(path))?;
            png::write(out, &composer, channels, chunk, progress)
        })?;
        Ok(composer.warnings())
    }
}
