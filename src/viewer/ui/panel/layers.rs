//! The layers: where each comes from, and how it lies on the plane.

use super::maps;
use crate::scene::setting::{Key, Kind};
use crate::scene::value::items;
use crate::scene::{BuiltinLayer, Choice, Look, MAX_LAYERS, Scene, Settings, Source};
use crate::viewer::canvas::Canvas;
use crate::viewer::canvas::layer_facts::LayerFacts;
use crate::viewer::commands::{Command, PathUse};
use crate::viewer::ui::controls::{self, fold, icon_button};
use crate::viewer::ui::path_dialog::typed_path;
use crate::viewer::ui::reach;

const THUMBNAIL: f32 = 40.0;

/// A menu of the built-ins and of the ways to give a file.
pub fn source_menu<Builtin: Choice>(
    ui: &mut egui::Ui,
    source: &mut Option<Source<Builtin>>,
    title: String,
    offered: impl Fn(Builtin) -> bool,
    ways: &[(&str, PathUse)],
    commands: &mut Vec<Command>,
) -> egui::Response {
    let menu = egui::ComboBox::from_id_salt("source").width(ui.available_width()).truncate().selected_text(title);
    menu.show_ui(ui, |ui| {
        let chosen = ways.iter().filter(|(label, _)| ui.selectable_label(false, *label).clicked());
        commands.extend(chosen.map(|(_, usage)| Command::Choose(*usage)));
        ui.separator();
        for builtin in Builtin::ALL.iter().filter(|builtin| offered(**builtin)) {
            ui.selectable_value(source, Some(Source::Builtin(*builtin)), builtin.label());
        }
    })
    .response
}

#[derive(Default)]
pub struct State {
    /// A path that is being typed.
    pub path: String,
    /// The layer whose settings and maps are shown.
    pub open: Option<usize>,
    /// A banner has opened that layer, and the panel has yet to scroll to it.
    is_revealing: bool,
}

impl State {
    pub fn reveal(&mut self, layer: usize) {
        self.open = Some(layer);
        self.is_revealing = true;
    }

    pub fn is_revealing(&self) -> bool {
        self.is_revealing
    }
}

pub fn show(ui: &mut egui::Ui, scene: &mut Scene, commands: &mut Vec<Command>, canvas: &Canvas, state: &mut State) {
    let is_revealing = std::mem::take(&mut state.is_revealing);
    reach::control(ui, "layer", |ui| {
        let mut removed = None;
        for index in 0..scene.look.layers.len() {
            let look = &mut scene.look;
            ui.push_id(index, |ui| {
                let heading = ui.horizontal(|ui| show_heading(ui, look, index, commands, canvas, &mut state.open));
                if heading.inner {
                    removed = Some(index);
                }
                if state.open != Some(index) {
                    return;
                }
                if is_revealing {
                    heading.response.scroll_to_me(Some(egui::Align::TOP));
                }
                ui.indent("fold", |ui| {
                    show_settings(ui, look, index);
                    maps::show(ui, look, index, commands, canvas);
                });
            });
        }
        ui.horizontal(|ui| {
            show_adding(ui, &mut scene.look, commands, &mut state.path);
            if controls::reset_button(ui, "Layers", scene.look.layers != Look::default().layers) {
                scene.reset_layers();
            }
        });
        if let Some(index) = removed {
            scene.remove_layer(index);
            state.open = None;
        }
    });
}

/// A layer's thumbnail, source and summary. Returns whether the layer is to be removed.
fn show_heading(
    ui: &mut egui::Ui,
    look: &mut Look,
    index: usize,
    commands: &mut Vec<Command>,
    canvas: &Canvas,
    open: &mut Option<usize>,
) -> bool {
    let number = index + 1;
    let is_open = *open == Some(index);
    let mut source = Some(look.layers[index].source.clone());
    maps::thumbnail(ui, canvas.thumbnail(index, None), THUMBNAIL, &format!("Layer {number}"));
    ui.vertical(|ui| {
        ui.set_width(ui.available_width() - controls::RESET_WIDTH);
        let ways = [("Image or .zip…", PathUse::Layer(index)), ("Material folder…", PathUse::LayerFolder(index))];
        let menu = source_menu(ui, &mut source, look.layers[index].source.title(), |_| true, &ways, commands);
        ui.spacing_mut().interact_size.y = 0.0;
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 0.0;
            let arrow = icon_button(ui, if is_open { "▾" } else { "▸" }, &format!("Settings of layer {number}"));
            let text = egui::RichText::new(summary(index, canvas.layer(index)));
            let text = text.size(11.0).color(egui::Color32::from_gray(170));
            let about = ui.add(egui::Label::new(text).selectable(false).sense(egui::Sense::click()).truncate());
            menu.labelled_by(about.id)
                .on_hover_text("Where this layer comes from: a built-in, an image, or a material's folder or .zip.");
            if arrow.clicked() || about.on_hover_text("Shows this layer's settings and maps.").clicked() {
                *open = if is_open { None } else { Some(index) };
            }
        });
    });
    if let Some(source) = source.filter(|source| *source != look.layers[index].source) {
        look.set_layer(index, source);
    }
    look.layers.len() > 1 && icon_button(ui, "×", &format!("Remove layer {number}")).clicked()
}

/// The button that adds a layer, and the field in which `path` is typed.
fn show_adding(ui: &mut egui::Ui, look: &mut Look, commands: &mut Vec<Command>, path: &mut String) {
    let count = look.layers.len();
    let typed = (!path.trim().is_empty()).then(|| typed_path(path));
    let add = ui.add_enabled(count < MAX_LAYERS, egui::Button::new("Add layer"));
    let add = add.on_hover_text("Adds the path typed here as a layer, or else a built-in one. The limit is four.");
    if add.clicked() {
        let mut builtins = BuiltinLayer::ALL.iter().copied().map(Source::Builtin);
        if let Some(named) = BuiltinLayer::named(path) {
            look.set_layer(count, Source::Builtin(named));
            path.clear();
        } else if let Some(typed) = &typed {
            commands.push(Command::UsePath(PathUse::Layer(count), typed.clone()));
        } else if let Some(unused) = builtins.find(|builtin| look.layers.iter().all(|layer| layer.source != *builtin)) {
            look.set_layer(count, unused);
        }
    }
    let field = egui::TextEdit::singleline(path)
        .hint_text("Type a path, or drop files")
        .desired_width(ui.available_width() - controls::RESET_WIDTH);
    let field =
        ui.add(field).on_hover_text("The path of a material, an image, a mesh or a scene. Enter asks what it is for.");
    let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter));
    // A path that is refused is about to be retyped, and its letters must not act as shortcuts.
    if (is_entered || add.clicked()) && typed.as_ref().is_some_and(|typed| PathUse::Open.check(typed).is_err()) {
        field.request_focus();
    }
    if is_entered {
        commands.extend(typed.map(|typed| Command::UsePath(PathUse::Open, typed)));
    }
}

fn summary(index: usize, facts: Option<&LayerFacts>) -> String {
    let about = facts.map(|facts| match facts.material.assets().count() {
        1 => format!(": {}, 1 map", facts.size),
        maps => format!(": {}, {maps} maps", facts.size),
    });
    format!("Layer {}{}", index + 1, about.unwrap_or_default())
}

fn show_settings(ui: &mut egui::Ui, look: &mut Look, layer: usize) {
    for name in ["layer-scale", "layer-tiling", "layer-relief", "layer-softness"] {
        show_entry(ui, look, layer, name);
    }
    fold(ui, "Rotation, offset, normals", |ui| {
        for name in ["layer-rotation", "layer-offset-x", "layer-offset-y", "layer-normals"] {
            show_entry(ui, look, layer, name);
        }
    });
}

/// The row of one layer's entry in a per-layer list. An entry that is unset shows the scene's value.
fn show_entry(ui: &mut egui::Ui, look: &mut Look, layer: usize, name: &str) {
    let Some(key @ Key { kind: Kind::List(kind), .. }) = Look::key(name) else { return };
    let default = items(&(key.get)(&Look::default()))[0].clone();
    let shared = name.strip_prefix("layer-").and_then(Look::key).map_or(default.clone(), |key| (key.get)(look));
    let mut list = items(&(key.get)(look)).to_vec();
    list.resize(MAX_LAYERS, default.clone());
    reach::control(ui, name, |ui| {
        if let Some(value) = controls::edited(ui, key, **kind, list[layer].clone(), default, shared) {
            list[layer] = value;
            (key.set)(look, &list.into()).ok();
        }
    });
}
