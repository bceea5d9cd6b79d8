//! How the plain types of settings are read, checked and written.

use super::setting::{Choice, Kind, Range, Setting, normalise, unknown};
use toml::Value;

/// The spelling of an optional setting that is unset.
pub const AUTO: &str = "auto";
/// The most values in one list: a number for each layer, or the ends of a line.
const MAX_LIST: usize = 4;
pub const MAX_TEXT_CHARS: usize = 200;

/// A value as a person would type it on the command line.
pub fn value_text(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Float(number) => number.to_string(),
        Value::Array(items) => items.iter().map(value_text).collect::<Vec<String>>().join(","),
        other => other.to_string(),
    }
}

/// The value itself, or its items if it is an array.
pub fn items(value: &Value) -> &[Value] {
    match value {
        Value::Array(items) => items,
        single => std::slice::from_ref(single),
    }
}

impl Setting for f64 {
    const KIND: Kind = Kind::Number;

    fn read(value: &Value, (min, max): Range) -> Result<Self, String> {
        let text = value_text(value);
        match text.trim().parse::<f64>() {
            Ok(number) if (min..=max).contains(&number) => Ok(number),
            Ok(_) => Err(format!("{text} is outside the range {min} to {max}")),
            Err(_) => Err(format!("`{text}` is not a number from {min} to {max}, written with a decimal point")),
        }
    }

    fn write(&self) -> Value {
        Value::Float(*self)
    }
}

impl Setting for u32 {
    const KIND: Kind = Kind::Whole;

    fn read(value: &Value, range: Range) -> Result<Self, String> {
        match f64::read(value, range)? {
            number if number.fract() == 0.0 => Ok(number as u32),
            number => Err(format!("{number} is not a whole number")),
        }
    }

    fn write(&self) -> Value {
        Value::Integer(i64::from(*self))
    }
}

impl Setting for bool {
    const KIND: Kind = Kind::Flag;

    fn read(value: &Value, _: Range) -> Result<Self, String> {
        match normalise(&value_text(value)).as_str() {
            "true" | "on" | "yes" | "1" => Ok(true),
            "false" | "off" | "no" | "0" => Ok(false),
            other => Err(unknown(other, &["true", "false", "on", "off"])),
        }
    }

    fn write(&self) -> Value {
        Value::Boolean(*self)
    }
}

impl Setting for String {
    const KIND: Kind = Kind::Text;

    fn read(value: &Value, _: Range) -> Result<Self, String> {
        let text = value_text(value);
        if text.chars().count() > MAX_TEXT_CHARS {
            return Err(format!("the limit is {MAX_TEXT_CHARS} characters"));
        }
        Ok(text)
    }

    fn write(&self) -> Value {
        Value::String(self.clone())
    }
}

impl<T: Choice> Setting for T {
    const KIND: Kind = Kind::Choice(T::ALTERNATIVES);

    fn read(value: &Value, _: Range) -> Result<Self, String> {
        let text = value_text(value);
        T::named(&text).ok_or_else(|| unknown(&text, &T::names()))
    }

    fn write(&self) -> Value {
        Value::String(self.name().into())
    }
}

impl<T: Setting> Setting for Option<T> {
    const KIND: Kind = Kind::Optional(&T::KIND);

    fn read(value: &Value, range: Range) -> Result<Self, String> {
        match value {
            Value::String(text) if normalise(text) == AUTO => Ok(None),
            _ => T::read(value, range).map(Some),
        }
    }

    fn write(&self) -> Value {
        self.as_ref().map_or_else(|| AUTO.into(), T::write)
    }
}

impl<T: Setting> Setting for Vec<T> {
    const KIND: Kind = Kind::List(&T::KIND);

    fn read(value: &Value, range: Range) -> Result<Self, String> {
        let parts: Vec<Value> = match value {
            Value::String(text) if !T::KIND.names_files() => text.split(',').map(Value::from).collect(),
            _ => items(value).to_vec(),
        };
        let max = MAX_LIST * if T::KIND == Kind::MapOverride { super::Map::ALL.len() } else { 1 };
        if parts.len() > max {
            return Err(format!("{} values are past the limit of {max}", parts.len()));
        }
        if parts.is_empty() && T::KIND == Kind::Source {
            return Err("at least one is needed".into());
        }
        parts.iter().map(|part| T::read(part, range)).collect()
    }

    fn write(&self) -> Value {
        Value::Array(self.iter().map(T::write).collect())
    }
}

impl<const N: usize> Setting for [f64; N] {
    const KIND: Kind = Kind::List(&Kind::Number);

    fn read(value: &Value, range: Range) -> Result<Self, String> {
        Vec::<f64>::read(value, range)?
            .try_into()
            .map_err(|_| format!("{N} numbers are needed, not `{}`", value_text(value)))
    }

    fn write(&self) -> Value {
        self.to_vec().write()
    }
}

impl Setting for glam::DVec2 {
    const KIND: Kind = <[f64; 2]>::KIND;

    fn read(value: &Value, range: Range) -> Result<Self, String> {
        <[f64; 2]>::read(value, range).map(Self::from)
    }

    fn write(&self) -> Value {
        self.to_array().write()
    }
}

/// A width and a height in pixels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Size {
    pub width: u32,
    pub height: u32,
}

impl Size {
    pub const fn new(width: u32, height: u32) -> Self {
        Self { width, height }
    }

    pub fn area(self) -> usize {
        self.width as usize * self.height as usize
    }

    pub fn as_dvec2(self) -> glam::DVec2 {
        glam::DVec2::new(self.width.into(), self.height.into())
    }

    /// Whether the two have the same proportions, within 1%.
    pub fn is_like(self, other: Self) -> bool {
        let ratio = self.as_dvec2() / other.as_dvec2();
        ratio.max_element() < 1.01 * ratio.min_element()
    }

    pub fn longest(self) -> u32 {
        self.width.max(self.height)
    }
}

impl std::fmt::Display for Size {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "{}x{}", self.width, self.height)
    }
}

impl Setting for Size {
    const KIND: Kind = Kind::Size;

    fn read(value: &Value, range: Range) -> Result<Self, String> {
        let text = value_text(value);
        let (width, height) =
            text.split_once(['x', 'X', '×', ',']).ok_or_else(|| format!("`{text}` is not a size such as 1920x1080"))?;
        let side = |side: &str| u32::read(&side.into(), range);
        Ok(Self::new(side(width)?, side(height)?))
    }

    fn write(&self) -> Value {
        Value::String(self.to_string())
    }
}
