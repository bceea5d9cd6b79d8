//! Where the twin's pixels lie in the textures: on the plane, or in the three projections of the sphere.

use crate::render::plan::Plan;
use crate::shape::Viewport;
use crate::texture::noise::hash;
use glam::{DVec2, DVec3, UVec3, Vec3Swizzles};

/// A pixel as one projection sees it.
#[derive(Clone, Copy)]
pub struct Pixel {
    pub plane: DVec2,
    pub texels: f64,
    pub lod: f64,
    /// In texels; zero for trilinear filtering.
    pub long_axis: DVec2,
}

pub struct Projection {
    pub pixel: Pixel,
    /// Its weight in the usual triplanar blend.
    pub alpha: f64,
    /// The noise that stands in for its relief.
    pub noise: f64,
}

pub struct Surface {
    pub projections: Vec<Projection>,
    /// The λ of the surface itself, which no projection foreshortens.
    pub lod: f64,
}

/// The derivatives of a point by a pixel's x and y.
fn derivatives<T: std::ops::Sub<Output = T> + std::ops::Mul<f64, Output = T>>(
    point: impl Fn(DVec2) -> T,
    at: DVec2,
) -> [T; 2] {
    [DVec2::X, DVec2::Y].map(|step| (point(at + step * 1e-5) - point(at - step * 1e-5)) * 0.5e5)
}

fn locate(plan: &Plan, plane: impl Fn(DVec2) -> DVec2, at: DVec2) -> Pixel {
    let texels = plan.space.texels;
    let anisotropy = plan.draw.look.anisotropy;
    let [along_x, along_y] = derivatives(|at| plane(at) * texels, at);
    let lod = along_x.length().max(along_y.length()).log2().max(0.0);
    let mut pixel = Pixel { plane: plane(at), texels, lod, long_axis: DVec2::ZERO };
    if anisotropy > 1 {
        let turn = (2.0 * along_x.dot(along_y)).atan2(along_x.length_squared() - along_y.length_squared()) / 2.0;
        pixel.long_axis = along_x * turn.cos() + along_y * turn.sin();
        let short = (along_y * turn.cos() - along_x * turn.sin()).length();
        pixel.lod = short.max(pixel.long_axis.length() / f64::from(anisotropy)).log2().max(0.0);
    }
    pixel
}

/// Three channels of value noise, each of unit variance.
fn noise(point: DVec3) -> DVec3 {
    let within = point - point.floor();
    let eased = within * within * (3.0 - 2.0 * within);
    let corner = |index: u32| {
        let offset = UVec3::new(index & 1, index >> 1 & 1, index >> 2);
        let terms =
            point.floor().as_ivec3().as_uvec3().wrapping_add(offset).wrapping_mul(UVec3::new(1, 7919, 15485863));
        let bits = hash(terms.x.wrapping_add(terms.y).wrapping_add(terms.z));
        let value = (UVec3::new(bits, bits >> 10, bits >> 20) & 1023).as_dvec3() / 1023.0 - 0.5;
        value * DVec3::select(offset.cmpeq(UVec3::ONE), eased, 1.0 - eased).element_product()
    };
    5.4 * (0..8).map(corner).sum::<DVec3>()
}

impl Surface {
    pub fn at(plan: &Plan, viewport: &Viewport, at: DVec2) -> Self {
        let view = |at: DVec2| viewport.view_from_pixel.transform_point2(at);
        if plan.placed.mesh().is_none() {
            let pixel = locate(plan, |at| plan.placed.pick(viewport.camera, view(at)).unwrap(), at);
            return Self { projections: vec![Projection { pixel, alpha: 1.0, noise: 0.0 }], lod: pixel.lod };
        }
        // In texels, with y up.
        let texels_per_unit = plan.placed.repeats * plan.space.texels;
        let point = |at: DVec2| plan.placed.hit(viewport.camera, view(at)).unwrap().xzy() * texels_per_unit;
        let normal = point(at).normalize();
        let powers = normal.powf(4.0);
        let noises = noise(point(at) / 128.0).clamp(DVec3::splat(-3.0), DVec3::splat(3.0));
        let projection = |axis: usize| {
            let side = normal[axis].signum();
            let plane = |at: DVec2| {
                let DVec3 { x, y, z } = point(at);
                let seen = [DVec2::new(-side * z, -y), DVec2::new(side * x, z), DVec2::new(side * x, -y)][axis];
                (seen + (axis as f64 - 1.0) * DVec2::new(389.0, 613.0)) / plan.space.texels
            };
            Projection {
                pixel: locate(plan, plane, at),
                alpha: powers[axis] / powers.element_sum(),
                noise: noises[axis],
            }
        };
        let [along_x, along_y] = derivatives(point, at);
        Self {
            projections: (0..3).map(projection).collect(),
            lod: along_x.length().max(along_y.length()).log2().max(0.0),
        }
    }
}
