//! The measures of one survey.

use super::bands::BAND_COUNT;
use super::overlap::{self, OVERLAP_SCALES, Source};
use super::survey::{Owner, Picture, Survey};
use crate::scene::MAX_LAYERS;

/// Points as `[x, y]`.
pub type Curve = Vec<[f64; 2]>;

/// Pixels of like weight are grouped this finely, so that a ramp of the mean is not variance.
const WEIGHT_GROUPS: usize = 32;
const HISTOGRAM_BINS: usize = 64;
/// Fewer pixels than this give no point on a curve.
const LEAST_PIXELS: f64 = 64.0;
/// Less variance than this is a flat colour, of which no share can be given.
const LEAST_VARIANCE: f64 = 1e-8;

pub fn mean(values: impl Iterator<Item = f32>) -> Option<f64> {
    let (count, sum) = values.fold((0.0, 0.0), |(count, sum), value| (count + 1.0, sum + f64::from(value)));
    (count > 0.0).then_some(sum / count)
}

/// Sums over a group of pixels, of the result and of the unblended layer.
#[derive(Clone, Copy, Default)]
struct Moments {
    count: f64,
    sums: [f64; 2],
    squares: [f64; 2],
}

impl Moments {
    fn add(&mut self, values: [f32; 2]) {
        self.count += 1.0;
        for (side, value) in values.map(f64::from).into_iter().enumerate() {
            self.sums[side] += value;
            self.squares[side] += value * value;
        }
    }
}

/// The result's variance over the unblended layers', each about its own group's mean.
fn pooled_ratio(groups: &[Moments]) -> Option<f64> {
    let scatter = |side: usize| -> f64 {
        groups
            .iter()
            .filter(|group| group.count > 0.0)
            .map(|group| group.squares[side] - group.sums[side].powi(2) / group.count)
            .sum()
    };
    let count: f64 = groups.iter().map(|group| group.count).sum();
    (count >= LEAST_PIXELS && scatter(1) > LEAST_VARIANCE * count).then(|| scatter(0).max(0.0) / scatter(1))
}

/// The ratio over the transition, for the values that `pair` gives at a pixel.
fn kept_in_transition(survey: &Survey, pair: impl Fn(usize) -> [f32; 2]) -> Option<f64> {
    let mut groups = [[Moments::default(); WEIGHT_GROUPS]; MAX_LAYERS];
    for at in survey.in_transition() {
        let group = (survey.seams.weights[at] * WEIGHT_GROUPS as f32) as usize;
        groups[survey.seams.owners[at].layer][group].add(pair(at));
    }
    pooled_ratio(groups.as_flattened())
}

pub fn variance_kept(survey: &Survey) -> Option<f64> {
    kept_in_transition(survey, |at| [survey.result.values[at], survey.owner(at).values[at]])
}

pub fn band_variance(survey: &Survey) -> Curve {
    let kept = |band: usize| {
        kept_in_transition(survey, |at| [survey.result.bands()[band][at], survey.owner(at).bands()[band][at]])
    };
    (0..BAND_COUNT).filter_map(|band| Some([band.into(), kept(band as usize)?])).collect()
}

/// Both sides of a seam are pooled, so that layers of unequal contrast still give 1 for a hard cut.
pub fn contrast(survey: &Survey) -> Curve {
    let mut rings = vec![[Moments::default(); MAX_LAYERS]; survey.reach];
    for at in survey.inside() {
        if let Some(ring) = rings.get_mut(survey.seams.distances[at] as usize) {
            ring[survey.seams.owners[at].layer].add([survey.result.values[at], survey.owner(at).values[at]]);
        }
    }
    rings
        .iter()
        .zip(0..)
        .filter_map(|(ring, distance)| Some([f64::from(distance) + 0.5, pooled_ratio(ring)?]))
        .collect()
}

/// The RMS difference between the boxes of this side that meet at a seam, over that of each side's own layer beside it.
pub fn seam_strength(survey: &Survey, owners: &[Owner], side: usize) -> Option<f64> {
    let (width, mut across, mut own) = (survey.size.width as usize, Vec::new(), Vec::new());
    for at in survey.inside() {
        for (axis, step) in [1, width].into_iter().enumerate().filter(|(_, step)| owners[at] != owners[at + step]) {
            // Four boxes stand in a row across the seam, which runs between the middle two.
            let boxed = |picture: &Picture, place: usize| {
                let mut corner = [at % width - side / 2, at / width - side / 2];
                corner[axis] = corner[axis] + side / 2 + 1 + place * side - 2 * side;
                picture.sum(corner, corner.map(|first| first + side)) / (side * side) as f64
            };
            let squared_step =
                |picture: &Picture, place: usize| (boxed(picture, place) - boxed(picture, place + 1)).powi(2) as f32;
            across.push(squared_step(&survey.result, 1));
            for (near, far, place) in [(at, at - side * step, 0), (at + step, at + (side + 1) * step, 2)] {
                // A layer is cut only between hex cells.
                if owners[near].cell == owners[far].cell && (side > 1 || owners[near] == owners[far]) {
                    own.push(squared_step(&survey.layers[owners[near].layer].picture, place));
                }
            }
        }
    }
    let own = mean(own.into_iter()).filter(|own| *own > LEAST_VARIANCE)?;
    Some((mean(across.into_iter())? / own).sqrt())
}

/// The summed overlap over the seam's length: the width in texels over which two sources' detail shows at once.
pub fn overlap_by_scale(survey: &Survey) -> [Option<f64>; OVERLAP_SCALES.len()] {
    let (owners, width) = (&survey.seams.owners, survey.size.width as usize);
    // As in marching squares, the seam runs between the middles of the edges of each 2×2 pixels that it crosses.
    let length_at = |at: usize| -> f64 {
        let crossed =
            |edges: [[usize; 2]; 2]| edges.iter().filter(|[a, b]| owners[at + a] != owners[at + b]).count() as f64;
        crossed([[0, 1], [width, width + 1]]).hypot(crossed([[0, width], [1, width + 1]])) / 2.0
    };
    let length: f64 = survey.inside().map(length_at).sum();
    let unblended = |source: Source| &survey.layers[usize::from(source.layer)].by_class[usize::from(source.class)];
    let sums = overlap::sums(&survey.colors, &survey.seams.pairs, unblended, survey.inner_ranges());
    sums.map(|sum| (length > 0.0).then(|| sum / length))
}

/// The densities of values inside and outside the transition. Outside, the layers are weighted to
/// the shares that they have inside; one with too few pixels there is taken unblended.
pub fn histograms(survey: &Survey) -> [Curve; 2] {
    let bin = |value: f32| ((value * HISTOGRAM_BINS as f32) as usize).min(HISTOGRAM_BINS - 1);
    let [mut inside, mut outside, mut unblended] = [[[0.0_f64; HISTOGRAM_BINS]; MAX_LAYERS]; 3];
    for at in survey.inside() {
        let layer = survey.seams.owners[at].layer;
        let side = if survey.is_in_transition(at) { &mut inside } else { &mut outside };
        side[layer][bin(survey.result.values[at])] += 1.0;
        unblended[layer][bin(survey.owner(at).values[at])] += 1.0;
    }
    let total = |counts: &[f64]| counts.iter().sum::<f64>();
    for (outside, unblended) in outside.iter_mut().zip(unblended) {
        if total(outside) < 0.02 * total(&unblended) {
            *outside = unblended;
        }
    }
    let shares = inside.map(|counts| total(&counts) / total(inside.as_flattened()));
    [inside, outside].map(|layers| {
        let share_in = |bin: usize| -> f64 {
            layers.iter().zip(shares).map(|(counts, share)| share * counts[bin] / total(counts).max(1.0)).sum()
        };
        let points = (0..HISTOGRAM_BINS)
            .map(|bin| [(bin as f64 + 0.5) / HISTOGRAM_BINS as f64, share_in(bin) * HISTOGRAM_BINS as f64]);
        points.filter(|[_, density]| density.is_finite()).collect()
    })
}
