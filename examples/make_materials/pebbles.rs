//! River pebbles, heaped on gravel.

use crate::canvas::Canvas;
use crate::pattern::{Random, Stones, soil};

const PALETTE: [u32; 10] =
    [0x8d8f90, 0x74787e, 0xa9a59b, 0xb9ab92, 0x9a8068, 0x5b5f66, 0xcfc8b8, 0x8b6e5c, 0x7f8a8c, 0xa39784];

pub fn make() -> Canvas {
    let mut canvas = Canvas::new(soil(0x3d362e, 0x756a5a));
    let mut random = Random(1);
    for (count, radii, ceiling) in [
        (30000, (1.5, 3.2), 2.5),
        (26, (17.0, 27.0), 4.5),
        (1300, (9.0, 15.0), 5.5),
        (15000, (5.0, 9.0), 6.5),
        (24000, (2.6, 5.0), 6.0),
    ] {
        Stones { count, radii, palette: &PALETTE, ceiling }.scatter(&mut canvas, &mut random);
    }
    canvas.shadowing = 1.0;
    canvas
}
