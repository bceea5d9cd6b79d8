//! A control for any setting, made from its row in the table: a label, a tooltip and a reset.

use super::reach;
use crate::scene::setting::{Alternative, Key, Kind, Range, Setting};
use crate::scene::value::{AUTO, items, value_text};
use crate::scene::{Choice, Settings, Size};
use egui::{Response, Ui, vec2};
use toml::Value;

const LABEL_WIDTH: f32 = 88.0;
/// The room that a row leaves for its reset button, and that a slider leaves for its number.
pub const RESET_WIDTH: f32 = 30.0;
const NUMBER_WIDTH: f32 = 58.0;

/// A small button that shows a symbol and is known to screen readers by `name`.
pub fn icon_button(ui: &mut Ui, symbol: &str, name: &str) -> Response {
    let response = ui.add(egui::Button::new(symbol).small().frame_when_inactive(false)).on_hover_text(name);
    response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Button, ui.is_enabled(), name));
    response
}

/// Returns whether it was clicked.
pub fn reset_button(ui: &mut Ui, label: &str, enabled: bool) -> bool {
    ui.add_enabled_ui(enabled, |ui| icon_button(ui, "↺", &format!("Reset {label}"))).inner.clicked()
}

pub fn labelled(ui: &mut Ui, label: &str, help: &str, widget: impl FnOnce(&mut Ui) -> Response) {
    let layout = egui::Layout::left_to_right(egui::Align::Center);
    let cell = |ui: &mut Ui, width: f32| vec2(width, ui.spacing().interact_size.y);
    let size = cell(ui, LABEL_WIDTH);
    let label = ui.allocate_ui_with_layout(size, layout, |ui| {
        ui.set_width(LABEL_WIDTH);
        ui.add(egui::Label::new(label).truncate()).on_hover_text(help)
    });
    let size = cell(ui, ui.available_width() - RESET_WIDTH);
    ui.allocate_ui_with_layout(size, layout, |ui| {
        ui.set_width(size.x);
        widget(ui).labelled_by(label.inner.id).on_hover_text(help);
    });
}

/// A row that is not a setting.
pub fn row(ui: &mut Ui, label: &str, help: &str, widget: impl FnOnce(&mut Ui) -> Response) {
    ui.horizontal(|ui| labelled(ui, label, help, widget));
}

/// A row of buttons. Screen readers name them by their own text, not by the label.
pub fn buttons(ui: &mut Ui, label: &str, help: &str, contents: impl FnOnce(&mut Ui)) {
    row(ui, label, help, |ui| {
        contents(ui);
        ui.allocate_response(egui::Vec2::ZERO, egui::Sense::hover())
    });
}

/// A setting's row. Returns whether its reset was clicked, which is offered if `can_reset`.
pub fn resettable<T>(ui: &mut Ui, key: &Key<T>, can_reset: bool, widget: impl FnOnce(&mut Ui) -> Response) -> bool {
    ui.push_id(key.name, |ui| resettable_row(ui, key.label, key.help, can_reset, widget)).inner
}

/// Like [`resettable`], for a value that is not in a settings table.
pub fn resettable_row(
    ui: &mut Ui,
    label: &str,
    help: &str,
    can_reset: bool,
    widget: impl FnOnce(&mut Ui) -> Response,
) -> bool {
    let contents = |ui: &mut Ui| {
        labelled(ui, label, help, widget);
        reset_button(ui, label, can_reset)
    };
    ui.horizontal(contents).inner
}

/// Rows for the settings of these names.
pub fn settings<T: Settings>(ui: &mut Ui, group: &mut T, names: &[&str]) {
    names.iter().for_each(|name| suggested(ui, group, name, 1.into()));
}

/// A row for a setting that shows `suggestion` while it is unset.
pub fn suggested<T: Settings>(ui: &mut Ui, group: &mut T, name: &str, suggestion: Value) {
    let Some(key) = T::key(name) else { return };
    reach::control(ui, name, |ui| {
        if let Some(value) = edited(ui, key, key.kind, (key.get)(group), (key.get)(&T::default()), suggestion) {
            // Only a half-typed list can be refused here, and the setting then keeps its value.
            (key.set)(group, &value).ok();
        }
    });
}

/// A row for a value of the given kind, which is returned if the user changed or reset it.
pub fn edited<T>(
    ui: &mut Ui,
    key: &Key<T>,
    kind: Kind,
    before: Value,
    default: Value,
    suggestion: Value,
) -> Option<Value> {
    let mut value = before.clone();
    let reset = resettable(ui, key, before != default, |ui| widget(ui, kind, key.range, &mut value, suggestion));
    let after = if reset { default } else { value };
    (after != before).then_some(after)
}

pub fn slider(number: &mut f64, (min, max): Range, whole: bool) -> egui::Slider<'_> {
    // Without this, merely showing a slider would round a scene's value to its decimals.
    let slider = egui::Slider::new(number, min..=max)
        .clamping(egui::SliderClamping::Edits)
        .logarithmic(min > 0.0 && max / min >= 50.0);
    if whole { slider.integer() } else { slider.custom_formatter(|number, _| short(number)) }
}

/// A number in about four characters.
fn short(number: f64) -> String {
    let decimals = if number == 0.0 { 0.0 } else { (2.0 - number.abs().log10().floor()).clamp(0.0, 5.0) };
    let scale = 10_f64.powf(decimals);
    ((number * scale).round() / scale).to_string()
}

/// The widget for a value of some kind.
pub fn widget(ui: &mut Ui, kind: Kind, range: Range, value: &mut Value, suggestion: Value) -> Response {
    let number = |value: &Value| value_text(value).parse::<f64>().unwrap_or(range.0);
    match kind {
        Kind::Flag => {
            let mut on = value.as_bool().unwrap_or(false);
            let response = ui.checkbox(&mut on, "");
            *value = on.into();
            response
        }
        Kind::Whole | Kind::Number => {
            let mut edited = number(value);
            ui.spacing_mut().slider_width = (ui.available_width() - NUMBER_WIDTH).max(20.0);
            let response = ui.add(slider(&mut edited, range, kind == Kind::Whole));
            if response.changed() {
                *value = edited.into();
            }
            response
        }
        Kind::Choice(alternatives) => choose_among(ui, alternatives.iter().copied(), value),
        Kind::Optional(Kind::Choice(alternatives)) => choose_among(
            ui,
            [Alternative { name: AUTO, label: "Automatic" }].into_iter().chain(alternatives.iter().copied()),
            value,
        ),
        Kind::Optional(inner) => {
            // An unset value shows the suggestion. Editing sets the value, and the reset button unsets it.
            let is_unset = value.as_str() == Some(AUTO);
            let before = if is_unset { suggestion.clone() } else { value.clone() };
            let mut shown = before.clone();
            ui.visuals_mut().slider_trailing_fill = !is_unset;
            let response = widget(ui, *inner, range, &mut shown, suggestion);
            if shown != before {
                *value = shown;
            }
            response
        }
        Kind::Size => {
            let size = Size::read(value, range).unwrap_or(Size::new(1, 1));
            let mut sides = [size.width, size.height].map(f64::from);
            let response = numbers(ui, &mut sides, range, 4.0);
            *value = Size::new(sides[0] as u32, sides[1] as u32).write();
            response
        }
        Kind::List(Kind::Number) if value.is_array() && !items(value).is_empty() => {
            let mut list: Vec<f64> = items(value).iter().map(number).collect();
            let response = numbers(ui, &mut list, range, 0.002);
            *value = list.write();
            response
        }
        Kind::Text | Kind::Source | Kind::Path | Kind::MapOverride | Kind::List(_) => typed(ui, kind, value),
    }
}

fn numbers(ui: &mut Ui, list: &mut [f64], (min, max): Range, speed: f64) -> Response {
    ui.spacing_mut().item_spacing.x = 2.0;
    let mut response = ui.response();
    for number in list {
        let field = egui::DragValue::new(number).range(min..=max).clamp_existing_to_range(false).speed(speed);
        response = ui.add(field.custom_formatter(|number, _| short(number)));
    }
    response
}

/// A text field whose text takes effect when it is left.
fn typed(ui: &mut Ui, kind: Kind, value: &mut Value) -> Response {
    let id = ui.scope_id().with("typed");
    let mut text: String = ui.data(|data| data.get_temp(id)).unwrap_or_else(|| value_text(value));
    let response = ui.add(egui::TextEdit::singleline(&mut text).desired_width(f32::INFINITY));
    if response.lost_focus() {
        *value = if let Kind::List(_) = kind {
            text.split(',').map(str::trim).collect::<Vec<&str>>().into()
        } else {
            text.as_str().into()
        };
    }
    if response.has_focus() {
        ui.data_mut(|data| data.insert_temp(id, text));
    } else {
        ui.data_mut(|data| data.remove::<String>(id));
    }
    response
}

fn choose_among(ui: &mut Ui, alternatives: impl Iterator<Item = Alternative> + Clone, value: &mut Value) -> Response {
    let current = alternatives.clone().find(|one| value.as_str() == Some(one.name));
    let menu = egui::ComboBox::from_id_salt("choice")
        .width(ui.available_width())
        .truncate()
        .selected_text(current.map_or("", |one| one.label));
    menu.show_ui(ui, |ui| alternatives.for_each(|one| drop(ui.selectable_value(value, one.name.into(), one.label))))
        .response
}

/// A menu for a choice that is not in a settings table.
pub fn choose<T: Choice>(ui: &mut Ui, salt: &str, chosen: &mut T) -> Response {
    let mut value = chosen.write();
    let response = ui.push_id(salt, |ui| choose_among(ui, T::ALTERNATIVES.iter().copied(), &mut value)).inner;
    *chosen = T::named(&value_text(&value)).unwrap_or(*chosen);
    response
}

/// The row that chooses whether a written file holds its scene.
pub fn embed_scene(ui: &mut Ui, is_embedded: &mut bool) {
    let help = "Lets a PNG, PDF, TIFF or page be opened and drawn again; it holds no absolute path or user name.";
    row(ui, "Embed scene", help, |ui| ui.checkbox(is_embedded, ""));
}

/// The rarely used controls of a section.
pub fn fold(ui: &mut egui::Ui, title: &str, contents: impl FnOnce(&mut egui::Ui)) {
    egui::CollapsingHeader::new(egui::RichText::new(title).color(egui::Color32::from_gray(160)))
        .show_unindented(ui, contents);
}
