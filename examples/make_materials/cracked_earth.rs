//! Dried mud: plates that curl between deep cracks, crazed by finer ones.

use crate::canvas::{Canvas, Point, rgb};
use crate::noise::{hash, unit};
use crate::pattern::{Random, Stones, noise, smooth, voronoi, warp};
use glam::{IVec2, Vec2};

pub fn make() -> Canvas {
    let wander = noise(9, 3, 0.5, 41);
    let ragged = noise(70, 3, 0.55, 42);
    let widths = noise(11, 2, 0.6, 43);
    let stains = noise(5, 6, 0.62, 44);
    let grain = noise(280, 2, 0.8, 45);
    let pores = noise(120, 2, 0.5, 46);
    let mut canvas = Canvas::new(|uv| {
        let bent = uv + warp(&wander, uv) * 0.02 + warp(&ragged, uv) * 0.0035;
        let plate = voronoi(bent, IVec2::splat(9), 2.2, 47);
        // Each plate crazes on its own, so fine cracks end at the deep ones.
        let own = Vec2::new(unit(plate.id), unit(hash(plate.id)));
        let piece = voronoi(bent + own, IVec2::splat(15), 0.8, 48);
        let craze = voronoi(bent + own, IVec2::splat(44), 0.5, 49);
        let gap = 3.2 + 4.5 * widths.at(uv);
        let solid = smooth(gap - 2.2, gap + 1.8, plate.edge);
        let split = smooth(1.7, 0.3, piece.edge) * smooth(-0.2, 0.15, widths.at(uv + own));
        let hairline = smooth(0.9, 0.1, craze.edge) * smooth(-0.05, 0.3, widths.at(uv - own));
        let curl = (-(plate.edge - gap).max(0.0) / 13.0).exp();
        let pore = smooth(0.38, 0.55, pores.at(uv));
        let clay = rgb(0xb08a60)
            .lerp(rgb(0xd0b088), smooth(-0.4, 0.4, stains.at(uv) + 0.3 * (own.x - 0.5)))
            .lerp(rgb(0xdcc5a0), 0.4 * curl);
        let tone =
            1.0 + 0.35 * grain.at(uv) + 0.1 * (unit(piece.id) - 0.5) - 0.6 * split - 0.28 * hairline - 0.2 * pore;
        let top = 10.0 + 3.5 * curl + 0.04 * plate.offset.dot(own - 0.5) + 2.5 * stains.at(uv) + 1.0 * ragged.at(uv)
            - 3.5 * split
            - 0.8 * hairline
            - 0.6 * pore;
        Point {
            color: rgb(0x54391f).lerp(clay, solid) * tone,
            height: solid * top + 0.4 * grain.at(uv),
            roughness: 0.88,
        }
    });
    let palette = [0xb99a72, 0x94795a, 0xcdb795, 0x7d7468];
    let mut random = Random(6);
    for (count, radii, ceiling) in [(5000, (1.0, 2.6), 2.0), (700, (0.8, 2.2), 20.0), (30, (3.0, 5.5), 20.0)] {
        Stones { count, radii, palette: &palette, ceiling }.scatter(&mut canvas, &mut random);
    }
    canvas
}
