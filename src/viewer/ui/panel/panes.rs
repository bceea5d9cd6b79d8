//! The panes: their methods, labels and own settings, and differences.

use super::overrides;
use crate::scene::setting::{Kind, Setting};
use crate::scene::{
    Arrangement, Choice, Difference, Look, MAX_PANES, Method, MethodSource, Pane, PaneLayout, Scene, Settings,
};
use crate::viewer::commands::{Command, PathUse};
use crate::viewer::ui::controls::{self, icon_button, row, settings, suggested};
use crate::viewer::ui::reach;

pub fn show(ui: &mut egui::Ui, scene: &mut Scene, commands: &mut Vec<Command>) {
    let mut removed = None;
    for index in 0..scene.panes.len() {
        ui.push_id(index, |ui| {
            egui::Frame::group(ui.style()).inner_margin(4).show(ui, |ui| {
                if show_label(ui, scene, index) {
                    removed = Some(index);
                }
                show_caption(ui, &mut scene.panes[index]);
                match scene.panes[index].difference {
                    Some(difference) => scene.panes[index].difference = Some(show_difference(ui, scene, difference)),
                    None => {
                        show_method(ui, scene, index, commands);
                        show_supersample(ui, &mut scene.panes[index]);
                        overrides::show(ui, scene, index);
                    }
                }
            });
        });
    }
    if let Some(index) = removed {
        scene.remove_pane(index);
    }
    ui.horizontal_wrapped(|ui| show_adding(ui, scene, commands));
    if scene.layout.arrangement == Arrangement::Side {
        let columns = scene.panes.len() as u32;
        suggested(ui, &mut scene.layout, "columns", columns.into());
    }
    for method in Method::ALL {
        let parameters = method.traits().parameters;
        if parameters.iter().any(|name| reach::changes_a_pane(ui, name)) {
            ui.strong(method.label());
            settings(ui, &mut scene.look, parameters);
        }
    }
}

/// Returns whether the pane is to be removed.
fn show_label(ui: &mut egui::Ui, scene: &mut Scene, index: usize) -> bool {
    let automatic = scene.label(index);
    let pane = &mut scene.panes[index];
    let mut text = pane.label.clone().unwrap_or_default();
    ui.horizontal(|ui| {
        let number = ui.strong(format!("Pane {}", index + 1));
        let field = egui::TextEdit::singleline(&mut text)
            .hint_text(automatic)
            .char_limit(crate::scene::value::MAX_TEXT_CHARS)
            .desired_width(ui.available_width() - controls::RESET_WIDTH - 8.0);
        if ui
            .add(field)
            .labelled_by(number.id)
            .on_hover_text("The pane's label; left empty, it says what sets the pane apart.")
            .changed()
        {
            pane.label = Some(text).filter(|text| !text.is_empty());
        }
        icon_button(ui, "×", &format!("Remove pane {}", index + 1)).clicked()
    })
    .inner
}

fn show_caption(ui: &mut egui::Ui, pane: &mut Pane) {
    let mut text = pane.caption.clone().unwrap_or_default();
    let field = egui::TextEdit::singleline(&mut text).char_limit(crate::scene::value::MAX_TEXT_CHARS);
    row(ui, "Caption", "A few words under the label.", |ui| ui.add(field.desired_width(f32::INFINITY)));
    if text != pane.caption.as_deref().unwrap_or_default() {
        pane.caption = Some(text).filter(|text| !text.is_empty());
    }
}

fn show_supersample(ui: &mut egui::Ui, pane: &mut Pane) {
    let help = "Averages this many samples each way in this pane alone, so that it can be a reference.";
    let mut value = pane.supersample.write();
    let is_reset = controls::resettable_row(ui, "Samples", help, pane.supersample.is_some(), |ui| {
        controls::widget(ui, Option::<u32>::KIND, Pane::SUPERSAMPLE_RANGE, &mut value, 1.into())
    });
    pane.supersample =
        if is_reset { None } else { Setting::read(&value, Pane::SUPERSAMPLE_RANGE).unwrap_or(pane.supersample) };
}

/// The entries of a menu that chooses a pane's method.
pub fn show_methods(ui: &mut egui::Ui, scene: &mut Scene, index: usize, commands: &mut Vec<Command>) {
    let current = scene.pane_look(index).method;
    for method in Method::ALL.iter().copied().map(MethodSource::from).chain(scene.own_methods()) {
        if ui.selectable_label(method == current, method.label()).clicked() && method != current {
            scene.set_method(index, method);
        }
    }
    ui.separator();
    for (label, help, usage) in [
        (
            "New method…",
            "Writes a commented .wgsl file for you to edit, and shows it in a new pane.",
            PathUse::NewMethod,
        ),
        (
            "Method file or image…",
            "Shows your own .wgsl file, or what another program blended.",
            PathUse::Method(Some(index)),
        ),
    ] {
        if ui.selectable_label(false, label).on_hover_text(help).clicked() {
            commands.push(Command::Choose(usage));
        }
    }
}

fn show_method(ui: &mut egui::Ui, scene: &mut Scene, index: usize, commands: &mut Vec<Command>) {
    let Some(key) = Look::key("method") else { return };
    let current = scene.pane_look(index).method;
    let is_reset = controls::resettable(ui, key, current != Method::Laplacian, |ui| {
        let menu = egui::ComboBox::from_id_salt("method").width(ui.available_width()).truncate();
        menu.selected_text(current.label()).show_ui(ui, |ui| show_methods(ui, scene, index, commands)).response
    });
    if is_reset {
        scene.set_method(index, Method::Laplacian.into());
    }
}

fn pane_menu(
    ui: &mut egui::Ui,
    scene: &Scene,
    chosen: &mut usize,
    offered: impl Iterator<Item = usize>,
) -> egui::Response {
    let name = |pane: usize| format!("{}: {}", pane + 1, scene.label(pane));
    let menu = egui::ComboBox::from_id_salt("pane").width(ui.available_width()).truncate().selected_text(name(*chosen));
    menu.show_ui(ui, |ui| offered.for_each(|pane| drop(ui.selectable_value(chosen, pane, name(pane))))).response
}

/// A row for a layout setting that is a pane's number.
pub fn choose_pane(ui: &mut egui::Ui, scene: &mut Scene, name: &str, current: usize) {
    let Some(key) = PaneLayout::key(name) else { return };
    let mut chosen = current;
    let unset = None::<u32>.write();
    if controls::resettable(ui, key, (key.get)(&scene.layout) != unset, |ui| {
        pane_menu(ui, scene, &mut chosen, 0..scene.panes.len())
    }) {
        (key.set)(&mut scene.layout, &unset).ok();
    } else if chosen != current {
        (key.set)(&mut scene.layout, &(chosen as u32 + 1).write()).ok();
    }
}

fn show_difference(ui: &mut egui::Ui, scene: &Scene, mut difference: Difference) -> Difference {
    for (label, operand) in ["Difference of", "and"].into_iter().zip(&mut difference.of) {
        ui.push_id(label, |ui| {
            row(ui, label, "A pane that the difference is taken of.", |ui| {
                pane_menu(ui, scene, operand, scene.blend_panes())
            })
        });
    }
    let mut gain = difference.gain.into();
    row(ui, "Amplified", "How many times the difference is amplified.", |ui| {
        controls::widget(ui, Kind::Number, Difference::GAIN_RANGE, &mut gain, 1.into())
    });
    Difference { gain: gain.as_float().unwrap_or(difference.gain), ..difference }
}

pub fn show_adding(ui: &mut egui::Ui, scene: &mut Scene, commands: &mut Vec<Command>) {
    if scene.panes.len() < MAX_PANES {
        let mut added = None;
        ui.menu_button("Add a pane", |ui| {
            added =
                Method::ALL.iter().filter(|method| ui.button(method.label()).clicked()).last().copied().map(Pane::of);
        });
        if ui
            .button("Add a difference")
            .on_hover_text("Adds a pane with the amplified difference of two others.")
            .clicked()
        {
            let last: Vec<usize> = scene.blend_panes().rev().take(2).collect();
            added = Some(Pane::difference_of([last[last.len() - 1], last[0]], Difference::DEFAULT_GAIN));
        }
        if let Some(pane) = added {
            scene.add_pane(pane);
        }
    }
    super::rows::show_adding(ui, commands);
    if ui.button("Sweep…").on_hover_text("Makes a pane for each value of a setting.").clicked() {
        commands.push(Command::Sweep);
    }
}
