//! River pebbles, heaped on gravel.

use crate::canvas::Canvas;
use crate::pattern::{Random, Stones, soil};

const PALETTE: [u32; 10] = [0x8d8f90, 0x74787e, 0xa9a59b, 0xb9ab92, 0x9a8068, 0x5b5f66, 0xcfc8b8, 0x8b6e5c, 0x7f8a8c, 0xa39784];

pub fn make() -> Canvas {
    let (mut canvas, mut random) = (Canvas::new(soil(0x3d362e, 0x756a5a)), Random(1));
    for (count, radii, ceiling) in [(16000, (2.0, 5.0), 3.5), (40, (27.0, 38.0), 7.0), (900, (16.0, 26.0), 9.0), (5000, (9.0, 16.0), 10.5), (7000, (4.5, 9.0), 9.5)] {
        Stones { count, radii, palette: &PALETTE, ceiling }.scatter(&mut canvas, &mut random);
    }
    canvas.shadowing = 0.92;
    canvas
}
