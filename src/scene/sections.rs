//! The headings under which `--help` and the window list the settings.

use super::setting::{Key, Settings};

/// Each heading, after the first setting under it. Every table starts with one.
const HEADINGS: [(&str, &str); 10] = [
    ("layer", "Layers"),
    ("method", "Blend"),
    ("mask", "Mask"),
    ("tiling", "Tiling"),
    ("shape", "Shape"),
    ("height-depth", "Rival methods"),
    ("view", "View"),
    ("camera-target", "Camera and layout"),
    ("layout", "Camera and layout"),
    ("size", "Output"),
];

/// The settings of a table in order, each after its heading.
pub fn with_headings<T: Settings>() -> impl Iterator<Item = (&'static str, &'static Key<T>)> {
    let mut current = "";
    T::KEYS.iter().map(move |key| {
        if let Some((_, heading)) = HEADINGS.iter().find(|(first, _)| *first == key.name) {
            current = heading;
        }
        (current, key)
    })
}
