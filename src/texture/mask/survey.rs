//! What a mask image's texels say of how it was painted.

use super::field::CHANNELS;
use crate::scene::MaskChannel;
use crate::texture::pixels::{Pixels, Samples, Transfer};
use glam::{Vec3, Vec3Swizzles, Vec4, Vec4Swizzles};
use rayon::prelude::*;

/// Values up to this may be a lossy format's noise around black.
pub const NOISE: f32 = 10.5 / 255.0;
/// A channel that spans less than this is constant.
const LEAST_SPAN: f32 = 0.02;

/// Each field is a greatest value or a count, so that surveys of rows can be merged.
#[derive(Clone, Copy)]
pub struct Survey {
    /// Of each channel, and of its negative.
    most: [Vec4; 2],
    /// The same where alpha is a half or more. The colour under faint alpha is whatever the paint program left there.
    most_opaque: [Vec4; 2],
    /// Each colour's lead over the other two.
    lead: Vec3,
    /// The spread between the colours.
    spread: f32,
    /// What the colours leave of 1, and what they and alpha do.
    rest: [f32; 2],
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
        let lowest = [Vec4::NEG_INFINITY; 2];
        let none = Self {
            most: lowest,
            most_opaque: lowest,
            lead: Vec3::ZERO,
            spread: 0.0,
            rest: [0.0; 2],
            shares: Vec4::ZERO,
            white,
        };
        let of_texel = |&texel: &Vec4| {
            let (color, most) = (texel.xyz(), [texel, -texel]);
            let is_faint = color.max_element() > 0.0 && color.max_element() < NOISE;
            Self {
                most,
                most_opaque: if texel.w >= 0.5 { most } else { lowest },
                lead: color - color.yzx().max(color.zxy()),
                spread: color.max_element() - color.min_element(),
                rest: [1.0 - color.element_sum(), 1.0 - texel.element_sum()],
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
            most: [0, 1].map(|at| self.most[at].max(other.most[at])),
            most_opaque: [0, 1].map(|at| self.most_opaque[at].max(other.most_opaque[at])),
            lead: self.lead.max(other.lead),
            spread: self.spread.max(other.spread),
            rest: [0, 1].map(|at| self.rest[at].max(other.rest[at])),
            shares: self.shares + other.shares,
            white: self.white,
        }
    }

    pub fn alpha_varies(&self) -> bool {
        self.most[0].w + self.most[1].w > LEAST_SPAN
    }

    pub fn is_grey(&self) -> bool {
        self.spread < NOISE
    }

    pub fn has_noisy_black(&self) -> bool {
        self.shares.w > 1e-4
    }

    /// The most weight that the colours, with or without alpha, leave to black anywhere.
    pub fn blackest(&self, with_alpha: bool) -> f32 {
        self.rest[usize::from(with_alpha)]
    }

    /// Whether a channel holds any weight. A JPEG rings in the empty channels beside the edges of the others.
    pub fn is_painted(&self, lane: usize) -> bool {
        match lane {
            3 => self.alpha_varies(),
            _ if self.has_noisy_black() => self.most[0][lane] > 0.5 || self.shares[lane] > 0.01,
            _ => self.most[0][lane] > LEAST_SPAN,
        }
    }

    /// The colours that are nearly pure somewhere, as a splat map's are.
    pub fn pure_colors(&self) -> Vec<usize> {
        (0..3).filter(|lane| self.lead[*lane] > 0.4).collect()
    }

    /// The greatest number that is stored in the colours.
    pub fn greatest_code(&self) -> f32 {
        (self.most[0].xyz().max_element() * self.white).round()
    }

    /// The channel that a mask with one weight was most likely drawn in.
    pub fn drawn_channel(&self) -> MaskChannel {
        let [most, least] = if self.alpha_varies() { self.most_opaque } else { self.most };
        let varying: Vec<usize> = (0..3).filter(|lane| most[*lane] + least[*lane] > LEAST_SPAN).collect();
        match varying[..] {
            [] if self.alpha_varies() => MaskChannel::Alpha,
            [only] => CHANNELS[only],
            _ => MaskChannel::Luma,
        }
    }
}
