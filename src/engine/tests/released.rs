//! The names in the stand-alone shader files, which programs are written against.

use crate::engine::{LAYERS, Language, MATERIAL, TECHNIQUE};
use std::collections::HashSet;

/// A line for each name that has been released, after its file's. A line is never removed.
const RELEASED: &str = include_str!("../../../tests/fixtures/released-shader-names.txt");

/// The names that a file declares, in order. A struct's fields are written `Struct.field`.
fn declared(text: &str) -> Vec<String> {
    let mut names: Vec<String> = Vec::new();
    let mut open_struct: Option<&str> = None;
    for line in text.lines() {
        let heading = line.split("//").next().unwrap().split(['(', '=', ':', '{', ';']).next().unwrap();
        let Some(name) = heading.split_whitespace().next_back() else { continue };
        match open_struct {
            _ if line.starts_with('}') => open_struct = None,
            Some(owner) => names.push(format!("{owner}.{name}")),
            None if line.starts_with(char::is_alphabetic) && !line.starts_with("precision") => {
                names.push(name.into());
                open_struct = line.starts_with("struct").then_some(name);
            }
            None => {}
        }
    }
    let mut seen = HashSet::new();
    names.retain(|name| seen.insert(name.clone()));
    names
}

#[test]
fn every_released_name_is_still_there_and_every_name_is_listed() {
    let files = [
        ("lapblend.wgsl", Language::Wgsl.technique()),
        ("lapblend.glsl", Language::Glsl.technique()),
        ("lapblend.hlsl", Language::Hlsl.technique()),
        ("lapblend.gdshaderinc", Language::Godot.technique()),
        ("layers.wgsl", LAYERS.wgsl.into()),
        ("material.wgsl", MATERIAL.wgsl.into()),
        ("hex.wgsl", include_str!("../../../shaders/hex.wgsl").into()),
        ("lighting.wgsl", include_str!("../../../shaders/lighting.wgsl").into()),
    ];
    let lines =
        files.iter().flat_map(|(file, text)| declared(text).into_iter().map(move |name| format!("{file} {name}")));
    let found: HashSet<String> = lines.collect();
    let released: HashSet<String> = RELEASED.lines().map(String::from).collect();
    let [gone, new]: [Vec<&String>; 2] =
        [released.difference(&found), found.difference(&released)].map(Iterator::collect);
    assert!(gone.is_empty(), "programs are written against these: {gone:?}");
    assert!(new.is_empty(), "add these to released-shader-names.txt: {new:?}");
}

#[test]
fn the_languages_have_the_same_names_in_the_same_order() {
    for source in [TECHNIQUE, LAYERS] {
        // Only WGSL has pipeline constants, and GLSL has a `length` of its own.
        let names = |language: Language| -> Vec<String> {
            let all = declared(&language.text_of(&source)).into_iter().filter(|name| name != "LAPBLEND_COUNT_TAPS");
            all.map(|name| name.replace(".axis_length", ".length")).collect()
        };
        assert!(names(Language::Wgsl).len() > 60);
        assert_eq!(names(Language::Glsl), names(Language::Wgsl));
        assert_eq!(names(Language::Hlsl), names(Language::Wgsl));
    }
}
