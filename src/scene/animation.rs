//! Numeric settings that move over the frames of a film.

use super::method_file::{self, Parameter, ParameterValues};
use super::setting::{Key, Kind, Settings, nearest, normalise};
use super::value::{items, value_text};
use super::{Arrangement, Camera, Look, MethodSource, PaneLayout, Scene, ShapeSource, View};
use toml::Value;

const PARAMETER: &str = "parameter";
/// Sizes, which change by the same factor in every frame, so that a zoom looks even.
const SCALES: [&str; 7] = ["camera-span", "camera-eye", "repeats", "mask-scale", "layer-scale", "hex-size", "ramp"];
/// Directions in degrees, which may go round past the ends of their range.
const ANGLES: [&str; 2] = ["camera-yaw", "light-azimuth"];
const MAX_DEGREES: f64 = 3600.0;

/// One setting's values in the first frame and in the last.
#[derive(Clone, Debug, PartialEq)]
pub struct Motion {
    pub name: String,
    /// Which of a method's parameters moves, if the setting is `parameter`.
    pub parameter: Option<String>,
    pub from: Vec<f64>,
    pub to: Vec<f64>,
}

/// Whether a setting holds whole numbers, or `None` if it holds no numbers.
fn is_whole(kind: Kind) -> Option<bool> {
    match kind {
        Kind::List(inner) | Kind::Optional(inner) => is_whole(*inner),
        Kind::Whole => Some(true),
        Kind::Number => Some(false),
        _ => None,
    }
}

fn numeric_names<T: Settings>() -> Vec<&'static str> {
    T::KEYS.iter().filter(|key| is_whole(key.kind).is_some()).map(|key| key.name).collect()
}

fn list_text(numbers: &[f64]) -> String {
    numbers.iter().map(f64::to_string).collect::<Vec<String>>().join(",")
}

impl Motion {
    /// Reads `setting=from..to`, where each end is a number or a list with commas.
    pub fn parse(text: &str) -> Result<Self, String> {
        let form = || format!("`{text}` is not a motion such as wipe=0..1 or parameter=gain=0..2");
        let (name, range) = text.split_once('=').ok_or_else(form)?;
        let name = normalise(name);
        let names = [numeric_names::<Look>(), numeric_names::<Camera>(), numeric_names::<PaneLayout>()].concat();
        let (parameter, range) = if name == PARAMETER {
            let (parameter, range) = range.split_once('=').ok_or_else(form)?;
            (Some(parameter.trim().to_owned()), range)
        } else if names.contains(&name.as_str()) {
            (None, range)
        } else {
            return Err(format!(
                "`{name}` is no numeric setting of the picture; did you mean `{}`? A method's parameter moves as parameter={name}=0..1",
                nearest(&name, &names)
            ));
        };
        // In `0...5`, the third dot could belong to either end.
        let (from, to) = range.split_once("..").filter(|(_, to)| !to.starts_with('.')).ok_or_else(form)?;
        let number = |text: &str| text.trim().parse::<f64>().ok().filter(|number| number.is_finite()).ok_or_else(form);
        let numbers = |list: &str| list.split(',').map(number).collect::<Result<Vec<f64>, String>>();
        let motion = Self { name, parameter, from: numbers(from)?, to: numbers(to)? };
        if motion.from.len() != motion.to.len() {
            return Err(format!("`{text}`: its two ends have different counts of numbers"));
        }
        for end in [&motion.from, &motion.to] {
            motion.set(&mut Scene::default(), end).map_err(|cause| format!("{}: {cause}", motion.name))?;
        }
        Ok(motion)
    }

    /// What the window calls the setting.
    pub fn label(&self) -> String {
        let of_look = Look::key(&self.name).map(|key| key.label);
        let of_camera = Camera::key(&self.name).map(|key| key.label);
        let of_layout = PaneLayout::key(&self.name).map(|key| key.label);
        self.parameter.clone().unwrap_or_else(|| of_look.or(of_camera).or(of_layout).unwrap_or_default().into())
    }

    /// The numbers at a share of the way, which are exactly the ends at 0 and 1.
    fn numbers_at(&self, share: f64) -> Vec<f64> {
        let kind = Look::key(&self.name).map(|key| key.kind).or(PaneLayout::key(&self.name).map(|key| key.kind));
        let between = |(&from, &to): (&f64, &f64)| -> f64 {
            let number = if share >= 1.0 {
                to
            } else if kind.and_then(is_whole) == Some(true) {
                // Each whole number, the ends too, is shown for the same time.
                from + (share * ((to - from).abs() + 1.0)).floor().copysign(to - from)
            } else if SCALES.contains(&self.name.as_str()) {
                from * (to / from).powf(share)
            } else {
                from + (to - from) * share
            };
            number.clamp(from.min(to), from.max(to))
        };
        self.from.iter().zip(&self.to).map(between).collect()
    }

    fn set(&self, scene: &mut Scene, numbers: &[f64]) -> Result<(), String> {
        let of_look = Look::key(&self.name).map(|key| scene.look.apply(key, &self.value(key, numbers)));
        let of_camera = Camera::key(&self.name).map(|key| (key.set)(&mut scene.camera, &self.value(key, numbers)));
        let of_layout = PaneLayout::key(&self.name).map(|key| (key.set)(&mut scene.layout, &self.value(key, numbers)));
        of_look.or(of_camera).or(of_layout).unwrap_or(Ok(()))
    }

    /// The numbers as their setting reads them.
    fn value<T>(&self, key: &Key<T>, numbers: &[f64]) -> Value {
        let (min, max) = key.range;
        match (&self.parameter, numbers) {
            (Some(parameter), _) => format!("{parameter}={}", list_text(numbers)).into(),
            (None, [angle])
                if ANGLES.contains(&key.name) && !(min..=max).contains(angle) && angle.abs() <= MAX_DEGREES =>
            {
                (min + (angle - min).rem_euclid(360.0)).into()
            }
            _ => list_text(numbers).into(),
        }
    }

    /// Why the motion changes nothing in a scene that has no rows, where the settings alone tell.
    fn idle_because(&self, scene: &Scene) -> Option<&'static str> {
        let name = self.name.as_str();
        if self.from == self.to {
            return Some("its ends are the same");
        }
        if Look::key(name).is_none() {
            return match name {
                "inset-size" if scene.insets.is_empty() => Some("there is no inset"),
                "camera-height" if scene.look.shape == ShapeSource::PLANE => Some("the shape is the plane"),
                _ => None,
            };
        }
        let sources = |pane: usize| scene.panes[pane].difference.map_or([pane; 2], |difference| difference.of);
        let follows = |pane: &usize| match &self.parameter {
            Some(parameter) => !scene.panes[*pane].values.parameters.0.contains_key(parameter),
            None => !scene.panes[*pane].is_overriding(name),
        };
        let panes = scene.shown_panes().into_iter().flat_map(sources).filter(follows);
        let looks: Vec<Look> = panes.map(|pane| scene.pane_look(pane)).collect();
        let no_pane = |is_so: &dyn Fn(&Look) -> bool| !looks.iter().any(is_so);
        match name {
            _ if looks.is_empty() => Some("every pane that is shown has its own value"),
            _ if no_pane(&|look| look.uses(name)) => Some("no pane's blend uses it"),
            "light-azimuth" | "light-elevation" | "exposure" if no_pane(&|look| look.view == View::Lit) => {
                Some("no pane has the lit view")
            }
            "hex-size" | "hex-rotation" | "hex-seed" if no_pane(&Look::has_hex) => Some("no pane has hex tiling"),
            "height-scale" if no_pane(&|look| look.shape.is_terrain()) => Some("the shape is no terrain"),
            _ => None,
        }
    }
}

impl std::fmt::Display for Motion {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let parameter = self.parameter.as_ref().map(|name| format!("{name}=")).unwrap_or_default();
        write!(out, "{}={parameter}{}..{}", self.name, list_text(&self.from), list_text(&self.to))
    }
}

/// What differs between two views.
#[derive(Debug, Default)]
struct Changes {
    motions: Vec<Motion>,
    /// The labels of the settings that differ, but have no numbers to move between.
    jumps: Vec<&'static str>,
}

impl Changes {
    fn add_group<T: Settings>(&mut self, first: &T, last: &T) {
        let numbers = |value: &Value| -> Option<Vec<f64>> {
            items(value).iter().map(|item| value_text(item).parse().ok()).collect()
        };
        for key in T::KEYS.iter().filter(|key| (key.get)(first) != (key.get)(last) && key.name != PARAMETER) {
            let ends = numbers(&(key.get)(first)).zip(numbers(&(key.get)(last)));
            let Some((mut from, mut to)) = ends.filter(|_| is_whole(key.kind).is_some()) else {
                self.jumps.push(key.label);
                continue;
            };
            // A list for the layers leaves out the defaults at its end.
            if let Some(&[default]) = numbers(&(key.get)(&T::default())).as_deref() {
                let length = from.len().max(to.len());
                from.resize(length, default);
                to.resize(length, default);
            }
            if ANGLES.contains(&key.name) {
                // The shorter way round.
                to[0] -= 360.0 * ((to[0] - from[0]) / 360.0).round_ties_even();
            }
            self.motions.push(Motion { name: key.name.into(), parameter: None, from, to });
        }
    }

    /// The changes between two scenes that have no rows.
    fn between(first: &Scene, last: &Scene) -> Self {
        let mut changes = Self::default();
        let mut cameras = [first.camera, last.camera];
        if cameras.iter().all(|camera| camera.eye.is_some()) {
            // A motion of the span would make a standing camera orbit.
            cameras[0].span = cameras[1].span;
        }
        changes.add_group(&cameras[0], &cameras[1]);
        changes.add_group(&PaneLayout { plot: last.layout.plot, ..first.layout.clone() }, &last.layout);
        changes.add_group(&spelled_out(&first.look, &last.look), &spelled_out(&last.look, &first.look));
        for parameter in last.declared_parameters().unwrap_or_default() {
            let [from, to] = [first, last].map(|scene| vec![scene.look.parameters.of(&parameter)]);
            let motion = Motion { name: PARAMETER.into(), parameter: Some(parameter.name), from, to };
            if motion.from != motion.to && !changes.motions.contains(&motion) {
                changes.motions.push(motion);
            }
        }
        if first.panes != last.panes {
            changes.jumps.push("Panes");
        }
        if first.insets != last.insets {
            changes.jumps.push("Insets");
        }
        if last.layout.arrangement != Arrangement::Wipe {
            changes.motions.retain(|motion| motion.name != "wipe");
        }
        changes
    }
}

/// A look with the numbers that its unset settings stand for, where `other` has different ones.
fn spelled_out(look: &Look, other: &Look) -> Look {
    let mut spelled = look.clone();
    if (look.threshold, look.time) != (other.threshold, other.time) {
        spelled.threshold = Some(look.threshold_now());
        spelled.time = 0.0;
    }
    if look.repeats != other.repeats {
        spelled.repeats = Some(look.repeats_on_shape());
    }
    let own = |look: &Look| look.layers.lanes(|layer| (layer.relief, layer.softness));
    if own(look) != own(other) {
        for layer in spelled.layers.iter_mut() {
            layer.relief.get_or_insert(look.relief);
            layer.softness.get_or_insert(look.softness);
        }
    }
    spelled
}

impl Scene {
    /// The motions of all rows, each once.
    pub fn motions(&self) -> Vec<Motion> {
        let mut motions: Vec<Motion> = Vec::new();
        for row in 0..self.row_count() {
            for motion in self.rows.get(row).and_then(|row| row.animation.as_ref()).unwrap_or(&self.animation) {
                if !motions.contains(motion) {
                    motions.push(motion.clone());
                }
            }
        }
        motions
    }

    pub fn is_animated(&self) -> bool {
        !self.motions().is_empty()
    }

    /// Gives each row its motions. Where all have the same, the rows share them.
    pub fn set_motions(&mut self, of_rows: Vec<Vec<Motion>>) {
        let shared = of_rows.first().filter(|first| of_rows.iter().all(|other| other == *first)).cloned();
        for (index, row) in self.rows.iter_mut().enumerate() {
            row.animation = if shared.is_some() { None } else { of_rows.get(index).cloned() };
        }
        self.animation = shared.unwrap_or_default();
    }

    /// Makes the motions those that lead from `first` to this scene. Returns the labels of what differs but cannot move.
    pub fn animate_from(&mut self, first: &Self) -> Vec<&'static str> {
        let mut jumps: Vec<&'static str> = Vec::new();
        let mut of_rows: Vec<Vec<Motion>> = Vec::new();
        for row in 0..self.row_count() {
            let changes = Changes::between(&first.of_row(row), &self.of_row(row));
            jumps.extend(changes.jumps);
            of_rows.push(changes.motions);
        }
        self.set_motions(of_rows);
        jumps.sort_unstable();
        jumps.dedup();
        jumps
    }

    /// The scene with each row changed by itself, even in the settings that rows usually share.
    fn with_each_row(&self, change: impl Fn(&mut Self)) -> Self {
        let mut changed = self.clone();
        for index in 0..self.row_count() {
            let before = self.of_row(index);
            let mut after = Self { layout: changed.layout.clone(), ..before.clone() };
            change(&mut after);
            if let Some(row) = changed.rows.get_mut(index) {
                for key in Look::KEYS.iter().filter(|key| (key.get)(&before.look) != (key.get)(&after.look)) {
                    row.settings.take(key, &after.look);
                }
            }
            changed.set_row(index, after);
        }
        changed
    }

    /// The scene at a share of the way from its first frame to its last.
    pub fn at(&self, share: f64) -> Self {
        self.with_each_row(|scene| scene.move_to(share))
    }

    /// One of `count` frames over a period of the threshold's sweep, which loop.
    pub fn swept(&self, index: u32, count: u32) -> Self {
        self.with_each_row(|scene| {
            let look = &mut scene.look;
            look.time = (look.time + look.period * f64::from(index) / f64::from(count)) % look.period;
            // Time 0 would otherwise leave a mask image uncut, unlike the other frames.
            look.threshold.get_or_insert(0.5);
        })
    }

    /// Applies the motions of a scene that has no rows.
    fn move_to(&mut self, share: f64) {
        let motions = self.animation.clone();
        let moves = |name: &str| motions.iter().any(|motion| motion.name == name);
        // Settings that would hide a motion give way to it.
        if moves("wipe") {
            self.layout.arrangement = Arrangement::Wipe;
        }
        if Camera::PLACING.into_iter().any(moves) && self.camera.fit {
            let Camera { tilt, yaw, .. } = self.camera;
            if self.look.shape != ShapeSource::PLANE {
                self.camera = Camera { tilt, yaw, height: Some(0.0), ..Camera::FRAMING };
            }
            self.camera.fit = false;
        }
        if moves("camera-span") || moves("camera-height") {
            self.camera.eye = None;
        }
        if moves("time") {
            self.look.threshold.get_or_insert(0.5);
        } else if moves("threshold") {
            self.look.time = 0.0;
        }
        // The target keeps step with a zoom, which then closes in on one point and never loses sight of its goal.
        let zoom = motions.iter().rfind(|motion| motion.name == "camera-span" && motion.from != motion.to);
        let zoomed =
            zoom.map_or(share, |span| (span.numbers_at(share)[0] - span.from[0]) / (span.to[0] - span.from[0]));
        for motion in &motions {
            let is_target = ["camera-target", "camera-height"].contains(&motion.name.as_str());
            // Both ends have been accepted, and so is all that lies between them.
            motion.set(self, &motion.numbers_at(if is_target { zoomed } else { share })).ok();
        }
    }

    /// A warning for each motion that changes no row.
    pub fn idle_motions(&self) -> Vec<String> {
        let first = self.at(0.0);
        let rows: Vec<Self> = (0..self.row_count()).map(|row| first.of_row(row)).collect();
        let warning = |motion: &Motion| -> Option<String> {
            let moved = rows.iter().filter(|row| row.animation.contains(motion));
            let causes: Vec<&str> = moved.map(|row| motion.idle_because(row)).collect::<Option<_>>()?;
            Some(format!(
                "moving {} changes nothing: {}",
                motion.parameter.as_ref().unwrap_or(&motion.name),
                causes.first()?
            ))
        };
        self.motions().iter().filter_map(warning).collect()
    }

    /// The parameters of the panes' method files, or `None` if one cannot be read, which drawing it reports.
    fn declared_parameters(&self) -> Option<Vec<Parameter>> {
        let mut declared: Vec<Parameter> = Vec::new();
        for method in self.own_methods() {
            if let MethodSource::File(path) = method {
                declared.extend(method_file::read(&path).and_then(|text| method_file::parameters_in(&text)).ok()?);
            }
        }
        Some(declared)
    }

    /// Refuses the motion of a parameter that no method's file declares, or that leaves its range.
    pub fn check_moving_parameters(&self) -> Result<(), String> {
        for motion in self.motions() {
            let Some(name) = motion.parameter else { continue };
            let Some(declared) = self.declared_parameters() else { continue };
            for end in [motion.from[0], motion.to[0]] {
                ParameterValues([(name.clone(), end)].into()).fault(&declared).map_or(Ok(()), Err)?;
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Folder;

    fn scene(text: &str) -> Scene {
        Folder::with_layers(4, 4).scene(text)
    }

    #[test]
    fn each_kind_of_number_moves_in_its_own_way() {
        let moving = scene(
            "animate = ['levels=5..2', 'camera-span=4..0.25', 'camera-target=0,0..3,-3', 'camera-yaw=0..360', 'parameter=gain=0..2']",
        );
        let levels: Vec<u32> = (0..8).map(|frame| moving.at(f64::from(frame) / 7.0).look.levels).collect();
        assert_eq!(levels, [5, 5, 4, 4, 3, 3, 2, 2]);
        let middle = moving.at(0.5);
        assert_eq!((middle.camera.span, middle.look.parameters.0["gain"]), (1.0, 1.0));
        assert!((middle.camera.target.x - 2.4).abs() < 1e-9);
        assert_eq!(moving.at(0.75).camera.yaw, -90.0);
        assert_eq!((moving.at(0.0).camera.span, moving.at(1.0).camera.span), (4.0, 0.25));
        for motion in moving.animation {
            assert_eq!(Motion::parse(&motion.to_string()), Ok(motion));
        }
    }

    #[test]
    fn what_would_hide_a_motion_gives_way() {
        let end =
            scene("shape = 'terrain'; time = 2; animate = ['wipe=0..1', 'camera-span=1..2', 'threshold=0.2..0.7']")
                .at(1.0);
        assert!(end.layout.arrangement == Arrangement::Wipe && !end.camera.fit);
        assert!((end.look.threshold_now() - 0.7).abs() < 1e-9);
    }

    #[test]
    fn a_wrong_motion_is_refused_with_its_cause() {
        for (text, cause) in [
            ("wipe", "such as wipe=0..1"),
            ("wipe=0...5", "such as wipe=0..1"),
            ("wipe=0..nan", "such as wipe=0..1"),
            ("wip=0..1", "did you mean `wipe`"),
            ("wipe=0..2", "outside the range"),
            ("levels=0..2.5", "not a whole number"),
            ("camera-target=0..1", "2 numbers are needed"),
            ("camera-target=0,0..1", "different counts"),
            ("parameter=gain=0,1..1,2", "NAME=VALUE"),
        ] {
            let message = Motion::parse(text).unwrap_err();
            assert!(message.contains(cause), "{text}: {message}");
        }
    }

    #[test]
    fn only_motions_that_change_nothing_are_warned_of() {
        let warnings =
            scene("pane = ['levels=3']; animate = ['levels=1..4', 'exposure=0..1', 'mask-bias=0..1']").idle_motions();
        assert!(
            warnings.len() == 2 && warnings[0].contains("own value") && warnings[1].contains("lit view"),
            "{warnings:?}"
        );
    }

    #[test]
    fn two_views_give_each_row_the_motions_between_them() {
        let mut first = scene("camera-yaw = 170");
        first.copy_row(0);
        let mut last = first.clone();
        last.edit_row(1, |row| {
            row.camera.yaw = -170.0;
            row.look.threshold = Some(0.75);
            row.look.layers[1].scale = 2.0;
            row.look.mask_invert = true;
        });
        assert_eq!(last.animate_from(&first), ["Invert"]);
        let texts: Vec<String> = last.of_row(1).animation.iter().map(Motion::to_string).collect();
        assert_eq!(texts, ["camera-yaw=170..190", "layer-scale=1,1..1,2", "threshold=0.5..0.75"]);
        assert_eq!(last.at(0.25).of_row(1).camera.yaw, 175.0);
        assert_eq!(last.at(0.25).of_row(0), first.of_row(0));
    }
}
