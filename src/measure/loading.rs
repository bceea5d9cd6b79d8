//! Times the steps between a file and the GPU, and what an edit makes the renderer do again.

use super::bench::quantile;
use crate::render::{DrawRequest, Gpu, Precision, Purpose, Renderer};
use crate::scene::{BuiltinLayer, Filter, Layers, Look, MaskLevels, Scene, Stroke, TextureKind};
use crate::texture::Library;
use anyhow::Result;
use serde::Serialize;
use std::sync::Arc;
use std::time::Instant;

const ROUNDS: usize = 9;

/// Median milliseconds, none of which include compiling a shader.
#[derive(Serialize)]
pub struct LoadingTimes {
    /// The first layer's colour file to pixels.
    decode: f64,
    /// The same file to a mip chain on the GPU.
    load: f64,
    change_filter: f64,
    change_threshold: f64,
    /// One more segment of a stroke.
    extend_stroke: f64,
    /// The same pixels to a PNG, with a bake's settings.
    encode: f64,
}

fn timed<T>(work: impl FnOnce() -> Result<T>) -> Result<f64> {
    let start = Instant::now();
    let _kept_until_timed = work()?;
    Ok(start.elapsed().as_secs_f64() * 1e3)
}

pub fn time(gpu: &Gpu, scene: &Scene) -> Result<LoadingTimes> {
    let look = scene.main_look();
    let mut alone = Scene { look: look.clone(), ..Scene::default() };
    for _ in 1..look.layers.len() {
        alone.remove_layer(1);
    }
    let alone = alone.look;
    let falloff = f64::from(look.mask_levels == MaskLevels::Soft);
    let stroke =
        |points: &[[f64; 2]]| vec![Arc::new(Stroke { points: points.into(), falloff, ..Stroke::hard(1, 0.01) })];
    let round = |_| -> Result<LoadingTimes> {
        let library = Library::default();
        let decode = timed(|| library.image(&library.material(&look, 0, None)?, TextureKind::Color))?;
        let pixels = Arc::clone(&library.image(&library.material(&look, 0, None)?, TextureKind::Color)?.pixels);
        let rgb: Vec<u8> = (0..pixels.size.area())
            .flat_map(|at| {
                let width = pixels.size.width as usize;
                (pixels.texel(at % width, at / width).truncate() * 255.0).to_array().map(|value| value.round() as u8)
            })
            .collect();
        let encode = timed(|| {
            let mut encoder = crate::figure::png::encoder(Vec::new(), pixels.size);
            encoder.set_color(png::ColorType::Rgb);
            Ok(encoder.write_header()?.write_image_data(&rgb)?)
        })?;
        drop((library, pixels, rgb));
        let renderer = Renderer::new(gpu.clone(), Arc::default())?;
        let time_load = |look: &Look, strokes: &[Arc<Stroke>]| {
            timed(|| {
                renderer
                    .bind(&DrawRequest::flat(look.clone(), &strokes.into(), Purpose::Bake).into(), Precision::Bytes)?;
                gpu.run(|_| Ok(()))
            })
        };
        time_load(&Look { layers: Layers::builtin(&[BuiltinLayer::NoiseLow]), ..alone.clone() }, &[])?;
        let load = time_load(&alone, &[])?;
        let change_filter = time_load(&Look { filter: Filter::Gaussian, ..alone.clone() }, &[])?;
        time_load(&look, &stroke(&[[0.5, 0.5]]))?;
        let extend_stroke = time_load(&look, &stroke(&[[0.5, 0.5], [0.51, 0.51]]))?;
        let change_threshold = time_load(&Look { threshold: Some(0.4), ..look.clone() }, &[])?;
        Ok(LoadingTimes { decode, load, change_filter, change_threshold, extend_stroke, encode })
    };
    let rounds: Vec<LoadingTimes> = (0..ROUNDS).map(round).collect::<Result<_>>()?;
    let median = |step: fn(&LoadingTimes) -> f64| quantile(rounds.iter().map(step).collect(), 0.5);
    Ok(LoadingTimes {
        decode: median(|round| round.decode),
        load: median(|round| round.load),
        change_filter: median(|round| round.change_filter),
        change_threshold: median(|round| round.change_threshold),
        extend_stroke: median(|round| round.extend_stroke),
        encode: median(|round| round.encode),
    })
}
