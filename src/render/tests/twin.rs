//! The blend on the CPU, written plainly from the formulas: every source at every step.

use super::twin_histogram::Ranks;
use super::twin_surface::{Pixel, Projection, Surface};
use crate::render::Purpose;
use crate::render::plan::Plan;
use crate::scene::{
    ColorSpace, Filter, Look, Map, MaskLevels, Method, Scene, Size, Source, TextureKind, View, WeightLevel, Wrap,
};
use crate::testing::{renderer, view_of};
use crate::texture::Asset;
use crate::texture::mips::for_each_level;
use crate::texture::noise::hash;
use crate::texture::pixels::{Pixels, Transfer, linear_to_srgb, luma, srgb_to_linear, wrapped};
use glam::{DAffine2, DMat2, DVec2, Mat2, Vec3, Vec4};

struct Chain {
    levels: Vec<(Size, Vec<Vec4>)>,
    wrap: Wrap,
}

impl Chain {
    fn new(pixels: &Pixels, transfer: Transfer, filtering: (Filter, Wrap), each: impl Fn(Vec4) -> Vec4 + Sync) -> Self {
        let read = |y: usize, out: &mut [Vec4]| {
            pixels.read_row(y, transfer, out);
            out.iter_mut().for_each(|texel| *texel = each(*texel));
        };
        let mut first = vec![Vec4::ZERO; pixels.size.area()];
        first.chunks_mut(pixels.size.width as usize).enumerate().for_each(|(y, row)| read(y, row));
        let mut levels = vec![(pixels.size, first)];
        let (filter, wrap) = filtering;
        for_each_level(pixels.size, &read, filter, wrap, |_, size, texels| {
            levels.push((size, texels.iter().map(|texel| texel.clamp(Vec4::ZERO, Vec4::ONE)).collect()))
        });
        Self { levels, wrap }
    }

    fn bilinear(&self, uv: DVec2, level: usize) -> Vec4 {
        let (size, texels) = &self.levels[level.min(self.levels.len() - 1)];
        let at = uv * size.as_dvec2() - 0.5;
        let (whole, part) = (at.floor().as_i64vec2(), (at - at.floor()).as_vec2());
        let texel = |x: i64, y: i64| {
            texels[wrapped(whole.y + y, size.height, self.wrap) * size.width as usize
                + wrapped(whole.x + x, size.width, self.wrap)]
        };
        texel(0, 0).lerp(texel(1, 0), part.x).lerp(texel(0, 1).lerp(texel(1, 1), part.x), part.y)
    }

    /// `uv_from_point` is from the plane; `shift` is this texture's level shift.
    fn look_up(&self, pixel: &Pixel, uv_from_point: DAffine2, shift: f64, level: f64) -> Vec4 {
        let (short, own) = (level.exp2(), (level + shift).max(0.0));
        let long = pixel.long_axis.length().max(short);
        let probes = (long / short - 0.01).ceil().clamp(1.0, 16.0);
        let stride = pixel.long_axis.normalize_or_zero() * (long - short) / (probes - 1.0).max(1.0) / pixel.texels;
        let probe = |index: u32| {
            let uv = uv_from_point.transform_point2(pixel.plane + stride * (f64::from(index) - (probes - 1.0) / 2.0));
            self.bilinear(uv, own as usize).lerp(self.bilinear(uv, own as usize + 1), own.fract() as f32)
        };
        (0..probes as u32).map(probe).sum::<Vec4>() / probes as f32
    }

    fn mean(&self, level: usize, each: impl Fn(Vec4) -> Vec4) -> Vec4 {
        let (_, texels) = &self.levels[level.min(self.levels.len() - 1)];
        (texels.iter().map(|texel| each(*texel).as_dvec4()).sum::<glam::DVec4>() / texels.len() as f64).as_vec4()
    }

    fn shift(&self, uv_from_point: DAffine2, texels: f64) -> f64 {
        let size = self.levels[0].0.as_dvec2();
        ((uv_from_point.matrix2.row(0).length() * size.x).max(uv_from_point.matrix2.row(1).length() * size.y) / texels)
            .log2()
    }
}

struct Cell {
    /// The pixel as the cell's projection sees it.
    pixel: Pixel,
    barycentric: f64,
    centre: DVec2,
    angle: f64,
    offset: DVec2,
}

fn hex_cells(plan: &Plan, pixel: Pixel, layer: usize) -> Vec<Cell> {
    let (look, space) = (&plan.draw.look, plan.space);
    if !look.is_hex(layer) {
        return vec![Cell { pixel, barycentric: 1.0, centre: DVec2::ZERO, angle: 0.0, offset: DVec2::ZERO }];
    }
    let axes = DMat2::from_cols(DVec2::X, DVec2::from_angle(60_f64.to_radians())) * look.hex_size / space.texels;
    let lattice = axes.inverse() * (pixel.plane - space.corner());
    let (base, f) = (lattice.floor(), lattice - lattice.floor());
    let corners = match f.x + f.y > 1.0 {
        false => [(DVec2::ZERO, 1.0 - f.x - f.y), (DVec2::X, f.x), (DVec2::Y, f.y)],
        true => [(DVec2::ONE, f.x + f.y - 1.0), (DVec2::X, 1.0 - f.y), (DVec2::Y, 1.0 - f.x)],
    };
    let cell = |(corner, barycentric): (DVec2, f64)| {
        let id = (base + corner).as_ivec2().as_uvec2();
        let bits = hash(id.x.wrapping_add(hash(id.y.wrapping_add(hash(look.hex_seed + 1)))));
        let offset = DVec2::new((bits & 0x7ff).into(), (bits >> 11 & 0x7ff).into()) / 2048.0 - 0.5;
        let angle = std::f64::consts::TAU * look.hex_rotation * (f64::from(bits >> 22) / 1024.0 - 0.5);
        Cell { pixel, barycentric, centre: space.corner() + axes * (base + corner), angle, offset }
    };
    corners.map(cell).into()
}

fn normalised(weights: Vec<f64>) -> Vec<f64> {
    let total: f64 = weights.iter().sum();
    weights.iter().map(|weight| weight / total).collect()
}

/// A value's lead over the largest other.
fn lead(values: &[f64], j: usize) -> f64 {
    values[j] - (0..values.len()).filter(|k| *k != j).map(|k| values[k]).fold(f64::MIN, f64::max)
}

fn ramped(values: &[f64], width: f64) -> Vec<f64> {
    normalised((0..values.len()).map(|j| (lead(values, j) / width + 0.5).clamp(0.0, 1.0)).collect())
}

/// A value's least relative lead over any other, in the softness of the crisper of the two.
fn soft_lead(raised: &[f64], softnesses: &[f64], j: usize) -> f64 {
    let over = |k: usize| (raised[j] - raised[k]) / (raised[j] + raised[k]) / softnesses[j].min(softnesses[k]);
    if raised[j] > 0.0 { (0..raised.len()).filter(|k| *k != j).map(over).fold(f64::MAX, f64::min) } else { -40.0 }
}

/// Weights from those leads, by a ramp that halves with each level below the last.
fn soft_weights(raised: &[f64], softnesses: &[f64], level: f64, levels: u32) -> Vec<f64> {
    let width = 2.0 * (level.min(levels.into()) - f64::from(levels)).exp2();
    normalised((0..raised.len()).map(|j| (soft_lead(raised, softnesses, j) / width + 0.5).clamp(0.0, 1.0)).collect())
}

const TRIPLANAR_SOFTNESSES: [f64; 3] = [0.3; 3];

fn raised_projections(surface: &Surface) -> Vec<f64> {
    surface.projections.iter().map(|one| one.alpha * (0.3 * one.noise).exp2()).collect()
}

/// A ramp through the threshold, neither half of which reaches past 0 or 1.
fn field_weight(field: f64, threshold: f64, width: f64) -> f64 {
    let room = if field > threshold { 1.0 - threshold } else { threshold };
    ((field - threshold) / width.min(2.0 * room) + 0.5).clamp(0.0, 1.0)
}

fn working(look: &Look, color: Vec4) -> Vec4 {
    if look.color_space == ColorSpace::Perceptual { color.map(f32::sqrt).with_w(color.w) } else { color }
}

fn height_of(plan: &Plan, layer: usize, color: Vec4, surface: Vec4) -> f64 {
    plan.layers[layer].material.map(Map::Height).map_or(luma(working(&plan.draw.look, color)), |_| surface.z).into()
}

/// A stored normal, as a vector in the frame that `frame` leads to.
fn turned(frame: Mat2, stored: Vec4) -> Vec4 {
    let normal = stored.truncate() * 2.0 - 1.0;
    (frame * normal.truncate()).extend(normal.z).extend(0.0)
}

/// Colour, normal (y up) and surface.
type Maps = [Vec4; 3];

fn add(sum: &mut Maps, maps: Maps, weight: f64) {
    sum.iter_mut().zip(maps).for_each(|(sum, map)| *sum += map * weight as f32);
}

struct Twin {
    plan: Plan,
    layers: Vec<[Chain; 3]>,
    /// Each layer's mean, with colour in the space of the blend.
    means: Vec<Maps>,
    /// The mean and the deviation of each layer's height.
    reliefs: Vec<(f64, f64)>,
    /// The variance that each mip of that height has lost.
    variances: Vec<Chain>,
    /// For the histogram method, each texture's ranks, its Gaussianised mips, and the variance that each has lost.
    gaussianised: Vec<[(Ranks, Chain, Vec<Vec4>); 3]>,
    mask: Option<Chain>,
}

impl Twin {
    fn look(&self) -> &Look {
        &self.plan.draw.look
    }

    fn layer_weights(&self, pixel: &Pixel, level: f64) -> Vec<f64> {
        let look = self.look();
        let count = self.layers.len();
        let ramp = look.ramp.unwrap_or(1.0) * level.exp2();
        let values = self.mask_values(pixel, if look.mask_levels == MaskLevels::Mips { level } else { pixel.lod });
        match look.mask_levels {
            _ if count == 1 => values,
            MaskLevels::Soft if look.roughens_weights() => {
                soft_weights(&self.roughened(pixel, &values), &look.softnesses(), level, look.levels)
            }
            MaskLevels::Soft | MaskLevels::Mips => values,
            MaskLevels::Dynamic if count == 2 => {
                let second = field_weight(values[1], look.threshold_now(), ramp);
                vec![1.0 - second, second]
            }
            MaskLevels::Dynamic => normalised(
                (0..count).map(|j| field_weight(values[j], values[j] - lead(&values, j) / 2.0, ramp)).collect(),
            ),
        }
    }

    /// The painted weights, each raised by its layer's relief.
    fn roughened(&self, pixel: &Pixel, alphas: &[f64]) -> Vec<f64> {
        let look = self.look();
        let raised = |layer: usize| {
            let cells = hex_cells(&self.plan, *pixel, layer);
            let of_cells = self.cell_weights(&cells, f64::from(look.levels).max(pixel.lod));
            let height = |cell: &Cell| {
                let [color, _, surface] = self.stored(self.layers[layer].each_ref(), (layer, cell), 1.0);
                height_of(&self.plan, layer, color, surface)
            };
            let (mean, deviation) = self.reliefs[layer];
            let height: f64 = cells.iter().map(height).zip(&of_cells).map(|(height, weight)| height * weight).sum();
            let z = if deviation > 1e-5 { ((height - mean) / deviation).clamp(-3.0, 3.0) } else { 0.0 };
            alphas[layer] * (look.reliefs()[layer] * z).exp2()
        };
        (0..alphas.len()).map(raised).collect()
    }

    /// The mask at a level. Between two layers it gives both their values.
    fn mask_values(&self, pixel: &Pixel, level: f64) -> Vec<f64> {
        let (Some(chain), Some(mask)) = (&self.mask, &self.plan.mask) else { return vec![1.0] };
        let values = chain.look_up(pixel, mask.uv_from_point, chain.shift(mask.uv_from_point, pixel.texels), level);
        let values = values.as_dvec4().to_array();
        if self.layers.len() == 2 { vec![1.0 - values[0], values[0]] } else { values[..self.layers.len()].into() }
    }

    /// For each source, the level of the two-band blend's second lookup.
    fn two_band_levels(&self, surface: &Surface, all: &[(usize, &Cell)]) -> Vec<f64> {
        let look = self.look();
        let levels = f64::from(look.levels);
        let mask = Some(look.mask_levels).filter(|_| self.layers.len() > 1);
        if mask == Some(MaskLevels::Mips) {
            let steps = look.steps();
            let weights: Vec<Vec<f64>> = steps.iter().map(|step| self.weights(surface, *step, false)).collect();
            let centroid = |at: usize| {
                let changes = (1..steps.len()).map(|i| (weights[i][at] - weights[i - 1][at]).abs());
                let moment: f64 = changes
                    .clone()
                    .zip(&steps[1..])
                    .map(|(change, step)| change * all[at].1.pixel.lod.max((*step).into()))
                    .sum();
                moment / changes.sum::<f64>().max(1e-20)
            };
            return (0..all.len()).map(centroid).collect();
        }
        let raised = raised_projections(surface);
        let level = |(at, (layer, cell)): (usize, &(usize, &Cell))| {
            let values = self.mask_values(&cell.pixel, cell.pixel.lod);
            let neighbours = hex_cells(&self.plan, cell.pixel, *layer);
            // Each ramp's t at mask level 0, and the step at which that ramp stops widening.
            let mut ramps: Vec<(f64, f64)> = Vec::new();
            if mask == Some(MaskLevels::Dynamic) {
                let held_back = |j: usize| values[j] + f64::from(j > 0) * (0.5 - look.threshold_now());
                let mut lead = lead(&(0..values.len()).map(held_back).collect::<Vec<f64>>(), *layer);
                if values.len() == 2 {
                    lead = [-2.0, 2.0][*layer] * (values[1] - look.threshold_now());
                }
                ramps.push((lead / look.ramp.unwrap_or(1.0), levels));
            }
            if mask == Some(MaskLevels::Soft) {
                let lead = soft_lead(&self.roughened(&cell.pixel, &values), &look.softnesses(), *layer);
                ramps.push((lead * levels.exp2(), levels - look.mask_bias));
            }
            if neighbours.len() > 1 {
                let barycentrics: Vec<f64> = neighbours.iter().map(|cell| cell.barycentric).collect();
                let widest = levels.min((look.hex_size / 4.0).log2() - look.mask_bias);
                let corner = neighbours.iter().position(|other| other.centre == cell.centre).unwrap();
                ramps.push((lead(&barycentrics, corner) * look.hex_size / 2.0, widest));
            }
            if raised.len() > 1 {
                let lead = soft_lead(&raised, &TRIPLANAR_SOFTNESSES, at * 3 / all.len());
                ramps.push((lead * levels.exp2(), levels - look.mask_bias));
            }
            let last = ramps.iter().map(|ramp| ramp.1).fold(0.0, f64::max);
            let t = ramps.iter().map(|ramp| ramp.0).fold(1e9, f64::min) / (last + look.mask_bias).exp2();
            let reach = t.abs().max(((cell.pixel.lod - look.mask_bias).max(0.0) - last).exp2());
            last + (3.0 * reach / (1.0 + reach)).min(1.0).log2()
        };
        all.iter().enumerate().map(level).collect()
    }

    /// The weights of the projections at a step. They are taken at one λ.
    fn shares(&self, surface: &Surface, step: u32, lod: f64) -> Vec<f64> {
        let raised = raised_projections(surface);
        let level = (f64::from(step) + self.look().mask_bias).max(lod);
        if raised.len() > 1 {
            soft_weights(&raised, &TRIPLANAR_SOFTNESSES, level, self.look().levels)
        } else {
            vec![1.0]
        }
    }

    fn cell_weights(&self, cells: &[Cell], level: f64) -> Vec<f64> {
        let (barycentrics, half): (Vec<f64>, f64) =
            (cells.iter().map(|cell| cell.barycentric).collect(), self.look().hex_size / 2.0);
        if cells.len() > 1 { ramped(&barycentrics, (2.0 * level.exp2()).min(half) / half) } else { barycentrics }
    }

    /// A weight for each layer in each cell of each projection.
    fn weights(&self, surface: &Surface, step: u32, is_wide: bool) -> Vec<f64> {
        let mut lod = surface.lod;
        if self.look().method.traits().weights == WeightLevel::Every {
            let last = self.shares(surface, self.look().levels, lod);
            let shown = surface.projections.iter().zip(last).filter(|(_, share)| *share > 0.0);
            lod = shown.map(|(projection, _)| projection.pixel.lod).fold(f64::MAX, f64::min);
        }
        let weigh = |(projection, share): (&Projection, f64)| {
            let share = if is_wide { projection.alpha } else { share };
            self.weights_within(&projection.pixel, step, is_wide).into_iter().map(move |weight| weight * share)
        };
        surface.projections.iter().zip(self.shares(surface, step, lod)).flat_map(weigh).collect()
    }

    fn weights_within(&self, pixel: &Pixel, step: u32, barycentric: bool) -> Vec<f64> {
        let level = (f64::from(step) + self.look().mask_bias).max(pixel.lod);
        let mut weights = Vec::new();
        for (layer, weight) in self.layer_weights(pixel, level).into_iter().enumerate() {
            let cells = &hex_cells(&self.plan, *pixel, layer);
            let of_cells: Vec<f64> = if barycentric {
                cells.iter().map(|cell| cell.barycentric).collect()
            } else {
                self.cell_weights(cells, level)
            };
            weights.extend(of_cells.into_iter().map(|cell| weight * cell));
        }
        weights
    }

    fn stored(&self, chains: [&Chain; 3], (layer, cell): (usize, &Cell), level: f64) -> Maps {
        let pixel = &cell.pixel;
        let own = self.plan.space.layer_uv(self.look(), layer);
        let uv_from_point = DAffine2::from_translation(cell.offset)
            * own
            * DAffine2::from_angle(-cell.angle)
            * DAffine2::from_translation(-cell.centre);
        chains.map(|chain| chain.look_up(pixel, uv_from_point, chain.shift(own, pixel.texels), level.max(pixel.lod)))
    }

    /// From a texture's normals to the plane's. Clockwise on the plane is a negative angle when y is up.
    fn frame(&self, (layer, cell): (usize, &Cell)) -> Mat2 {
        let directx = match self.look().layers[layer].normals {
            crate::scene::Normals::Auto => {
                self.plan.layers[layer].material.map(Map::Normal).is_some_and(|map| map.inverted)
            }
            chosen => chosen == crate::scene::Normals::DirectX,
        };
        let green = if directx { -1.0 } else { 1.0 };
        let angle = cell.angle + self.look().layers[layer].rotation.to_radians();
        Mat2::from_angle(-angle as f32) * Mat2::from_diagonal([1.0, green].into())
    }

    fn decoded(&self, [color, normal, surface]: Maps, source: (usize, &Cell)) -> Maps {
        [working(self.look(), color), turned(self.frame(source), normal), surface]
    }

    /// The sources' weighted mean, plus their deviations from their own means at restored contrast.
    fn variance_blend(values: &[Maps], means: &[Maps], alphas: &[f64]) -> Maps {
        let (mut sum, gain) = ([Vec4::ZERO; 3], alphas.iter().map(|alpha| alpha * alpha).sum::<f64>().sqrt().recip());
        for ((value, mean), alpha) in values.iter().zip(means).zip(alphas) {
            add(&mut sum, *value, alpha * gain);
            add(&mut sum, *mean, alpha * (1.0 - gain));
        }
        sum
    }

    fn histogram_blend(&self, sources: &[(usize, &Cell)], alphas: &[f64]) -> Maps {
        let gaussian = |source: &(usize, &Cell)| {
            let chains = self.gaussianised[source.0].each_ref().map(|(_, chain, _)| chain);
            let [color, normal, surface] = self.stored(chains, *source, 0.0);
            [color, turned(self.frame(*source), normal), surface]
        };
        let middles = vec![[Vec4::splat(0.5), Vec4::ZERO, Vec4::splat(0.5)]; sources.len()];
        let [color, normal, surface] =
            Self::variance_blend(&sources.iter().map(gaussian).collect::<Vec<Maps>>(), &middles, alphas);
        let mut sum = [Vec4::ZERO; 3];
        for (source, alpha) in sources.iter().zip(alphas) {
            let pixel = source.1.pixel;
            let own = [color, turned(self.frame(*source).inverse(), normal * 0.5 + 0.5) * 0.5 + 0.5, surface];
            let stored = std::array::from_fn(|map| {
                let (ranks, chain, lost) = &self.gaussianised[source.0][map];
                let uv_from_point = self.plan.space.layer_uv(self.look(), source.0);
                let level = (pixel.lod + chain.shift(uv_from_point, pixel.texels)).max(0.0);
                let at = |level: usize| ranks.value(own[map], lost[level.min(lost.len() - 1)]);
                at(level as usize).lerp(at(level as usize + 1), level.fract() as f32)
            });
            add(&mut sum, self.decoded(stored, *source), *alpha);
        }
        sum
    }

    fn blend(&self, surface: &Surface) -> Maps {
        let look = self.look();
        let mut cells: Vec<(usize, Cell)> = Vec::new();
        for projection in &surface.projections {
            for layer in 0..self.layers.len() {
                cells.extend(hex_cells(&self.plan, projection.pixel, layer).into_iter().map(|cell| (layer, cell)));
            }
        }
        let all: Vec<(usize, &Cell)> = cells.iter().map(|(layer, cell)| (*layer, cell)).collect();
        let sources = |step: u32| -> Vec<Maps> {
            let stored = |source: (usize, &Cell)| self.stored(self.layers[source.0].each_ref(), source, step.into());
            all.iter().map(|source| self.decoded(stored(*source), *source)).collect()
        };
        let mut sum = [Vec4::ZERO; 3];
        if look.method == Method::Laplacian {
            let steps = look.steps();
            for (order, step) in steps.iter().enumerate() {
                let weights = self.weights(surface, *step, false);
                sources(*step).into_iter().zip(&weights).for_each(|(maps, weight)| add(&mut sum, maps, *weight));
                steps
                    .get(order + 1)
                    .into_iter()
                    .flat_map(|next| sources(*next))
                    .zip(&weights)
                    .for_each(|(maps, weight)| add(&mut sum, maps, -weight));
            }
            return sum;
        }
        if look.method == Method::TwoBand {
            let [fine, coarse] = [0, look.levels].map(|step| self.weights(surface, step, false));
            for (at, level) in self.two_band_levels(surface, &all).into_iter().enumerate() {
                let chains = self.layers[all[at].0].each_ref();
                let look_up = |level: f64| self.decoded(self.stored(chains, all[at], level), all[at]);
                add(&mut sum, look_up(0.0), fine[at]);
                add(&mut sum, look_up(level), coarse[at] - fine[at]);
            }
            return sum;
        }
        let narrow = look.method == Method::LinearNarrow;
        let (alphas, sources) = (self.weights(surface, if narrow { 0 } else { look.levels }, !narrow), sources(0));
        let lumas = || sources.iter().map(|maps| f64::from(luma(maps[0])));
        let weights = match look.method.builtin().unwrap() {
            Method::Variance => {
                let mean = |source: &(usize, &Cell)| {
                    let [color, normal, surface] = self.means[source.0];
                    [color, turned(self.frame(*source), normal), surface]
                };
                return Self::variance_blend(&sources, &all.iter().map(mean).collect::<Vec<Maps>>(), &alphas);
            }
            Method::Histogram if !alphas.contains(&1.0) => {
                return self.histogram_blend(
                    &all,
                    &normalised(alphas.iter().map(|alpha| alpha.powf(look.histogram_exponent)).collect()),
                );
            }
            Method::Height => {
                let height = |(at, luma): (usize, f64)| {
                    self.plan.layers[all[at].0].material.map(Map::Height).map_or(luma, |_| sources[at][2].z.into())
                };
                let raised: Vec<f64> =
                    lumas().enumerate().map(height).zip(&alphas).map(|(height, alpha)| height + alpha).collect();
                let faded = || raised.iter().zip(alphas.iter().map(|alpha| (alpha / 0.04).min(1.0)));
                let top = faded().map(|(raised, fade)| raised * fade).fold(0.0, f64::max);
                normalised(faded().map(|(raised, fade)| (raised.min(top) - top + 0.2).max(0.0) * fade).collect())
            }
            Method::Mikkelsen => {
                let power = -(1.0 - look.mikkelsen_gain).log2();
                let gain = |w: f64| {
                    if w < 0.5 { 0.5 * (2.0 * w).powf(power) } else { 1.0 - 0.5 * (2.0 - 2.0 * w).powf(power) }
                };
                normalised(
                    normalised(lumas().zip(&alphas).map(|(luma, alpha)| (0.4 + 0.6 * luma) * alpha.powi(7)).collect())
                        .into_iter()
                        .map(gain)
                        .collect(),
                )
            }
            Method::MixMax => {
                let (mut weights, mut so_far) = (vec![0.0; all.len()], [0.0_f64; 3]);
                let mut order: Vec<usize> = (0..all.len()).collect();
                let alpha_of_projection =
                    |at: usize| surface.projections[at * surface.projections.len() / all.len()].alpha;
                let nearest = |at: usize| hex_cells(&self.plan, all[at].1.pixel, all[at].0);
                let rank =
                    |at: usize| nearest(at).iter().filter(|cell| cell.barycentric > all[at].1.barycentric).count();
                order.sort_by_key(|at| rank(*at));
                order.sort_by(|a, b| alpha_of_projection(*b).total_cmp(&alpha_of_projection(*a)));
                for at in order {
                    let (layer, [color, _, surface]) = (all[at].0, sources[at]);
                    let height = self.plan.layers[layer].material.map(Map::Height).map_or(luma(color), |_| surface.z);
                    let priority = f64::from(height) - self.reliefs[layer].0 + alphas[at];
                    let variance = f64::from(self.stored([&self.variances[layer]; 3], all[at], 0.0)[0].x);
                    let deviations =
                        (priority - so_far[0]) / (so_far[1] + variance + 2.0 * look.mixmax_epsilon.powi(2)).sqrt();
                    let density = |step: i32| {
                        (-0.5 * (deviations.clamp(-6.0, 6.0) * (f64::from(step) + 0.5) / 60.0).powi(2)).exp()
                    };
                    let below = 0.5
                        + (0..60).map(density).sum::<f64>() * deviations.clamp(-6.0, 6.0)
                            / 60.0
                            / std::f64::consts::TAU.sqrt();
                    let share = 1.0 - (1.0 - below * (alphas[at] / 0.04).min(1.0)) * (so_far[2] / 0.04).min(1.0);
                    so_far = [
                        so_far[0] + share * (priority - so_far[0]),
                        so_far[1] + share * (variance - so_far[1]),
                        so_far[2] + alphas[at],
                    ];
                    weights.iter_mut().for_each(|weight| *weight *= 1.0 - share);
                    weights[at] = share;
                }
                weights
            }
            Method::Laplacian | Method::TwoBand | Method::LinearNarrow | Method::LinearWide | Method::Histogram => {
                alphas.clone()
            }
        };
        sources.iter().zip(&weights).for_each(|(maps, weight)| add(&mut sum, *maps, *weight));
        if look.method == Method::Mikkelsen && look.mikkelsen_slopes {
            let steepness = sources.iter().map(|maps| f64::from(maps[1].truncate().normalize().truncate().length()));
            let weights =
                normalised(steepness.zip(&alphas).map(|(sine, alpha)| (0.4 + 0.6 * sine) * alpha.powi(7)).collect());
            sum[1] = sources.iter().zip(weights).map(|(maps, weight)| maps[1] / maps[1].z * weight as f32).sum();
        }
        sum
    }

    fn finish(&self, [color, normal, surface]: Maps) -> Vec4 {
        let (color, normal, surface) =
            (color.clamp(Vec4::ZERO, Vec4::ONE), normal.truncate().normalize(), surface.clamp(Vec4::ZERO, Vec4::ONE));
        let light = match self.look().color_space {
            ColorSpace::Perceptual => color.truncate() * color.truncate(),
            ColorSpace::Linear => color.truncate(),
            ColorSpace::Raw => color.truncate().map(srgb_to_linear),
        };
        match self.look().view {
            View::Map(Map::Normal) => (normal * 0.5 + 0.5).extend(1.0),
            View::Map(map) if map != Map::Color => Vec3::splat(surface[map.traits().channel]).extend(1.0),
            View::Lit => lighting_shade(self.look(), light, normal, surface.y, surface.x, surface.w)
                .map(|light| linear_to_srgb(light * self.look().exposure.exp2() as f32))
                .extend(1.0),
            _ => light.map(linear_to_srgb).extend(if self.plan.draw.purpose == Purpose::Bake { color.w } else { 1.0 }),
        }
    }
}

/// As seen from straight above.
fn lighting_shade(look: &Look, albedo: Vec3, normal: Vec3, roughness: f32, occlusion: f32, metalness: f32) -> Vec3 {
    let (azimuth, elevation) = (look.light_azimuth.to_radians() as f32, look.light_elevation.to_radians() as f32);
    let light = Vec3::new(azimuth.sin() * elevation.cos(), azimuth.cos() * elevation.cos(), elevation.sin());
    let (half, a2) = ((light + Vec3::Z).normalize(), roughness.powi(2).max(0.01).powi(2));
    let (nl, nv, nh) = (normal.dot(light).max(0.0), normal.z, normal.dot(half).max(0.0));
    let fresnel = Vec3::splat(0.04).lerp(albedo, metalness).lerp(Vec3::ONE, (1.0 - half.z).powi(5));
    let visibility = 0.5 / (nv * (a2 + (1.0 - a2) * nl * nl).sqrt() + nl * (a2 + (1.0 - a2) * nv * nv).sqrt());
    let highlight = fresnel * visibility * a2 / (nh * nh * (a2 - 1.0) + 1.0).powi(2);
    (albedo * (1.0 - fresnel) * (1.0 - metalness) + highlight)
        * Vec3::new(1.32, 1.26, 1.14)
        * nl
        * (0.6 + 0.4 * occlusion)
        + albedo * Vec3::new(0.22, 0.25, 0.31) * occlusion
}

/// What the shader should make of [`view_of`], for a scene whose mask is an uncut image. On the sphere, which must fill
/// the picture, only the colour and the grey maps are right.
pub fn expected(scene: &Scene) -> Vec<Vec4> {
    let ((draw, viewport, size), library) = (view_of(scene), &renderer().library);
    let (plan, look) = (renderer().plan(&draw).unwrap(), &draw.look);
    let chain = |layer: usize, kind: TextureKind, each: &(dyn Fn(Vec4) -> Vec4 + Sync)| {
        let is_light = kind == TextureKind::Color && look.color_space != ColorSpace::Raw;
        let pixels = library.image(&plan.layers[layer].material, kind).unwrap().pixels.clone();
        let transfer = if is_light { Transfer::ToLinear } else { Transfer::Stored };
        Chain::new(&pixels, transfer, (look.filter, look.wrap), each)
    };
    let count = look.layers.len();
    let layers: Vec<[Chain; 3]> =
        (0..count).map(|layer| TextureKind::ALL.map(|kind| chain(layer, kind, &|texel| texel))).collect();
    let mean = |[color, normal, surface]: &[Chain; 3]| {
        [color.mean(0, |texel| working(look, texel)), normal.mean(0, |texel| texel), surface.mean(0, |texel| texel)]
    };
    let gaussianise = |layer: usize| {
        TextureKind::ALL.map(|kind| {
            let ranks = Ranks::new(&layers[layer][kind as usize].levels[0].1);
            let mips = chain(layer, kind, &|texel| ranks.gaussian(texel));
            let spread = |level: usize| mips.mean(level, |texel| (texel - 0.5) * (texel - 0.5));
            let lost = (0..mips.levels.len()).map(|level| (spread(0) - spread(level)).max(Vec4::ZERO)).collect();
            (ranks, mips, lost)
        })
    };
    let gaussianised = (0..count).filter(|_| look.method == Method::Histogram).map(gaussianise).collect();
    let mask = plan.mask.as_ref().map(|_| {
        let Source::Path(path) = &look.mask else { panic!("the twin reads mask images only") };
        let weights = |texel: Vec4| match texel.with_w(if count == 4 { texel.w } else { 0.0 }) {
            _ if count == 2 || look.mask_levels == MaskLevels::Dynamic => texel,
            none if none == Vec4::ZERO => Vec4::X,
            weights => weights / weights.element_sum(),
        };
        let filter = if look.filter == Filter::Gaussian { Filter::Gaussian } else { Filter::Box };
        let file = library.decoded(&Asset::File(path.clone())).unwrap();
        Chain::new(&file.pixels, Transfer::Stored, (filter, look.wrap_of_mask()), weights)
    });
    let relief = |layer: usize| {
        let (map, has_height) = (
            |kind: usize| layers[layer][kind].levels[0].1.iter(),
            plan.layers[layer].material.map(Map::Height).is_some(),
        );
        let heights = map(2 * usize::from(has_height)).map(|texel| height_of(&plan, layer, *texel, *texel));
        (
            heights.clone().sum::<f64>() / heights.len() as f64,
            f64::from(crate::testing::variance(heights.map(|height| height as f32)).sqrt()),
        )
    };
    let variances = |layer: usize| {
        let mut lost = chain(layer, plan.layers[layer].material.relief_map().traits().texture, &|texel| {
            let height = height_of(&plan, layer, texel, texel) as f32;
            Vec4::new(height * height, height, 0.0, 0.0)
        });
        lost.levels
            .iter_mut()
            .flat_map(|(_, texels)| texels)
            .for_each(|texel| texel.x = (texel.x - texel.y * texel.y).max(0.0));
        lost
    };
    let twin = Twin {
        variances: (0..count).map(variances).collect(),
        means: layers.iter().map(mean).collect(),
        reliefs: (0..count).map(relief).collect(),
        plan,
        layers,
        gaussianised,
        mask,
    };
    let centres = (0..size.height).flat_map(|y| (0..size.width).map(move |x| DVec2::new(x.into(), y.into()) + 0.5));
    centres.map(|at| twin.finish(twin.blend(&Surface::at(&twin.plan, &viewport, at)))).collect()
}
