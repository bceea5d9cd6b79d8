//! Scenes as TOML text.

use super::animation::Motion;
use super::apply::Entry;
use super::pane::Pane;
use super::setting::{Setting, Settings, normalise};
use super::source::path_text;
use super::value::{AUTO, value_text};
use super::{Inset, Row, Scene, Stroke, Strokes, presets};
use std::sync::Arc;

use toml::de::{DeTable, DeValue};
use toml::{Table, Value};

/// The format version written. A change that would read an old file differently needs a new
/// version, a migration in [`parse`] and a fixture in `tests/fixtures`.
pub const VERSION: u32 = 1;
pub const MAX_BYTES: usize = 8 << 20;
/// No scene has this many top-level keys, and checking them for repeats is quadratic.
const MAX_KEYS: usize = 256;

/// Reads a scene file's bytes. Its paths stay as they are written.
pub fn parse(bytes: &[u8]) -> Result<Scene, String> {
    check_size(bytes.len() as u64)?;
    let text = decode_text(bytes)?;
    let lines = Lines::of(&text);
    let table = DeTable::parse(&text).map_err(|error| syntax_error(&text, &lines, &error))?;
    let entries = entries(table.get_ref(), &lines);
    if entries.is_empty() {
        return Err("the file is empty: it has no settings".into());
    }
    if let Some(entry) = entries.iter().find(|entry| normalise(&entry.key) == "version") {
        let version =
            u32::read(&entry.value, (1.0, f64::from(u32::MAX))).map_err(|cause| format!("{}: {cause}", entry.place))?;
        if version > VERSION {
            return Err(format!(
                "this scene has format version {version}, newer than the {VERSION} that this \
                 lapblend reads; update lapblend to open it"
            ));
        }
    }
    let mut scene = Scene::default();
    apply(&mut scene, &entries[..entries.len().min(MAX_KEYS)])?;
    Ok(scene)
}

pub fn preset(name: &str) -> Result<Scene, String> {
    parse(presets::text_of(name)?.as_bytes())
}

/// Applies a file's keys or a command's options. A preset among them replaces the scene first.
pub fn apply(scene: &mut Scene, entries: &[Entry]) -> Result<(), String> {
    if let Some(entry) = entries.iter().find(|entry| normalise(&entry.key) == "preset") {
        *scene = entry.with_place(preset(&value_text(&entry.value)))?;
    }
    scene.apply(entries)
}

pub fn check_size(bytes: u64) -> Result<(), String> {
    if bytes > MAX_BYTES as u64 {
        return Err(format!("the scene is past the limit of {} MiB", MAX_BYTES >> 20));
    }
    Ok(())
}

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark, to text with Unix line ends.
pub(super) fn decode_text(bytes: &[u8]) -> Result<String, String> {
    let utf16 = |bytes: &[u8], unit: fn([u8; 2]) -> u16| -> Result<String, String> {
        let (pairs, rest) = bytes.as_chunks::<2>();
        let units: Vec<u16> = pairs.iter().map(|pair| unit(*pair)).collect();
        match String::from_utf16(&units) {
            Ok(text) if rest.is_empty() => Ok(text),
            _ => Err("the file is broken UTF-16; save it as UTF-8".into()),
        }
    };
    let text = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, ..] | [_, 0, 0, 0, ..] => {
            return Err("the file is UTF-32 or not text; save it as UTF-8".into());
        }
        [0xFF, 0xFE, ..] | [_, 0, ..] => utf16(bytes, u16::from_le_bytes)?,
        [0xFE, 0xFF, ..] | [0, _, ..] => utf16(bytes, u16::from_be_bytes)?,
        _ => String::from_utf8(bytes.to_vec()).map_err(|error| {
            let before = &bytes[..error.utf8_error().valid_up_to()];
            let line = 1 + before.iter().filter(|byte| **byte == b'\n').count();
            format!("line {line} is not UTF-8 text; save the file as UTF-8")
        })?,
    };
    if text.starts_with("version https://git-lfs") {
        return Err("this is a Git LFS pointer, not the file itself; run `git lfs pull`".into());
    }
    Ok(text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n"))
}

/// The byte offsets at which lines end.
struct Lines(Vec<usize>);

impl Lines {
    fn of(text: &str) -> Self {
        Self(text.match_indices('\n').map(|(offset, _)| offset).collect())
    }

    fn number_at(&self, offset: usize) -> usize {
        1 + self.0.partition_point(|end| *end < offset)
    }
}

fn syntax_error(text: &str, lines: &Lines, error: &toml::de::Error) -> String {
    let number = lines.number_at(error.span().map_or(0, |span| span.start));
    let line: String = text.lines().nth(number - 1).unwrap_or("").chars().take(120).collect();
    let hint = if line.contains('\\') {
        "; inside double quotes a backslash starts an escape, so write paths with / or in single quotes"
    } else if line.contains(['“', '”', '‘', '’']) {
        "; TOML needs straight quotes"
    } else if line.contains(['\u{a0}', '\u{200b}']) {
        "; the line holds a no-break or zero-width space"
    } else {
        ""
    };
    format!("line {number}: `{}`: {}{hint}", line.trim(), error.message())
}

fn entries(table: &DeTable<'_>, lines: &Lines) -> Vec<Entry> {
    let inner = |value: &DeValue<'_>| value.as_table().map(|table| entries(table, lines));
    table
        .iter()
        .map(|(key, value)| Entry {
            key: key.get_ref().to_string(),
            value: plain(value.get_ref()),
            tables: match value.get_ref() {
                DeValue::Array(items) => items.iter().filter_map(|item| inner(item.get_ref())).collect(),
                other => inner(other).into_iter().collect(),
            },
            place: format!("line {}: {}", lines.number_at(key.span().start), key.get_ref()),
        })
        .collect()
}

/// Drops the spans. A table's content is left to [`Entry::tables`].
fn plain(value: &DeValue<'_>) -> Value {
    match value {
        DeValue::String(text) => text.as_ref().into(),
        DeValue::Integer(whole) => {
            i64::from_str_radix(whole.as_str(), whole.radix()).map_or_else(|_| whole.as_str().into(), Value::Integer)
        }
        DeValue::Float(number) => Value::Float(number.as_str().parse().unwrap_or(f64::NAN)),
        DeValue::Boolean(flag) => Value::Boolean(*flag),
        DeValue::Datetime(moment) => moment.to_string().into(),
        DeValue::Array(items) => Value::Array(items.iter().map(|item| plain(item.get_ref())).collect()),
        DeValue::Table(_) => Value::Table(Table::new()),
    }
}

/// Writes every setting, defaults too, so that a later change of default leaves the scene alone.
pub fn to_text(scene: &Scene) -> String {
    to_table(scene).to_string()
}

pub(super) fn to_table(scene: &Scene) -> Table {
    let mut table = Table::new();
    table.insert("version".into(), VERSION.write());
    write_settings(&mut table, &scene.look);
    table.remove("method");
    write_settings(&mut table, &scene.camera);
    write_settings(&mut table, &scene.layout);
    write_settings(&mut table, &scene.output);
    let lists: [(&str, Vec<Value>); 5] = [
        ("inset", scene.insets.iter().map(Inset::write).collect()),
        ("animate", write_animation(&scene.animation)),
        ("pane", scene.panes.iter().map(|pane| write_pane(pane).into()).collect()),
        ("row", scene.rows.iter().map(write_row).collect()),
        ("stroke", write_strokes(&scene.strokes)),
    ];
    for (name, list) in lists.into_iter().filter(|(_, list)| !list.is_empty()) {
        table.insert(name.into(), Value::Array(list));
    }
    if !scene.hashes.is_empty() {
        let hashes = scene.hashes.iter().map(|(path, hash)| (path_text(path), hash.write()));
        table.insert("hashes".into(), Value::Table(hashes.collect()));
    }
    table
}

fn write_settings<T: Settings>(table: &mut Table, group: &T) {
    for key in T::KEYS {
        let value = (key.get)(group);
        let unset = matches!(key.kind, super::setting::Kind::Optional(_)) && value == AUTO.into();
        if !unset {
            table.insert(key.name.into(), value);
        }
    }
}

fn write_strokes(strokes: &Strokes) -> Vec<Value> {
    let write = |stroke: &Arc<Stroke>| {
        let points = stroke.points.iter().map(Setting::write).collect();
        let mut table = Table::new();
        table.insert("layer".into(), (stroke.layer as u32 + 1).write());
        table.insert("radius".into(), stroke.radius.write());
        if stroke.is_soft() {
            table.insert("strength".into(), stroke.strength.write());
            table.insert("falloff".into(), stroke.falloff.write());
        }
        table.insert("points".into(), Value::Array(points));
        Value::Table(table)
    };
    strokes.iter().map(write).collect()
}

fn write_animation(animation: &[Motion]) -> Vec<Value> {
    animation.iter().map(|motion| motion.to_string().into()).collect()
}

fn write_row(row: &Row) -> Value {
    let mut table = write_pane(&row.settings);
    table.extend(row.camera.clone());
    let lists: [(&str, Option<Vec<Value>>); 3] = [
        ("inset", row.insets.as_ref().map(|insets| insets.iter().map(Inset::write).collect())),
        ("animate", row.animation.as_deref().map(write_animation)),
        ("stroke", row.strokes.as_ref().map(write_strokes)),
    ];
    table.extend(lists.into_iter().filter_map(|(name, list)| Some((name.into(), list?.into()))));
    Value::Table(table)
}

fn write_pane(pane: &Pane) -> Table {
    let mut table: Table = pane.overrides().map(|(key, value)| (key.name.into(), value)).collect();
    if let Some(difference) = pane.difference {
        let numbers: Vec<u32> = difference.of.iter().map(|index| *index as u32 + 1).collect();
        table.insert("difference".into(), numbers.write());
        table.insert("gain".into(), difference.gain.write());
    }
    for (name, text) in [("label", &pane.label), ("caption", &pane.caption)] {
        if let Some(text) = text {
            table.insert(name.into(), text.write());
        }
    }
    if let Some(factor) = pane.supersample {
        table.insert("supersample".into(), factor.write());
    }
    table
}
