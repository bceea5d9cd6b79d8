//! Wind-rippled snow with a crust, clumps and glints.

use crate::canvas::{Canvas, Point, rgb};
use crate::noise::Fractal;
use crate::pattern::{Random, Stones, noise, smooth, warp};
use glam::Vec2;

pub fn make() -> Canvas {
    let drifts = noise(4, 3, 0.45, 51);
    let sway = Fractal::new([5, 7], 4, 0.45, 52);
    let reach = noise(5, 2, 0.5, 53);
    let crust = noise(48, 3, 0.6, 54);
    let crystals = noise(330, 2, 0.8, 55);
    let mut canvas = Canvas::new(|uv| {
        // Ripples rise slowly into the wind and fall quickly behind.
        let phase = (uv + warp(&sway, uv) * 0.07).dot(Vec2::new(5.0, 17.0)).rem_euclid(1.0);
        let ripple = (smooth(0.0, 0.8, phase) - smooth(0.76, 1.0, phase)) * smooth(-0.35, 0.3, reach.at(uv));
        let glint = smooth(0.42, 0.55, crystals.at(uv));
        let lift = drifts.at(uv) + 0.45 * ripple + 0.3 * crust.at(uv);
        Point {
            color: rgb(0xc3d2e6).lerp(rgb(0xeef2f8), smooth(-0.5, 0.55, lift))
                * (0.95 + 0.1 * crystals.at(uv) + 0.12 * glint),
            height: 24.0 * drifts.at(uv) + 6.0 * ripple + 1.7 * crust.at(uv) + 0.4 * crystals.at(uv),
            roughness: 0.7 - 0.45 * glint,
        }
    });
    Stones { count: 260, radii: (1.0, 3.0), palette: &[0xdfe6f0], ceiling: 2.0 }.scatter(&mut canvas, &mut Random(7));
    canvas.shadowing = 0.35;
    canvas
}
