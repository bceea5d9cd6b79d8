//! Times the shipped shaders against one another, and has them count their taps.

use super::cases::Case;
use crate::figure::compose::Progress;
use crate::render::{BoundPane, Data, DrawRequest, Gpu, PaneRequest, Precision, Rect, Renderer, Target};
use crate::scene::{Camera, Look, MaskLevels, Method, Shader, ShapeSource, Size};
use crate::shape::{Shape, Viewport};
use anyhow::Result;
use glam::DVec2;
use serde::Serialize;
use std::time::{Duration, Instant};

const WARM_UP_ROUNDS: u32 = 2;
/// After `MIN_ROUNDS`, rounds continue until the time budget is spent or `MAX_ROUNDS` is reached.
const MIN_ROUNDS: usize = 7;
const MAX_ROUNDS: usize = 101;
/// A fast adapter draws several frames for each sample, or it would be timed in a low-power state.
const MIN_SAMPLE_MS: f64 = 4.0;
/// How far the textures slide between frames, in texels.
const DRIFT: DVec2 = DVec2::new(17.3, 9.7);

#[derive(Clone, Debug, Serialize)]
pub struct Row {
    /// A built-in shader's name, or that of a method's file.
    pub name: String,
    pub levels: u32,
    /// The median time of a frame.
    pub ms: f64,
    /// Mean lookups per pixel of the shape, the mask included.
    pub taps: f64,
    pub case: &'static str,
    pub size: String,
    /// The range of the middle half of the times.
    pub spread_ms: f64,
    /// The median, over rounds, of this row's time over the same round's `linear`.
    pub vs_linear: f64,
    /// The share of the pixels that took more taps than the cheapest did.
    pub transition_share: f64,
    /// The mean taps of those pixels.
    pub taps_in_transition: Option<f64>,
}

/// How frames are timed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Clock {
    Timestamps,
    Wall,
}

impl Clock {
    pub fn best(gpu: &Gpu) -> Self {
        if gpu.device.features().contains(wgpu::Features::TIMESTAMP_QUERY) { Self::Timestamps } else { Self::Wall }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Timestamps => "GPU timestamps",
            Self::Wall => "wall clock",
        }
    }
}

/// The error of an adapter that offers timestamps and does not write them.
#[derive(Debug, thiserror::Error)]
#[error("this adapter's timestamps read 0 or do not advance")]
pub struct BlankTimestamps;

/// The shaders that a case sets against one another, `linear` first.
fn contenders(case: &Case) -> Vec<(String, DrawRequest)> {
    let variant = |method: Method, shader: Shader, levels: u32| {
        let mut draw = case.draw.clone();
        draw.look.method = method.into();
        draw.look.shader = shader;
        draw.look.levels = levels;
        draw
    };
    let look = &case.draw.look;
    let is_hex = case.draw.look.has_hex();
    let levels = look.levels;
    let is_soft = look.mask_levels == MaskLevels::Soft;
    let linear =
        if is_hex || is_soft || case.draw.shape.is_solid() { Method::LinearWide } else { Method::LinearNarrow };
    let mut all = vec![("linear", variant(linear, Shader::Listing, levels))];
    for levels in &case.levels {
        all.push(("laplacian-listing", variant(Method::Laplacian, Shader::Listing, *levels)));
        all.push(("laplacian-sparse", variant(Method::Laplacian, Shader::Sparse, *levels)));
    }
    if is_hex {
        all.push(("mikkelsen", variant(Method::Mikkelsen, Shader::Listing, levels)));
    }
    // The skipping baseline is as wide as the Laplacian blend, and so skips in the same pixels.
    all.push(("linear-sparse", variant(Method::LinearWide, Shader::Sparse, levels)));
    if is_hex {
        all.push(("mikkelsen-sparse", variant(Method::Mikkelsen, Shader::Sparse, levels)));
    }
    if is_soft {
        all.push(("height-sparse", variant(Method::Height, Shader::Sparse, levels)));
    }
    all.extend(case.levels.iter().map(|levels| ("two-band", variant(Method::TwoBand, Shader::Sparse, *levels))));
    if case.draw.shape.is_solid() {
        let mut on_plane = variant(Method::Laplacian, Shader::Sparse, levels);
        on_plane.shape = Shape::Plane;
        on_plane.look.shape = ShapeSource::PLANE;
        on_plane.look.repeats = None;
        all.push(("laplacian-on-plane", on_plane));
    }
    let own = case.own_methods.iter().map(|method| {
        let look = Look { method: method.clone(), ..look.clone() };
        (method.name(), DrawRequest { look, ..case.draw.clone() })
    });
    all.into_iter().map(|(name, draw)| (name.into(), draw)).chain(own).collect()
}

fn viewport(case: &Case, bound: &BoundPane, frame: u32) -> Viewport {
    let space = bound.plan().space;
    let shape = bound.plan().draw.shape;
    let mut viewport = match shape {
        Shape::Flat => Viewport::of_rectangle(space.corner(), case.size.as_dvec2() / space.texels, case.size),
        Shape::Plane if case.draw.shape.is_solid() => Viewport::of_camera(Camera::default(), case.size),
        _ => Viewport::of_camera(shape.camera_in_pane(case.camera, case.size), case.size),
    };
    // The camera stays still on a terrain or a mesh, as it does while a slider moves, so its visibility is not timed.
    if !shape.is_solid() {
        viewport.camera.target += DRIFT * f64::from(frame % 64) / space.texels;
    }
    viewport
}

/// Statistics of the taps that the pixels on the shape took.
pub struct TapCounts {
    pub mean: f64,
    /// The share of the pixels that took more taps than the cheapest did.
    transition_share: f64,
    /// The mean taps of those pixels.
    mean_in_transition: Option<f64>,
}

/// `counting` must be bound to draw [`Data::Cost`].
pub fn count_taps(counting: &BoundPane, viewport: &Viewport, size: Size) -> Result<TapCounts> {
    let costs = counting.read_floats(viewport, Rect::from(size))?;
    let taps = || costs.iter().filter(|cost| cost.w > 0.0).map(|cost| f64::from(cost.y));
    let count = taps().count().max(1) as f64;
    let fewest = taps().fold(f64::MAX, f64::min);
    let above = || taps().filter(|taps| *taps > fewest);
    Ok(TapCounts {
        mean: taps().sum::<f64>() / count,
        transition_share: above().count() as f64 / count,
        mean_in_transition: super::statistics::mean(above().map(|taps| taps as f32)),
    })
}

/// Draws a frame for each of `frames`, and returns the milliseconds that one took.
fn time_frames(
    gpu: &Gpu,
    clock: Clock,
    case: &Case,
    bound: &BoundPane,
    target: &Target,
    frames: std::ops::Range<u32>,
) -> Result<f64> {
    let queries = (clock == Clock::Timestamps).then(|| {
        gpu.device.create_query_set(&wgpu::QuerySetDescriptor {
            label: Some("timestamps"),
            ty: wgpu::QueryType::Timestamp,
            count: 2,
        })
    });
    let mut start = Instant::now();
    gpu.run(|encoder| {
        for frame in frames.clone() {
            let is_first = frame == frames.start;
            let is_last = frame + 1 == frames.end;
            let timestamps = match &queries {
                Some(query_set) if is_first || is_last => Some(wgpu::RenderPassTimestampWrites {
                    query_set,
                    beginning_of_pass_write_index: is_first.then_some(0),
                    end_of_pass_write_index: is_last.then_some(1),
                }),
                _ => None,
            };
            let whole = (&viewport(case, bound, frame), case.size.into());
            bound.encode(encoder, whole, (target, [0, 0]), timestamps)?;
        }
        start = Instant::now();
        Ok(())
    })?;
    let ms = match queries {
        Some(queries) => read_timestamps(gpu, &queries)?,
        None => start.elapsed().as_secs_f64() * 1e3,
    };
    Ok(ms / frames.len() as f64)
}

/// The milliseconds between two timestamps.
fn read_timestamps(gpu: &Gpu, queries: &wgpu::QuerySet) -> Result<f64> {
    let usage = wgpu::BufferUsages::QUERY_RESOLVE | wgpu::BufferUsages::COPY_SRC;
    let record = |encoder: &mut wgpu::CommandEncoder, readable: &wgpu::Buffer| -> Result<()> {
        let resolved = gpu.buffer("timestamps", 16, usage);
        encoder.resolve_query_set(queries, 0..2, &resolved, 0);
        encoder.copy_buffer_to_buffer(&resolved, 0, readable, 0, 16);
        Ok(())
    };
    let ticks = ticks_between(gpu.read_back(16, record, bytemuck::pod_read_unaligned)?)?;
    Ok(ticks as f64 * f64::from(gpu.queue.get_timestamp_period()) / 1e6)
}

pub(super) fn ticks_between([begin, end]: [u64; 2]) -> Result<u64> {
    anyhow::ensure!(0 < begin && begin < end, BlankTimestamps);
    Ok(end - begin)
}

pub(super) fn quantile(mut values: Vec<f64>, share: f64) -> f64 {
    values.sort_by(f64::total_cmp);
    values[((values.len() - 1) as f64 * share).round() as usize]
}

/// Runs a case for about `budget`. Its shaders are interleaved, so that a drift in speed affects all alike.
pub fn run(
    renderer: &Renderer,
    case: &Case,
    clock: Clock,
    budget: Duration,
    progress: Progress<'_>,
) -> Result<Vec<Row>> {
    let gpu = &renderer.gpu;
    let limit = gpu.capabilities.max_side.min(8192);
    anyhow::ensure!(
        case.size.longest() <= limit,
        "size: {} is past the limit of {limit} a side for a benchmark",
        case.size
    );
    let contenders = contenders(case);
    let target = Target::new(gpu, case.size, Precision::Bytes)?;
    let requests: Vec<PaneRequest> = contenders.iter().map(|(_, draw)| draw.clone().into()).collect();
    let bound = renderer.bind_all(&requests, Precision::Bytes)?;
    let mut fastest = f64::MAX;
    for round in 0..WARM_UP_ROUNDS {
        for one in &bound {
            fastest = fastest.min(time_frames(gpu, clock, case, one, &target, round..round + 1)?);
        }
    }
    let batch = (MIN_SAMPLE_MS / fastest).ceil().clamp(1.0, 200.0) as u32;
    let mut times = vec![Vec::<f64>::new(); bound.len()];
    let start = Instant::now();
    for round in 0..MAX_ROUNDS {
        if round >= MIN_ROUNDS && start.elapsed() > budget {
            break;
        }
        for order in 0..bound.len() {
            let contender = (order + round) % bound.len();
            let first = round as u32 * batch;
            times[contender].push(time_frames(gpu, clock, case, &bound[contender], &target, first..first + batch)?);
        }
        progress(0.9 * (start.elapsed().as_secs_f64() / budget.as_secs_f64()).min(1.0))?;
    }
    let row = |((name, draw), own): (&(String, DrawRequest), &Vec<f64>)| -> Result<Row> {
        let counting = renderer.bind(&draw.for_data(Data::Cost).into(), Precision::Floats)?;
        let taps = count_taps(&counting, &viewport(case, &counting, 0), case.size)?;
        Ok(Row {
            name: name.clone(),
            levels: draw.look.levels,
            ms: quantile(own.clone(), 0.5),
            taps: taps.mean,
            case: case.name,
            size: case.size.to_string(),
            spread_ms: quantile(own.clone(), 0.75) - quantile(own.clone(), 0.25),
            vs_linear: quantile(own.iter().zip(&times[0]).map(|(own, linear)| own / linear).collect(), 0.5),
            transition_share: taps.transition_share,
            taps_in_transition: taps.mean_in_transition,
        })
    };
    contenders.iter().zip(&times).map(row).collect()
}
