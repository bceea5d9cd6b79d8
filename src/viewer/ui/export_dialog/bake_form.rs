//! The export dialog's settings for a bake, and its preview of the files.

use crate::figure::bake::{Bake, Baked, Packing, Preview};
use crate::figure::output::{extension, with_suffix};
use crate::render::Renderer;
use crate::scene::paths::file_name;
use crate::scene::setting::{Key, Setting};
use crate::scene::{Choice, Look, Map, Normals, Output, Scene, Settings, Size};
use crate::viewer::style;
use crate::viewer::tasks::worker::Worker;
use crate::viewer::ui::controls::{self, row};
use egui::{ColorImage, TextureHandle, vec2};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use toml::Value;

/// The longer side of a file's thumbnail, in pixels.
const THUMBNAIL_SIDE: u32 = 512;
/// The room under a thumbnail for its file's name, in points.
const CAPTION_HEIGHT: f32 = 18.0;
/// The size that is offered for a bake that has none, because it would be too large.
const OFFERED_SIDE: u32 = 4096;

/// The settings here are the bake's own. The scene's settings of the same names decide what the window shows.
pub struct BakeForm {
    /// The scene's row that is baked.
    pub row: usize,
    what: Baked,
    packing: Option<Packing>,
    normals: Normals,
    size: Option<Size>,
    repeats: Option<f64>,
    seamless: bool,
    worker: Worker<(Bake, Scene), Preview>,
    preview: Preview,
    /// A texture for each of the preview's thumbnails.
    textures: Vec<TextureHandle>,
}

/// A row for the bake's own value of a setting, which shows `suggestion` while the value is unset.
fn show_own<T, V: Setting>(ui: &mut egui::Ui, key: &Key<T>, value: &mut V, default: V, suggestion: Value) {
    let edited = controls::edited(ui, key, key.kind, value.write(), default.write(), suggestion);
    if let Some(Ok(edited)) = edited.map(|edited| V::read(&edited, key.range)) {
        *value = edited;
    }
}

fn unset_in_panes(scene: &mut Scene, name: &str) {
    if let Some(key) = Look::key(name) {
        scene.panes.iter_mut().for_each(|pane| pane.unset(key));
    }
}

impl BakeForm {
    pub fn new(renderer: &Arc<Renderer>, context: &egui::Context) -> Self {
        let renderer = Arc::clone(renderer);
        let worker = Worker::spawn(context, move |(bake, scene): &(Bake, Scene), still_wanted| {
            bake.preview(&renderer, scene, THUMBNAIL_SIDE, &|_| still_wanted())
        });
        Self {
            row: 0,
            what: Baked::Map(Map::Color),
            packing: None,
            normals: Normals::OpenGl,
            size: None,
            repeats: None,
            seamless: true,
            worker,
            preview: Preview::default(),
            textures: Vec::new(),
        }
    }

    pub fn what(&self) -> Baked {
        self.what
    }

    pub fn choose(&mut self, what: Baked) {
        self.what = what;
        if what != Baked::All {
            self.packing = None;
        }
    }

    fn has_normals(&self) -> bool {
        matches!(self.what, Baked::All | Baked::Map(Map::Normal))
    }

    pub fn bake_to(&self, path: &Path) -> Bake {
        let normals = if self.has_normals() { self.normals } else { Normals::Auto };
        Bake { what: Some(self.what), packing: self.packing, normals, ..Bake::to(path) }
    }

    /// The files that a bake to `path` writes, as far as the preview has found out.
    pub fn files(&self, path: &Path) -> Vec<PathBuf> {
        if self.what != Baked::All {
            return vec![path.into()];
        }
        self.preview.thumbnails.iter().map(|thumbnail| with_suffix(path, &thumbnail.suffix)).collect()
    }

    /// The scene with the bake's own settings.
    pub fn baked_scene(&self, scene: &Scene) -> Scene {
        let mut baked = scene.of_row(self.row);
        baked.output.size = self.size;
        if self.repeats.is_some() {
            baked.look.repeats = self.repeats;
            unset_in_panes(&mut baked, "repeats");
        }
        if baked.main_look().has_hex() {
            baked.look.hex_seamless = self.seamless;
            unset_in_panes(&mut baked, "hex-seamless");
        }
        baked
    }

    pub fn show_settings(&mut self, ui: &mut egui::Ui, path: &Path, scene: &mut Scene, embed_scene: &mut bool) {
        let look = scene.of_row(self.row).main_look();
        let mut what = self.what;
        row(ui, "Map", "The map to write, flat and unlit.", |ui| controls::choose(ui, "baked", &mut what));
        self.choose(what);
        self.show_packing(ui);
        if self.has_normals() {
            self.show_normals(ui);
        }
        if let Some(key) = Output::key("size") {
            let natural = self.preview.thumbnails.first().map(|thumbnail| thumbnail.file_size);
            let suggestion = natural.unwrap_or(Size::new(OFFERED_SIDE, OFFERED_SIDE));
            show_own(ui, key, &mut self.size, None, suggestion.write());
        }
        controls::fold(ui, "Repeats, samples, bit depth", |ui| {
            if let Some(key) = Look::key("repeats") {
                show_own(ui, key, &mut self.repeats, None, look.repeats.unwrap_or(1.0).into());
            }
            if look.has_hex()
                && let Some(key) = Look::key("hex-seamless")
            {
                show_own(ui, key, &mut self.seamless, true, true.into());
            }
            controls::settings(ui, &mut scene.output, &["supersample", "bit-depth"]);
            if extension(path) != "exr" {
                controls::embed_scene(ui, embed_scene);
            }
        });
    }

    fn show_packing(&mut self, ui: &mut egui::Ui) {
        let label = |packing: Option<Packing>| packing.map_or("None", Packing::label);
        let chosen = label(self.packing);
        row(ui, "Packing", "Writes every map, with several to a file as an engine takes them.", |ui| {
            let menu = egui::ComboBox::from_id_salt("packing").width(ui.available_width()).truncate();
            let items = |ui: &mut egui::Ui| {
                for packing in [None].into_iter().chain(Packing::ALL.iter().copied().map(Some)) {
                    ui.selectable_value(&mut self.packing, packing, label(packing));
                }
            };
            menu.selected_text(chosen).show_ui(ui, items).response
        });
        if self.packing.is_some() {
            self.what = Baked::All;
        }
    }

    fn show_normals(&mut self, ui: &mut egui::Ui) {
        let help = "Godot, Unity, Blender and glTF take OpenGL's normal maps, and Unreal takes DirectX's.";
        controls::buttons(ui, "Normals", help, |ui| {
            ui.selectable_value(&mut self.normals, Normals::OpenGl, "OpenGL");
            ui.selectable_value(&mut self.normals, Normals::DirectX, "DirectX");
        });
    }

    fn update_preview(&mut self, ui: &egui::Ui, scene: &Scene) {
        // The pictures do not depend on the path, so typing one must not draw them again.
        self.worker.ask((self.bake_to(Path::new("preview.png")), self.baked_scene(scene)));
        let Some(preview) = self.worker.answer() else { return };
        self.textures.clear();
        for thumbnail in &preview.thumbnails {
            let rgb: Vec<u8> = thumbnail.rgba.chunks_exact(4).flat_map(|pixel| &pixel[..3]).copied().collect();
            let image = ColorImage::from_rgb([thumbnail.size.width as usize, thumbnail.size.height as usize], &rgb);
            self.textures.push(ui.load_texture("bake preview", image, egui::TextureOptions::LINEAR));
        }
        self.preview = preview;
    }

    /// Shows the files of a bake to `path` in a grid that fills `room`, and under it their size and any warnings.
    pub fn show_preview(&mut self, ui: &mut egui::Ui, scene: &Scene, path: &Path, room: egui::Vec2) {
        self.update_preview(ui, scene);
        let (area, _) = ui.allocate_exact_size(room, egui::Sense::hover());
        ui.painter().rect_filled(area, 4.0, ui.visuals().extreme_bg_color);
        let columns = (self.textures.len() as f32).sqrt().ceil().max(1.0) as usize;
        let rows = self.textures.len().div_ceil(columns).max(1);
        let cell_size = room / vec2(columns as f32, rows as f32);
        for (index, (texture, thumbnail)) in self.textures.iter().zip(&self.preview.thumbnails).enumerate() {
            let corner = area.min + cell_size * vec2((index % columns) as f32, (index / columns) as f32);
            let cell = egui::Rect::from_min_size(corner, cell_size).shrink(4.0);
            let (above, below) = cell.split_top_bottom_at_y(cell.bottom() - CAPTION_HEIGHT);
            let fitted = texture.size_vec2() * (above.size() / texture.size_vec2()).min_elem();
            egui::Image::new(texture).paint_at(ui, egui::Rect::from_center_size(above.center(), fitted));
            let name = file_name(&with_suffix(path, &thumbnail.suffix));
            ui.place(below, egui::Label::new(egui::RichText::new(name).small()).truncate());
        }
        ui.horizontal(|ui| {
            if let Some(thumbnail) = self.preview.thumbnails.first() {
                ui.label(format!("{} × {} pixels", thumbnail.file_size.width, thumbnail.file_size.height));
            }
            if self.worker.is_busy() {
                ui.weak("Drawing the preview…");
            }
        });
        style::show_failure(ui, &self.bake_to(path).check().err().map(|error| error.to_string()));
        style::show_failure(ui, &self.worker.failure);
        for warning in &self.preview.warnings {
            style::show_message(ui, style::WARNING, warning);
        }
    }
}
