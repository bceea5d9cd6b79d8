//! Finds the sweep in a scene's panes, which a page offers as sliders. A scene does not record how its panes were made.

use crate::scene::value::value_text;
use crate::scene::{Look, Scene, Settings};
use serde::Serialize;
use toml::Value;

const MAX_SLIDERS: usize = 2;

#[derive(Debug, PartialEq, Serialize)]
pub struct Slider {
    pub label: String,
    pub stops: Vec<String>,
    pub numeric: bool,
}

#[derive(Debug, PartialEq, Serialize)]
pub struct Sweep {
    pub sliders: Vec<Slider>,
    /// For each method, its pane at each position of the sliders, with the last slider counting fastest. A pane that is
    /// no part of the sweep, as a reference or a difference is, has a series to itself.
    pub series: Vec<Vec<usize>>,
}

/// One setting of one pane.
struct Reading {
    label: String,
    value: Value,
    /// The value for a reader, which of a file gives the name and never the path.
    text: String,
}

impl Reading {
    fn number(label: &str, number: f64) -> Self {
        Self { label: label.into(), value: number.into(), text: number.to_string() }
    }
}

fn is_number(value: &Value) -> bool {
    value.is_integer() || value.is_float()
}

/// The settings that a pane can override, with each of `parameters` as a setting of its own.
fn readings(scene: &Scene, pane: usize, parameters: &[String]) -> Vec<Reading> {
    let look = scene.pane_look(pane);
    let mut readings: Vec<Reading> = Vec::new();
    for key in Look::KEYS.iter().filter(|key| !["method", "parameter"].contains(&key.name)) {
        let value = (key.get)(&look);
        let text = if is_number(&value) { value_text(&value) } else { look.describe(key.name) };
        readings.push(Reading { label: key.label.into(), value, text });
    }
    for name in parameters {
        let unset = || Reading { label: name.clone(), value: "default".into(), text: "default".into() };
        readings.push(look.parameters.0.get(name).map_or_else(unset, |value| Reading::number(name, *value)));
    }
    let supersample = scene.panes[pane].supersample.unwrap_or(scene.output.supersample);
    readings.push(Reading::number("Supersample", supersample.into()));
    readings
}

/// The panes, grouped by method. Each difference stands alone.
fn by_method(scene: &Scene) -> Vec<Vec<usize>> {
    let method = |pane: usize| scene.panes[pane].difference.is_none().then(|| scene.pane_look(pane).method);
    let mut groups: Vec<Vec<usize>> = Vec::new();
    for pane in 0..scene.panes.len() {
        match groups.iter_mut().find(|group| method(pane).is_some() && method(group[0]) == method(pane)) {
            Some(group) => group.push(pane),
            None => groups.push(vec![pane]),
        }
    }
    groups
}

impl Sweep {
    /// The sweep that all rows have, if a method's panes differ in one setting or fill a grid of two.
    pub fn of(scene: &Scene) -> Option<Self> {
        let first = Self::of_row(&scene.of_row(0))?;
        (1..scene.row_count()).all(|row| Self::of_row(&scene.of_row(row)).as_ref() == Some(&first)).then_some(first)
    }

    fn of_row(scene: &Scene) -> Option<Self> {
        let mut series = by_method(scene);
        let swept: Vec<usize> = series.iter().filter(|panes| panes.len() > 1).flatten().copied().collect();
        let mut parameters: Vec<String> =
            swept.iter().flat_map(|pane| scene.pane_look(*pane).parameters.0.into_keys()).collect();
        parameters.sort();
        parameters.dedup();
        let table: Vec<Vec<Reading>> = (0..scene.panes.len()).map(|pane| readings(scene, pane, &parameters)).collect();

        let mut sliders: Vec<Slider> = Vec::new();
        let mut positions: Vec<usize> = vec![0; scene.panes.len()];
        for (setting, Reading { label, .. }) in table[0].iter().enumerate() {
            let mut stops: Vec<&Reading> = Vec::new();
            let mut chosen: Vec<usize> = Vec::new();
            for reading in swept.iter().map(|pane| &table[*pane][setting]) {
                let known = stops.iter().position(|stop| stop.value == reading.value);
                chosen.push(known.unwrap_or(stops.len()));
                stops.extend(known.is_none().then_some(reading));
            }
            if stops.len() < 2 {
                continue;
            }
            if sliders.len() == MAX_SLIDERS {
                return None;
            }
            for (pane, stop) in swept.iter().zip(chosen) {
                positions[*pane] = positions[*pane] * stops.len() + stop;
            }
            sliders.push(Slider {
                label: label.clone(),
                stops: stops.iter().map(|stop| stop.text.clone()).collect(),
                numeric: stops.iter().all(|stop| is_number(&stop.value)),
            });
        }

        let position_count: usize = sliders.iter().map(|slider| slider.stops.len()).product();
        for panes in series.iter_mut().filter(|panes| panes.len() > 1) {
            panes.sort_by_key(|pane| positions[*pane]);
            if !panes.iter().map(|pane| positions[*pane]).eq(0..position_count) {
                return None;
            }
        }
        (!sliders.is_empty()).then_some(Self { sliders, series })
    }
}
