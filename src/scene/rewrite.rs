//! Saves a scene over the file that it was read from. Only the values that changed are written, so
//! the file keeps its comments, its spelling and the order of its keys.

use super::Scene;
use super::file::{self, VERSION, decode_text, to_table};
use super::look::Look;
use super::setting::{Settings, normalise};
use super::value::AUTO;
use std::collections::{BTreeMap, HashSet};
use toml_edit::{Array, DocumentMut, Item, TableLike, Value};
use toml_parser::lexer::TokenKind;

/// The keys that describe panes in short. They cannot be edited one pane at a time.
const PANE_SHORTHANDS: [&str; 4] = ["method", "sweep", "difference", "label"];

/// The text of `old`, changed to hold `scene`. A comment that has lost its key moves to the end.
pub fn rewrite(old: &[u8], scene: &Scene) -> String {
    let typed = decode_text(old).unwrap_or_default();
    let mut text = edited(&typed, scene).unwrap_or_else(|| file::to_text(scene));
    let kept: HashSet<&str> = comments(&text).collect();
    let is_valid = |comment: &&str| !comment.contains(|c: char| c.is_control() && c != '\t');
    let orphans: Vec<&str> = comments(&typed).filter(|comment| !kept.contains(comment)).filter(is_valid).collect();
    if !orphans.is_empty() {
        text = format!("{}\n\n{}\n", text.trim_end(), orphans.join("\n"));
    }
    if old.windows(2).any(|pair| pair == b"\r\n") { text.replace('\n', "\r\n") } else { text }
}

fn comments(text: &str) -> impl Iterator<Item = &str> {
    let tokens = toml_parser::Source::new(text).lex().filter(|token| token.kind() == TokenKind::Comment);
    tokens.map(|token| &text[token.span().start()..token.span().end()])
}

/// `None` if the text is no scene, or cannot be made to read back as this one.
fn edited(typed: &str, scene: &Scene) -> Option<String> {
    let mut document: DocumentMut = typed.parse().ok()?;
    let wanted = to_table(scene);
    let written: DocumentMut = wanted.to_string().parse().ok()?;
    // A key can set others, as a sweep sets the columns, so each change is read back and mended in turn.
    for _ in 0..4 {
        let text = document.to_string();
        let found = to_table(&file::parse(text.as_bytes()).ok()?);
        let differs = |key: &&String| found.get(*key) != wanted.get(*key);
        let changed: Vec<&String> =
            wanted.keys().chain(found.keys().filter(|key| !wanted.contains_key(*key))).filter(differs).collect();
        if changed.is_empty() {
            merge_key(document.as_table_mut(), "version", i64::from(VERSION).into());
            return Some(document.to_string());
        }
        for key in changed {
            if key == "pane" {
                document.retain(|typed, _| !PANE_SHORTHANDS.contains(&normalise(typed).as_str()));
            }
            match (written.get(key), key.as_str()) {
                (Some(item), _) => merge_key(document.as_table_mut(), key, item.clone()),
                (None, "stroke" | "hashes") => document.retain(|typed, _| normalise(typed) != *key),
                (None, "inset" | "row" | "animate") => merge_key(document.as_table_mut(), key, Array::new().into()),
                (None, _) => merge_key(document.as_table_mut(), key, AUTO.into()),
            }
        }
    }
    None
}

/// Sets a key under the spelling that it already has, or else adds it.
fn merge_key(table: &mut dyn TableLike, key: &str, mut new: Item) {
    if let Item::ArrayOfTables(tables) = &mut new {
        tables.iter_mut().for_each(|table| {
            table.set_position(None);
            table.decor_mut().clear();
        });
    }
    let Some((_, old)) = table.iter_mut().find(|(typed, _)| normalise(typed) == key) else {
        table.insert(key, new);
        return;
    };
    match (old, new) {
        (Item::ArrayOfTables(old), Item::ArrayOfTables(new)) => {
            let gist = |table: &toml_edit::Table| gist(&table.clone().into_inline_table().into());
            *old = merge_list(old.iter(), new.iter(), gist, |old, new| merge_table(old, new)).collect();
        }
        (Item::Value(old), new) => new.into_value().iter().for_each(|new| merge_value(old, new)),
        (old, new) => *old = new,
    }
}

fn merge_table(old: &mut dyn TableLike, new: &dyn TableLike) {
    // The order of a pane's settings is that of its label, so one that is out of order is set anew.
    let mut settings = new.iter().map(|(key, _)| key).filter(|key| Look::key(key).is_some()).peekable();
    let mut stays =
        |key: &str| if Look::key(key).is_some() { settings.next_if_eq(&key).is_some() } else { new.contains_key(key) };
    let gone: Vec<String> =
        old.iter().map(|(key, _)| key.into()).filter(|key: &String| !stays(&normalise(key))).collect();
    for key in &gone {
        old.remove(key);
    }
    new.iter().for_each(|(key, item)| merge_key(old, key, item.clone()));
}

fn merge_value(old: &mut Value, new: &Value) {
    match (old, new) {
        (old, new) if gist(old) == gist(new) => {}
        (Value::Array(old), Value::Array(new)) => {
            let items: Vec<Value> = merge_list(old.iter(), new.iter(), gist, merge_value).collect();
            old.clear();
            items.into_iter().for_each(|item| old.push_formatted(item));
        }
        (Value::InlineTable(old), Value::InlineTable(new)) => merge_table(old, new),
        (old, new) => {
            let decor = old.decor().clone();
            *old = new.clone();
            *old.decor_mut() = decor;
        }
    }
}

/// Pairs the items up from the front, except for those at the end that are unchanged. An item that
/// is added or removed thus leaves the others with their own comments.
fn merge_list<'a, T: Clone + 'a>(
    old: impl Iterator<Item = &'a T>,
    new: impl Iterator<Item = &'a T>,
    gist: impl Fn(&T) -> String,
    merge: impl Fn(&mut T, &T),
) -> impl Iterator<Item = T> {
    let mut old: Vec<T> = old.cloned().collect();
    let mut new: Vec<T> = new.cloned().collect();
    let same_end = old.iter().rev().zip(new.iter().rev()).take_while(|(old, new)| gist(old) == gist(new)).count();
    let end = old.split_off(old.len() - same_end);
    new.truncate(new.len() - same_end);
    for (new, mut old) in new.iter_mut().zip(old) {
        merge(&mut old, new);
        *new = old;
    }
    new.into_iter().chain(end)
}

/// A value without its spelling, so that `2` equals `2.0` and `'a'` equals `"a"`.
fn gist(value: &Value) -> String {
    match value {
        Value::String(text) => format!("{:?}", text.value()),
        Value::Integer(whole) => whole.value().to_string(),
        Value::Float(number) => number.value().to_string(),
        Value::Boolean(flag) => flag.value().to_string(),
        Value::Datetime(moment) => moment.value().to_string(),
        Value::Array(items) => format!("[{}]", items.iter().map(gist).collect::<Vec<String>>().join(",")),
        Value::InlineTable(table) => {
            format!("{:?}", table.iter().map(|(key, value)| (normalise(key), gist(value))).collect::<BTreeMap<_, _>>())
        }
    }
}
