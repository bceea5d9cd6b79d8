//! A tileable height field with colour and roughness, and the maps made from it.

use glam::{IVec2, Vec2, Vec3};
use image::codecs::jpeg::JpegEncoder;
use rayon::prelude::*;
use std::path::Path;

/// Materials are drawn at twice their final size, for smooth edges.
const SIDE: usize = 2048;
/// The side of the finished maps. All lengths are in their texels.
pub const TEXELS: f32 = 1024.0;
const SCALE: f32 = SIDE as f32 / TEXELS;

#[derive(Clone, Copy)]
pub struct Point {
    /// Linear light.
    pub color: Vec3,
    pub height: f32,
    pub roughness: f32,
}

pub struct Canvas {
    points: Vec<Point>,
    /// How much of the occlusion is also painted into the colour, as it is in a photograph.
    pub shadowing: f32,
}

/// An sRGB colour written as `0xRRGGBB`, as linear light.
pub fn rgb(hex: u32) -> Vec3 {
    let [_, r, g, b] = hex.to_be_bytes();
    (Vec3::new(r.into(), g.into(), b.into()) / 255.0).powf(2.2)
}

fn index(at: IVec2) -> usize {
    let wrapped = at & (SIDE as i32 - 1);
    wrapped.y as usize * SIDE + wrapped.x as usize
}

fn place(index: usize) -> IVec2 {
    IVec2::new((index % SIDE) as i32, (index / SIDE) as i32)
}

impl Canvas {
    /// `ground` is given texture coordinates.
    pub fn new(ground: impl Fn(Vec2) -> Point + Sync) -> Self {
        let points = (0..SIDE * SIDE).into_par_iter().map(|at| ground((place(at).as_vec2() + 0.5) / SIDE as f32));
        Self { points: points.collect(), shadowing: 0.75 }
    }

    pub fn height_at(&self, at: Vec2) -> f32 {
        self.points[index((at * SCALE).as_ivec2())].height
    }

    /// Lays an object on the canvas, wherever it is higher. `shape` is given the offset from
    /// `centre`, in a frame rotated by `angle`, and texture coordinates.
    pub fn stamp(&mut self, centre: Vec2, angle: f32, reach: Vec2, shape: impl Fn(Vec2, Vec2) -> Option<Point>) {
        let inverse_rotation = Vec2::from_angle(-angle);
        let bound = Vec2::splat(reach.length());
        let min = ((centre - bound) * SCALE).floor().as_ivec2();
        let max = ((centre + bound) * SCALE).ceil().as_ivec2();
        for at in (min.y..=max.y).flat_map(|y| (min.x..=max.x).map(move |x| IVec2::new(x, y))) {
            let position = (at.as_vec2() + 0.5) / SCALE;
            let local = inverse_rotation.rotate(position - centre);
            if local.abs().cmple(reach).all()
                && let Some(point) = shape(local, position / TEXELS)
                && point.height > self.points[index(at)].height
            {
                self.points[index(at)] = point;
            }
        }
    }

    fn slope(&self, at: IVec2) -> Vec2 {
        let rise = |step: IVec2| self.points[index(at + step)].height - self.points[index(at - step)].height;
        // A cliff at an object's edge would otherwise decide its whole texel's normal.
        (Vec2::new(rise(IVec2::X), rise(IVec2::Y)) * SCALE / 2.0).clamp_length_max(2.0)
    }

    /// The share of the sky that a point sees, from the horizon in twelve directions.
    fn openness(&self, at: IVec2) -> f32 {
        let height = self.points[index(at)].height;
        let spin = crate::noise::unit(crate::noise::hash(index(at) as u32));
        let open = |direction: u32| -> f32 {
            let along = Vec2::from_angle((direction as f32 + spin) * std::f32::consts::TAU / 12.0);
            let tangent = |distance: f32| {
                (self.points[index(at + (along * distance * SCALE).round().as_ivec2())].height - height) / distance
            };
            let horizon = [1.5, 2.5, 4.0, 6.5, 10.0, 16.0, 25.0].map(tangent).into_iter().fold(0.0, f32::max);
            1.0 / (1.0 + horizon * horizon)
        };
        (0..12).map(open).sum::<f32>() / 12.0
    }

    /// Writes the colour, OpenGL normal and surface (occlusion, roughness, height) maps.
    pub fn save(&self, folder: &Path, name: &str) -> anyhow::Result<()> {
        let (low, high) = self
            .points
            .iter()
            .fold((f32::MAX, f32::MIN), |(low, high), point| (low.min(point.height), high.max(point.height)));
        let maps = |at: IVec2| -> [Vec3; 3] {
            let point = self.points[index(at)];
            let open = self.openness(at);
            let normal = (self.slope(at) * Vec2::new(-1.0, 1.0)).extend(1.0).normalize();
            // A trace of light from the top left gives the unlit colour some form.
            let form = 1.0 + 0.28 * normal.dot(Vec3::new(-0.6, 0.8, 0.0));
            let shade = (1.0 + (open - 1.0) * self.shadowing) * form;
            [point.color * shade, normal, Vec3::new(open, point.roughness, (point.height - low) / (high - low))]
        };
        let side = TEXELS as usize;
        let texel = |at: usize| -> [Vec3; 3] {
            let corner = IVec2::new((at % side) as i32, (at / side) as i32) * 2;
            let samples = [IVec2::ZERO, IVec2::X, IVec2::Y, IVec2::ONE].map(|step| maps(corner + step));
            let [color, normal, surface] =
                std::array::from_fn(|map| samples.iter().map(|one| one[map]).sum::<Vec3>() / 4.0);
            [color.max(Vec3::ZERO).powf(1.0 / 2.2), normal.normalize() * 0.5 + 0.5, surface]
        };
        let texels: Vec<[Vec3; 3]> = (0..side * side).into_par_iter().map(texel).collect();
        for (map, (suffix, quality)) in [("color", 85), ("normal", 60), ("surface", 66)].into_iter().enumerate() {
            let bytes: Vec<u8> = texels
                .iter()
                .flat_map(|texel| (texel[map] * 255.0 + 0.5).to_array().map(|value| value as u8))
                .collect();
            let mut file = Vec::new();
            JpegEncoder::new_with_quality(&mut file, quality).encode(
                &bytes,
                side as u32,
                side as u32,
                image::ExtendedColorType::Rgb8,
            )?;
            std::fs::write(folder.join(format!("{name}-{suffix}.jpg")), file)?;
        }
        Ok(())
    }
}
