//! Applies keys and values to a scene. Scene files and the command line both come through here,
//! so an option and its key cannot drift apart.

use super::animation::Motion;
use super::camera::Camera;
use super::layer::MAX_LAYERS;
use super::layout::{MAX_PANES, PaneLayout};
use super::look::Look;
use super::method::MethodSource;
use super::output::Output;
use super::pane::{Difference, Pane};
use super::setting::{Kind, Range, Setting, Settings, nearest, normalise};
use super::sweep::{Sweep, check_count};
use super::value::{items, value_text};
use super::{Inset, MAX_INSETS, MAX_ROWS, Row, Scene, Stroke, stroke};
use std::sync::Arc;
use toml::Value;

/// A key with its value and where it was written.
#[derive(Clone, Debug)]
pub struct Entry {
    pub key: String,
    pub value: Value,
    /// If the value is a table or an array of tables, their entries.
    pub tables: Vec<Vec<Entry>>,
    /// The start of an error message about this entry: "line 3: levels" or "--levels".
    pub place: String,
}

/// The keys that build a scene's lists, with their help. The rest are in the settings tables.
pub const LIST_KEYS: [(&str, &str); 8] = [
    ("preset", "Starts from a preset; `lapblend presets` lists them."),
    ("pane", "Adds a pane with settings of its own, such as filter=lanczos2,levels=5 or supersample=16."),
    (
        "row",
        "Adds a row of all the panes, with its own settings, camera, insets and label, such as layer=snow,bark,label=Winter.",
    ),
    ("sweep", "Makes a row of panes, such as levels=2..6 or filter=box,lanczos2; a second sweep makes a grid."),
    ("difference", "Adds a pane with the amplified difference of two others: A,B or A,B,GAIN."),
    ("label", "The label of the next pane, counting from the first."),
    (
        "inset",
        "Enlarges the rectangle X,Y,W,H, in pane heights with its centre measured from the pane's. A zoom factor, a corner and a colour may follow, such as ,3,top-left,red.",
    ),
    ("animate", "Moves a numeric setting over the frames, such as wipe=0..1 or camera-target=0,0..1,0."),
];
/// The keys that only files have.
const FILE_KEYS: [&str; 3] = ["version", "stroke", "hashes"];
const NO_RANGE: Range = (0.0, 0.0);

impl Entry {
    pub(super) fn with_place<T>(&self, outcome: Result<T, String>) -> Result<T, String> {
        outcome.map_err(|cause| format!("{}: {cause}", self.place))
    }

    fn read<T: Setting>(&self, range: Range) -> Result<T, String> {
        self.with_place(T::read(&self.value, range))
    }

    fn each<T>(&self, read: impl Fn(&Value) -> Result<T, String>) -> Result<Vec<T>, String> {
        self.with_place(items(&self.value).iter().map(read).collect())
    }

    /// Like [`Self::each`] for items that are lists of numbers, where one may stand unnested.
    fn each_list<T>(&self, read: impl Fn(&Value) -> Result<T, String>) -> Result<Vec<T>, String> {
        match items(&self.value).first() {
            Some(Value::Integer(_) | Value::Float(_)) => Ok(vec![self.with_place(read(&self.value))?]),
            _ => self.each(read),
        }
    }
}

impl Scene {
    /// Applies the entries, except for a preset. After an error the scene is partly changed, so callers work on a copy.
    pub(super) fn apply(&mut self, entries: &[Entry]) -> Result<(), String> {
        let named = |name: &str| entries.iter().find(|entry| normalise(&entry.key) == name);
        let old_shape = self.look.shape.clone();
        self.apply_panes(&named)?;
        for entry in entries {
            let name = normalise(&entry.key);
            if named(&name).is_some_and(|first| !std::ptr::eq(first, entry)) {
                return entry.with_place(Err("this key is given twice".into()));
            }
            self.apply_one(&name, entry)?;
        }
        // Map overrides belong to particular materials, so new layers clear them.
        if named("layer").is_some() && named("layer-map").is_none() {
            self.look.layers.clear_overrides();
        }
        if named("mask").is_some() && named("layer-mask").is_none() {
            let levels = self.look.mask_levels;
            self.look.set_mask(self.look.mask.clone());
            if named("mask-levels").is_some() {
                self.look.mask_levels = levels;
            }
        }
        let any_named = |names: &[&str]| names.iter().any(|name| named(name).is_some());
        let is_new_shape = self.look.shape != old_shape;
        if is_new_shape && !any_named(&Camera::names()) {
            let azimuth = self.look.light_azimuth;
            self.frame_shape();
            if named("light-azimuth").is_some() {
                self.look.light_azimuth = azimuth;
            }
        } else if named("camera-fit").is_none() {
            let is_placed = any_named(&Camera::PLACING);
            self.camera.fit = (self.camera.fit || is_new_shape) && !is_placed;
        }
        if named("width-mm").is_some() && named("size").is_none() && self.output.width_mm.is_some() {
            self.output.size = None;
        }
        if let Some(entry) = named("dpi")
            && named("size").is_none()
        {
            entry.with_place(self.output.keep_printed_width())?;
        }
        Ok(())
    }

    fn apply_one(&mut self, name: &str, entry: &Entry) -> Result<(), String> {
        match name {
            "inset" => self.insets = read_insets(entry)?,
            "row" => self.rows = read_rows(entry)?,
            "animate" => self.animation = read_animation(entry)?,
            "stroke" => self.strokes = read_strokes(entry)?,
            "hashes" => {
                let files = entry.tables.iter().flatten();
                self.hashes = files.map(|file| (file.key.clone().into(), value_text(&file.value))).collect();
            }
            "method" | "version" => {}
            _ if LIST_KEYS.iter().any(|(key, _)| *key == name) => {}
            _ => {
                let value = &entry.value;
                let found =
                    Look::key(name).map(|key| self.look.apply(key, value)).or_else(|| self.camera.set(name, value));
                let found = found.or_else(|| self.layout.set(name, value)).or_else(|| self.output.set(name, value));
                let unknown = || Err(format!("no such key; did you mean `{}`?", nearest(name, &all_keys())));
                entry.with_place(found.unwrap_or_else(unknown))?;
            }
        }
        Ok(())
    }

    fn apply_panes<'a>(&mut self, named: &impl Fn(&str) -> Option<&'a Entry>) -> Result<(), String> {
        let mut listed: Vec<Pane> = Vec::new();
        if let Some(entry) = named("method") {
            listed = entry.each(|value| MethodSource::read(value, NO_RANGE).map(Pane::of))?;
            entry.with_place(check_count(listed.len()))?;
        }
        if let Some(entry) = named("pane") {
            entry.with_place(check_count(listed.len() + items(&entry.value).len()))?;
            if entry.tables.is_empty() {
                listed.extend(entry.each(|text| read_pane(&parse_pairs(&value_text(text))?))?);
            }
            for table in &entry.tables {
                listed.push(read_pane(table)?);
            }
            entry.with_place(check_differences(&listed))?;
        }
        if !listed.is_empty() {
            self.replace_panes(listed.clone());
        }
        if let Some(entry) = named("sweep") {
            listed.retain(|pane| pane.difference.is_none());
            let sweeps = entry.each(|text| Sweep::parse(&value_text(text)))?;
            entry.with_place(self.sweep(&sweeps, &listed))?;
        }
        if let Some(entry) = named("difference") {
            self.panes.extend(entry.each_list(read_difference)?);
            entry.with_place(check_count(self.panes.len()).and(check_differences(&self.panes)))?;
        }
        if let Some(entry) = named("label") {
            let labels = entry.each(|value| String::read(value, NO_RANGE))?;
            if labels.len() > self.panes.len() {
                let labels = labels.len();
                let panes = self.panes.len();
                return entry.with_place(Err(format!("{labels} labels for {panes} panes")));
            }
            for (pane, label) in self.panes.iter_mut().zip(labels) {
                pane.label = Some(label);
            }
        }
        Ok(())
    }
}

pub fn all_keys() -> Vec<&'static str> {
    let others = LIST_KEYS.map(|(name, _)| name).into_iter().chain(FILE_KEYS).collect();
    [Look::names(), Camera::names(), PaneLayout::names(), Output::names(), others].concat()
}

fn read_pane(table: &[Entry]) -> Result<Pane, String> {
    let mut pane = Pane::default();
    let mut gain: Option<f64> = None;
    for entry in table {
        match normalise(&entry.key).as_str() {
            "label" => pane.label = Some(entry.read(NO_RANGE)?),
            "caption" => pane.caption = Some(entry.read(NO_RANGE)?),
            "supersample" => pane.supersample = Some(entry.read(Pane::SUPERSAMPLE_RANGE)?),
            "gain" => gain = Some(entry.read(Difference::GAIN_RANGE)?),
            "difference" => pane.difference = entry.with_place(read_difference(&entry.value))?.difference,
            name => entry.with_place(pane.set(name, &entry.value))?,
        }
    }
    if let (Some(difference), Some(gain)) = (&mut pane.difference, gain) {
        difference.gain = gain;
    }
    Ok(pane)
}

fn read_insets(entry: &Entry) -> Result<Vec<Inset>, String> {
    let insets = entry.each_list(Inset::read)?;
    if insets.len() > MAX_INSETS {
        return entry.with_place(Err(format!("the limit is {MAX_INSETS} insets")));
    }
    Ok(insets)
}

fn read_animation(entry: &Entry) -> Result<Vec<Motion>, String> {
    entry.each(|text| Motion::parse(&value_text(text)))
}

fn read_rows(entry: &Entry) -> Result<Vec<Row>, String> {
    if items(&entry.value).len() > MAX_ROWS {
        return entry.with_place(Err(format!("the limit is {MAX_ROWS} rows")));
    }
    if entry.tables.is_empty() {
        return entry.each(|text| read_row(&parse_pairs(&value_text(text))?));
    }
    entry.tables.iter().map(|table| read_row(table)).collect()
}

fn read_row(table: &[Entry]) -> Result<Row, String> {
    let mut row = Row::default();
    for entry in table {
        let name = normalise(&entry.key);
        match (name.as_str(), Camera::key(&name)) {
            ("label", _) => row.settings.label = Some(entry.read(NO_RANGE)?),
            ("inset", _) => row.insets = Some(read_insets(entry)?),
            ("stroke", _) => row.strokes = Some(read_strokes(entry)?),
            ("animate", _) => row.animation = Some(read_animation(entry)?),
            ("method", _) => return entry.with_place(Err("the methods are the columns, which all rows share".into())),
            (_, Some(key)) => entry.with_place(row.set_camera(key, &entry.value))?,
            _ if Look::key(&name).is_some() => entry.with_place(row.settings.set(&name, &entry.value))?,
            _ if all_keys().contains(&name.as_str()) => {
                return entry.with_place(Err("all rows share this, so set it for the whole scene".into()));
            }
            _ => {
                let own = [Look::names(), Camera::names(), vec!["label", "inset", "animate"]].concat();
                return entry
                    .with_place(Err(format!("a row has no such setting; did you mean `{}`?", nearest(&name, &own))));
            }
        }
    }
    Ok(row)
}

/// Reads `key=value,key=value`. A part with no `=` continues the list before it, and a list's key may be repeated.
fn parse_pairs(text: &str) -> Result<Vec<Entry>, String> {
    let mut pairs: Vec<(&str, Vec<&str>)> = Vec::new();
    for part in text.split(',') {
        match (part.split_once('='), pairs.last_mut()) {
            (Some((key, value)), _) => pairs.push((key, vec![value])),
            (None, Some((_, values))) => values.push(part),
            (None, None) => return Err(format!("`{text}` is not a list such as filter=box,levels=5")),
        }
    }
    let mut entries: Vec<Entry> = Vec::new();
    for (key, values) in pairs {
        let name = normalise(key);
        let is_of_files = Look::key(&name).is_some_and(|key| matches!(key.kind, Kind::List(of) if of.names_files()));
        let value: Value = match name.as_str() {
            _ if is_of_files => values.into(),
            "inset" | "animate" => vec![values.join(",")].into(),
            _ => values.join(",").into(),
        };
        let earlier = entries.iter_mut().find(|entry| normalise(&entry.key) == name);
        match (earlier.and_then(|entry| entry.value.as_array_mut()), value) {
            (Some(list), Value::Array(more)) => list.extend(more),
            (_, value) => entries.push(Entry { key: key.into(), value, tables: Vec::new(), place: key.into() }),
        }
    }
    Ok(entries)
}

fn read_difference(value: &Value) -> Result<Pane, String> {
    let numbers = Vec::<f64>::read(value, Difference::GAIN_RANGE)?;
    let index = |number: f64| u32::read(&number.into(), (1.0, MAX_PANES as f64)).map(|n| n as usize - 1);
    match numbers[..] {
        [a, b] => Ok(Pane::difference_of([index(a)?, index(b)?], Difference::DEFAULT_GAIN)),
        [a, b, gain] => Ok(Pane::difference_of([index(a)?, index(b)?], gain)),
        _ => Err(format!("`{}` is not two pane numbers, such as 1,2", value_text(value))),
    }
}

fn check_differences(panes: &[Pane]) -> Result<(), String> {
    let mut operands = panes.iter().filter_map(|pane| pane.difference).flat_map(|one| one.of);
    match operands.find(|at| panes.get(*at).is_none_or(|pane| pane.difference.is_some())) {
        Some(at) => Err(format!("a difference names pane {}, which is missing or a difference itself", at + 1)),
        None => Ok(()),
    }
}

fn read_strokes(entry: &Entry) -> Result<Vec<Arc<Stroke>>, String> {
    const KEYS: [&str; 5] = ["layer", "radius", "strength", "falloff", "points"];
    if entry.tables.len() != items(&entry.value).len() {
        return entry.with_place(Err("a stroke is a [[stroke]] table".into()));
    }
    let mut strokes: Vec<Arc<Stroke>> = Vec::new();
    for table in &entry.tables {
        let mut stroke = Stroke::hard(1, 0.0);
        for field in table {
            match normalise(&field.key).as_str() {
                "layer" => stroke.layer = field.read::<u32>((1.0, MAX_LAYERS as f64))? as usize - 1,
                "radius" => stroke.radius = field.read(Stroke::RADIUS_RANGE)?,
                "strength" => stroke.strength = field.read((0.0, 1.0))?,
                "falloff" => stroke.falloff = field.read((0.0, 1.0))?,
                "points" => stroke.points = field.each(|point| Setting::read(point, Stroke::POINT_RANGE))?,
                other => {
                    return field.with_place(Err(format!("no such key; did you mean `{}`?", nearest(other, &KEYS))));
                }
            }
        }
        if stroke.radius == 0.0 || stroke.points.is_empty() {
            return entry.with_place(Err("every stroke needs a radius and points".into()));
        }
        strokes.push(Arc::new(stroke));
    }
    entry.with_place(stroke::check_limits(&strokes))?;
    Ok(strokes)
}
