//! Getting paths from the user: the system's dialog, a typed path, or a drop.

use crate::figure::export::FORMATS;
use crate::figure::output::extension;
use crate::figure::page;
use crate::figure::scene_file::{self, Container};
use crate::scene::paths::{absolute, check_exists, file_name};
use crate::scene::{Choice, MAX_LAYERS, MESH_EXTENSIONS, method_file};
use crate::texture::decode::RAW_EXTENSIONS;
use crate::texture::material::{IMAGE_EXTENSIONS, Listing};
use crate::viewer::commands::{Command, PathUse};
use crate::viewer::style;
use std::future::Future;
use std::path::{Path, PathBuf};
use std::pin::Pin;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

/// If a dialog returns sooner than this, the desktop has no file dialog, and a text field is shown instead.
const MIN_DIALOG_LIFE: Duration = Duration::from_millis(400);

/// The files that are never textures, and are opened for the scene in them.
const SCENE_EXTENSIONS: [&str; 3] = ["toml", "pdf", page::EXTENSION];

impl PathUse {
    fn title(self) -> String {
        match self {
            Self::Open => "Open a scene, a figure, a texture, a mesh or a method".into(),
            Self::Method(_) => "A method's .wgsl file, or an image that another program blended".into(),
            Self::NewMethod => "Save the new method as".into(),
            Self::Layer(layer) => format!("An image or a .zip for layer {}", layer + 1),
            Self::Map(layer, map) => format!("The {} map of layer {}", map.label().to_lowercase(), layer + 1),
            Self::LayerFolder(layer) => format!("A material's folder for layer {}", layer + 1),
            Self::Mask => "An image for the mask".into(),
            Self::LayerMask(layer) => format!("A grey image with the weight of layer {}", layer + 1),
            Self::Shape => "A height map, or a glTF, GLB or OBJ mesh".into(),
            Self::Font => "A TrueType or OpenType font for the labels".into(),
            Self::SaveScene => "Save the scene".into(),
            Self::SaveWithFiles => "A new folder for the scene and its files".into(),
            Self::Export(_) => "Export to".into(),
            Self::Material(language) => format!("A new folder for the {} material", language.label()),
            Self::SavePlot => "Save the plot, as .pdf or .svg".into(),
            Self::Relink => "The folder that holds the scene's files".into(),
        }
    }

    /// For a file that is to be written, the name that it is offered and its formats, the default first. A folder has none.
    fn new_file(self) -> Option<(&'static str, &'static [&'static str])> {
        match self {
            Self::SaveScene => Some(("scene.toml", &["toml"])),
            Self::NewMethod => Some(("my-method.wgsl", &[method_file::EXTENSION])),
            Self::Export(false) => Some(("figure.png", &FORMATS)),
            Self::Export(true) => Some(("blended.png", &["png", "exr"])),
            Self::SaveWithFiles => Some(("scene", &[])),
            Self::Material(_) => Some(("material", &[])),
            Self::SavePlot => Some(("plot.pdf", &["pdf", "svg"])),
            _ => None,
        }
    }

    /// Refuses a path that is to be read and leads nowhere.
    pub fn check(self, path: &Path) -> Result<(), String> {
        self.new_file().map_or_else(|| check_exists(&absolute(path), &[]), |_| Ok(()))
    }

    /// Gives a file that is to be written the default extension if it has none. Only some systems' dialogs do so.
    pub fn completed(self, path: PathBuf) -> PathBuf {
        match self.new_file() {
            Some((_, [default, ..])) if path.extension().is_none() => path.with_extension(default),
            _ => path,
        }
    }
}

#[derive(Default)]
pub struct PathDialog {
    /// The window that the system's dialogs stay in front of.
    pub parent: Option<Arc<winit::window::Window>>,
    pub dialog: Option<(PathUse, Instant, Receiver<Option<PathBuf>>)>,
    prompt: Option<(PathUse, String)>,
    /// Why the prompt's path was not taken.
    refusal: Option<String>,
    /// A texture for which the user has still to choose a layer or the mask.
    unplaced: Option<PathBuf>,
}

/// The path in a `file://` URL, given what follows those slashes: a host, if any, and then the path.
fn url_path(escaped: &str) -> PathBuf {
    let text = percent_encoding::percent_decode_str(escaped).decode_utf8_lossy();
    let local = text.strip_prefix("localhost").filter(|path| path.starts_with('/')).unwrap_or(&text);
    match local.as_bytes() {
        [b'/', drive, b':', b'/' | b'\\', ..] if drive.is_ascii_alphabetic() => local[1..].into(),
        [b'/', ..] | [_, b':', ..] => local.into(),
        _ => format!("//{local}").into(),
    }
}

/// A path as people paste it: perhaps in quotes, as a URL or from their home folder.
pub fn typed_path(text: &str) -> PathBuf {
    let text = text.trim().trim_matches(['"', '\'']);
    match (text.strip_prefix("file://"), text.strip_prefix("~/").zip(dirs::home_dir())) {
        (Some(escaped), _) => url_path(escaped),
        (_, Some((rest, home))) => home.join(rest),
        _ => text.into(),
    }
}

pub fn is_scene(path: &Path) -> bool {
    SCENE_EXTENSIONS.contains(&extension(path).as_str()) || scene_file::container_of(path) == Some(Container::Figure)
}

pub fn is_method(path: &Path) -> bool {
    extension(path) == method_file::EXTENSION
}

/// Whether a file can only be a shape. An image may be one too.
pub fn is_shape(path: &Path) -> bool {
    shape_extensions().contains(&extension(path).as_str())
}

fn shape_extensions() -> Vec<&'static str> {
    [&MESH_EXTENSIONS[..], &RAW_EXTENSIONS].concat()
}

/// The commands for dropped paths. Several become the layers in order, but one that is named like a mask becomes the
/// mask, and several such become the layers' weight files. A mesh or a file named like a height map becomes the shape,
/// and each method's file gets a pane.
pub fn place_dropped(paths: Vec<PathBuf>) -> Vec<Command> {
    if let Some(one) = paths.iter().find(|path| paths.len() == 1 || is_scene(path)) {
        return vec![Command::UsePath(PathUse::Open, one.clone())];
    }
    let (methods, paths): (Vec<PathBuf>, Vec<PathBuf>) = paths.into_iter().partition(|path| is_method(path));
    let is_height_map = |path: &Path| file_name(path).to_lowercase().replace(['_', '-', ' '], "").contains("heightmap");
    let (shapes, paths): (Vec<PathBuf>, Vec<PathBuf>) =
        paths.into_iter().partition(|path| is_shape(path) || is_height_map(path));
    let is_mask =
        |path: &PathBuf| ["mask", "splat", "weight"].iter().any(|word| file_name(path).to_lowercase().contains(word));
    let (mut masks, layers): (Vec<PathBuf>, Vec<PathBuf>) = paths.into_iter().partition(is_mask);
    masks.sort();
    let is_one = masks.len() == 1;
    let masks = (0..MAX_LAYERS).map(|layer| if is_one { PathUse::Mask } else { PathUse::LayerMask(layer) }).zip(masks);
    (0..MAX_LAYERS)
        .map(PathUse::Layer)
        .zip(layers)
        .chain(shapes.into_iter().map(|shape| (PathUse::Shape, shape)))
        .chain(masks)
        .chain(methods.into_iter().map(|method| (PathUse::Method(None), method)))
        .map(|(usage, path)| Command::UsePath(usage, path))
        .collect()
}

impl PathDialog {
    /// Opens the system's dialog. It is made here and awaited on another thread, as macOS needs.
    /// `name` is offered for a new file, in place of the default.
    pub fn choose(&mut self, context: &egui::Context, usage: PathUse, name: Option<String>) {
        if self.dialog.is_some() {
            return self.ask_typed(usage);
        }
        let dialog = rfd::AsyncFileDialog::new().set_title(usage.title());
        let dialog = self.parent.iter().fold(dialog, |dialog, window| dialog.set_parent(window));
        let images = |dialog: rfd::AsyncFileDialog, others: &[&str]| {
            dialog.add_filter("Supported files", &[&IMAGE_EXTENSIONS, others].concat()).add_filter("All files", &["*"])
        };
        let picked: Pin<Box<dyn Future<Output = Option<rfd::FileHandle>> + Send>> = match (usage, usage.new_file()) {
            (_, Some((default_name, formats))) => {
                let name = name.unwrap_or(default_name.into());
                // The dialog starts on its first filter.
                let mut formats = formats.to_vec();
                formats.sort_by_key(|format| *format != extension(Path::new(&name)));
                let filtered =
                    formats.iter().fold(dialog, |dialog, format| dialog.add_filter(format.to_uppercase(), &[format]));
                Box::pin(filtered.set_file_name(name).save_file())
            }
            (PathUse::LayerFolder(_) | PathUse::Relink, _) => Box::pin(dialog.pick_folder()),
            (PathUse::Open, _) => Box::pin(
                images(
                    dialog,
                    &[&SCENE_EXTENSIONS[..], &["zip", method_file::EXTENSION], &MESH_EXTENSIONS, &RAW_EXTENSIONS]
                        .concat(),
                )
                .pick_file(),
            ),
            (PathUse::Method(_), _) => Box::pin(images(dialog, &[method_file::EXTENSION]).pick_file()),
            (PathUse::Font, _) => Box::pin(dialog.add_filter("Fonts", &["ttf", "otf", "ttc"]).pick_file()),
            (PathUse::Shape, _) => Box::pin(images(dialog, &shape_extensions()).pick_file()),
            (PathUse::Layer(_), _) => Box::pin(images(dialog, &["zip"]).pick_file()),
            _ => Box::pin(images(dialog, &[]).pick_file()),
        };
        let context = context.clone();
        let (send, answer) = channel();
        std::thread::spawn(move || {
            send.send(pollster::block_on(picked).map(|file| file.path().to_path_buf())).ok();
            context.request_repaint();
        });
        self.dialog = Some((usage, Instant::now(), answer));
    }

    pub fn is_open(&self) -> bool {
        self.prompt.is_some() || self.unplaced.is_some()
    }

    pub fn ask_typed(&mut self, usage: PathUse) {
        self.prompt = Some((usage, usage.new_file().unwrap_or_default().0.into()));
        self.refusal = None;
    }

    pub fn ask_use(&mut self, texture: PathBuf) {
        self.unplaced = Some(texture);
    }

    pub fn show(&mut self, context: &egui::Context, layers: usize) -> Option<Command> {
        if let Some((usage, opened, answer)) = &self.dialog
            && let Ok(picked) = answer.try_recv()
        {
            let usage = *usage;
            let was_there = opened.elapsed() > MIN_DIALOG_LIFE;
            self.dialog = None;
            match picked {
                Some(path) => match usage.completed(path.clone()) {
                    // The dialog did not ask about replacing a file of this name.
                    whole if whole != path && whole.exists() => {
                        self.prompt = Some((usage, whole.display().to_string()))
                    }
                    whole => return Some(Command::UsePath(usage, whole)),
                },
                None if !was_there => self.ask_typed(usage),
                None => {}
            }
        }
        self.show_prompt(context).or_else(|| self.show_uses(context, layers))
    }

    fn show_prompt(&mut self, context: &egui::Context) -> Option<Command> {
        let (usage, text) = self.prompt.as_mut()?;
        let modal = egui::Modal::new(egui::Id::unique("path")).show(context, |ui| {
            ui.strong(usage.title());
            let entered = ui.input(|input| input.key_pressed(egui::Key::Enter));
            ui.add(egui::TextEdit::singleline(text).hint_text("Type or paste a path").desired_width(440.0))
                .request_focus();
            if let Some(refusal) = &self.refusal {
                ui.set_max_width(448.0);
                style::show_message(ui, style::ERROR, refusal);
            }
            let replaces = usage.new_file().is_some()
                && *usage != PathUse::SaveWithFiles
                && usage.completed(typed_path(text)).exists();
            ui.horizontal(|ui| {
                let accepted =
                    ui.button(if replaces { "Replace the file" } else { "OK" }).clicked() || entered && !replaces;
                (accepted && !text.trim().is_empty(), ui.button("Cancel").clicked())
            })
            .inner
        });
        let (mut accepted, cancelled) = modal.inner;
        if accepted {
            self.refusal = usage.check(&typed_path(text)).err();
            accepted = self.refusal.is_none();
        }
        let command = accepted.then(|| Command::UsePath(*usage, usage.completed(typed_path(text))));
        self.prompt.take_if(|_| accepted || cancelled || modal.should_close());
        command
    }

    fn show_uses(&mut self, context: &egui::Context, layers: usize) -> Option<Command> {
        let path = self.unplaced.clone()?;
        let mut uses: Vec<(String, PathUse)> =
            (0..layers).map(|layer| (format!("Layer {}", layer + 1), PathUse::Layer(layer))).collect();
        uses.extend((layers < MAX_LAYERS).then(|| ("A new layer".into(), PathUse::Layer(layers))));
        if !Listing::is_set(&path) {
            uses.extend([("The mask".into(), PathUse::Mask), ("A terrain".into(), PathUse::Shape)]);
            uses.push(("A finished blend".into(), PathUse::Method(None)));
        }
        let modal = egui::Modal::new(egui::Id::unique("use")).show(context, |ui| {
            ui.strong(format!("Use {} as", file_name(&path)));
            ui.horizontal(|ui| {
                let chosen =
                    uses.iter().filter(|(label, _)| ui.button(label).clicked()).last().map(|(_, usage)| *usage);
                (chosen, ui.button("Cancel").clicked())
            })
            .inner
        });
        let (chosen, cancelled) = modal.inner;
        self.unplaced.take_if(|_| chosen.is_some() || cancelled || modal.should_close());
        chosen.map(|usage| Command::UsePath(usage, path))
    }
}
