//! Writes a drawing as SVG.

use super::drawing::{Drawing, Element};
use super::text::FONT_NAME;
use crate::render::palette::Rgb;
use std::io::{Result, Write};

pub fn write(out: &mut impl Write, drawing: &Drawing) -> Result<()> {
    let [width, height] = drawing.size.to_array();
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width:.1}pt" height="{height:.1}pt" viewBox="0 0 {width:.1} {height:.1}" font-family="{FONT_NAME}, Verdana, sans-serif">"#
    )?;
    let hex = |[r, g, b]: &Rgb| format!("#{r:02x}{g:02x}{b:02x}");
    for element in &drawing.elements {
        match element {
            Element::Fill { corner, size, color } => {
                writeln!(
                    out,
                    r#"<rect x="{:.2}" y="{:.2}" width="{:.2}" height="{:.2}" fill="{}"/>"#,
                    corner.x,
                    corner.y,
                    size.x,
                    size.y,
                    hex(color)
                )?;
            }
            Element::Polyline { points, width, color } => {
                let points: Vec<String> = points.iter().map(|point| format!("{:.2},{:.2}", point.x, point.y)).collect();
                writeln!(
                    out,
                    r#"<polyline points="{}" fill="none" stroke="{}" stroke-width="{width}" stroke-linejoin="round"/>"#,
                    points.join(" "),
                    hex(color)
                )?;
            }
            Element::Text { text, baseline_start: at, em, color, upward } => {
                let turn = if *upward { " rotate(-90)" } else { "" };
                writeln!(
                    out,
                    r#"<text transform="translate({:.2} {:.2}){turn}" font-size="{em}" fill="{}">{}</text>"#,
                    at.x,
                    at.y,
                    hex(color),
                    escaped(text)
                )?;
            }
        }
    }
    writeln!(out, "</svg>")
}

/// Text as XML content. XML cannot hold control characters at all.
fn escaped(text: &str) -> String {
    let unfit = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace(unfit, " ")
}
