//! A page of vector elements, for the PDF and SVG writers. Lengths are in points, y down.

use crate::render::palette::Rgb;
use glam::DVec2;

pub struct Drawing {
    pub size: DVec2,
    pub font: super::font::Font,
    pub elements: Vec<Element>,
}

/// A text's `origin` is the start of its baseline, and `upward` text reads from the bottom to the top.
pub enum Element {
    Fill { corner: DVec2, size: DVec2, color: Rgb },
    Polyline { points: Vec<DVec2>, width: f64, color: Rgb },
    Text { text: String, origin: DVec2, em: f64, color: Rgb, upward: bool },
}
