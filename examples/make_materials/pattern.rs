//! The random numbers, patterns and small objects that several materials use.

use crate::canvas::{Canvas, Point, TEXELS, rgb};
use crate::noise::{Fractal, hash, unit};
use glam::{IVec2, Vec2, Vec3};
use std::f32::consts::TAU;

pub struct Random(pub u32);

impl Random {
    pub fn between(&mut self, min: f32, max: f32) -> f32 {
        self.0 = self.0.wrapping_add(0x9e37_79b9);
        min + (max - min) * unit(hash(self.0))
    }

    pub fn place(&mut self) -> Vec2 {
        Vec2::new(self.between(0.0, TEXELS), self.between(0.0, TEXELS))
    }

    /// A colour near one of the palette's.
    pub fn color(&mut self, palette: &[u32]) -> Vec3 {
        let [main, other] = [(); 2].map(|()| rgb(palette[self.between(0.0, palette.len() as f32) as usize]));
        main.lerp(other, self.between(0.0, 0.3)) * self.between(0.8, 1.2)
    }
}

pub fn smooth(from: f32, to: f32, value: f32) -> f32 {
    let share = ((value - from) / (to - from)).clamp(0.0, 1.0);
    share * share * (3.0 - 2.0 * share)
}

pub fn noise(cells: usize, octaves: u32, persistence: f32, seed: u32) -> Fractal {
    Fractal::new([cells; 2], octaves, persistence, seed)
}

/// Two unrelated values of a noise, as an offset.
pub fn warp(noise: &Fractal, uv: Vec2) -> Vec2 {
    Vec2::new(noise.at(uv), noise.at(uv + Vec2::new(0.37, 0.61)))
}

/// A point's Voronoi cell.
pub struct Cell {
    pub id: u32,
    /// To the nearest border, in texels, with the corners rounded.
    pub edge: f32,
    /// From the cell's seed, in texels.
    pub offset: Vec2,
}

/// The Voronoi diagram of a jittered grid. Its cells are as stretched as the grid's.
pub fn voronoi(uv: Vec2, grid: IVec2, rounding: f32, seed: u32) -> Cell {
    let scaled = uv * grid.as_vec2();
    let size = TEXELS / grid.as_vec2();
    let seeds: [(u32, Vec2); 25] = std::array::from_fn(|at| {
        let cell = scaled.floor().as_ivec2() + IVec2::new(at as i32 % 5, at as i32 / 5) - 2;
        let wrapped = cell.rem_euclid(grid);
        let id = hash((wrapped.y * grid.x + wrapped.x) as u32 ^ hash(seed));
        (id, cell.as_vec2() + 0.08 + 0.84 * Vec2::new(unit(id), unit(hash(id))) - scaled)
    });
    let (id, nearest) =
        seeds.into_iter().min_by(|a, b| a.1.length_squared().total_cmp(&b.1.length_squared())).unwrap_or(seeds[0]);
    let closeness = |(_, other): &(u32, Vec2)| -> f32 {
        let across = *other - nearest;
        if across == Vec2::ZERO {
            0.0
        } else {
            (-((*other + nearest) / 2.0).dot(across) / (across / size).length() / rounding).exp()
        }
    };
    Cell { id, edge: -rounding * seeds.iter().map(closeness).sum::<f32>().max(1e-30).ln(), offset: -nearest * size }
}

/// Rounded stones to scatter. Each rests on what is there already, unless that is above `ceiling`.
pub struct Stones<'a> {
    pub count: u32,
    pub radii: (f32, f32),
    pub palette: &'a [u32],
    /// The greatest height that a stone may rest at.
    pub ceiling: f32,
}

impl Stones<'_> {
    pub fn scatter(&self, canvas: &mut Canvas, random: &mut Random) {
        let mottle = noise(28, 3, 0.6, 71);
        let grain = noise(300, 2, 0.8, 72);
        let veins = noise(14, 2, 0.3, 73);
        for _ in 0..self.count {
            let centre = random.place();
            let angle = random.between(0.0, TAU);
            let radius = random.between(self.radii.0, self.radii.1);
            let reach = Vec2::new(radius * random.between(1.0, 1.45), radius * random.between(0.72, 1.0));
            let around = (0..8)
                .map(|step| Vec2::from_angle(angle).rotate(Vec2::from_angle(step as f32 * TAU / 8.0) * reach * 0.72));
            let rest =
                around.chain([Vec2::ZERO]).map(|offset| canvas.height_at(centre + offset)).fold(f32::MIN, f32::max);
            let color = random.color(self.palette);
            let shift = random.place() / TEXELS;
            let tilt = Vec2::from_angle(random.between(0.0, TAU)) * 0.12;
            let lumps = [3.0, 4.0, 5.0]
                .map(|lobes: f32| (lobes, random.between(0.0, 0.55) / (lobes * lobes) * 1.4, random.between(0.0, TAU)));
            let speckle = random.between(0.0, 1.0).powi(2);
            let veined = random.between(0.0, 1.0) < 0.16;
            let roughness = random.between(0.38, 0.7);
            if rest > self.ceiling {
                continue;
            }
            canvas.stamp(centre, angle, reach * 1.2, |local, uv| {
                let round = local / reach;
                let uv = uv + shift;
                let outline = 1.0
                    + lumps
                        .iter()
                        .map(|(lobes, depth, phase)| depth * (lobes * round.to_angle() + phase).sin())
                        .sum::<f32>()
                        * round.length().min(1.0);
                let out = round.length() / outline;
                (out < 1.0).then(|| {
                    let tone = 1.0 + 0.55 * mottle.at(uv) + (0.25 + 1.1 * speckle) * grain.at(uv);
                    let vein = if veined { smooth(0.03, 0.008, veins.at(uv).abs()) } else { 0.0 };
                    let dome = (1.0 - out.powf(2.3)).sqrt() * 0.55 * radius;
                    Point {
                        color: (color * tone).lerp(rgb(0xd8d2c4), 0.6 * vein),
                        height: rest - 0.05 * radius + dome + tilt.dot(local) + 0.25 * grain.at(uv),
                        roughness,
                    }
                })
            });
        }
    }
}

/// A curved strip that tapers: a blade of grass, a stalk or a twig.
pub struct Strand {
    pub length: f32,
    pub width: f32,
    /// The sideways offset at the tip.
    pub bend: f32,
    pub root_height: f32,
    pub tip_height: f32,
    pub root_color: Vec3,
    pub tip_color: Vec3,
    /// 1 comes to a point, and 0 keeps its width.
    pub taper: f32,
}

impl Strand {
    pub fn lay(&self, canvas: &mut Canvas, root: Vec2, angle: f32) {
        let reach = Vec2::new(self.length / 2.0, self.bend.abs() + self.width);
        canvas.stamp(root + Vec2::from_angle(angle) * reach.x, angle, reach, |local, _| {
            let along = local.x / self.length + 0.5;
            let across = (local.y - self.bend * along * along) / (self.width * (1.0 - self.taper * along.powi(3)));
            (across.abs() < 1.0).then(|| Point {
                color: self.root_color.lerp(self.tip_color, along) * (1.0 + 0.18 * across),
                height: self.root_height
                    + (self.tip_height - self.root_height) * (along * 1.9).sin()
                    + 0.5 * self.width * (1.0 - across * across),
                roughness: 0.55,
            })
        });
    }
}

/// Dark, crumbly earth around height 0.
pub fn soil(dark: u32, light: u32) -> impl Fn(Vec2) -> Point + Sync {
    let clods = noise(24, 4, 0.6, 81);
    let crumbs = noise(220, 2, 0.8, 82);
    move |uv| Point {
        color: rgb(dark).lerp(rgb(light), smooth(-0.6, 0.7, clods.at(uv) + crumbs.at(uv))),
        height: 2.0 * clods.at(uv) + 1.2 * crumbs.at(uv),
        roughness: 0.95,
    }
}
