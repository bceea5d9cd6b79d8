//! The `//!` lines of a method's file, which give its name and declare its parameters, and the values of those.

use super::file::decode_text;
use super::setting::{Kind, Range, Setting, nearest};
use super::value::{MAX_TEXT_CHARS, items, value_text};
use std::collections::BTreeMap;
use std::path::Path;
use toml::Value;

pub const EXTENSION: &str = "wgsl";
pub const MAX_PARAMETERS: usize = 16;
const MAX_BYTES: u64 = 1 << 20;
const EXAMPLE: &str = "`//! parameter: gain = 1 (0 to 2) What it does.`";

/// A parameter as its file declares it.
#[derive(Clone, Debug, PartialEq)]
pub struct Parameter {
    pub name: String,
    pub default: f64,
    pub range: Range,
    pub help: String,
    /// The line that declares it, from 1.
    pub line: usize,
}

/// A method's text, with Unix line ends.
pub fn read(path: &Path) -> Result<String, String> {
    let metadata = path.metadata().map_err(|error| error.to_string())?;
    if !metadata.is_file() {
        return Err("this is not a regular file".into());
    }
    if metadata.len() > MAX_BYTES {
        return Err(format!("it is past the limit of {} MiB for a method", MAX_BYTES >> 20));
    }
    decode_text(&std::fs::read(path).map_err(|error| error.to_string())?)
}

/// The number, the key and the value of each `//! key: value` line. Other `//!` lines are comments.
fn header_lines(text: &str) -> impl Iterator<Item = (usize, String, &str)> {
    (1..).zip(text.lines()).filter_map(|(number, line)| {
        let rest = line.trim().strip_prefix("//!")?.trim_start();
        let (key, value) = rest.split_at(rest.find(|letter: char| !letter.is_alphabetic()).unwrap_or(rest.len()));
        let value = value.trim_start();
        // A declaration that only lacks its colon is still meant as one.
        (value.starts_with(':') || value.contains('='))
            .then(|| (number, key.to_lowercase(), value.trim_start_matches(':').trim()))
    })
}

/// The name that a text gives its method.
pub fn name_in(text: &str) -> Option<String> {
    let (.., name) = header_lines(text).find(|(_, key, name)| key == "name" && !name.is_empty())?;
    Some(name.chars().take(MAX_TEXT_CHARS).collect())
}

/// The parameters that a text declares. An error starts with its line.
pub fn parameters_in(text: &str) -> Result<Vec<Parameter>, String> {
    let mut parameters: Vec<Parameter> = Vec::new();
    for (line, key, declaration) in header_lines(text) {
        let outcome = match key.as_str() {
            "parameter" => parse_parameter(declaration, line, &parameters).map(|one| parameters.push(one)),
            _ if strsim::damerau_levenshtein(&key, "parameter") <= 4 && key.starts_with('p') => {
                Err(format!("`{key}` is not known; write {EXAMPLE}"))
            }
            _ => Ok(()),
        };
        outcome.map_err(|cause| format!("line {line}: {cause}"))?;
    }
    Ok(parameters)
}

fn is_identifier(name: &str) -> bool {
    name.starts_with(char::is_alphabetic) && name.chars().all(|letter| letter.is_alphanumeric() || letter == '_')
}

/// A number that a shader's 32-bit floats can hold.
fn number(text: &str) -> Result<f64, String> {
    let parsed = text.trim().replace('−', "-").parse::<f64>().ok().filter(|number| (*number as f32).is_finite());
    parsed.ok_or_else(|| format!("`{}` is not a number, written with a decimal point", text.trim()))
}

fn parse_parameter(declaration: &str, line: usize, earlier: &[Parameter]) -> Result<Parameter, String> {
    let parts = || {
        let (name, rest) = declaration.split_once('=')?;
        let (default, rest) = rest.split_once('(')?;
        let (range, help) = rest.split_once(')')?;
        Some((name.trim(), default, range.split_once("to")?, help.trim()))
    };
    let (name, default, (min, max), help) = parts().ok_or(format!("a parameter is declared as {EXAMPLE}"))?;
    let default = number(default)?;
    let min = number(min)?;
    let max = number(max)?;
    if !is_identifier(name) {
        Err(format!("`{name}` is not a name of letters, digits and underscores"))
    } else if earlier.iter().any(|one| one.name == name) {
        Err(format!("`{name}` is declared twice"))
    } else if earlier.len() == MAX_PARAMETERS {
        Err(format!("the limit is {MAX_PARAMETERS} parameters"))
    } else if min >= max || !(min..=max).contains(&default) {
        Err(format!("the range of `{name}`, {min} to {max}, must rise and must hold its default, {default}"))
    } else {
        Ok(Parameter { name: name.into(), default, range: (min, max), help: help.into(), line })
    }
}

/// The values that have been given to parameters, by name. They are written `NAME=VALUE`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ParameterValues(pub BTreeMap<String, f64>);

impl ParameterValues {
    /// Takes each of `earlier`'s values that this has none for.
    pub fn fill_from(&mut self, earlier: &Self) {
        for (name, value) in &earlier.0 {
            self.0.entry(name.clone()).or_insert(*value);
        }
    }

    /// A parameter's value, held within its range.
    pub fn of(&self, parameter: &Parameter) -> f64 {
        self.0.get(&parameter.name).map_or(parameter.default, |value| value.clamp(parameter.range.0, parameter.range.1))
    }

    /// Why the first value that none of the `declared` parameters can take is wrong.
    pub fn fault(&self, declared: &[Parameter]) -> Option<String> {
        let names: Vec<&str> = declared.iter().map(|one| one.name.as_str()).collect();
        self.0.iter().find_map(|(name, value)| {
            let mut ranges = declared.iter().filter(|one| one.name == *name).map(|one| one.range);
            match ranges.clone().next() {
                None if names.is_empty() => Some(format!("no method's file declares `{name}`")),
                None => Some(format!("no method's file declares `{name}`; did you mean `{}`?", nearest(name, &names))),
                Some(_) if ranges.any(|(min, max)| (min..=max).contains(value)) => None,
                Some((min, max)) => Some(format!("{name}: {value} is outside the range {min} to {max}")),
            }
        })
    }
}

impl Setting for ParameterValues {
    const KIND: Kind = Kind::List(&Kind::Text);

    fn read(value: &Value, _: Range) -> Result<Self, String> {
        let texts: Vec<String> = items(value).iter().map(value_text).collect();
        let pair = |text: &str| match text.split_once('=') {
            Some((name, value)) if is_identifier(name.trim()) => Ok((name.trim().into(), number(value)?)),
            _ => Err(format!("`{text}` is not NAME=VALUE, such as gain=1.5")),
        };
        let pairs = texts.iter().flat_map(|text| text.split(',')).filter(|text| !text.is_empty());
        pairs.map(pair).collect::<Result<_, String>>().map(Self)
    }

    fn write(&self) -> Value {
        Value::Array(self.0.iter().map(|(name, value)| format!("{name}={value}").into()).collect())
    }
}
