//! What users take away to an engine: the shaders' texts, a scene's function, and a whole material.
//!
//! The WGSL and the HLSL in `shaders/` are written by hand. The GLSL and Godot's text are derived from the HLSL.

mod glb;
mod godot;
pub mod material;
mod model;
mod node;
mod scene_function;
#[cfg(test)]
mod tests;
mod textures;
mod translate;
mod uniforms;

use crate::scene::setting::choice;
pub use scene_function::with_scene;
use translate::{Dialect, translate};

choice! { Language {
    Godot = "godot", "Godot";
    Glsl = "glsl", "GLSL";
    Hlsl = "hlsl", "HLSL";
    Wgsl = "wgsl", "WGSL";
} }

/// A file in `shaders/`, in the two languages that are written by hand.
struct Source {
    hlsl: &'static str,
    wgsl: &'static str,
}

const TECHNIQUE: Source =
    Source { hlsl: include_str!("../../shaders/lapblend.hlsl"), wgsl: include_str!("../../shaders/lapblend.wgsl") };
const LAYERS: Source = Source {
    hlsl: include_str!("../../shaders/material/layers.hlsl"),
    wgsl: include_str!("../../shaders/material/layers.wgsl"),
};
const MATERIAL: Source = Source {
    hlsl: include_str!("../../shaders/material/material.hlsl"),
    wgsl: include_str!("../../shaders/material/material.wgsl"),
};

impl Language {
    pub fn extension(self) -> &'static str {
        match self {
            Self::Godot => "gdshaderinc",
            Self::Glsl => "glsl",
            Self::Hlsl => "hlsl",
            Self::Wgsl => "wgsl",
        }
    }

    pub fn technique(self) -> String {
        self.text_of(&TECHNIQUE)
    }

    fn text_of(self, source: &Source) -> String {
        self.derive(if self == Self::Wgsl { source.wgsl } else { source.hlsl })
    }

    /// Translates HLSL if this language is derived from it, and otherwise returns the text as it is.
    fn derive(self, text: &str) -> String {
        match self {
            Self::Godot => translate(text, Dialect::Godot),
            Self::Glsl => translate(text, Dialect::Glsl),
            Self::Hlsl | Self::Wgsl => text.into(),
        }
    }
}

/// A file of an exported folder.
pub struct File {
    pub name: String,
    pub bytes: Vec<u8>,
}

impl File {
    pub fn new(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        Self { name: name.into(), bytes: bytes.into() }
    }
}
