//! A zoom inset: a rectangle of the view, and how it is enlarged.

use super::setting::{Range, Setting, choice};
use super::value::{Size, items, value_text};
use glam::DVec2;
use toml::Value;

pub const MAX_INSETS: usize = 4;

choice! { Corner {
    BottomRight = "bottom-right", "Bottom right";
    BottomLeft = "bottom-left", "Bottom left";
    TopRight = "top-right", "Top right";
    TopLeft = "top-left", "Top left";
} }

const COLORS: [(&str, [u8; 3]); 9] = [
    ("red", [230, 40, 40]),
    ("orange", [245, 140, 20]),
    ("yellow", [250, 220, 40]),
    ("green", [40, 180, 70]),
    ("cyan", [30, 200, 230]),
    ("blue", [40, 100, 240]),
    ("magenta", [225, 50, 200]),
    ("white", [255; 3]),
    ("black", [0; 3]),
];

/// Reads a colour's name, or `#rrggbb`.
fn read_color(text: &str) -> Option<[u8; 3]> {
    let Some(digits) = text.strip_prefix('#') else {
        return COLORS.iter().find(|(name, _)| text.eq_ignore_ascii_case(name)).map(|(_, color)| *color);
    };
    if digits.len() != 6 || !digits.bytes().all(|digit| digit.is_ascii_hexdigit()) {
        return None;
    }
    let [_, red, green, blue] = u32::from_str_radix(digits, 16).ok()?.to_be_bytes();
    Some([red, green, blue])
}

/// The rectangle is in view coordinates.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Inset {
    pub centre: [f64; 2],
    pub size: [f64; 2],
    /// Unset, the enlargement has the layout's `inset-size`.
    pub zoom: Option<f64>,
    /// Unset, the corner that hides the least.
    pub corner: Option<Corner>,
    /// The outlines' sRGB colour. Unset, each inset of a pane has a different one.
    pub color: Option<[u8; 3]>,
}

impl Inset {
    const RANGE: Range = (-10.0, 10.0);
    const MIN_SIZE: f64 = 0.002;
    pub const ZOOM_RANGE: Range = (1.0, 64.0);

    /// The top left and the bottom right of the rectangle.
    pub fn ends(&self) -> [DVec2; 2] {
        [-0.5, 0.5].map(|side| DVec2::from(self.centre) + side * DVec2::from(self.size))
    }

    /// The zoom at which the enlargement's longer side is a share of the pane's shorter one.
    pub fn default_zoom(&self, share: f64, pane: Size) -> f64 {
        share * (pane.as_dvec2().min_element() / f64::from(pane.height)) / self.size[0].max(self.size[1])
    }

    /// The same inset on the rectangle between two points.
    pub fn between(self, ends: [DVec2; 2]) -> Self {
        let [from, to] = ends.map(|end| end.clamp(DVec2::splat(Self::RANGE.0), DVec2::splat(Self::RANGE.1)) / 2.0);
        let size = (2.0 * (to - from).abs()).clamp(DVec2::splat(Self::MIN_SIZE), DVec2::splat(Self::RANGE.1));
        Self { centre: (from + to).into(), size: size.into(), ..self }
    }

    /// Reads X,Y,W,H, and then any of a zoom factor, a corner and a colour.
    pub(super) fn read(value: &Value) -> Result<Self, String> {
        let parts: Vec<Value> =
            value.as_str().map_or_else(|| items(value).into(), |text| text.split(',').map(Value::from).collect());
        let (rectangle, more) = parts.split_at(parts.len().min(4));
        let [x, y, width, height] = <[f64; 4]>::read(&rectangle.to_vec().into(), Self::RANGE)?;
        if width.min(height) < Self::MIN_SIZE {
            return Err(format!("an inset's width and height are at least {}", Self::MIN_SIZE));
        }
        let mut inset = Self { centre: [x, y], size: [width, height], ..Self::default() };
        for part in more {
            let text = value_text(part);
            let is_repeated = if text.trim().parse::<f64>().is_ok() {
                inset.zoom.replace(f64::read(part, Self::ZOOM_RANGE)?).is_some()
            } else if let Some(color) = read_color(text.trim()) {
                inset.color.replace(color).is_some()
            } else {
                let colors = COLORS.map(|(name, _)| name).join(", ");
                let with_colors = |cause: String| format!("{cause}, or a colour: #rrggbb, {colors}");
                inset.corner.replace(Corner::read(part, Self::RANGE).map_err(with_colors)?).is_some()
            };
            if is_repeated {
                return Err("an inset is X,Y,W,H, and then at most one zoom factor, one corner and one colour".into());
            }
        }
        Ok(inset)
    }

    pub(super) fn write(&self) -> Value {
        let numbers = self.centre.iter().chain(&self.size).chain(&self.zoom).map(f64::write);
        let color = self.color.map(|[red, green, blue]| format!("#{red:02x}{green:02x}{blue:02x}").into());
        Value::Array(numbers.chain(self.corner.as_ref().map(Corner::write)).chain(color).collect())
    }
}
