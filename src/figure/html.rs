//! The text of a page. Users' words reach it only through [`escaped`] and [`script_json`], or in base64.

use anyhow::{Context, Result};
use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use std::io::{Read, Write};

pub const SIGNATURE: &[u8] = b"<!doctype html";

const TEMPLATE: &str = include_str!("../../assets/page/page.html");
const STYLE: &str = include_str!("../../assets/page/page.css");
const SCRIPTS: [&str; 5] = [
    include_str!("../../assets/page/data.js"),
    include_str!("../../assets/page/zoom.js"),
    include_str!("../../assets/page/stage.js"),
    include_str!("../../assets/page/gestures.js"),
    include_str!("../../assets/page/page.js"),
];
const PICTURES_SLOT: &str = "{{pictures}}";
/// The link that downloads the scene is also where lapblend reads it. It comes before the pictures.
const SCENE_MARK: &str = r#"id="lapblend-scene" href="data:application/toml;base64,"#;

/// Text for an element or a quoted attribute.
fn escaped(text: &str) -> String {
    let entities = [('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;"), ('"', "&quot;")];
    let plain = text.replace(char::is_control, " ");
    entities.into_iter().fold(plain, |text, (character, entity)| text.replace(character, entity))
}

/// JSON with no `<`, which therefore cannot close its script element or open a comment.
fn script_json(data: &serde_json::Value) -> String {
    data.to_string().replace('<', "\\u003c")
}

/// Writes `template` with each `{{name}}` replaced. The values are not searched for slots.
fn fill(out: &mut impl Write, template: &str, values: &[(&str, &str)]) -> Result<()> {
    let mut rest = template;
    while let Some((before, slot)) = rest.split_once("{{") {
        let (name, after) = slot.split_once("}}").context("the page's template has an open slot")?;
        let (_, value) = values.iter().find(|(known, _)| *known == name).context("the page has an unknown slot")?;
        write!(out, "{before}{value}")?;
        rest = after;
    }
    Ok(out.write_all(rest.as_bytes())?)
}

/// The template before its pictures, and after them.
fn halves() -> Result<(&'static str, &'static str)> {
    TEMPLATE.split_once(PICTURES_SLOT).context("the page's template has no place for pictures")
}

pub fn write_start(out: &mut impl Write, title: &str, scene: Option<&str>) -> Result<()> {
    let title = escaped(title);
    let link = |scene: &str| {
        format!(r#"<a {SCENE_MARK}{}" download="{title}.toml">Download the scene</a>"#, BASE64_STANDARD.encode(scene))
    };
    fill(out, halves()?.0, &[("title", &title), ("style", STYLE), ("scene", &scene.map(link).unwrap_or_default())])
}

pub fn write_picture(out: &mut impl Write, png: &[u8], description: &str) -> Result<()> {
    let image = format!(r#"<img alt="" src="data:image/png;base64,{}">"#, BASE64_STANDARD.encode(png));
    Ok(writeln!(out, "<figure>{image}<figcaption>{}</figcaption></figure>", escaped(description))?)
}

pub fn write_end(out: &mut impl Write, data: &serde_json::Value) -> Result<()> {
    fill(out, halves()?.1, &[("data", &script_json(data)), ("script", &SCRIPTS.join("\n"))])
}

/// The scene in a page, if it has one. Reads no further than a scene of `max_bytes` could reach.
pub fn scene_in(input: impl Read, max_bytes: usize) -> Result<Option<Vec<u8>>> {
    let mut bytes = Vec::new();
    input.take(2 * max_bytes as u64).read_to_end(&mut bytes)?;
    let text = String::from_utf8_lossy(&bytes);
    let Some((_, rest)) = text.split_once(SCENE_MARK) else { return Ok(None) };
    let decoded = rest.split_once('"').and_then(|(encoded, _)| BASE64_STANDARD.decode(encoded).ok());
    decoded.map(Some).context("its scene is cut off or damaged")
}
