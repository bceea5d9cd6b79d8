//! What surrounds the picture: the panel, the toolbar, the drawers and the dialogs.

pub mod analysis;

pub mod banners;
pub mod controls;
pub mod export_dialog;
pub mod keys;
pub mod panel;
pub mod path_dialog;
pub mod presets;
pub mod pyramid;
pub mod reach;
pub mod relevance;
pub mod relink_dialog;
pub mod status;
pub mod sweep_dialog;
pub mod titles;
pub mod toolbar;
