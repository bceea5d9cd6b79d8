//! Statistics of a mask image's texels, from which to guess how it was painted.

use super::field::CHANNELS;
use crate::scene::MaskChannel;
use crate::texture::pixels::{Pixels, Samples, Transfer};
use glam::{Vec3, Vec3Swizzles, Vec4, Vec4Swizzles};
use rayon::prelude::*;

/// Values up to this may be a lossy format's noise around black.
pub const NOISE: f32 = 10.5 / 255.0;
/// A channel that spans less than this is constant.
const MIN_SPAN: f32 = 0.02;

/// The min and the max of each channel.
#[derive(Clone, Copy)]
struct Bounds {
    min: Vec4,
    max: Vec4,
}

impl Bounds {
    const EMPTY: Self = Self { min: Vec4::INFINITY, max: Vec4::NEG_INFINITY };

    fn union(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    fn span(self) -> Vec4 {
        self.max - self.min
    }
}

/// Each field is a bound or a count, so that surveys of rows can be merged.
#[derive(Clone, Copy)]
pub struct Survey {
    bounds: Bounds,
    /// The bounds of the texels whose alpha is a half or more. The colour under faint alpha is whatever the paint
    /// program left there.
    opaque_bounds: Bounds,
    /// Each colour's lead over the other two.
    lead: Vec3,
    /// The spread between the colours.
    spread: f32,
    /// What the sum of the colours leaves of 1.
    rest_of_rgb: f32,
    /// What the sum of the colours and alpha leaves of 1.
    rest_of_rgba: f32,
    /// The share of texels with each colour well above noise, and in w the share that are nearly but not quite black.
    shares: Vec4,
    /// The number that is stored for white.
    pub white: f32,
}

impl Survey {
    pub fn of(pixels: &Pixels) -> Self {
        let white = match pixels.samples {
            Samples::U8(_) => 255.0,
            Samples::U16(_) => 65535.0,
            Samples::F32(_) => 1.0,
        };
        let none = Self {
            bounds: Bounds::EMPTY,
            opaque_bounds: Bounds::EMPTY,
            lead: Vec3::ZERO,
            spread: 0.0,
            rest_of_rgb: 0.0,
            rest_of_rgba: 0.0,
            shares: Vec4::ZERO,
            white,
        };
        let of_texel = |&texel: &Vec4| {
            let color = texel.xyz();
            let bounds = Bounds { min: texel, max: texel };
            let is_faint = color.max_element() > 0.0 && color.max_element() < NOISE;
            Self {
                bounds,
                opaque_bounds: if texel.w >= 0.5 { bounds } else { Bounds::EMPTY },
                lead: color - color.yzx().max(color.zxy()),
                spread: color.max_element() - color.min_element(),
                rest_of_rgb: 1.0 - color.element_sum(),
                rest_of_rgba: 1.0 - texel.element_sum(),
                shares: Vec3::from(color.cmpgt(Vec3::splat(0.2)))
                    .extend(f32::from(is_faint && (texel.w < NOISE || texel.w >= 1.0))),
                white,
            }
        };
        let of_row = |y: usize| {
            let mut row = vec![Vec4::ZERO; pixels.size.width as usize];
            pixels.read_row(y, Transfer::Stored, &mut row);
            row.iter().map(of_texel).fold(none, Self::merged)
        };
        let whole = (0..pixels.size.height as usize).into_par_iter().map(of_row).reduce(|| none, Self::merged);
        Self { shares: whole.shares / pixels.size.area() as f32, ..whole }
    }

    fn merged(self, other: Self) -> Self {
        Self {
            bounds: self.bounds.union(other.bounds),
            opaque_bounds: self.opaque_bounds.union(other.opaque_bounds),
            lead: self.lead.max(other.lead),
            spread: self.spread.max(other.spread),
            rest_of_rgb: self.rest_of_rgb.max(other.rest_of_rgb),
            rest_of_rgba: self.rest_of_rgba.max(other.rest_of_rgba),
            shares: self.shares + other.shares,
            white: self.white,
        }
    }

    pub fn alpha_varies(&self) -> bool {
        self.bounds.span().w > MIN_SPAN
    }

    pub fn is_grey(&self) -> bool {
        self.spread < NOISE
    }

    pub fn has_noisy_black(&self) -> bool {
        self.shares.w > 1e-4
    }

    /// The most weight that the colours, with or without alpha, leave to black anywhere.
    pub fn blackest(&self, with_alpha: bool) -> f32 {
        if with_alpha { self.rest_of_rgba } else { self.rest_of_rgb }
    }

    /// Whether a channel holds any weight. A JPEG rings in the empty channels beside the edges of the others.
    pub fn is_painted(&self, lane: usize) -> bool {
        match lane {
            3 => self.alpha_varies(),
            _ if self.has_noisy_black() => self.bounds.max[lane] > 0.5 || self.shares[lane] > 0.01,
            _ => self.bounds.max[lane] > MIN_SPAN,
        }
    }

    /// The colours that are nearly pure somewhere, as a splat map's are.
    pub fn pure_colors(&self) -> Vec<usize> {
        (0..3).filter(|lane| self.lead[*lane] > 0.4).collect()
    }

    /// The greatest number that is stored in the colours.
    pub fn max_code(&self) -> f32 {
        (self.bounds.max.xyz().max_element() * self.white).round()
    }

    /// The channel that a mask with one weight was most likely drawn in.
    pub fn drawn_channel(&self) -> MaskChannel {
        let bounds = if self.alpha_varies() { self.opaque_bounds } else { self.bounds };
        let varying: Vec<usize> = (0..3).filter(|lane| bounds.span()[*lane] > MIN_SPAN).collect();
        match varying[..] {
            [] if self.alpha_varies() => MaskChannel::Alpha,
            [only] => CHANNELS[only],
            _ => MaskChannel::Luma,
        }
    }
}
