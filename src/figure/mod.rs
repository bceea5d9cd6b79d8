//! Layout, labels and insets, and the files that pictures are written to.

pub mod bake;
pub mod compose;
pub mod drawing;
pub mod export;
mod exr;
pub mod film;
pub mod folder;
pub mod font;
mod html;
pub mod layout;
pub mod output;
pub mod page;
pub mod pdf;
pub mod png;
pub mod scene_file;
mod srgb;
pub mod svg;
#[cfg(test)]
mod tests;
pub mod text;
mod tiff;
pub mod with_files;
