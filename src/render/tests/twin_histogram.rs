//! The twin's histogram transform, by sorting and by sums. It shares no code with the renderer's tables.

use glam::Vec4;

const SIGMA: f32 = 1.0 / 6.0;

/// The standard normal distribution's density and running total, every 1/256 of a deviation.
fn normal() -> Vec<(f32, f64, f64)> {
    let density = |at: i32| (-0.5 * (f64::from(at) / 256.0).powi(2)).exp() / std::f64::consts::TAU.sqrt() / 256.0;
    let running = |total: &mut f64, at: i32| {
        *total += density(at);
        Some((at as f32 / 256.0, density(at), *total - density(at) / 2.0))
    };
    (-1536..=1536).scan(0.0, running).collect()
}

pub struct Ranks {
    sorted: [Vec<f32>; 4],
    normal: Vec<(f32, f64, f64)>,
}

impl Ranks {
    pub fn new(texels: &[Vec4]) -> Self {
        let sorted = std::array::from_fn(|channel| {
            let mut values: Vec<f32> = texels.iter().map(|texel| texel[channel]).collect();
            values.sort_by(f32::total_cmp);
            values
        });
        Self { sorted, normal: normal() }
    }

    /// Where the middle of each value's ranks lies in the Gaussian.
    pub fn gaussian(&self, texel: Vec4) -> Vec4 {
        Vec4::from_array(std::array::from_fn(|channel| {
            let (sorted, value) = (&self.sorted[channel], texel[channel]);
            let ranks =
                sorted.partition_point(|other| *other < value) + sorted.partition_point(|other| *other <= value);
            let share = ranks as f64 / 2.0 / sorted.len() as f64;
            0.5 + SIGMA * self.normal[self.normal.partition_point(|(.., total)| *total < share)].0
        }))
    }

    /// The mean value over a Gaussian around `gaussian`, whose variance is what the mips have `lost`.
    pub fn value(&self, gaussian: Vec4, lost: Vec4) -> Vec4 {
        Vec4::from_array(std::array::from_fn(|channel| {
            let sorted = &self.sorted[channel];
            let unranked = |gaussian: f32| {
                let at = (((gaussian - 0.5) / SIGMA * 256.0 + 1536.5) as usize).min(self.normal.len() - 1);
                sorted[((self.normal[at].2 * sorted.len() as f64) as usize).min(sorted.len() - 1)]
            };
            let around = self.normal.iter().step_by(32);
            around
                .map(|(z, density, _)| unranked(gaussian[channel] + z * lost[channel].sqrt()) * 32.0 * *density as f32)
                .sum()
        }))
    }
}
