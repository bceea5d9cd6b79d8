//! Seeded, tileable gradient noise.

use glam::Vec2;

/// Mixes an integer's bits. The constants are Chris Wellons's "lowbias32".
pub fn hash(mut bits: u32) -> u32 {
    bits = (bits ^ (bits >> 16)).wrapping_mul(0x7feb_352d);
    bits = (bits ^ (bits >> 15)).wrapping_mul(0x846c_a68b);
    bits ^ (bits >> 16)
}

/// A number from 0 up to 1 out of a hash's high bits.
pub fn unit(bits: u32) -> f32 {
    (bits >> 8) as f32 / (1 << 24) as f32
}

/// One octave, with a whole number of cells each way across the unit square.
struct Octave {
    cells: [usize; 2],
    gradients: Vec<Vec2>,
}

impl Octave {
    fn new(cells: [usize; 2], seed: u32) -> Self {
        let angle = |corner: usize| unit(hash(corner as u32 ^ hash(seed))) * std::f32::consts::TAU;
        Self { cells, gradients: (0..cells[0] * cells[1]).map(|corner| Vec2::from_angle(angle(corner))).collect() }
    }

    /// The noise, from about -0.7 to 0.7, with a standard deviation near 0.25.
    fn at(&self, uv: Vec2) -> f32 {
        let [across, down] = self.cells;
        let scaled = (uv - uv.floor()) * Vec2::new(across as f32, down as f32);
        let x = scaled.x as usize;
        let y = scaled.y as usize;
        let within = scaled - Vec2::new(x as f32, y as f32);
        let corner = |dx: usize, dy: usize| -> f32 {
            let gradient = self.gradients[(y + dy) % down * across + (x + dx) % across];
            gradient.dot(within - Vec2::new(dx as f32, dy as f32))
        };
        let ease = within * within * within * (within * (within * 6.0 - 15.0) + 10.0);
        let mix = |a: f32, b: f32, share: f32| a + (b - a) * share;
        mix(mix(corner(0, 0), corner(1, 0), ease.x), mix(corner(0, 1), corner(1, 1), ease.x), ease.y)
    }
}

/// Octaves of doubling frequency, each `persistence` times as strong as the one before.
pub struct Fractal {
    octaves: Vec<Octave>,
    persistence: f32,
}

impl Fractal {
    pub fn new(cells: [usize; 2], count: u32, persistence: f32, seed: u32) -> Self {
        let octave = |index: u32| Octave::new(cells.map(|side| side << index), hash(seed).wrapping_add(index));
        Self { octaves: (0..count).map(octave).collect(), persistence }
    }

    pub fn at(&self, uv: Vec2) -> f32 {
        // Each octave is shifted, or all would be 0 together at the coarsest one's corners.
        let shifted = self.octaves.iter().enumerate().rev();
        shifted.fold(0.0, |finer, (index, octave)| {
            finer * self.persistence + octave.at(uv + Vec2::new(0.137, 0.271) * index as f32)
        })
    }
}
