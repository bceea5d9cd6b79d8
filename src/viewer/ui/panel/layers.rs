//! The layers: where each comes from, and how it lies on the plane.

use super::maps;
use crate::scene::setting::{Key, Kind};
use crate::scene::value::items;
use crate::scene::{BuiltinLayer, Choice, Look, MAX_LAYERS, MaskLevels, Scene, Settings, Source};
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
    (source, title): (&mut Option<Source<Builtin>>, String),
    offered: impl Fn(Builtin) -> bool,
    (ways, commands): (&[(&str, PathUse)], &mut Vec<Command>),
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
}

pub fn show(
    ui: &mut egui::Ui,
    scene: &mut Scene,
    commands: &mut Vec<Command>,
    canvas: &Canvas,
    State { path, open }: &mut State,
) {
    let look = &mut scene.look;
    let count = look.layers.len();
    let mut removed = None;
    let mut is_reset = false;
    for index in 0..count {
        let (mut source, is_open) = (Some(look.layers[index].source.clone()), *open == Some(index));
        ui.push_id(index, |ui| {
            ui.horizontal(|ui| {
                maps::thumbnail(ui, canvas.thumbnail(index, None), THUMBNAIL, &format!("Layer {}", index + 1));
                ui.vertical(|ui| {
                    ui.set_width(ui.available_width() - controls::RESET_WIDTH);
                    let ways =
                        [("Image or .zip…", PathUse::Layer(index)), ("Material folder…", PathUse::LayerFolder(index))];
                    let menu =
                        source_menu(ui, (&mut source, look.layers[index].source.title()), |_| true, (&ways, commands));
                    ui.spacing_mut().interact_size.y = 0.0;
                    ui.horizontal(|ui| {
                        ui.spacing_mut().item_spacing.x = 0.0;
                        let arrow = icon_button(
                            ui,
                            if is_open { "▾" } else { "▸" },
                            &format!("Settings of layer {}", index + 1),
                        );
                        let about = egui::RichText::new(summary(index, canvas.layer(index)))
                            .size(11.0)
                            .color(egui::Color32::from_gray(170));
                        let about =
                            ui.add(egui::Label::new(about).selectable(false).sense(egui::Sense::click()).truncate());
                        menu.labelled_by(about.id).on_hover_text(
                            "Where this layer comes from: a built-in, an image, or a material's folder or .zip.",
                        );
                        if arrow.clicked() || about.on_hover_text("Shows this layer's settings and maps.").clicked() {
                            *open = Some(index).filter(|_| !is_open);
                        }
                    });
                });
                if count > 1 && icon_button(ui, "×", &format!("Remove layer {}", index + 1)).clicked() {
                    (removed, *open) = (Some(index), None);
                }
            });
            if is_open {
                ui.indent("fold", |ui| {
                    show_settings(ui, look, index);
                    maps::show(ui, look, index, commands, canvas);
                });
            }
        });
        if let Some(source) = source.filter(|source| *source != look.layers[index].source) {
            look.set_layer(index, source);
        }
    }
    let typed = Some(typed_path(path)).filter(|_| !path.trim().is_empty());
    ui.horizontal(|ui| {
        let add = ui.add_enabled(count < MAX_LAYERS, egui::Button::new("Add layer"));
        let add = add.on_hover_text("Adds the path typed here as a layer, or else a built-in one. The limit is four.");
        if add.clicked() {
            let mut builtins = BuiltinLayer::ALL.iter().copied().map(Source::Builtin);
            match (BuiltinLayer::named(path), typed.clone()) {
                (Some(named), _) => {
                    look.set_layer(count, Source::Builtin(named));
                    path.clear();
                }
                (None, Some(typed)) => commands.push(Command::UsePath(PathUse::Layer(count), typed)),
                (None, None) => builtins
                    .find(|builtin| look.layers.iter().all(|layer| layer.source != *builtin))
                    .into_iter()
                    .for_each(|unused| look.set_layer(count, unused)),
            }
        }
        let field = egui::TextEdit::singleline(path)
            .hint_text("Type a path, or drop files")
            .desired_width(ui.available_width() - controls::RESET_WIDTH);
        let field = ui
            .add(field)
            .on_hover_text("The path of a material, an image, a mesh or a scene. Enter asks what it is for.");
        let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter));
        // A path that is refused is about to be retyped, and its letters must not act as shortcuts.
        if (is_entered || add.clicked()) && typed.as_ref().is_some_and(|typed| PathUse::Open.check(typed).is_err()) {
            field.request_focus();
        }
        if is_entered {
            commands.extend(typed.map(|typed| Command::UsePath(PathUse::Open, typed)));
        }
        is_reset = controls::reset_button(ui, "Layers", look.layers != Look::default().layers);
    });
    if let Some(index) = removed {
        scene.remove_layer(index);
    }
    if is_reset {
        scene.reset_layers();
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
    show_entry(ui, look, layer, "layer-scale");
    show_entry(ui, look, layer, "layer-tiling");
    if look.mask_levels == MaskLevels::Soft {
        show_entry(ui, look, layer, "layer-relief");
        show_entry(ui, look, layer, "layer-softness");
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
    let row = |ui: &mut egui::Ui| controls::edited(ui, key, (**kind, list[layer].clone()), default, shared);
    if let Some(value) = reach::control(ui, name, row) {
        list[layer] = value;
        (key.set)(look, &list.into()).ok();
    }
}
