//! The table behind every setting. A name, range, default and help text are written once, with
//! [`settings!`]; the command line, scene files and the panel all read that table.

use toml::Value;

/// The values that a number may take, ends included.
pub type Range = (f64, f64);

/// The sort of value that a setting holds, which decides its control and its usage text.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Flag,
    Whole,
    Number,
    Text,
    Size,
    /// An image, a material folder or a built-in.
    Source,
    Path,
    MapOverride,
    Choice(&'static [Alternative]),
    List(&'static Kind),
    /// May be left unset, which is written `auto`.
    Optional(&'static Kind),
}

impl Kind {
    /// Whether it names files. A comma may be part of a file's name, so such a list is never split at commas.
    pub fn names_files(self) -> bool {
        match self {
            Self::List(inner) | Self::Optional(inner) => inner.names_files(),
            other => matches!(other, Self::Source | Self::Path | Self::MapOverride),
        }
    }
}

/// One value of a [`Kind::Choice`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Alternative {
    pub name: &'static str,
    pub label: &'static str,
}

/// A type that a setting can have. Command-line text arrives as a string, so every reader
/// accepts its value spelled as one.
pub trait Setting: Sized {
    const KIND: Kind;
    fn read(value: &Value, range: Range) -> Result<Self, String>;
    fn write(&self) -> Value;
}

/// One row of the table: a setting of `T`.
pub struct Key<T> {
    /// The option without its dashes, and the key in a scene file.
    pub name: &'static str,
    pub label: &'static str,
    /// One sentence, for `--help` and the tooltip.
    pub help: &'static str,
    pub kind: Kind,
    pub range: Range,
    pub get: fn(&T) -> Value,
    pub set: fn(&mut T, &Value) -> Result<(), String>,
    /// Copies this setting alone from the second argument to the first.
    pub copy: fn(&mut T, &T),
}

/// A struct declared with [`settings!`].
pub trait Settings: Default + 'static {
    const KEYS: &'static [Key<Self>];

    fn key(name: &str) -> Option<&'static Key<Self>> {
        Self::KEYS.iter().find(|key| key.name == name)
    }

    /// Sets the setting called `name`, if this struct has one.
    fn set(&mut self, name: &str, value: &Value) -> Option<Result<(), String>> {
        Self::key(name).map(|key| (key.set)(self, value))
    }

    fn names() -> Vec<&'static str> {
        Self::KEYS.iter().map(|key| key.name).collect()
    }
}

/// Declares a struct of settings with its defaults and its table. Each row reads
/// `field: type = default, "name", "Label", [min, max] "Help.";`, the range being optional.
///
/// One field may come first as `@field: type { rows }`, with several keys. Each of its rows starts `COLUMN: item`,
/// and names a constant with the functions that get and set that key's list.
macro_rules! settings {
    (
        $(#[$meta:meta])*
        pub struct $group:ident {
            $(@$table:ident: $table_type:ty {
                $($column:path: $item:ty, $column_name:literal, $column_label:literal,
                  $([$column_min:expr, $column_max:expr])? $column_help:literal;)*
            })?
            $($field:ident: $type:ty = $default:expr, $name:literal, $label:literal,
              $([$min:expr, $max:expr])? $help:literal;)*
        }
    ) => {
        $(#[$meta])*
        #[derive(Clone, Debug, PartialEq)]
        pub struct $group {
            $(pub $table: $table_type,)?
            $(#[doc = $help] pub $field: $type,)*
        }

        impl Default for $group {
            fn default() -> Self {
                Self { $($table: Default::default(),)? $($field: $default,)* }
            }
        }

        impl $crate::scene::setting::Settings for $group {
            const KEYS: &'static [$crate::scene::setting::Key<Self>] = &[$($({
                use $crate::scene::setting::{Key, Range, Setting};
                const RANGE: Range = [$(($column_min as f64, $column_max as f64),)? (0.0, 0.0)][0];
                Key {
                    name: $column_name,
                    label: $column_label,
                    help: $column_help,
                    kind: <Vec<$item> as Setting>::KIND,
                    range: RANGE,
                    get: |group| ($column.get)(&group.$table).write(),
                    set: |group, value| Setting::read(value, RANGE).map(|list| ($column.set)(&mut group.$table, list)),
                    copy: |to, from| ($column.set)(&mut to.$table, ($column.get)(&from.$table)),
                }
            },)*)? $({
                use $crate::scene::setting::{Key, Range, Setting};
                const RANGE: Range = [$(($min as f64, $max as f64),)? (0.0, 0.0)][0];
                Key {
                    name: $name,
                    label: $label,
                    help: $help,
                    kind: <$type as Setting>::KIND,
                    range: RANGE,
                    get: |group| group.$field.write(),
                    set: |group, value| {
                        group.$field = Setting::read(value, RANGE)?;
                        Ok(())
                    },
                    copy: |to, from| to.$field.clone_from(&from.$field),
                }
            },)*];
        }
    };
}

/// Declares an enum that is a setting. Each row reads `Variant = "name", "Label";`.
///
/// After `Type -> Traits`, each row ends in `=> traits;`, which `Type::traits` returns. After
/// `Type: Inner`, the rows follow a variant `Inner(..)` that holds each choice of another enum.
macro_rules! choice {
    ($(#[$meta:meta])* $type:ident -> $traits:ty { $($variant:ident = $name:literal, $label:literal => $row:expr;)* }) => {
        choice! { $(#[$meta])* $type { $($variant = $name, $label;)* } }

        impl $type {
            pub fn traits(self) -> $traits {
                match self { $(Self::$variant => $row,)* }
            }
        }
    };
    ($(#[$meta:meta])* $type:ident $(: $inner:ident)? { $($variant:ident = $name:literal, $label:literal;)* }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum $type { $($inner($inner),)? $($variant,)* }

        const _: () = {
            use $crate::scene::setting::{Alternative, Choice};
            const OWN: &[($type, Alternative)] = &[$(($type::$variant, Alternative { name: $name, label: $label }),)*];
            const COUNT: usize = OWN.len() $(+ $inner::ALL.len())?;
            const ROWS: ([$type; COUNT], [Alternative; COUNT]) = {
                let mut rows = ([OWN[0].0; COUNT], [OWN[0].1; COUNT]);
                let mut at = 0;
                $(while at < $inner::ALL.len() {
                    rows.0[at] = $type::$inner($inner::ALL[at]);
                    rows.1[at] = $inner::ALTERNATIVES[at];
                    at += 1;
                })?
                while at < COUNT {
                    let (choice, alternative) = OWN[at + OWN.len() - COUNT];
                    rows.0[at] = choice;
                    rows.1[at] = alternative;
                    at += 1;
                }
                rows
            };

            impl Choice for $type {
                const ALL: &'static [Self] = &ROWS.0;
                const ALTERNATIVES: &'static [Alternative] = &ROWS.1;
            }
        };
    };
}

pub(crate) use {choice, settings};

/// An enum declared with [`choice!`].
pub trait Choice: Copy + PartialEq + 'static {
    const ALL: &'static [Self];
    const ALTERNATIVES: &'static [Alternative];

    fn index(self) -> usize {
        Self::ALL.iter().take_while(|other| **other != self).count()
    }

    fn name(self) -> &'static str {
        Self::ALTERNATIVES[self.index()].name
    }

    fn label(self) -> &'static str {
        Self::ALTERNATIVES[self.index()].label
    }

    fn named(text: &str) -> Option<Self> {
        let name = normalise(text);
        Self::ALL.iter().copied().find(|one| one.name() == name)
    }

    fn names() -> Vec<&'static str> {
        Self::ALTERNATIVES.iter().map(|one| one.name).collect()
    }
}

/// The canonical spelling of a key or a choice: lower case, dashes, and "color".
pub fn normalise(name: &str) -> String {
    let dashed = name.trim().to_lowercase().replace(['_', ' '], "-");
    dashed.replace("colour", "color")
}

/// The candidate closest in spelling to `name`.
pub fn nearest<'a>(name: &str, candidates: &[&'a str]) -> &'a str {
    let name: String = normalise(name).chars().take(64).collect();
    let likeness = |candidate: &str| -> f64 {
        strsim::jaro_winkler(&name, candidate) + strsim::normalized_damerau_levenshtein(&name, candidate)
    };
    let by_likeness = |a: &&str, b: &&str| likeness(a).total_cmp(&likeness(b));
    candidates.iter().copied().max_by(by_likeness).unwrap_or("")
}

/// The error message for a name that is none of `candidates`.
pub fn unknown(name: &str, candidates: &[&str]) -> String {
    format!(
        "`{name}` is not known; did you mean `{}`? The choices are {}",
        nearest(name, candidates),
        candidates.join(", ")
    )
}
