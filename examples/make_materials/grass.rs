//! Meadow grass in tufts, with clover and daisies.

use crate::canvas::{Canvas, Point, TEXELS, rgb};
use crate::pattern::{Random, Strand, noise, smooth, soil, warp};
use glam::{Vec2, Vec3};
use std::f32::consts::TAU;

const GREENS: [u32; 5] = [0x5d8f2b, 0x74a235, 0x4a7d28, 0x86ab40, 0x659a3e];
const STRAWS: [u32; 3] = [0xb5a565, 0x9a8a50, 0xc4bb7c];

pub fn make() -> Canvas {
    let mut canvas = Canvas::new(soil(0x241d12, 0x4d4028));
    let mut random = Random(3);
    let dryness = noise(4, 3, 0.6, 11);
    let wind = noise(5, 2, 0.5, 12);
    let lushness = noise(7, 2, 0.5, 13);
    for (tufts, blades, length, top) in [(9000, 3, 20.0, 4.0), (2300, 11, 30.0, 9.0), (200, 26, 52.0, 15.0)] {
        for _ in 0..tufts {
            let centre = random.place();
            let uv = centre / TEXELS;
            let dry = smooth(-0.1, 0.6, dryness.at(uv));
            let vigour = 1.0 + 0.9 * lushness.at(uv);
            let green = random.color(&GREENS);
            for _ in 0..blades {
                let out = Vec2::from_angle(random.between(0.0, TAU));
                let is_straw = random.between(0.0, 1.0) < 0.05 + 0.3 * dry + if top < 5.0 { 0.2 } else { 0.0 };
                let color = if is_straw {
                    random.color(&STRAWS)
                } else {
                    green.lerp(rgb(0x9fae48), 0.5 * dry) * random.between(0.75, 1.3)
                };
                let length = length * vigour * random.between(0.55, 1.25);
                let blade = Strand {
                    length,
                    width: random.between(0.9, 1.6) + length / 70.0,
                    bend: length * random.between(-0.3, 0.3),
                    root_height: 0.3 * top,
                    tip_height: top * vigour * random.between(0.6, 1.2),
                    root_color: color * 0.55,
                    tip_color: color * 1.3,
                    taper: 1.0,
                };
                blade.lay(
                    &mut canvas,
                    centre + out * random.between(0.0, 6.0),
                    (out + 2.2 * warp(&wind, uv)).to_angle(),
                );
            }
        }
    }
    for _ in 0..16 {
        let patch = random.place();
        for _ in 0..22 {
            let at = patch + Vec2::from_angle(random.between(0.0, TAU)) * random.between(0.0, 55.0);
            let green = random.color(&[0x4f8c48, 0x5f9a50]);
            let radius = random.between(9.0, 13.0);
            rosette(
                &mut canvas,
                at,
                3.0,
                radius,
                [green * 0.7, green],
                random.between(10.0, 15.0),
                random.between(0.0, TAU),
            );
        }
    }
    for _ in 0..46 {
        let at = random.place();
        let radius = random.between(7.0, 11.0);
        let angle = random.between(0.0, TAU);
        rosette(&mut canvas, at, 13.0, radius, [rgb(0xe8b820), rgb(0xf0efe6)], 17.0, angle);
    }
    canvas.shadowing = 0.8;
    canvas
}

/// A clover leaf or a flower: lobes around a heart of another colour.
fn rosette(canvas: &mut Canvas, at: Vec2, lobes: f32, radius: f32, [heart, rim]: [Vec3; 2], height: f32, angle: f32) {
    canvas.stamp(at, angle, Vec2::splat(radius), |local, _| {
        let lobe = (local.to_angle() * lobes / 2.0).cos().abs();
        let out = local.length() / radius;
        (out < 0.3_f32.max(lobe.powf(0.45))).then(|| Point {
            color: heart.lerp(rim * (0.8 + 0.25 * lobe), smooth(0.28, 0.36, out)),
            height: height + 1.5 * lobe * out,
            roughness: 0.6,
        })
    });
}
