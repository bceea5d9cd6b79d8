//! What a blend does at a distance and in motion: its error under minification, and its flicker.

use super::area::{Area, MAX_SIDE};
use super::grid::Grid;
use super::survey::{SETTLED_WEIGHT, measured_draw};
use crate::figure::compose::Progress;
use crate::render::{Data, DrawRequest, Renderer};
use crate::scene::{Scene, View, Wrap};
use crate::texture::pixels::{linear_to_srgb, srgb_to_linear};
use anyhow::Result;
use glam::{Vec3, Vec4};
use serde::{Serialize, Serializer};

/// The values of λ at which the error is measured.
pub const LODS: [usize; 5] = [1, 2, 3, 4, 5];
/// The PSNR given to pictures that are the same, in dB. JSON has no infinity.
const MAX_PSNR: f64 = 100.0;
const MAX_SLIDES: u32 = 16;

/// Every value is `None` until it is measured.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Minification {
    /// In dB, at each of [`LODS`].
    #[serde(serialize_with = "by_lod")]
    pub psnr_by_lod: [Option<f64>; LODS.len()],
    /// In 255ths.
    pub flicker: Option<f64>,
    /// Why a flicker that was asked for is `None`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub no_flicker_because: Option<&'static str>,
}

fn by_lod<S: Serializer>(values: &[Option<f64>; LODS.len()], serializer: S) -> Result<S::Ok, S::Error> {
    if values.iter().all(Option::is_none) {
        return serializer.serialize_none();
    }
    serializer.collect_map(LODS.iter().zip(values))
}

/// Measures every pane that shows a blend.
pub fn measure(renderer: &Renderer, scene: &Scene, progress: Progress<'_>) -> Result<Vec<Minification>> {
    let count = scene.blend_panes().count() as f64;
    let of_pane = |(done, pane): (usize, usize)| -> Result<Minification> {
        let draw = measured_draw(scene, pane);
        let area = Area::of_mask(renderer, scene, &draw, MAX_SIDE)?.aligned_to_level(LODS.len() as u32);
        let flicker = flicker(renderer, area, &draw, &|share| progress((done as f64 + share) / count))?;
        Ok(Minification {
            psnr_by_lod: psnr_by_lod(renderer, area, &draw)?,
            flicker: flicker.ok(),
            no_flicker_because: flicker.err(),
        })
    };
    scene.blend_panes().enumerate().map(of_pane).collect()
}

fn displayed(pixel: &Vec4) -> Vec3 {
    pixel.truncate().clamp(Vec3::ZERO, Vec3::ONE)
}

/// Compares the picture at each λ with the picture at λ = 0, averaged over boxes. Colour is averaged in linear light.
fn psnr_by_lod(renderer: &Renderer, area: Area, draw: &DrawRequest) -> Result<[Option<f64>; LODS.len()]> {
    let is_color = draw.look.view == View::COLOR || draw.look.view == View::Lit;
    let decoded = |color: Vec3| if is_color { color.map(srgb_to_linear) } else { color };
    let encoded = |light: Vec3| if is_color { light.map(linear_to_srgb) } else { light };
    let mut reference =
        Grid::new(area.size, area.draw(renderer, draw, 0)?.iter().map(displayed).map(decoded).collect());
    let mut by_lod = [None; LODS.len()];
    for (psnr, lod) in by_lod.iter_mut().zip(LODS) {
        reference = reference.halved(|four| four.iter().sum::<Vec3>() / 4.0);
        let minified = area.draw(renderer, draw, lod as u32)?;
        let squared_error =
            |(pixel, light): (&Vec4, &Vec3)| f64::from(displayed(pixel).distance_squared(encoded(*light)));
        let sum: f64 = minified.iter().zip(&reference.values).map(squared_error).sum();
        *psnr = Some((-10.0 * (sum / (3 * minified.len()) as f64).log10()).min(MAX_PSNR));
    }
    Ok(by_lod)
}

/// The RMS over the transition of each pixel's deviation from its own mean, as the mips' grid slides through one texel
/// of the last level. The inner error says why there is no such value.
fn flicker(
    renderer: &Renderer,
    area: Area,
    draw: &DrawRequest,
    progress: Progress<'_>,
) -> Result<Result<f64, &'static str>> {
    progress(0.0)?;
    if draw.look.method.is_image() {
        return Ok(Err("an image cannot be blended again from moved layers"));
    }
    if !renderer.plan(draw)?.can_slide_mips() {
        return Ok(Err("the sizes of a layer's maps are not multiples of one another, so they cannot move together"));
    }
    let mut draw = draw.clone();
    draw.look.wrap = Wrap::Repeat;
    draw.look.mask_wrap = Some(Wrap::Repeat);
    let seams = area.draw(renderer, &draw.for_data(Data::Seams), 0)?;
    let transition: Vec<usize> = (0..seams.len()).filter(|at| seams[*at].z < SETTLED_WEIGHT).collect();
    if transition.is_empty() {
        return Ok(Err("there is no transition"));
    }
    let period = 1_u32 << draw.look.levels;
    let slides = period.min(MAX_SLIDES);
    // Welford's running mean and sum of squared deviations.
    let mut means = vec![Vec3::ZERO; transition.len()];
    let mut scatter = 0.0;
    for done in 0..slides {
        progress(f64::from(done) / f64::from(slides))?;
        draw.mip_slide = done * (period / slides);
        let pixels = area.draw(renderer, &draw, 0)?;
        for (mean, at) in means.iter_mut().zip(&transition) {
            let color = displayed(&pixels[*at]);
            let deviation = color - *mean;
            *mean += deviation / (done + 1) as f32;
            scatter += f64::from(deviation.dot(color - *mean));
        }
    }
    Ok(Ok(255.0 * (scatter / (3.0 * f64::from(slides) * transition.len() as f64)).sqrt()))
}
