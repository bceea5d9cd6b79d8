//! The size, labels and colours of the output.

use super::setting::{choice, settings};
use super::value::Size;
use std::path::PathBuf;

pub const MAX_OUTPUT_SIDE: u32 = 32_768;

choice! { Background {
    Black = "black", "Black";
    White = "white", "White";
    Transparent = "transparent", "Transparent";
} }

choice! { LabelPosition {
    Above = "above", "Above";
    Below = "below", "Below";
} }

choice! { BitDepth {
    Eight = "8", "8 bits";
    Sixteen = "16", "16 bits";
} }

settings! {
    /// The settings of the whole picture, as a file or on paper.
    pub struct Output {
        size: Option<Size> = None, "size", "Size", [1, MAX_OUTPUT_SIDE]
            "The size of the whole output, in pixels.";
        width_mm: Option<f64> = None, "width-mm", "Width in mm", [5, 5000]
            "The printed width of the figure, which with the DPI gives its size.";
        dpi: Option<f64> = None, "dpi", "DPI", [10, 9600]
            "Pixels per inch; unset, 300 with a width in mm and otherwise 96.";
        pane_aspect: Option<f64> = None, "pane-aspect", "Pane aspect", [0.1, 10]
            "A pane's width over its height; unset, panes fill the output.";
        supersample: u32 = 1, "supersample", "Supersample", [1, 4]
            "Averages this many samples each way in every exported pixel.";
        gutter: f64 = 3.0, "gutter", "Gutter", [0, 72]
            "The gap between panes, in points.";
        background: Background = Background::Black, "background", "Background",
            "The colour of the gutters and of the paper behind the labels.";
        labels: bool = true, "labels", "Labels",
            "Writes each pane's label.";
        legends: bool = true, "legends", "Legends",
            "Explains the colours of the inspection views.";
        letters: bool = false, "letters", "(a) (b) (c)",
            "Starts the labels with (a), (b), (c) and so on.";
        captions: bool = true, "captions", "Captions",
            "Writes the smaller line under a label, where a pane has one.";
        widths: bool = false, "widths", "Widths",
            "Adds to each label the width of that pane's transition, where the level count sets it.";
        font: Option<PathBuf> = None, "font", "Font",
            "A TrueType or OpenType file for the labels, legends and plots; unset, DejaVu Sans.";
        label_size: f64 = 11.0, "label-size", "Label size", [2, 144]
            "The size of the labels, in points.";
        label_position: LabelPosition = LabelPosition::Above, "label-position", "Label side",
            "Which side of its pane a label is on.";
        bit_depth: Option<BitDepth> = None, "bit-depth", "Bit depth",
            "Bits per channel of the output; unset, 8, or in a bake that of the deepest layer.";
    }
}

pub const MM_PER_INCH: f64 = 25.4;

impl Output {
    /// Whether the panes have proportions of their own. If not, they fill the window.
    pub fn has_frame(&self) -> bool {
        self.size.is_some() || self.width_mm.is_some() || self.pane_aspect.is_some()
    }

    /// After a change of DPI, scales a size that has a printed width so that it still prints that wide.
    pub(super) fn keep_printed_width(&mut self) -> Result<(), String> {
        let (Some(size), Some(mm)) = (self.size, self.width_mm) else { return Ok(()) };
        let factor = mm / MM_PER_INCH * self.resolution() / f64::from(size.width);
        let sides = (size.as_dvec2() * factor).round().as_uvec2().max(glam::UVec2::ONE);
        let scaled = Size::new(sides.x, sides.y);
        if scaled.longest() > MAX_OUTPUT_SIDE {
            return Err(format!("{mm} mm would be {scaled} pixels, past the limit of {MAX_OUTPUT_SIDE} a side"));
        }
        self.size = Some(scaled);
        Ok(())
    }

    /// The DPI in force. A size with a printed width implies one.
    pub fn resolution(&self) -> f64 {
        match (self.dpi, self.width_mm, self.size) {
            (Some(dpi), ..) => dpi,
            (None, Some(mm), Some(size)) => f64::from(size.width) * MM_PER_INCH / mm,
            (None, Some(_), None) => 300.0,
            (None, None, _) => 96.0,
        }
    }
}
