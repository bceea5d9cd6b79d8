//! An open layer: each of its maps, with its thumbnail, file and channel.

use crate::scene::paths::short_name;
use crate::scene::{Channel, Choice, Look, Map, MapOverride, TextureKind};
use crate::texture::material::MapSource;
use crate::viewer::canvas::Canvas;
use crate::viewer::canvas::layer_facts::LayerFacts;
use crate::viewer::commands::{Command, PathUse};
use crate::viewer::ui::controls;
use std::path::{Path, PathBuf};

const THUMBNAIL: f32 = 36.0;
const CHANNEL_WIDTH: f32 = 64.0;

/// Leaves an empty frame where there is no image.
pub fn thumbnail(ui: &mut egui::Ui, texture: Option<egui::TextureId>, side: f32, name: &str) {
    let size = egui::Vec2::splat(side);
    match texture {
        Some(texture) => drop(ui.add(egui::Image::new((texture, size)).corner_radius(3).alt_text(name))),
        None => {
            let (_, area) = ui.allocate_space(size);
            ui.painter().rect_stroke(area, 3, ui.visuals().window_stroke, egui::StrokeKind::Inside);
        }
    }
}

pub fn show(ui: &mut egui::Ui, look: &mut Look, layer: usize, commands: &mut Vec<Command>, canvas: &Canvas) {
    let Some(facts) = canvas.layer(layer) else { return };
    for map in Map::ALL.iter().copied() {
        let source = facts.material.map(map);
        let row = |ui: &mut egui::Ui| {
            thumbnail(ui, canvas.thumbnail(layer, Some(map)), THUMBNAIL, &format!("{} thumbnail", map.label()));
            ui.vertical(|ui| {
                ui.set_width(ui.available_width() - controls::RESET_WIDTH);
                let title = ui.horizontal(|ui| {
                    let title = ui.label(map.label());
                    if let Some(source) = source.filter(|source| source.asset.path().is_some()) {
                        let layout = egui::Layout::right_to_left(egui::Align::Center);
                        ui.with_layout(layout, |ui| show_channel(ui, look, layer, map, source));
                    }
                    title.id
                });
                let menu = show_file(ui, look, layer, map, facts, commands);
                menu.labelled_by(title.inner).on_hover_text(
                    source.map_or("This layer has no such map.".into(), |source| source.asset.to_string()),
                );
            });
            let is_overridden = look.layers[layer].overrides.iter().any(|one| one.map == map);
            if controls::reset_button(ui, &format!("{} map", map.label()), is_overridden) {
                look.layers[layer].reset_map(map);
            }
        };
        ui.add_space(3.0);
        ui.push_id(map, |ui| ui.horizontal(row));
    }
    ui.add_space(6.0);
}

/// A menu of the images beside the map's, with the ways to take another file or none.
fn show_file(
    ui: &mut egui::Ui,
    look: &mut Look,
    layer: usize,
    map: Map,
    facts: &LayerFacts,
    commands: &mut Vec<Command>,
) -> egui::Response {
    let asset = facts.material.map(map).map(|source| &source.asset);
    let lone = look.layers[layer].source.path().filter(|_| facts.listing.is_none()).cloned();
    let menu = egui::ComboBox::from_id_salt("file").width(ui.available_width()).truncate();
    let contents = |ui: &mut egui::Ui| {
        if ui.selectable_label(false, "Another file…").clicked() {
            commands.push(Command::Choose(PathUse::Map(layer, map)));
        }
        let files = facts.listing.iter().flat_map(|listing| listing.paths()).chain(lone.as_deref());
        for file in [None::<&Path>].into_iter().chain(files.map(Some)) {
            let is_current = asset.map(|asset| asset.path()) == file.map(Some);
            if ui.selectable_label(is_current, file.map_or("None".into(), short_name)).clicked() && !is_current {
                look.layers[layer].override_map(MapOverride::new(map, file.map(PathBuf::from)));
            }
        }
    };
    menu.selected_text(asset.map_or("None".into(), |asset| ending(&asset.name()))).show_ui(ui, contents).response
}

/// The end of a long name, which is where maps differ.
fn ending(name: &str) -> String {
    const MAX_CHARS: usize = 21;
    match name.char_indices().nth_back(MAX_CHARS - 1) {
        Some((at @ 2.., _)) => format!("…{}", &name[at..]),
        _ => name.into(),
    }
}

/// For a normal map, its convention. For a grey map, its channel and whether it is inverted.
fn show_channel(ui: &mut egui::Ui, look: &mut Look, layer: usize, map: Map, source: &MapSource) {
    if map == Map::Normal {
        controls::choose(ui, "convention", &mut look.layers[layer].normals)
            .on_hover_text("Which way the green channel points.")
            .widget_info(|| egui::WidgetInfo::labeled(egui::Role::ComboBox, true, "Normal convention"));
    }
    if map.traits().texture != TextureKind::Surface {
        return;
    }
    let before = (Channel::ALL[source.channel], source.inverted);
    let (mut channel, mut inverted) = before;
    let menu = egui::ComboBox::from_id_salt("channel").width(CHANNEL_WIDTH).selected_text(channel.label());
    let menu = menu.show_ui(ui, |ui| {
        Channel::ALL.iter().for_each(|one| drop(ui.selectable_value(&mut channel, *one, one.label())))
    });
    let name = format!("{} channel", map.label());
    menu.response
        .on_hover_text("The channel that holds this map.")
        .widget_info(|| egui::WidgetInfo::labeled(egui::Role::ComboBox, true, &name));
    ui.checkbox(&mut inverted, "Invert").on_hover_text("Reads gloss or smoothness as roughness, or depth as height.");
    if (channel, inverted) != before {
        let file = MapOverride::new(map, source.asset.path().map(PathBuf::from));
        look.layers[layer].override_map(MapOverride { channel: Some(channel), inverted, raw: source.raw, ..file });
    }
}
