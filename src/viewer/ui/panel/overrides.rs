//! A pane's own settings, and the menu that gives it another.

use crate::scene::paths::absolute;
use crate::scene::sections::with_headings;
use crate::scene::setting::{Key, Kind, normalise};
use crate::scene::{Look, Pane, Scene, Settings};
use crate::viewer::style;
use crate::viewer::ui::controls;
use crate::viewer::ui::relevance::applies;
use egui::containers::menu::{MenuButton, MenuConfig};

const MENU_WIDTH: f32 = 230.0;
const MENU_HEIGHT: f32 = 320.0;

pub fn show(ui: &mut egui::Ui, scene: &mut Scene, index: usize) {
    let look = scene.pane_look(index);
    let mut pane = scene.panes[index].clone();
    for key in Look::KEYS.iter().filter(|key| key.name != "method" && scene.panes[index].is_overriding(key.name)) {
        let before = (key.get)(&look);
        let mut value = before.clone();
        if controls::resettable(ui, key, true, |ui| controls::widget(ui, key.kind, key.range, &mut value, 0.5.into())) {
            pane.unset(key);
        } else if value != before {
            pane.set(key.name, &value).ok();
        }
    }
    let query_id = ui.scope_id().with("query");
    let mut query: String = ui.data(|data| data.get_temp(query_id)).unwrap_or_default();
    let stays_open = MenuConfig::new().close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside);
    let menu = MenuButton::new("Give it its own…").config(stays_open);
    let (button, contents) = menu.ui(ui, |ui| show_menu(ui, &mut query, &pane, &look));
    button.on_hover_text("Lets this pane differ from the others in a setting.");
    if contents.is_none() {
        query.clear();
    }
    ui.data_mut(|data| data.insert_temp(query_id, query));
    if let Some(key) = contents.and_then(|contents| contents.inner) {
        pane.set(key.name, &(key.get)(&look)).ok();
    }
    if pane != scene.panes[index] {
        scene.panes[index] = pane;
        scene.map_paths(absolute);
    }
}

/// Whether the menu lists a setting. A list with a value for each layer has no control that would fit here.
fn is_offered(key: &Key<Look>, pane: &Pane, look: &Look) -> bool {
    let is_per_layer = matches!(key.kind, Kind::List(inner) if !matches!(inner, Kind::Source | Kind::Text));
    key.name != "method" && !is_per_layer && !pane.is_overriding(key.name) && applies(look, key.name)
}

/// A search field over the settings in their sections. Returns the one that is clicked, or on Enter the first.
fn show_menu(ui: &mut egui::Ui, query: &mut String, pane: &Pane, look: &Look) -> Option<&'static Key<Look>> {
    ui.set_width(MENU_WIDTH);
    let is_entered = ui.input(|input| input.key_pressed(egui::Key::Enter));
    ui.add(egui::TextEdit::singleline(query).hint_text("Search the settings").desired_width(f32::INFINITY))
        .request_focus();
    let wanted = normalise(query);
    let found: Vec<(&str, &Key<Look>)> = with_headings::<Look>()
        .filter(|(_, key)| is_offered(key, pane, look))
        .filter(|(heading, key)| [key.label, key.name, heading].iter().any(|text| normalise(text).contains(&wanted)))
        .collect();
    let mut chosen = None;
    if is_entered && !wanted.is_empty() {
        chosen = found.first().map(|(_, key)| *key);
    }
    // A fixed height keeps the search field still while the list changes.
    let list = egui::ScrollArea::vertical().auto_shrink(false).min_scrolled_height(MENU_HEIGHT).max_height(MENU_HEIGHT);
    list.show(ui, |ui| {
        for section in found.chunk_by(|(one, _), (other, _)| one == other) {
            ui.add_space(4.0);
            ui.colored_label(style::HIGHLIGHT, section[0].0);
            for (_, key) in section {
                if ui.button(key.label).on_hover_text(key.help).clicked() {
                    chosen = Some(*key);
                }
            }
        }
        if found.is_empty() {
            ui.weak("No such setting applies to this pane.");
        }
    });
    if chosen.is_some() {
        ui.close();
    }
    chosen
}
