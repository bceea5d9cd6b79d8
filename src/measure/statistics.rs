//! The measures of one survey.

use super::bands::BAND_COUNT;
use super::survey::Survey;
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

/// The RMS step between neighbours across a seam, over that of each side's own layer beside it.
pub fn seam_strength(survey: &Survey) -> Option<f64> {
    let (owners, mut across, mut own) = (&survey.seams.owners, Vec::new(), Vec::new());
    for at in survey.inside() {
        for step in [1, survey.size.width as usize] {
            if owners[at] == owners[at + step] {
                continue;
            }
            across.push((survey.result.values[at] - survey.result.values[at + step]).powi(2));
            for (near, far) in [(at, at - step), (at + step, at + 2 * step)] {
                if owners[near] == owners[far] {
                    own.push((survey.owner(near).values[near] - survey.owner(near).values[far]).powi(2));
                }
            }
        }
    }
    let own = mean(own.into_iter()).filter(|own| *own > LEAST_VARIANCE)?;
    Some((mean(across.into_iter())? / own).sqrt())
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
