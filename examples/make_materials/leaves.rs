//! Fallen autumn leaves and twigs, the oldest at the bottom.

use crate::canvas::{Canvas, Point, TEXELS, rgb};
use crate::noise::Fractal;
use crate::pattern::{Random, Strand, noise, smooth, soil};
use glam::{Vec2, Vec3};
use std::f32::consts::{PI, TAU};

const OLD: [u32; 5] = [0x5e4126, 0x74522e, 0x4c3722, 0x85623a, 0x6a4528];
const FRESH: [u32; 10] =
    [0xc4762a, 0xd69a35, 0xa85424, 0xb88a4c, 0x96622f, 0x973a20, 0xdcb548, 0xa9783e, 0x8a8a38, 0x7d522b];
const LEAVES: u32 = 3000;

#[derive(Clone, Copy)]
enum Tree {
    Beech,
    Oak,
    Maple,
}

/// How far inside a leaf a point is, and how far from a vein, in half lengths of the leaf.
fn blade(tree: Tree, at: Vec2) -> (f32, f32) {
    if let Tree::Maple = tree {
        let from_stalk = at + Vec2::new(0.42, 0.0);
        let reach = from_stalk.length();
        let angle = from_stalk.to_angle().abs();
        let lobe = (angle / 0.85).round().min(2.0);
        let off = (angle - lobe * 0.85).abs();
        let teeth = 0.07 * ((off * 7.0).fract() - 0.5).abs();
        let outline = (1.35 - 0.26 * lobe * lobe.sqrt()) * (1.0 - 0.95 * off).max(0.42) + teeth;
        let side_vein = ((reach - 1.6 * off * reach) * 4.5).fract().abs();
        return ((outline - reach) * 0.6, (off * reach).min(0.012 + 0.2 * (side_vein - 0.5).abs()));
    }
    let along = (at.x + 1.0) / 2.0;
    if !(0.0..1.0).contains(&along) {
        return (-1.0, 1.0);
    }
    let rib = (at.x - 0.8 * at.y.abs()) * if let Tree::Oak = tree { 2.4 } else { 4.0 } + 10.0;
    let half_width = match tree {
        Tree::Oak => 0.52 * (PI * along.powf(1.3)).sin().powf(0.7) * (0.55 + 0.45 * (PI * rib).sin().abs().sqrt()),
        _ => 0.58 * (PI * along.powf(0.8)).sin() * (1.0 + 0.03 * (rib * 2.0).fract()),
    };
    (half_width - at.y.abs(), at.y.abs().min(0.01 + 0.2 * (rib.fract() - 0.5).abs()))
}

pub fn make() -> Canvas {
    let mut canvas = Canvas::new(soil(0x1e160e, 0x43321f));
    let mut random = Random(4);
    let noises = [noise(36, 3, 0.55, 21), noise(110, 2, 0.6, 22), noise(20, 2, 0.5, 23)];
    for order in 0..LEAVES {
        let newness = order as f32 / LEAVES as f32;
        let is_fresh = random.between(0.0, 1.0) < newness.powi(3) * 0.85;
        let color = if is_fresh { random.color(&FRESH) } else { random.color(&OLD) * (0.6 + 0.7 * newness) };
        lay_leaf(&mut canvas, color, 3.0 + 22.0 * newness, &noises, &mut random);
    }
    for _ in 0..26 {
        let brown = random.color(&[0x54432f, 0x6b5a44]);
        let length = random.between(50.0, 130.0);
        let height = random.between(22.0, 27.0);
        let twig = Strand {
            length,
            width: random.between(1.2, 2.4),
            bend: length * random.between(-0.15, 0.15),
            root_height: height,
            tip_height: height + 2.0,
            root_color: brown,
            tip_color: brown * 1.3,
            taper: 0.4,
        };
        twig.lay(&mut canvas, random.place(), random.between(0.0, TAU));
    }
    canvas.shadowing = 0.85;
    canvas
}

fn lay_leaf(
    canvas: &mut Canvas,
    color: Vec3,
    height: f32,
    [blotch, spots, crumple]: &[Fractal; 3],
    random: &mut Random,
) {
    let tree = [Tree::Beech, Tree::Beech, Tree::Oak, Tree::Maple][random.between(0.0, 4.0) as usize];
    let centre = random.place();
    let angle = random.between(0.0, TAU);
    let size = random.between(17.0, 36.0);
    let shift = random.place() / TEXELS;
    let bend = random.between(-0.2, 0.2);
    let fold = random.between(-0.1, 0.22);
    let second = color.lerp(random.color(&FRESH), 0.4) * 0.85;
    let decay = random.between(0.0, 1.0).powi(2);
    canvas.stamp(centre, angle, Vec2::splat(1.1 * size), |local, uv| {
        let uv = uv + shift;
        let at = local / size + Vec2::new(0.0, bend * (local.x / size).powi(2)) + 0.1 * crumple.at(uv);
        let (inside, from_vein) = blade(tree, at);
        let rot = decay * smooth(0.15, 0.5, blotch.at(uv + 0.4) + 0.5 * spots.at(uv));
        (inside > 0.0 && rot < 0.72).then(|| {
            let vein = smooth(0.032, 0.008, from_vein);
            let flesh = color.lerp(second, smooth(-0.25, 0.35, blotch.at(uv)))
                * (1.0 + 0.4 * spots.at(uv))
                * (0.7 + 0.3 * smooth(0.0, 0.12, inside));
            Point {
                color: flesh.lerp(color * 1.35 + 0.02, 0.7 * vein).lerp(rgb(0x38230f), rot),
                height: height + fold * local.y.abs() + 3.0 * crumple.at(uv) + 5.0 * from_vein.min(0.1),
                roughness: 0.5 + 0.35 * decay,
            }
        })
    });
    let stalk = Strand {
        length: 0.55 * size,
        width: 0.7,
        bend: 12.0 * bend,
        root_height: height,
        tip_height: height + 1.0,
        root_color: color * 1.1,
        tip_color: color * 0.7,
        taper: 0.0,
    };
    let base = if let Tree::Maple = tree { 0.5 } else { 0.9 };
    stalk.lay(canvas, centre - Vec2::from_angle(angle).rotate(Vec2::new(base, bend * base * base)) * size, angle + PI);
}
