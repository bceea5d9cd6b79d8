//! Bakes of materials as users' tools write them. Every set holds the same values, packed in its own way.

mod exporters;
mod guesses;
mod overrides;
mod packing;

use super::{Bake, Baked};
use crate::scene::{Choice, Map};
use crate::testing::*;

const RIGHT: [&[u8]; Map::ALL.len()] = [&[200, 60, 30], &[128, 180, 244], &[60], &[220], &[100], &[20]];

/// Writes `NAME=CHANNELS` files into `set/`. A capital is three channels: Colour, a Normal for OpenGL or for directX.
/// A small letter is one: roughness, smoothness, occlusion, height, metalness, or a normal's x or y. So are 0 and 1.
fn write_set(folder: &Folder, files: &str) {
    for (name, channels) in files.split(", ").map(|file| file.split_once('=').unwrap()) {
        let codes = |letter: char| match letter {
            'X' => &[128, 75, 244][..],
            's' => &[195],
            'x' => &[128],
            'y' => &[180],
            '0' => &[0],
            '1' => &[255],
            _ => RIGHT["CNrohm".find(letter).unwrap()],
        };
        let values: Vec<f32> = channels.chars().flat_map(codes).map(|code| f32::from(*code) / 255.0).collect();
        let name = format!("set/{name}{}", if name.ends_with(".jpg") || name.ends_with(".tif") { "" } else { ".png" });
        match values[..] {
            [grey] => folder.color(&name, (8, 8), |_, _| [grey]),
            [r, g, b] => folder.color(&name, (8, 8), |_, _| [r, g, b]),
            _ => folder.color::<4>(&name, (8, 8), |_, _| values[..].try_into().unwrap()),
        };
    }
}

/// Bakes to a PNG, and gives the files with the warnings.
fn bake(folder: &Folder, text: &str, what: Option<Baked>) -> (Vec<image::DynamicImage>, Vec<String>) {
    let bake = Bake { what, embed_scene: false, ..Bake::to(&folder.path("out.png")) };
    let written = bake.run(renderer(), &folder.scene(text), &no_progress).unwrap();
    (written.files.iter().map(|file| image::open(file).unwrap()).collect(), written.warnings)
}

/// Asserts that a scene bakes to the right values of these maps and of no others, with a warning for each of `warned`.
#[track_caller]
fn assert_bakes(folder: &Folder, text: &str, maps: &str, warned: &[&str]) {
    let (images, warnings) = bake(folder, text, Some(Baked::All));
    let found: Vec<&[u8]> =
        images.iter().map(|image| &image.as_bytes()[..image.color().channel_count().into()]).collect();
    let wanted: Vec<&[u8]> = maps.chars().map(|letter| RIGHT["CNrohm".find(letter).unwrap()]).collect();
    let is_close = |(a, b): (&&[u8], &&[u8])| a.len() == b.len() && a.iter().zip(*b).all(|(a, b)| a.abs_diff(*b) <= 1);
    assert!(found.len() == wanted.len() && found.iter().zip(&wanted).all(is_close), "{found:?} {warnings:?}");
    assert_eq!(warnings.len(), warned.len(), "{warnings:?}");
    assert!(warned.iter().all(|part| warnings.iter().any(|warning| warning.contains(part))), "{warnings:?}");
}

#[track_caller]
fn assert_reads(files: &str, maps: &str, warned: &[&str]) {
    let folder = Folder::with_layers(8, 8);
    write_set(&folder, files);
    assert_bakes(&folder, "layer = ['set']", maps, warned);
}
