//! The masks that are made from a shape. A terrain's spans it, and a mesh's has a texel for each vertex.

use super::geometry::{Form, Geometry};
use super::mesh::vertex_image_size;
use crate::scene::{BuiltinMask, Size};
use crate::texture::builtin::{in_order, tabulate};
use crate::texture::noise::Fractal;
use crate::texture::pixels::{Pixels, Samples};
use glam::{Vec2, Vec3};

/// The longest side of a terrain's mask.
const MAX_SIDE: u32 = 1024;
/// The slope at which the field reaches 1, in degrees. The default threshold is then at half of it.
const MAX_SLOPE: f32 = 60.0;

pub fn size(geometry: &Geometry) -> Size {
    match &geometry.form {
        Form::Terrain(terrain) => {
            let sides = (terrain.extent() * f64::from(MAX_SIDE)).ceil();
            Size::new(sides.x as u32, sides.y as u32)
        }
        Form::Mesh(mesh) => vertex_image_size(mesh.vertices().len()),
    }
}

/// The slope, the altitude or the landscape: one channel for two layers, and one for each of three or four.
pub fn field(geometry: &Geometry, mask: BuiltinMask, layers: usize, height_scale: f64) -> Pixels {
    let size = size(geometry);
    let patches = Fractal::new([14, 14], 4, 0.6, 3);
    // The normal, the altitude from 0 to 1, and the place seen from above.
    let site = |uv: Vec2| -> (Vec3, f32, Vec2) {
        match &geometry.form {
            Form::Terrain(terrain) => {
                let ground = terrain.ground_at(uv);
                (Vec3::new(-ground.y, -ground.z, 1.0 / height_scale.max(1e-9) as f32), ground.x, uv)
            }
            Form::Mesh(mesh) => {
                let texel = (uv * size.as_dvec2().as_vec2()).as_uvec2();
                let vertex =
                    mesh.vertices()[((texel.y * size.width + texel.x) as usize).min(mesh.vertices().len() - 1)];
                let [min, max] = mesh.bounds().map(|corner| corner.z);
                (vertex.normal, (vertex.position.z - min) / (max - min), vertex.position.truncate())
            }
        }
    };
    let value = |uv: Vec2, channel: usize| -> f32 {
        let (normal, altitude, place) = site(uv);
        let slope = normal.truncate().length().atan2(normal.z).to_degrees();
        match mask {
            BuiltinMask::Slope => in_order((slope / MAX_SLOPE).min(1.0), channel, layers),
            BuiltinMask::Altitude => in_order(altitude.clamp(0.0, 1.0), channel, layers),
            _ => landscape(slope, altitude, patches.at(place), layers)[if layers > 2 { channel } else { 1 }],
        }
    };
    let channels = if layers > 2 { layers } else { 1 };
    Pixels::new(size, channels, Samples::F32(tabulate(size, channels, value)))
}

/// The weights of valley, cliff, scree and peak, as far as there are layers for them.
fn landscape(slope: f32, altitude: f32, noise: f32, layers: usize) -> [f32; 4] {
    let rise = |value: f32, from: f32, to: f32| ((value - from) / (to - from)).clamp(0.0, 1.0);
    let cliff = rise(slope + 10.0 * noise, 38.0, 52.0);
    let peak = if layers > 3 { rise(altitude + 0.15 * noise, 0.62, 0.8) * (1.0 - cliff) } else { 0.0 };
    let stony = rise(slope + 30.0 * noise + 22.0 * altitude, 30.0, 52.0);
    let scree = if layers > 2 { stony * (1.0 - cliff - peak) } else { 0.0 };
    [(1.0 - cliff - scree - peak).max(0.0), cliff, scree, peak]
}
