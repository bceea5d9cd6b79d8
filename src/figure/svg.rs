//! Writes a drawing as SVG.

use super::drawing::{Drawing, Element};
use crate::render::palette::Rgb;
use glam::DVec2;
use std::io::{Result, Write};

pub fn write(out: &mut impl Write, drawing: &Drawing) -> Result<()> {
    let [width, height] = drawing.size.to_array();
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width:.1}pt" height="{height:.1}pt" viewBox="0 0 {width:.1} {height:.1}" font-family="'{}', Verdana, sans-serif">"#,
        drawing.font.family
    )?;
    let hex = |[r, g, b]: &Rgb| format!("#{r:02x}{g:02x}{b:02x}");
    for element in &drawing.elements {
        let tag = match element {
            Element::Fill { corner: DVec2 { x, y }, size: DVec2 { x: width, y: height }, color } => {
                format!(
                    r#"<rect x="{x:.2}" y="{y:.2}" width="{width:.2}" height="{height:.2}" fill="{}"/>"#,
                    hex(color)
                )
            }
            Element::Polyline { points, width, color } => {
                let points: Vec<String> = points.iter().map(|point| format!("{:.2},{:.2}", point.x, point.y)).collect();
                let stroke = format!(r#"stroke="{}" stroke-width="{width}" stroke-linejoin="round""#, hex(color));
                format!(r#"<polyline points="{}" fill="none" {stroke}/>"#, points.join(" "))
            }
            Element::Text { text, origin: DVec2 { x, y }, em, color, upward } => {
                let place = format!("translate({x:.2} {y:.2}){}", if *upward { " rotate(-90)" } else { "" });
                format!(r#"<text transform="{place}" font-size="{em}" fill="{}">{}</text>"#, hex(color), escaped(text))
            }
        };
        writeln!(out, "{tag}")?;
    }
    writeln!(out, "</svg>")
}

/// Text as XML content. XML cannot hold control characters at all.
fn escaped(text: &str) -> String {
    let unfit = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace(unfit, " ")
}
