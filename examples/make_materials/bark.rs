//! Furrowed bark: long ridges that flake in layers, with lichen.

use crate::canvas::{Canvas, Point, rgb};
use crate::noise::{Fractal, hash, unit};
use crate::pattern::{noise, smooth, voronoi, warp};
use glam::{IVec2, Vec2};

pub fn make() -> Canvas {
    let sway = Fractal::new([6, 5], 3, 0.5, 31);
    let ragged = Fractal::new([50, 30], 3, 0.6, 32);
    let fibres = Fractal::new([150, 14], 3, 0.7, 33);
    let mottle = noise(9, 5, 0.6, 34);
    let grain = noise(260, 2, 0.8, 35);
    let lichens = noise(7, 6, 0.68, 36);
    Canvas::new(|uv| {
        let bent = uv + warp(&sway, uv) * Vec2::new(0.022, 0.03) + warp(&ragged, uv) * Vec2::new(0.006, 0.016);
        let ridge = voronoi(bent, IVec2::new(15, 3), 2.0, 37);
        let own = Vec2::new(unit(ridge.id), unit(hash(ridge.id)));
        let block = voronoi(bent + own, IVec2::new(7, 13), 1.0, 38);
        let flake = voronoi(bent + own + warp(&ragged, uv + 0.5) * 0.008, IVec2::new(42, 20), 0.6, 39);
        // A furrow's wall is a stair of old layers.
        let rise = smooth(-3.0, 17.0 + 10.0 * mottle.at(uv + 0.3), ridge.edge) * 5.0;
        let wall = (0.5 * rise + 0.5 * (rise.floor() + smooth(0.6, 1.0, rise.fract()))) / 5.0;
        let split = smooth(2.6, 0.2, block.edge) * smooth(-0.25, 0.1, mottle.at(uv + 0.6));
        let level = unit(flake.id);
        let seam = smooth(1.0, 0.0, flake.edge);
        let top = rgb(0x80705f)
            .lerp(rgb(0xa59a8b), level)
            .lerp(rgb(0x876c52), smooth(0.0, 0.5, mottle.at(uv) + 0.4 * (own.x - 0.5)));
        let wood = rgb(0x271d15).lerp(rgb(0x6c523c), smooth(0.05, 0.5, wall)).lerp(top, smooth(0.55, 0.92, wall));
        let lichen = smooth(0.24, 0.32, lichens.at(uv) + 0.2 * grain.at(uv)) * smooth(0.6, 0.9, wall);
        let tone = 1.0 + 0.75 * fibres.at(bent) + 0.55 * grain.at(uv) - 0.55 * split - 0.2 * seam;
        Point {
            color: wood.lerp(rgb(0x9ca88a), 0.75 * lichen) * tone,
            height: wall
                * (17.0 + 4.0 * own.y + 2.5 * unit(block.id) + 2.0 * level + 0.03 * flake.offset.y - 5.0 * split)
                + 1.3 * fibres.at(bent)
                + 0.4 * grain.at(uv),
            roughness: 0.85 - 0.1 * level,
        }
    })
}
