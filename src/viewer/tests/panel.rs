use super::*;
use crate::scene::{Filter, Look, MaskLevels, Method, Settings, View};
use crate::viewer::commands::{Command, PathUse};
use egui::accesskit::Role;

#[test]
fn controls_edit_the_scene_reset_and_undo() {
    let folder = Folder::with_layers(64, 64);
    let mut window = Window::open(&folder, "");
    window.harness.get_by_role_and_label(Role::Slider, "Levels").increment_accesskit();
    window.harness.get_by_role_and_label(Role::CheckBox, "Skip levels").click();
    window.harness.get_by_role_and_label(Role::ComboBox, "Mip filter").click();
    window.harness.run_steps(3);
    window.click("Lanczos 2");
    window.settle();
    let look = window.app().canvas.picture.as_ref().unwrap().request.scene.look.clone();
    assert_eq!((look.levels, look.skip_levels, look.filter), (5, true, Filter::Lanczos2));
    window.click("Reset Levels");
    assert_eq!(window.scene().look.levels, 4);
    window.press(Modifiers::COMMAND, Key::Z);
    window.press(Modifiers::COMMAND, Key::Z);
    assert_eq!((window.scene().look.levels, window.scene().look.filter), (5, Filter::Box));
    window.press(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z);
    assert_eq!(window.scene().look.filter, Filter::Lanczos2);
    window.click("Add layer");
    window.click("Remove layer 1");
    assert_eq!(window.scene().look.layers[0].source.title(), "b.png");
    window.click("Reset Layers");
    assert_eq!(window.scene().look.layers, Look::default().layers);
}

#[test]
fn an_open_layer_changes_and_removes_its_maps() {
    let folder = Folder::with_layers(64, 64);
    folder.noise("rock/rock_color.png", (64, 32), 1);
    folder.noise("rock/rock_stuff.png", (64, 32), 2);
    let mut window = Window::open(&folder, "");
    window.app().commands.push(Command::UsePath(PathUse::Layer(0), folder.path("rock")));
    window.until(|window| window.says("skipped rock_stuff.png"));
    assert_eq!(window.scene().look.keep_proportions, Some(true));
    window.click("Open layer 1");
    let choose = |window: &mut Window, menu: &str, entry: &str| {
        window.settle();
        window.harness.get_by_role_and_label(Role::ComboBox, menu).click();
        window.harness.run_steps(3);
        window.harness.get_by_role_and_label(Role::Button, entry).click();
        window.harness.run_steps(3);
        window.settle();
        crate::scene::value::value_text(&(Look::key("layer-map").unwrap().get)(&window.scene().look))
    };
    assert!(choose(&mut window, "Height", "rock_stuff.png").ends_with("rock_stuff.png"));
    assert!(choose(&mut window, "Height channel", "Green").ends_with("rock_stuff.png:green"));
    assert!(window.says("Height thumbnail") && !window.says("skipped"));
    assert_eq!(choose(&mut window, "Height", "None"), "1:height=none");
    window.click("Reset Height map");
    assert!(window.scene().look.layers.iter().all(|layer| layer.overrides.is_empty()));
}

#[test]
fn the_panel_fits_its_window() {
    let folder = Folder::with_layers(64, 64);
    let window = Window::open(&folder, "mask = 'patches'");
    let last = window.harness.get_by_label("Panes and methods").rect();
    assert!(last.bottom() < 690.0, "{last}");
    assert!(window.harness.query_all_by_label_contains("Reset ").all(|reset| reset.rect().right() < 320.0));
}

#[test]
fn panes_can_be_overridden_swept_and_compared() {
    let folder = Folder::with_layers(64, 64);
    let mut window = Window::with(session(&folder, folder.scene("")), gpu(), [900.0, 1400.0]);
    window.click("Panes and methods");
    window.harness.get_all_by_label("Give it its own…").last().unwrap().click();
    window.harness.run_steps(3);
    window.harness.get_by_role_and_label(Role::Button, "Skip levels").click_accesskit();
    window.harness.run_steps(3);
    window.harness.get_all_by_role_and_label(Role::CheckBox, "Skip levels").last().unwrap().click_accesskit();
    window.harness.run_steps(2);
    assert!(window.scene().pane_look(2).skip_levels && !window.scene().pane_look(1).skip_levels);
    window.click("Add a difference");
    assert_eq!(window.scene().label(3), "Difference of 2 and 3, 5×");
    window.click("Sweep…");
    window.click("Replace the panes");
    assert_eq!((window.scene().panes.len(), window.scene().pane_look(4).levels), (5, 7));
}

#[test]
fn a_soft_mask_is_offered_the_threshold() {
    let folder = Folder::with_layers(128, 128);
    folder.grey("mask.png", (128, 128), |x, _| 1.0 - (x as f32 / 64.0 - 1.0).abs());
    let mut window = Window::open(&folder, "");
    window.until(|window| window.says("so soft"));
    window.click("Set Threshold to 0.5");
    window.settle();
    assert!(window.scene().look.threshold == Some(0.5) && !window.says("so soft"));
}

#[test]
fn a_soft_mask_that_is_chosen_brings_soft_levels_as_a_step_of_its_own() {
    let folder = Folder::with_layers(128, 128);
    let ramp = |x: u32| 1.0 - (x as f32 / 64.0 - 1.0).abs();
    let splat = folder.color("splat.png", (128, 128), |x, _| [ramp(x), 1.0 - ramp(x), 0.0]);
    let mut window = Window::open(&folder, "");
    window.app().commands.push(Command::UsePath(PathUse::Mask, splat.clone()));
    window.until(|window| window.says("is now Soft"));
    window.settle();
    assert_eq!(window.scene().look.mask_levels, MaskLevels::Soft);
    assert!(window.says("1: Red") && window.says("2: Green") && window.says("Weight of layer 2"));
    window.press(Modifiers::COMMAND, Key::Z);
    window.settle();
    let look = window.scene().look.clone();
    assert_eq!((look.mask_levels, look.mask.path()), (MaskLevels::Mips, Some(&splat)));
    window.click("Set Mask levels to Soft");
    assert_eq!(window.scene().look.mask_levels, MaskLevels::Soft);
    let files = ["weight_b.png", "weight_a.png"].map(|name| folder.grey(name, (32, 32), |x, _| ramp(4 * x)));
    window.app().commands.extend(crate::viewer::ui::path_dialog::place_dropped(files.into()));
    window.until(|window| window.says("1: weight_a.png") && window.says("2: weight_b.png"));
}

#[test]
fn the_strip_shows_a_level_on_the_plane_and_the_drawer_measures() {
    let folder = Folder::with_layers(64, 64);
    let mut window = Window::open(&folder, "");
    window.click("Pyramid");
    window.until(|window| window.app().pyramid.pictures.len() == 23);
    window.harness.run_steps(2);
    window.harness.get_by_role_and_label(Role::Button, "Laplacian band 2").click();
    window.click("Analysis");
    assert_eq!((window.scene().look.view, window.scene().look.view_level), (View::Band, 2));
    window.until(|window| window.app().analysis.measures.len() == 3);
    let measures = &window.app().analysis.measures;
    assert!(measures[2].variance_kept > measures[1].variance_kept);
}

#[test]
fn a_preset_opens_from_the_menu_and_plays() {
    let folder = Folder::with_layers(64, 64);
    let mut window = Window::open(&folder, "");
    window.click("Presets");
    window.harness.get_by_role_and_label(Role::Button, "Fig. 10: Dynamic mask levels").click();
    window.settle();
    assert_eq!((window.scene().panes.len(), window.scene().main_look().method), (6, Method::Laplacian.into()));
    window.click("Play");
    assert!(window.scene().look.time > 0.0);
    window.click("Pause");
    window.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(*window.scene(), folder.scene(""));
}

#[test]
fn the_shader_is_copied_with_the_scene() {
    let folder = Folder::with_layers(64, 64);
    let mut window = Window::open(&folder, "levels = 6");
    window.click("File");
    window.harness.get_by_label_contains("Copy shader").click();
    window.harness.run_steps(3);
    window.harness.get_by_label_contains("HLSL").click_accesskit();
    window.until(|window| {
        let is_shader = |command: &egui::OutputCommand| {
            matches!(command, egui::OutputCommand::CopyText(text) if text.contains("LAPBLEND_LEVELS = 6u") && text.contains("float4 lapblend_scene("))
        };
        window.harness.output().platform_output.commands.iter().any(is_shader)
    });
}

#[test]
fn a_material_goes_to_the_folder_that_is_named() {
    use crate::viewer::commands::{Command, PathUse};
    let folder = Folder::with_layers(64, 64);
    let mut window = Window::open(&folder, "levels = 6");
    window.click("File");
    assert!(window.says("Export material"));
    let usage = PathUse::Material(crate::engine::Language::Godot);
    window.app().commands.push(Command::UsePath(usage, usage.completed(folder.path("ground"))));
    window.until(|window| window.says("project.godot"));
    assert!(std::fs::read_to_string(folder.path("ground/material.tres")).unwrap().contains("blend_levels = 6\n"));
}

#[test]
fn a_point_of_the_trade_off_plot_becomes_a_pane() {
    let folder = Folder::with_layers(64, 64);
    let mut window = Window::open(&folder, "plot = 'trade-off'");
    window.until(|window| window.says("Click a point"));
    window.until(|window| !window.app().analysis.blends.is_empty());
    let spots =
        (880..1260).step_by(12).flat_map(|x| (520..650).step_by(12).map(move |y| Pos2::new(x as f32, y as f32)));
    for spot in spots {
        window.harness.hover_at(spot);
        window.harness.drag_at(spot);
        window.harness.drop_at(spot);
        window.harness.run_steps(1);
        if window.scene().panes.len() > 3 {
            break;
        }
    }
    let added = window.scene().panes[3].clone();
    assert!(window.app().analysis.blends.iter().any(|blend| blend.pane == added));
}
