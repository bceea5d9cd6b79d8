//! Measuring, wrapping and rasterising labels. The PDF writer places the same glyphs.

use super::font::Font;
use crate::render::Rect;
use ab_glyph::{Font as _, GlyphId, PxScale, point};

/// Baseline to baseline, and the top of a line to its baseline, in ems.
pub const LINE_HEIGHT: f64 = 1.25;
pub const ASCENT: f64 = 0.97;

/// One character of a line. Lengths are in ems.
#[derive(Clone, Copy, Debug)]
pub struct Glyph {
    pub character: char,
    /// 0 if the font lacks the character.
    pub id: u16,
    pub x: f64,
    pub advance: f64,
}

/// A line of text at its place in a picture. Lengths are in pixels.
#[derive(Clone, Debug, PartialEq)]
pub struct Line {
    pub text: String,
    pub x: f64,
    pub baseline: f64,
    pub em: f64,
}

/// The parts of a paragraph between which a line may break: after a space, or after a hyphen or
/// a slash that follows a letter.
fn words(paragraph: &str) -> impl Iterator<Item = &str> {
    let mut after_letter = false;
    paragraph.split_inclusive(move |character: char| {
        let joins_words = std::mem::replace(&mut after_letter, character.is_alphabetic()) && "-/".contains(character);
        joins_words || character == ' '
    })
}

impl Font {
    pub(super) fn in_ems(&self, units: f32) -> f64 {
        f64::from(units / self.outlines.units_per_em().unwrap_or(2048.0))
    }

    pub fn glyphs(&self, text: &str) -> Vec<Glyph> {
        let mut placed: Vec<Glyph> = Vec::new();
        for character in text.chars() {
            let id = self.outlines.glyph_id(character);
            let after =
                |last: &Glyph| last.x + last.advance + self.in_ems(self.outlines.kern_unscaled(GlyphId(last.id), id));
            placed.push(Glyph {
                character,
                id: id.0,
                x: placed.last().map_or(0.0, after),
                advance: self.in_ems(self.outlines.h_advance_unscaled(id)),
            });
        }
        placed
    }

    /// A line's width in ems.
    pub fn width(&self, text: &str) -> f64 {
        self.glyphs(text).last().map_or(0.0, |last| last.x + last.advance)
    }

    /// The width of the widest line, in ems.
    pub fn widest(&self, lines: &[String]) -> f64 {
        lines.iter().map(|line| self.width(line)).fold(0.0, f64::max)
    }

    /// The warning for a label with characters that the font lacks.
    pub fn missing_characters(&self, label: &str) -> Option<String> {
        let mut missing: Vec<char> =
            label.chars().filter(|c| !c.is_whitespace() && self.outlines.glyph_id(*c).0 == 0).collect();
        missing.dedup();
        let named: Vec<String> = missing.iter().map(|c| format!("{c:?} (U+{:04X})", u32::from(*c))).collect();
        (!named.is_empty())
            .then(|| format!("the label {label:?} has {}, which the font {} lacks", named.join(", "), self.family))
    }

    /// The first word of `text` that is wider than `room` ems, and that [`Self::wrap`] must therefore break.
    pub fn too_wide<'a>(&self, text: &'a str, room: f64) -> Option<&'a str> {
        text.split(['\n', '\t']).flat_map(words).map(str::trim_end).find(|word| self.width(word) > room)
    }

    /// Breaks text into lines at most `room` ems wide: between words, or inside one that is wider.
    pub fn wrap(&self, text: &str, room: f64) -> Vec<String> {
        let mut lines: Vec<String> = Vec::new();
        for paragraph in text.replace('\t', " ").lines() {
            let mut line = String::new();
            let mut break_unless_fits = |line: &mut String, next: &str| {
                if !line.is_empty()
                    && !next.trim_end().is_empty()
                    && self.width(&format!("{line}{}", next.trim_end())) > room
                {
                    lines.push(std::mem::take(line).trim_end().to_owned());
                }
            };
            for word in words(paragraph) {
                break_unless_fits(&mut line, word);
                for character in word.split_inclusive(|_| true) {
                    break_unless_fits(&mut line, character);
                    line.push_str(character);
                }
            }
            lines.push(line);
        }
        lines
    }

    /// How much the lines cover each pixel of `area`, from 0 to 255.
    pub fn coverage(&self, lines: &[Line], area: Rect) -> Vec<u8> {
        let mut covered = vec![0_u8; area.size.area()];
        for line in lines {
            let scale = PxScale::from((line.em * self.in_ems(self.outlines.height_unscaled())) as f32);
            for glyph in self.glyphs(&line.text) {
                let at = point(
                    (line.x + glyph.x * line.em - f64::from(area.x)) as f32,
                    (line.baseline - f64::from(area.y)) as f32,
                );
                let Some(outline) = self.outlines.outline_glyph(GlyphId(glyph.id).with_scale_and_position(scale, at))
                else {
                    continue;
                };
                let corner = outline.px_bounds().min;
                outline.draw(|x, y, cover| {
                    let x = i64::from(x) + corner.x as i64;
                    let y = i64::from(y) + corner.y as i64;
                    if (0..area.size.width.into()).contains(&x) && (0..area.size.height.into()).contains(&y) {
                        let pixel = &mut covered[y as usize * area.size.width as usize + x as usize];
                        *pixel = pixel.saturating_add((cover * 255.0).round() as u8);
                    }
                });
            }
        }
        covered
    }
}
