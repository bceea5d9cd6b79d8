//! What keys, menus and buttons ask the app to do.

use crate::engine::Language;
use crate::figure::bake::Baked;
use crate::scene::setting::choice;
use crate::scene::{Map, ShapeSource};

choice! { Tool {
    Look = "look", "Look";
    Walk = "walk", "Walk";
    Paint = "paint", "Paint";
    Inset = "inset", "Inset";
    Line = "line", "Line";
    Light = "light", "Light";
} }

/// What a path is for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PathUse {
    /// A scene to open, or a texture, for which the user is then asked to choose a layer or the mask.
    Open,
    Layer(usize),
    LayerFolder(usize),
    Map(usize, Map),
    Mask,
    /// The weight file of one layer.
    LayerMask(usize),
    Shape,
    /// A method's file or an image that another program blended, for this pane or else for a new one.
    Method(Option<usize>),
    /// Where to write a starter method, which gets a new pane.
    NewMethod,
    Font,
    SaveScene,
    /// The folder for a scene and copies of its files.
    SaveWithFiles,
    /// A figure, or with `true` a baked texture.
    Export(bool),
    /// The folder for a material.
    Material(Language),
    SavePlot,
    Relink,
}

/// The rows and the panes that a warning is about, by index. An empty list stands for all of them.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Scope {
    pub rows: Vec<usize>,
    pub panes: Vec<usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Command {
    Levels(u32),
    Screenshot,
    Copy,
    CopyShader(Language),
    /// Asks for a path.
    Choose(PathUse),
    UsePath(PathUse, std::path::PathBuf),
    Save,
    /// Opens the export dialog, on a figure or a baked map.
    Export(Option<Baked>),
    /// Opens a preset; with `true`, on the layers that the scene has now.
    Preset(&'static str, bool),
    /// Shows what a setting of the blend changes: panes with two of its values, and their difference.
    Compare(&'static str),
    Sweep,
    /// Adds a copy of the selected row, and selects it.
    AddRow,
    /// Multiplies the brush's size.
    ScaleBrush(f64),
    Undo,
    Redo,
    Quit,
    HidePanel,
    Keys,
    ResetCamera,
    TopDown,
    OneToOne,
    Play,
    Use(Tool),
    Pyramid,
    Analysis,
    /// Sets the look's setting of this name.
    Set(Scope, &'static str, toml::Value),
    /// Shows a layer's settings and maps in the panel. With no row, those of the selected one.
    OpenLayer {
        row: Option<usize>,
        layer: usize,
    },
    Shape(ShapeSource),

    ListRecent,
    DiscardWork,
}
