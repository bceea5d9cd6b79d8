//! The built-in sphere and rock.

use super::{Mesh, Parts};
use crate::scene::BuiltinShape;
use crate::texture::noise::{hash, unit};
use anyhow::Result;
use glam::{Vec2, Vec3};
use rayon::prelude::*;
use std::f32::consts::{PI, TAU};

/// Rings of latitude. There are twice as many meridians.
const RINGS: u32 = 160;

pub fn generate(shape: BuiltinShape, seed: u32) -> Result<Mesh> {
    let grid =
        || (0..(RINGS + 1) * (2 * RINGS + 1)).into_par_iter().map(|at| (at % (2 * RINGS + 1), at / (2 * RINGS + 1)));
    // The two sides of the seam, and all of a pole's vertices, get the very same position.
    let direction = |(column, ring): (u32, u32)| {
        let around = Vec2::from_angle(PI * (column % (2 * RINGS)) as f32 / RINGS as f32);
        let (sin, cos) = (PI * ring as f32 / RINGS as f32).sin_cos();
        Vec3::new(-around.y * sin.max(0.0), cos, -around.x * sin.max(0.0))
    };
    let rock = Rock::new(seed);
    let is_rock = shape == BuiltinShape::Rock;
    let quad = |(column, ring): (u32, u32)| {
        let first = ring * (2 * RINGS + 1) + column;
        let below = 2 * RINGS + 1;
        [[first, first + below, first + 1], [first + 1, first + below, first + below + 1]]
    };
    let mut parts = Parts::default();
    parts.add(Parts {
        positions: grid().map(direction).map(|ray| if is_rock { rock.point(ray) } else { ray }.as_dvec3()).collect(),
        normals: if is_rock { Vec::new() } else { grid().map(direction).collect() },
        // Four repeats around give the equator about the density of a triplanar mapping.
        uvs: grid().map(|(column, ring)| Vec2::new(column as f32, ring as f32) * 2.0 / RINGS as f32).collect(),
        triangles: grid().filter(|(column, ring)| *column < 2 * RINGS && *ring < RINGS).flat_map_iter(quad).collect(),
        ..Parts::default()
    })?;
    Mesh::new(parts, &mut Vec::new())
}

/// A ball with faces chipped off it, and then roughened.
struct Rock {
    /// Each face's normal, over its distance from the centre.
    faces: Vec<Vec3>,
    /// Each wave's frequency along each axis, and its phase.
    waves: Vec<(Vec3, f32)>,
}

impl Rock {
    fn new(seed: u32) -> Self {
        let random = |index: u32, salt: u32| unit(hash(index ^ hash(salt ^ hash(seed))));
        let random_direction = |index: u32, salt: u32| {
            let height = 2.0 * random(index, salt) - 1.0;
            (Vec2::from_angle(TAU * random(index, salt + 1)) * (1.0 - height * height).sqrt()).extend(height)
        };
        // One large face is at equal angles to the axes, which is the hardest case for triplanar mapping.
        let hardest = Vec3::new(-1.0, 1.0, 1.0).normalize() / 0.62;
        let faces = (0..26)
            .map(|index| random_direction(index, 0) / (0.7 + 0.25 * random(index, 2)))
            .chain([hardest])
            .collect();
        let waves = (0..48)
            .map(|index| (random_direction(index, 3) * 3.0 * 1.06_f32.powi(index as i32), TAU * random(index, 5)))
            .collect();
        Self { faces, waves }
    }

    fn point(&self, direction: Vec3) -> Vec3 {
        // A high power takes the nearest face, and rounds its edges.
        let nearness: f32 = self.faces.iter().map(|face| face.dot(direction).max(0.0).powi(48)).sum();
        let bumps: f32 = self
            .waves
            .iter()
            .map(|(wave, phase)| (wave.dot(direction) + phase).sin() * wave.length().powf(-1.25))
            .sum();
        direction * Vec3::new(1.0, 0.85, 0.9) * ((nearness + 0.1).powf(-1.0 / 48.0) + 0.04 * bumps)
    }
}
