//! Reads a method's WGSL as tokens, and rewrites it where naga has no way to.

use std::collections::BTreeSet;

/// A word, a number or one other character, with its byte offset.
#[derive(Clone, Copy)]
struct Token<'a> {
    start: usize,
    text: &'a str,
}

fn is_word_character(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// The length of the comment that `text` starts with, if it starts with one. Block comments nest.
fn comment_length(text: &str) -> Option<usize> {
    if text.starts_with("//") {
        return Some(text.find('\n').unwrap_or(text.len()));
    }
    let bytes = text.strip_prefix("/*")?.as_bytes();
    let mut depth = 1;
    let mut at = 0;
    while depth > 0 && at < bytes.len() {
        match bytes[at..] {
            [b'/', b'*', ..] => (depth, at) = (depth + 1, at + 2),
            [b'*', b'/', ..] => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
    Some(2 + at)
}

fn tokens(text: &str) -> Vec<Token<'_>> {
    let mut found = Vec::new();
    let mut start = 0;
    while let Some(first) = text[start..].chars().next() {
        let rest = &text[start..];
        if let Some(length) = comment_length(rest) {
            start += length;
            continue;
        }
        let word_length = rest.find(|character| !is_word_character(character)).unwrap_or(rest.len());
        let length = word_length.max(first.len_utf8());
        if !first.is_whitespace() {
            found.push(Token { start, text: &rest[..length] });
        }
        start += length;
    }
    found
}

/// The names that a text declares and uses.
#[derive(Default)]
pub struct Names<'a> {
    /// At module scope.
    pub declared: BTreeSet<&'a str>,
    pub called: BTreeSet<&'a str>,
    /// The names after a dot.
    pub fields: BTreeSet<&'a str>,
}

impl<'a> Names<'a> {
    pub fn in_text(text: &'a str) -> Self {
        let words: Vec<&str> = tokens(text).iter().map(|token| token.text).collect();
        let mut names = Self::default();
        let mut depth = 0;
        for at in 0..words.len() {
            match words[at..] {
                ["{", ..] => depth += 1,
                ["}", ..] => depth -= 1,
                ["var", "<", _, ">", name, ..]
                | ["fn" | "struct" | "const" | "alias" | "override" | "var", name, ..]
                    if depth == 0 && name != "<" =>
                {
                    names.declared.insert(name);
                }
                [".", name, ..] => drop(names.fields.insert(name)),
                [name, "(", ..] => drop(names.called.insert(name)),
                _ => {}
            }
        }
        names
    }
}

/// The text with a prefix on every use of these names.
pub fn renamed(text: &str, names: &BTreeSet<&str>) -> String {
    let mut changed = String::with_capacity(text.len());
    let mut copied = 0;
    for token in tokens(text).iter().filter(|token| names.contains(token.text)) {
        changed.extend([&text[copied..token.start], "viewer_"]);
        copied = token.start;
    }
    changed + &text[copied..]
}

/// How a loop of a method is written out.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Unrolling {
    #[default]
    None,
    /// It has this many turns at every pixel.
    Whole(usize),
    /// It is over the sources, and each turn has a copy of its body for each of this many layers.
    ByLayer(usize),
}

#[derive(Clone, Copy, Default)]
pub struct Loops {
    pub sources: Unrolling,
    pub steps: Unrolling,
}

/// Rewrites the loops `for (var N = 0u; N < pixel.sources; N++)` and `for (var N = 0u; N <= pixel.levels; N++)`.
///
/// WGSL cannot ask for a loop to be unrolled, and has no array of textures. Once a loop over the sources is unrolled,
/// each copy names its layer's textures and needs no switch. A loop that stays gets its test at the end, because both
/// loops run at least once.
pub fn with_loops_specialised(text: &str, loops: Loops) -> String {
    let tokens = tokens(text);
    let words: Vec<&str> = tokens.iter().map(|token| token.text).collect();
    for at in 0..words.len() {
        let ["for", "(", "var", name, "=", "0u", ";", tested, ref rest @ ..] = words[at..] else { continue };
        let (unrolling, bound, rest) = match rest {
            ["<", "pixel", ".", "sources", rest @ ..] => (loops.sources, "< pixel.sources", rest),
            ["<", "=", "pixel", ".", "levels", rest @ ..] => (loops.steps, "<= pixel.levels", rest),
            _ => continue,
        };
        if tested != name || !rest.starts_with(&[";", name, "+", "+", ")", "{"]) {
            continue;
        }
        let open = words.len() - rest.len() + 5;
        let Some(close) = closing_brace(&words, open) else { continue };
        if words[open..close].iter().any(|word| ["break", "continue"].contains(word)) {
            continue;
        }
        let end = tokens[close].start + 1;
        let body = with_loops_specialised(&text[tokens[open].start..end], loops);
        let replacement = written_out(name, bound, &body, unrolling);
        return [&text[..tokens[at].start], &replacement, &with_loops_specialised(&text[end..], loops)].concat();
    }
    text.into()
}

fn written_out(name: &str, bound: &str, body: &str, unrolling: Unrolling) -> String {
    let goes_on = format!("lapblend_turn {bound}");
    let turn: String = match unrolling {
        Unrolling::Whole(count) => {
            return (0..count).map(|index| format!("{{ let {name} = {index}u; {body} }}")).collect();
        }
        // The test is always true, but Mesa 22.3 miscompiles a sum that no branch surrounds.
        Unrolling::None => format!("if {goes_on} {{ let {name} = lapblend_turn; {body} lapblend_turn++; }}"),
        Unrolling::ByLayer(layers) => (0..layers)
            .map(|layer| {
                format!(
                    "if lapblend_is_of_layer(pixel, lapblend_turn, {layer}u) {{ let {name} = lapblend_turn; \
                     let pixel = lapblend_with_layer(pixel, {name}, {layer}u); {body} lapblend_turn++; }}"
                )
            })
            .collect(),
    };
    format!("{{ var lapblend_turn = 0u; loop {{ {turn} if !({goes_on}) {{ break; }} }} }}")
}

fn closing_brace(words: &[&str], open: usize) -> Option<usize> {
    let mut depth = 0;
    (open..words.len()).find(|at| {
        depth += i32::from(words[*at] == "{") - i32::from(words[*at] == "}");
        depth == 0
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_in_comments_and_in_functions_are_not_declared() {
        let names =
            Names::in_text("/* fn a() /* é */ b() */ var<private> c: f32; // d()\nfn e() { const f = g(h.i); }");
        assert_eq!((names.declared, names.called, names.fields), (["c", "e"].into(), ["e", "g"].into(), ["i"].into()));
    }

    #[test]
    fn only_a_plain_loop_with_no_jump_is_rewritten() {
        let loops = Loops { sources: Unrolling::Whole(2), ..Loops::default() };
        let plain = "a for (var s = 0u; s < pixel.sources; s++) {f(s);} b";
        assert_eq!(with_loops_specialised(plain, loops), "a { let s = 0u; {f(s);} }{ let s = 1u; {f(s);} } b");
        for other in [plain.replace("f(s);", "if g(s) { continue; }"), plain.replace("; s <", "; t <")] {
            assert_eq!(with_loops_specialised(&other, loops), other);
        }
    }
}
