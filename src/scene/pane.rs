//! A pane: the settings in which it departs from the scene, and its label.

use super::camera::Camera;
use super::layout::PaneLayout;
use super::look::Look;
use super::method::MethodSource;
use super::output::Output;
use super::setting::{Key, Settings, nearest, normalise};
use toml::Value;

#[derive(Clone, Debug, Default)]
pub struct Pane {
    /// Names of the overridden settings, in the order in which they were set.
    overridden: Vec<&'static str>,
    /// Holds the overridden settings' values; its other fields mean nothing.
    pub(super) values: Look,
    pub label: Option<String>,
    /// A few words in smaller type under the label.
    pub caption: Option<String>,
    /// Averages this many samples each way, in place of the output's setting, and in the window too.
    pub supersample: Option<u32>,
    /// Makes this pane show the difference of two others.
    pub difference: Option<Difference>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Difference {
    /// Indices of the two panes.
    pub of: [usize; 2],
    pub gain: f64,
}

impl Difference {
    /// The paper's amplification in its figure on level skipping.
    pub const DEFAULT_GAIN: f64 = 5.0;
    pub const GAIN_RANGE: (f64, f64) = (1.0, 1000.0);
}

impl PartialEq for Pane {
    fn eq(&self, other: &Self) -> bool {
        self.label == other.label
            && self.caption == other.caption
            && self.difference == other.difference
            && self.supersample == other.supersample
            && self
                .overrides()
                .map(|(key, value)| (key.name, value))
                .eq(other.overrides().map(|(key, value)| (key.name, value)))
    }
}

impl Pane {
    pub const SUPERSAMPLE_RANGE: (f64, f64) = (1.0, 16.0);

    pub fn of(method: impl Into<MethodSource>) -> Self {
        let mut pane = Self::default();
        pane.set_method(method);
        pane
    }

    pub fn set_method(&mut self, method: impl Into<MethodSource>) {
        self.values.method = method.into();
        self.mark_overridden("method");
    }

    fn mark_overridden(&mut self, name: &'static str) {
        if !self.is_overriding(name) {
            self.overridden.push(name);
        }
    }

    pub fn difference_of(of: [usize; 2], gain: f64) -> Self {
        Self { difference: Some(Difference { of, gain }), ..Self::default() }
    }

    pub fn overrides(&self) -> impl Iterator<Item = (&'static Key<Look>, Value)> {
        let keys = self.overridden.iter().filter_map(|name| Look::key(name));
        keys.map(|key| (key, (key.get)(&self.values)))
    }

    pub fn is_overriding(&self, name: &str) -> bool {
        self.overridden.contains(&name)
    }

    /// Overrides the setting called `name`.
    pub fn set(&mut self, name: &str, value: &Value) -> Result<(), String> {
        let key = look_key(name)?;
        self.values.apply(key, value)?;
        self.mark_overridden(key.name);
        Ok(())
    }

    /// Overrides a setting with its value in `look`.
    pub(super) fn take(&mut self, key: &Key<Look>, look: &Look) {
        (key.copy)(&mut self.values, look);
        self.mark_overridden(key.name);
    }

    /// Lets a setting follow the scene again.
    pub fn unset(&mut self, key: &Key<Look>) {
        self.overridden.retain(|name| *name != key.name);
        (key.copy)(&mut self.values, &Look::default());
    }

    /// The scene's look with this pane's overrides.
    pub fn look(&self, shared: &Look) -> Look {
        let mut look = shared.clone();
        if self.is_overriding("layer") {
            look.layers.clear_overrides();
        }
        if self.is_overriding("mask") {
            look.layers.clear_weight_files();
        }
        for key in self.overridden.iter().filter_map(|name| Look::key(name)) {
            (key.copy)(&mut look, &self.values);
        }
        look.parameters.fill_from(&shared.parameters);
        look
    }

    /// The label that a pane has until it is given one: its method, if `with_method`, and
    /// whatever else it overrides.
    pub(super) fn describe(&self, shared: &Look, with_method: bool) -> String {
        let look = self.look(shared);
        let others = self.overridden.iter().filter(|name| **name != "method");
        let mut parts: Vec<String> = others.map(|name| look.describe(name)).collect();
        if with_method || parts.is_empty() {
            parts.insert(0, look.method_label());
        }
        if let Some(factor @ 2..) = self.supersample {
            parts.push(format!("{factor}×{factor} samples"));
        }
        parts.join(", ")
    }
}

/// The setting that a pane can override under this name.
pub fn look_key(name: &str) -> Result<&'static Key<Look>, String> {
    Look::key(&normalise(name)).ok_or_else(|| {
        let own = [Look::names(), vec!["label", "caption", "supersample", "difference", "gain"]].concat();
        let shared =
            [Camera::names(), PaneLayout::names(), Output::names(), vec!["inset", "stroke", "preset"]].concat();
        match nearest(name, &[&own[..], &shared].concat()) {
            meant if !own.contains(&meant) && strsim::damerau_levenshtein(&normalise(name), meant) <= 2 => {
                format!("all panes share `{meant}`, so a pane cannot have its own; set it for the whole scene")
            }
            _ => format!(
                "a pane has no setting `{name}`; did you mean `{}`? A method's parameter is given as parameter={name}=…",
                nearest(name, &own)
            ),
        }
    })
}
