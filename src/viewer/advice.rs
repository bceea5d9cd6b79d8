//! Rewords a warning or an error for the window, which has controls where the command line has options.
//!
//! Messages are written once, for the command line: a sentence with the cause, then perhaps a sentence of advice that
//! names options. The window shows every message through [`without_options`], and a banner offers [`remedies`] in place
//! of the advice.

use super::commands::{Command, PathUse, Scope};
use crate::scene::setting::{Key, Kind};
use crate::scene::value::value_text;
use crate::scene::{Camera, Look, Output, PaneLayout, Settings};

const SENTENCE_END: &str = ". ";

#[derive(Debug, PartialEq)]
pub enum Remedy {
    Button(String, Command),
    Menu(String, Vec<(&'static str, Command)>),
}

/// The name of the option that a word quotes, without its dashes and the punctuation around it.
fn option_in(word: &str) -> Option<&str> {
    let name = without_punctuation(word).strip_prefix("--")?;
    let is_name = name.starts_with(|first: char| first.is_ascii_lowercase())
        && name.chars().all(|character| character.is_ascii_lowercase() || character == '-');
    is_name.then_some(name)
}

fn without_punctuation(word: &str) -> &str {
    word.trim_matches(['(', ')', '`', ',', ';', ':', '.'])
}

fn quotes_an_option(sentence: &str) -> bool {
    sentence.split(' ').any(|word| option_in(word).is_some())
}

/// The label of an option's control. An option that is not a setting, such as `--map`, is capitalised.
fn label_of(option: &str) -> String {
    fn in_table<T: Settings>(name: &str) -> Option<&'static str> {
        T::key(name).map(|key| key.label)
    }
    let tables = [in_table::<Look>, in_table::<Camera>, in_table::<PaneLayout>, in_table::<Output>];
    match tables.iter().find_map(|table| table(option)) {
        Some(label) => label.into(),
        None => option[..1].to_uppercase() + &option[1..].replace('-', " "),
    }
}

/// Drops the sentences of advice that name options, and puts a control's label in place of any other option.
pub fn without_options(message: &str) -> String {
    let mut sentences = message.split(SENTENCE_END);
    let cause = sentences.next().unwrap_or_default();
    let relabel = |word: &str| match option_in(word) {
        Some(option) => word.replace(&format!("--{option}"), &label_of(option)),
        None => word.into(),
    };
    let mut text = cause.split(' ').map(relabel).collect::<Vec<String>>().join(" ");
    for sentence in sentences.filter(|sentence| !quotes_an_option(sentence)) {
        text += SENTENCE_END;
        text += sentence;
    }
    text
}

/// A button or a menu for each option that a message's advice names. They change the rows and panes of `scope`.
pub fn remedies(message: &str, scope: &Scope) -> Vec<Remedy> {
    let mut remedies = Vec::new();
    for advice in message.split(SENTENCE_END).skip(1) {
        let words: Vec<&str> = advice.split(' ').collect();
        for (index, word) in words.iter().enumerate() {
            let Some(key) = option_in(word).and_then(Look::key) else { continue };
            let value = words.get(index + 1).map_or("", |next| without_punctuation(next));
            remedies.extend(match key.name {
                "mask" => Some(choose("Choose a mask…", PathUse::Mask)),
                "shape" => Some(choose("Choose a shape…", PathUse::Shape)),
                "layer-mask" => Some(choose("Choose a weight file…", PathUse::LayerMask(0))),
                name if name.starts_with("layer-") => open_layer(&words, scope),
                _ => set(key, value, scope),
            });
        }
    }
    remedies
}

fn choose(label: &str, usage: PathUse) -> Remedy {
    Remedy::Button(label.into(), Command::Choose(usage))
}

/// Opens the layer whose number the advice gives, as in "layer 2" or in `2:height=FILE`.
fn open_layer(words: &[&str], scope: &Scope) -> Option<Remedy> {
    let number: usize = words.iter().find_map(|word| word.split(':').next()?.parse().ok())?;
    let command = Command::OpenLayer { row: scope.rows.first().copied(), layer: number.checked_sub(1)? };
    Some(Remedy::Button(format!("Open layer {number}"), command))
}

/// Gives a setting the value that follows its option. With no value, a flag is turned on and a choice gets a menu.
fn set(key: &'static Key<Look>, text: &str, scope: &Scope) -> Option<Remedy> {
    let command = |value: toml::Value| Command::Set(scope.clone(), key.name, value);
    let kind = if let Kind::Optional(inner) = key.kind { *inner } else { key.kind };
    let set_to = |shown: &str| format!("Set {} to {shown}", key.label);
    match kind {
        Kind::Flag => Some(Remedy::Button(format!("Turn on {}", key.label), command(true.into()))),
        Kind::Choice(alternatives) => Some(match alternatives.iter().find(|one| one.name == text) {
            Some(named) => Remedy::Button(set_to(named.label), command(text.into())),
            None => {
                let entries = alternatives.iter().map(|one| (one.label, command(one.name.into()))).collect();
                Remedy::Menu(format!("{}…", key.label), entries)
            }
        }),
        _ => {
            let mut look = Look::default();
            (key.set)(&mut look, &text.into()).ok()?;
            let value = (key.get)(&look);
            Some(Remedy::Button(set_to(&value_text(&value)), command(value)))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_option_in_the_cause_becomes_a_label_and_a_files_name_stays() {
        for (message, shown) in [
            ("--layer-mask: 1 given for 3 layers", "Weight files: 1 given for 3 layers"),
            ("it cannot go with --map all; give a (--size)", "it cannot go with Map all; give a (Size)"),
            ("a --mask.png: i-- is wrong. So is b--c. Give --wrap clamp", "a --mask.png: i-- is wrong. So is b--c"),
        ] {
            assert_eq!(without_options(message), shown);
        }
    }

    #[test]
    fn a_value_that_the_setting_would_refuse_gets_no_button() {
        let count =
            |size: u32| remedies(&format!("It smears. Give --hex-size {size} or less"), &Scope::default()).len();
        assert_eq!([count(4), count(40)], [0, 1]);
    }
}
