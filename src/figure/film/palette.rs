//! The colours that all frames of a GIF share.

use glam::Vec3;
use rayon::prelude::*;

/// The index that no colour has.
pub const UNUSED: u8 = 255;
/// The backgrounds, which stay exact.
const FIXED: [Vec3; 2] = [Vec3::ZERO, Vec3::splat(255.0)];
const REFINEMENTS: usize = 4;

pub struct Palette {
    colors: Vec<Vec3>,
    /// The index for each 24-bit colour, or [`UNUSED`] until that colour has been seen.
    known: Vec<u8>,
}

fn vector(color: [u8; 3]) -> Vec3 {
    Vec3::from(color.map(f32::from))
}

fn mean(colors: &[Vec3]) -> Vec3 {
    (colors.iter().map(|color| color.as_dvec3()).sum::<glam::DVec3>() / colors.len() as f64).as_vec3()
}

/// Each channel's sum of squared distances from the mean.
fn spread(colors: &[Vec3]) -> Vec3 {
    let mean = mean(colors);
    colors.iter().map(|color| (color - mean) * (color - mean)).sum()
}

fn nearest(colors: &[Vec3], color: Vec3) -> usize {
    let distances = colors.iter().map(|other| other.distance_squared(color)).enumerate();
    distances.min_by(|(_, a), (_, b)| a.total_cmp(b)).map_or(0, |(index, _)| index)
}

/// The means of up to `count` groups, made by cutting the group with the most error across its widest channel.
fn split(samples: Vec<Vec3>, count: usize) -> Vec<Vec3> {
    let mut groups: Vec<(Vec3, Vec<Vec3>)> = vec![(spread(&samples), samples)];
    while groups.len() < count {
        groups.sort_by(|(a, _), (b, _)| a.element_sum().total_cmp(&b.element_sum()));
        let Some((widths, group)) = groups.pop_if(|(widths, _)| widths.max_element() > 0.0) else { break };
        let channel = widths.max_position();
        let middle = mean(&group)[channel];
        let (low, high): (Vec<Vec3>, Vec<Vec3>) = group.into_iter().partition(|color| color[channel] < middle);
        groups.extend([low, high].map(|half| (spread(&half), half)));
    }
    groups.iter().filter(|(_, group)| !group.is_empty()).map(|(_, group)| mean(group)).collect()
}

impl Palette {
    /// A palette that suits these pixels, refined by k-means.
    pub fn of(pixels: &[[u8; 3]]) -> Self {
        let samples: Vec<Vec3> = pixels.iter().copied().map(vector).filter(|color| !FIXED.contains(color)).collect();
        let mut colors = [FIXED.to_vec(), split(samples.clone(), usize::from(UNUSED) - FIXED.len())].concat();
        for _ in 0..REFINEMENTS {
            let owners: Vec<usize> = samples.par_iter().map(|sample| nearest(&colors, *sample)).collect();
            let mut groups: Vec<Vec<Vec3>> = vec![Vec::new(); colors.len()];
            for (owner, sample) in owners.into_iter().zip(&samples) {
                groups[owner].push(*sample);
            }
            for (color, group) in colors.iter_mut().zip(&groups).skip(FIXED.len()) {
                if !group.is_empty() {
                    *color = mean(group).round();
                }
            }
        }
        Self { colors: colors.into_iter().map(Vec3::round).collect(), known: vec![UNUSED; 1 << 24] }
    }

    /// Red, green and blue for each of the 256 indices.
    pub fn bytes(&self) -> Vec<u8> {
        let mut bytes: Vec<u8> = self.colors.iter().flat_map(|color| color.to_array().map(|one| one as u8)).collect();
        bytes.resize(3 * 256, 0);
        bytes
    }

    /// The index of the nearest colour. There is no dithering, so a pixel that keeps its colour keeps its index.
    pub fn index_of(&mut self, [r, g, b]: [u8; 3]) -> u8 {
        let known = &mut self.known[u32::from_be_bytes([0, r, g, b]) as usize];
        if *known == UNUSED {
            *known = nearest(&self.colors, vector([r, g, b])) as u8;
        }
        *known
    }
}
