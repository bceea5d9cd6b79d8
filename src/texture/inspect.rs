//! Classifies an image by its pixels: grey, colour or normals, and which convention a normal map follows.

use super::pixels::{Pixels, Transfer};
use glam::{DVec3, Vec2, Vec3, Vec4, Vec4Swizzles};

pub const THUMBNAIL_SIDE: usize = 80;
/// An image is judged by a grid of this many texels a side.
const GRID: usize = 96;
/// An image is in colour if the mean spread between its channels is at least this, which is above a JPEG's noise.
const MIN_COLOR_SPREAD: f32 = 0.02;
/// The weakest correlation of the slopes that tells OpenGL's normals from DirectX's. Scanned maps give 0.39 or more.
const MIN_CORRELATION: f64 = 0.15;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Appearance {
    Grey,
    Color,
    Normals,
}

/// A summary of an image, which stays in memory after its pixels are released.
pub struct Preview {
    /// The middle half of the image, as it would be displayed.
    pub thumbnail: Vec<Vec4>,
    pub appearance: Appearance,
    pub is_opaque: bool,
}

/// Where a normal map keeps x and y, if it has no z.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TwoChannels {
    RedGreen,
    AlphaGreen,
}

/// Texels spread over the image. Each row and column of the grid is shifted, so that no regular pattern is missed.
fn grid(pixels: &Pixels) -> impl Iterator<Item = (usize, usize)> {
    let along = |major: usize, minor: usize, side: u32| (major * GRID + minor) * side as usize / (GRID * GRID);
    let size = pixels.size;
    (0..GRID * GRID).map(move |at| (along(at % GRID, at / GRID, size.width), along(at / GRID, at % GRID, size.height)))
}

fn mean(pixels: &Pixels, of: impl Fn(Vec4) -> f32) -> f32 {
    grid(pixels).map(|(x, y)| of(pixels.texel(x, y))).sum::<f32>() / (GRID * GRID) as f32
}

fn everywhere(pixels: &Pixels, holds: impl Fn(Vec4) -> bool) -> bool {
    grid(pixels).all(|(x, y)| holds(pixels.texel(x, y)))
}

impl Preview {
    pub fn of(pixels: &Pixels) -> Self {
        let normal = |texel: Vec4| texel.xyz() * 2.0 - 1.0;
        // Engines export a one-channel texture as red.
        let is_red_alone = mean(pixels, |texel| texel.y + texel.z) < 0.004;
        let appearance = if is_red_alone
            || mean(pixels, |texel| texel.xyz().max_element() - texel.xyz().min_element()) < MIN_COLOR_SPREAD
        {
            Appearance::Grey
        } else if mean(pixels, |texel| normal(texel).z) > 0.6
            && mean(pixels, |texel| (normal(texel).length() - 1.0).abs()) < 0.06
        {
            Appearance::Normals
        } else {
            Appearance::Color
        };
        Self { thumbnail: thumbnail(pixels), appearance, is_opaque: everywhere(pixels, |texel| texel.w >= 1.0) }
    }
}

/// Two rows and columns of the image go into each of the thumbnail's.
fn thumbnail(pixels: &Pixels) -> Vec<Vec4> {
    let width = pixels.size.width as usize;
    let height = pixels.size.height as usize;
    let within = |at: usize, side: usize| side / 4 + at * side / (4 * THUMBNAIL_SIDE);
    let mut row = vec![Vec4::ZERO; width];
    let mut sums = vec![Vec4::ZERO; THUMBNAIL_SIDE * THUMBNAIL_SIDE];
    for y in 0..2 * THUMBNAIL_SIDE {
        pixels.read_row(within(y, height), Transfer::ToSrgb, &mut row);
        for x in 0..2 * THUMBNAIL_SIDE {
            sums[y / 2 * THUMBNAIL_SIDE + x / 2] += row[within(x, width)] / 4.0;
        }
    }
    sums
}

/// Tools fill the unused channels of a two-channel normal map with 0, 1, a half, or a copy of green.
pub fn two_channels(pixels: &Pixels, alpha_is_free: bool) -> Option<TwoChannels> {
    let lacks_x = (mean(pixels, |texel| texel.x) - 0.5).abs() > 0.47
        || mean(pixels, |texel| (texel.x - texel.y).abs() + (texel.z - texel.y).abs()) < 0.02;
    if alpha_is_free && lacks_x && (mean(pixels, |texel| texel.w) - 0.5).abs() < 0.4 {
        return Some(TwoChannels::AlphaGreen);
    }
    let is_filled = |value: f32| mean(pixels, |texel| (texel.z - value).abs()) < 0.03;
    // Where a true map is nearly flat, its blue rounds to 1 too.
    let is_steep = !everywhere(pixels, |texel| (texel.xy() - 0.5).length() < 0.1);
    let lacks_z = is_filled(0.0) || is_filled(0.5) || is_steep && everywhere(pixels, |texel| texel.z >= 1.0);
    (pixels.channels >= 3 && lacks_z).then_some(TwoChannels::RedGreen)
}

/// Whether a normal map is DirectX's kind, if its relief tells. The slopes p = x/z and q = y/z of a surface have no
/// curl, so with rows running down, ∂p/∂row and ∂q/∂column correlate negatively if y is up, and positively if it is down.
pub fn is_directx_by_curl(pixels: &Pixels) -> Option<bool> {
    let width = pixels.size.width as usize;
    let height = pixels.size.height as usize;
    // Means of 2×2 texels are free of most of a JPEG's noise in the chroma.
    let slope = |x: usize, y: usize| -> Vec2 {
        let stored: Vec3 = (0..4).map(|at| pixels.texel((x + at % 2) % width, (y + at / 2) % height).xyz()).sum();
        let normal = stored / 2.0 - 1.0;
        normal.truncate() / normal.z.max(0.2)
    };
    let products = |(x, y): (usize, usize)| {
        let [a, b, c, d] = [slope(x, y), slope(x + 2, y), slope(x, y + 2), slope(x + 2, y + 2)];
        let p_down = f64::from((c + d - a - b).x);
        let q_across = f64::from((b + d - a - c).y);
        DVec3::new(p_down * q_across, p_down * p_down, q_across * q_across)
    };
    let sums: DVec3 = grid(pixels).map(products).sum();
    let correlation = sums.x / (sums.y * sums.z).sqrt().max(1e-6);
    // Noise correlates by chance, and the more so the fewer its texels.
    let chance = 6.0 / (pixels.size.area() as f64).sqrt();
    (correlation.abs() > MIN_CORRELATION.max(chance)).then_some(correlation > 0.0)
}
