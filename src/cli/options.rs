//! The scene options that every drawing command takes, made from the settings tables.

use super::common::usage;
use super::console;
use crate::figure::scene_file::{self, Container};
use crate::scene::apply::{Entry, LIST_KEYS, all_keys};
use crate::scene::paths::absolute;
use crate::scene::sections::with_headings;
use crate::scene::setting::{Key, Kind};
use crate::scene::value::{AUTO, value_text};
use crate::scene::{
    BuiltinLayer, BuiltinMask, BuiltinShape, Camera, Choice, Look, Method, MethodSource, Output, PaneLayout, Scene,
    Settings, method_file,
};
use crate::texture::relink;
use anyhow::{Result, bail};
use clap::builder::{PossibleValue, StringValueParser, TypedValueParser};
use clap::{Arg, ArgAction, ArgMatches, Command, ValueHint, value_parser};
use std::path::{Path, PathBuf};
use toml::Value;

/// The scene options that `-h` lists for every command. `--help` lists them all.
const COMMON: [&str; 10] =
    ["preset", "layer", "method", "levels", "skip-levels", "mask-bias", "filter", "mask", "tiling", "shape"];

/// Takes any text, which the scene then checks, and offers names to help and to completions.
#[derive(Clone)]
struct Suggesting(Vec<&'static str>);

impl TypedValueParser for Suggesting {
    type Value = String;

    fn parse_ref(&self, command: &Command, arg: Option<&Arg>, value: &std::ffi::OsStr) -> Result<String, clap::Error> {
        StringValueParser::new().parse_ref(command, arg, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(self.0.iter().map(PossibleValue::new)))
    }
}

fn negation(name: &str) -> String {
    format!("no-{name}")
}

/// Whether each use of an option adds to a list.
fn accumulates(name: &str) -> bool {
    name == "method"
        || name == "parameter"
        || name == "mask"
        || name.starts_with("layer")
        || LIST_KEYS.iter().any(|(key, _)| *key == name && name != "preset")
}

fn args_of<T: Settings>(key: &Key<T>, heading: &'static str) -> Vec<Arg> {
    let mut kind = key.kind;
    while let Kind::List(inner) | Kind::Optional(inner) = kind {
        kind = *inner;
    }
    let default = value_text(&(key.get)(&T::default()));
    let mut help = key.help.to_owned();
    if matches!(kind, Kind::Whole | Kind::Number) {
        help += &format!(" [{} to {}]", key.range.0, key.range.1);
    }
    if !["", AUTO].contains(&default.as_str()) && kind != Kind::Flag && key.name != "method" {
        help += &format!(" [default: {default}]");
    }
    let action = if accumulates(key.name) { ArgAction::Append } else { ArgAction::Set };
    let arg = Arg::new(key.name).long(key.name).action(action).help(key.help).long_help(&help).help_heading(heading);
    vec![match kind {
        Kind::Flag => {
            let on = arg.num_args(0..=1).require_equals(true).default_missing_value("true").value_name("on|off");
            let off = Arg::new(negation(key.name))
                .long(negation(key.name))
                .action(ArgAction::SetTrue)
                .overrides_with(key.name);
            return vec![
                on,
                off.help(format!("The same as --{}=off.", key.name)).help_heading(heading).hide(default == "false"),
            ];
        }
        Kind::Choice(alternatives) => {
            arg.value_name("NAME").value_parser(Suggesting(alternatives.iter().map(|one| one.name).collect()))
        }
        Kind::Source if key.name == "method" => arg.value_name("NAME|FILE").value_parser(Suggesting(Method::names())),
        Kind::Text => arg.value_name("NAME=VALUE"),
        Kind::Source => {
            let builtins = match key.name {
                "mask" => BuiltinMask::names(),
                "shape" => BuiltinShape::names(),
                _ => BuiltinLayer::names(),
            };
            arg.value_name("PATH|NAME")
                .value_hint(ValueHint::AnyPath)
                .long_help(format!("{help} [built in: {}]", builtins.join(", ")))
        }
        Kind::Path => arg.value_name("FILE").value_hint(ValueHint::FilePath),
        Kind::MapOverride => arg.value_name("LAYER:MAP=FILE"),
        Kind::Size => arg.value_name("WxH"),
        Kind::Whole | Kind::Number if matches!(key.kind, Kind::List(_) | Kind::Optional(Kind::List(_))) => {
            arg.value_name("N,N").allow_hyphen_values(true)
        }
        _ => arg.value_name("N").allow_hyphen_values(true),
    }]
}

fn args_of_table<T: Settings>() -> Vec<Arg> {
    with_headings::<T>().flat_map(|(heading, key)| args_of(key, heading)).collect()
}

/// Adds the scene options to a command. Its `-h` lists the common ones, and those in `also_listed`.
pub fn add_to(command: Command, also_listed: &[&str]) -> Command {
    let list_key = |(name, help): (&'static str, &'static str)| match name {
        "preset" => Arg::new(name)
            .long(name)
            .help(help)
            .value_name("NAME")
            .value_parser(Suggesting(crate::scene::presets::ALL.iter().map(|preset| preset.name).collect()))
            .hide_possible_values(true)
            .conflicts_with("scene"),
        _ => Arg::new(name)
            .long(name)
            .help(help)
            .value_name("TEXT")
            .action(ArgAction::Append)
            .allow_hyphen_values(name == "inset")
            .help_heading("Panes"),
    };
    let path = |name: &'static str, help: &'static str| Arg::new(name).value_parser(value_parser!(PathBuf)).help(help);
    let scene =
        path("scene", "A .toml scene, or a figure that lapblend wrote. Options override it").value_name("SCENE");
    let relink =
        path("relink", "Looks here for the scene's missing or changed files").long("relink").value_name("PATH");
    let adapter = Arg::new("adapter").long("adapter").help("The adapter to draw with; `lapblend adapters` lists them");
    let options = [
        vec![relink.action(ArgAction::Append), adapter.value_name("N|NAME")],
        LIST_KEYS.map(list_key).into(),
        args_of_table::<Look>(),
        args_of_table::<Camera>(),
        args_of_table::<PaneLayout>(),
        args_of_table::<Output>(),
    ];
    let options = options.into_iter().flatten().map(|option| {
        let name = option.get_id().as_str();
        let is_listed = COMMON.contains(&name) || also_listed.contains(&name);
        option.hide_short_help(!is_listed)
    });
    let examples = command.get_after_help().map(ToString::to_string).unwrap_or_default();
    command
        .arg(scene)
        .args(options)
        .after_help(format!(
            "{examples}\n\nThese are the common options. --help lists them all, with their ranges and defaults."
        ))
        .after_long_help(examples)
}

/// The methods in a list with commas, unless the list is one file's name.
fn methods_in(list: &str) -> Vec<&str> {
    if Path::new(list).is_file() { vec![list] } else { list.split(',').collect() }
}

/// Refuses a value that the options give to a parameter, if no pane's method can take it.
fn check_parameters(matches: &ArgMatches, scene: &Scene) -> Result<()> {
    let Some(option) = ["parameter", "sweep", "pane", "row"].into_iter().find(|option| {
        let mut given = matches.get_many::<String>(option).into_iter().flatten();
        given.any(|text| *option == "parameter" || text.contains("parameter="))
    }) else {
        return Ok(());
    };
    let mut declared = Vec::new();
    for method in scene.own_methods() {
        let MethodSource::File(path) = method else { continue };
        // A file that cannot be read is reported when it is drawn.
        let Ok(parameters) = method_file::read(&path).and_then(|text| method_file::parameters_in(&text)) else {
            return Ok(());
        };
        declared.extend(parameters);
    }
    let fault_in = |row: Scene| row.blend_panes().find_map(|pane| row.pane_look(pane).parameters.fault(&declared));
    let fault = scene.each_row().find_map(fault_in);
    fault.map_or(Ok(()), |fault| Err(usage(format!("--{option}: {fault}"))))
}

fn entries(matches: &ArgMatches) -> Vec<Entry> {
    let entry = |name: &str| -> Option<Entry> {
        let value: Value = if matches.try_get_one::<bool>(&negation(name)).is_ok_and(|off| off == Some(&true)) {
            false.into()
        } else {
            let given: Vec<&str> = matches.try_get_many::<String>(name).ok()??.map(String::as_str).collect();
            match name {
                _ if !accumulates(name) || name == "mask" => (*given.last()?).into(),
                "method" => given.into_iter().flat_map(methods_in).collect::<Vec<&str>>().into(),
                _ if Look::key(name).is_some_and(|key| !key.kind.names_files()) => given.join(",").into(),
                _ => given.into(),
            }
        };
        Some(Entry { key: name.into(), value, tables: Vec::new(), place: format!("--{name}") })
    };
    all_keys().into_iter().filter_map(entry).collect()
}

/// Whether the command line names a scene or any scene option.
pub fn any_given(matches: &ArgMatches) -> bool {
    matches.contains_id("scene") || !entries(matches).is_empty()
}

pub fn is_given(matches: &ArgMatches, name: &str) -> bool {
    entries(matches).iter().any(|entry| entry.key == name)
}

/// The scene file or preset with the options applied, and what the scene was found in.
pub fn read(matches: &ArgMatches) -> Result<(Scene, Option<Container>)> {
    let (mut scene, container) = match matches.get_one::<PathBuf>("scene") {
        Some(path) => scene_file::open(path).map(|(scene, container)| (scene, Some(container)))?,
        None => (Scene::default(), None),
    };
    crate::scene::file::apply(&mut scene, &entries(matches)).map_err(usage)?;
    scene.map_paths(absolute);
    check_parameters(matches, &scene)?;
    match matches.get_many::<String>("mask").map_or(0, Iterator::count) {
        0 => {}
        _ if matches.contains_id("layer-mask") => {
            console::warn("--mask is not used, because --layer-mask takes its place")
        }
        1 => {}
        count => console::warn(&format!(
            "--mask is given {count} times, and only the last is used. For one weight file to each layer, give --layer-mask"
        )),
    }
    for place in matches.get_many::<PathBuf>("relink").into_iter().flatten() {
        anyhow::ensure!(place.exists(), "--relink: {}: no such file or folder", place.display());
        relink::relink(&mut scene, place);
    }
    Ok((scene, container))
}

/// Like [`read_linked`], for a command that takes one blend.
pub fn read_first_row(matches: &ArgMatches) -> Result<(Scene, Option<Container>)> {
    let (scene, container) = read_linked(matches)?;
    if scene.rows.len() > 1 {
        console::warn(&format!(
            "the scene has {} rows, and only the first is used; one --row takes their place",
            scene.rows.len()
        ));
    }
    Ok((scene.of_row(0), container))
}

/// Like [`read`], for a command that cannot ask where a figure's files have gone.
pub fn read_linked(matches: &ArgMatches) -> Result<(Scene, Option<Container>)> {
    let (scene, container) = read(matches)?;
    let links = relink::broken_links(&scene).into_iter().filter(|link| scene.hashes.contains_key(&link.path));
    let (missing, changed): (Vec<_>, Vec<_>) = links.partition(|link| link.missing);
    let advice = "--relink FOLDER looks there for the original";
    changed.iter().for_each(|link| console::warn(&format!("{link}; {advice}")));
    if !missing.is_empty() {
        bail!("{}; {advice}", missing.iter().map(ToString::to_string).collect::<Vec<String>>().join("; "));
    }
    Ok((scene, container))
}
