//! The built-in terrain: ridges around a valley, with a band of cliffs, cut by gullies.

use super::{Grid, Terrain, tabulate};
use crate::scene::Size;
use crate::texture::noise::{Fractal, hash, unit};
use glam::{IVec2, Vec2};
use std::f32::consts::TAU;

const CELLS: u32 = 768;

fn smoothstep(from: f32, to: f32, value: f32) -> f32 {
    let share = ((value - from) / (to - from)).clamp(0.0, 1.0);
    share * share * (3.0 - 2.0 * share)
}

pub fn generate(seed: u32) -> Terrain {
    let size = Size::new(CELLS + 1, CELLS + 1);
    let noise =
        |cells: usize, octaves: u32, salt: u32| Fractal::new([cells; 2], octaves, 0.45, hash(seed).wrapping_add(salt));
    let [warp_x, warp_y] = [1, 2].map(|salt| noise(3, 2, salt));
    let ridges = noise(3, 2, 3);
    let hills = noise(7, 3, 4);
    let course = noise(2, 2, 5);
    let ledges = noise(5, 3, 6);
    let uv_of = |point: IVec2| point.as_vec2() / CELLS as f32;
    let mut heights = tabulate(size, |point| {
        let uv = uv_of(point);
        let warped = uv + 0.1 * Vec2::new(warp_x.at(uv), warp_y.at(uv));
        // The valley winds from the near edge, and closes before the far one.
        let off_course = (uv.x - 0.5 - 0.25 * course.at(Vec2::new(0.3, uv.y))).hypot((0.45 - uv.y).max(0.0));
        let upland = smoothstep(0.0, 0.42, off_course + 0.1 * hills.at(warped));
        let crest = 1.0 - 1.3 * ridges.at(warped).hypot(0.03);
        let height = upland * (0.2 + 0.65 * crest * crest) + 0.07 * hills.at(warped) + 0.08 * (1.0 - uv.y);
        let ledge = 0.3 + 0.2 * ledges.at(uv);
        height
            + 0.13 * smoothstep(-0.25, 0.2, ledges.at(warped + 0.4)) * smoothstep(ledge - 0.035, ledge + 0.035, height)
    });
    for (octave, count) in (0..).zip([12.0, 25.0, 52.0, 110.0]) {
        let grid = Grid { size, heights: &heights };
        heights = tabulate(size, |point| {
            let gradient = grid.gradient(point, (0.2 * CELLS as f32 / count).ceil() as i32) * CELLS as f32;
            let wave = gullies(uv_of(point) * count, gradient.perp().normalize_or_zero(), hash(seed ^ hash(octave)));
            grid.at(point) + wave * gradient.length().min(4.5) * 0.1 / count
        });
    }
    Terrain::new(size, heights)
}

/// Waves from -1 to 1 with one crest in each unit of `across`. Each cell of a lattice starts them afresh, so that they
/// follow the slope as it turns.
fn gullies(point: Vec2, across: Vec2, seed: u32) -> f32 {
    let of_cell = |neighbour: i32| -> Vec2 {
        let cell = point.floor().as_ivec2() + IVec2::new(neighbour % 3, neighbour / 3) - 1;
        let bits = hash(cell.x as u32 ^ hash(cell.y as u32 ^ seed));
        let offset = point - cell.as_vec2() - 0.25 - 0.5 * Vec2::new(unit(bits), unit(hash(bits)));
        Vec2::new((TAU * offset.dot(across)).cos(), 1.0) * (1.0 - offset.length_squared() / 1.56).max(0.0).powi(3)
    };
    let sums: Vec2 = (0..9).map(of_cell).sum();
    sums.x / sums.y
}
