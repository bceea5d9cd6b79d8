//! What keys, menus and buttons ask the app to do.

use super::files::PathUse;
use super::pointer::Tool;
use crate::figure::bake::Baked;

#[derive(Clone, Debug, PartialEq)]
pub enum Command {
    Levels(u32),
    Screenshot,
    Copy,
    /// Asks for a path.
    Choose(PathUse),
    UsePath(PathUse, std::path::PathBuf),
    Save,
    /// Opens the export dialog, on a figure or a baked map.
    Export(Option<Baked>),
    Preset(Option<&'static str>),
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
    CutMask,
    ListRecent,
    DiscardWork,
}
