//! Worn granite setts in rows, with grit, moss and weeds in the joints.

use crate::canvas::{Canvas, Point, TEXELS, rgb};
use crate::noise::Fractal;
use crate::pattern::{Random, Stones, Strand, noise, smooth, soil, warp};
use glam::Vec2;
use std::f32::consts::TAU;

const PALETTE: [u32; 8] = [0x9c9a94, 0x868b8e, 0xaaa193, 0xb3a28f, 0x7a7f84, 0xa59288, 0xb5b0a5, 0x8f8a80];
const ROWS: usize = 15;

/// Random lengths that fill one repeat, as their starts and lengths.
fn partition(count: usize, spread: f32, random: &mut Random) -> Vec<(f32, f32)> {
    let shares: Vec<f32> = (0..count).map(|_| random.between(1.0 - spread, 1.0 + spread)).collect();
    let scale = TEXELS / shares.iter().sum::<f32>();
    let mut start = random.between(0.0, TEXELS);
    let mut next = |share: &f32| {
        start += share * scale;
        (start - share * scale, share * scale)
    };
    shares.iter().map(&mut next).collect()
}

pub fn make() -> Canvas {
    let earth = soil(0x372e24, 0x6e604c);
    let patches = noise(6, 4, 0.65, 1);
    let tufts = noise(260, 2, 0.7, 2);
    let mut canvas = Canvas::new(|uv| {
        let ground = earth(uv);
        let moss = smooth(-0.02, 0.2, patches.at(uv) + 0.3 * tufts.at(uv));
        let green = rgb(0x47581e).lerp(rgb(0x8a9a38), smooth(-0.3, 0.5, tufts.at(uv)));
        Point {
            color: ground.color.lerp(green, moss),
            height: ground.height + moss * (2.5 + 2.0 * tufts.at(uv)),
            ..ground
        }
    });
    let mut random = Random(2);
    let noises = [
        noise(22, 4, 0.5, 3),
        noise(18, 5, 0.62, 4),
        noise(340, 2, 0.8, 5),
        noise(12, 4, 0.5, 6),
        noise(70, 3, 0.6, 7),
    ];
    for (top, height) in partition(ROWS, 0.14, &mut random) {
        for (left, width) in partition(random.between(11.0, 14.0) as usize, 0.36, &mut random) {
            let sway = 4.0 * (TAU * 2.0 * left / TEXELS + top / 200.0).sin() + random.between(-2.0, 2.0);
            let half = Vec2::new(width, height) / 2.0 - Vec2::new(random.between(1.5, 4.0), random.between(1.5, 4.5));
            lay_sett(&mut canvas, Vec2::new(left + width / 2.0, top + height / 2.0 + sway), half, &noises, &mut random);
        }
    }
    Stones { count: 16000, radii: (0.9, 2.8), palette: &PALETTE, ceiling: 2.6 }.scatter(&mut canvas, &mut random);
    for _ in 0..420 {
        let root = random.place();
        for _ in 0..if canvas.height_at(root) < 3.5 { 9 } else { 0 } {
            let green = random.color(&[0x5f8a2c, 0x7ba03a, 0x4c7526]);
            let blade = Strand {
                length: random.between(5.0, 13.0),
                width: 1.2,
                bend: random.between(-3.0, 3.0),
                root_height: 5.0,
                tip_height: random.between(10.0, 15.0),
                root_color: green * 0.7,
                tip_color: green,
                taper: 1.0,
            };
            blade.lay(&mut canvas, root, random.between(0.0, TAU));
        }
    }
    canvas
}

fn lay_sett(
    canvas: &mut Canvas,
    centre: Vec2,
    half: Vec2,
    [outline, mottle, grain, fracture, pits]: &[Fractal; 5],
    random: &mut Random,
) {
    let color = random.color(&PALETTE);
    let shift = random.place() / TEXELS;
    let top = random.between(10.0, 14.0);
    let tilt = Vec2::new(random.between(-0.06, 0.06), random.between(-0.07, 0.07));
    let skew = random.between(-0.12, 0.12);
    let radii = [(); 4].map(|()| random.between(7.0, 19.0));
    let speckle = random.between(0.35, 1.0);
    let cracked = random.between(0.0, 1.0) < 0.25;
    canvas.stamp(centre, random.between(-0.05, 0.05), half + 8.0, |local, uv| {
        let uv = uv + shift;
        let bent = local + warp(outline, uv) * 5.5 + Vec2::X * skew * local.y;
        let radius = radii[usize::from(bent.x > 0.0) + 2 * usize::from(bent.y > 0.0)];
        let beyond = bent.abs() - half + radius;
        let inside = radius - beyond.max(Vec2::ZERO).length() - beyond.max_element().min(0.0);
        (inside > 0.0).then(|| {
            let shoulder = (1.0 - (1.0 - (inside / 13.0).min(1.0)).powi(2)).sqrt();
            // Stone splits in flakes, which leave low steps on its face.
            let flakes = fracture.at(uv) * 4.0;
            let steps = flakes.floor() + smooth(0.75, 1.0, flakes - flakes.floor());
            let crack = if cracked { smooth(0.012, 0.0, fracture.at(uv + 0.5).abs()) } else { 0.0 };
            let pit = smooth(0.36, 0.52, pits.at(uv));
            let tone = 1.0 + 0.6 * mottle.at(uv) + speckle * grain.at(uv) + 0.05 * steps - 0.3 * pit - 0.5 * crack;
            let lichen = smooth(0.33, 0.4, mottle.at(uv + 0.3) + 0.3 * pits.at(uv + 0.2));
            let grime = smooth(9.0, 0.0, inside + 9.0 * mottle.at(uv + 0.7));
            Point {
                color: (color * tone).lerp(rgb(0xc2c0a6), 0.45 * lichen).lerp(rgb(0x5a5240), 0.6 * grime),
                height: shoulder * (top + tilt.dot(local)) + 0.8 * steps + 2.2 * mottle.at(uv) + 0.35 * grain.at(uv)
                    - pit
                    - 1.2 * crack,
                roughness: 0.55 + 0.35 * grime.max(lichen) + 0.25 * mottle.at(uv),
            }
        })
    });
}
