//! The export dialog's bakes.

use super::*;
use crate::figure::bake::Baked;
use crate::figure::scene_file;
use crate::scene::Map;
use crate::viewer::commands::Command;
use egui::accesskit::Role;

impl Window {
    fn open_bake(&mut self, folder: &Folder, what: Baked) {
        self.app().commands.push(Command::Export(Some(what)));
        self.settle();
        self.app().export.path = folder.path("rock.png").display().to_string();
    }
}

#[test]
fn the_dialog_previews_and_writes_a_packed_seamless_bake() {
    let folder = Folder::with_layers(64, 64);
    folder.noise("set/a_color.png", (64, 64), 1);
    folder.color("set/a_normal_gl.png", (64, 64), |_, _| [0.5, 0.8, 0.9]);
    let mut window = Window::open(&folder, "layer = ['set']; tiling = 'hex'; hex-rotation = 0");
    let before = window.scene().clone();
    window.open_bake(&folder, Baked::Map(Map::Color));
    window.until(|window| window.says("64 × 64 pixels"));
    window.harness.get_by_role_and_label(Role::ComboBox, "Packing").click_accesskit();
    window.harness.run_steps(3);
    window.click("ORM (glTF, Godot, Unreal)");
    window.click("DirectX");
    window.harness.get_by_role_and_label(Role::SpinButton, "Size").focus();
    window.harness.run_steps(2);
    window.key(Key::ArrowUp);
    window.until(|window| window.says("rock_normal_dx.png") && window.says("64 × 68 pixels"));
    assert!(window.says("rock_orm.png") && window.says("packed as 0.7"));
    window.click("Write the file");
    window.settle();
    let normals = image::open(folder.path("rock_normal_dx.png")).unwrap().into_rgb8();
    assert_eq!(normals.dimensions(), (64, 68));
    assert!(normals.pixels().all(|normal| normal[1].abs_diff(51) <= 2));
    assert!(scene_file::open(&folder.path("rock_orm.png")).unwrap().0.look.hex_seamless);
    assert_eq!(*window.scene(), before);
    window.until(|window| window.says("Replace the file"));
}

#[test]
fn a_terrains_mask_is_exported_at_its_own_size() {
    let folder = Folder::with_layers(512, 512);
    folder.grey("splat.png", (48, 48), |x, _| x as f32 / 47.0);
    let mut window = Window::open(&folder, "shape = 'terrain'; repeats = 128; mask = 'splat.png'");
    window.open_bake(&folder, Baked::Mask);
    window.until(|window| window.says("48 × 48 pixels") && window.says("The mask has its own size"));
    window.click("Write the file");
    window.settle();
    assert_eq!(image::image_dimensions(folder.path("rock.png")).unwrap(), (48, 48));
}
