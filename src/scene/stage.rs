//! What all panes share: the camera, their arrangement, and the size and dress of the output.

use super::camera::Camera;
use super::setting::{Settings, choice, settings};
use super::value::Size;

pub const MAX_OUTPUT_SIDE: u32 = 32_768;
pub const MAX_PANES: usize = 36;

choice! { Arrangement {
    Side = "side", "Side by side";
    Wipe = "wipe", "Wipe";
    Single = "single", "Single";
} }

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

choice! {
    /// The plots of the analysis drawer.
    Plot {
        Contrast = "contrast", "Contrast";
        Bands = "bands", "Bands";
        Signal = "signal", "Signal";
        Histograms = "histograms", "Histograms";
    }
}

settings! {
    /// The settings that belong to the whole picture.
    pub struct Stage {
        camera_target: [f64; 2] = [0.0, 0.0], "camera-target", "Target", [-100000, 100000]
            "The point that the camera looks at: x right and y down, in repeats from the centre.";
        camera_span: f64 = 0.36, "camera-span", "Span", [0.002, 2000]
            "How many repeats fit in a pane's height at the target.";
        camera_tilt: f64 = 38.0, "camera-tilt", "Tilt", [0, 88]
            "The camera's angle from straight down, in degrees.";
        camera_yaw: f64 = 0.0, "camera-yaw", "Yaw", [-180, 180]
            "How far the camera is turned about the target, in degrees.";

        arrangement: Arrangement = Arrangement::Side, "layout", "Layout",
            "Shows every pane, two with a wipe between them, or one.";
        columns: Option<u32> = None, "columns", "Columns", [1, MAX_PANES]
            "The number of panes in a row.";
        focus: Option<u32> = None, "focus", "Main pane", [1, MAX_PANES]
            "The pane shown alone or right of the wipe; unset, the last Laplacian one.";
        against: Option<u32> = None, "against", "Other pane", [1, MAX_PANES]
            "The pane shown left of the wipe; unset, the first other one.";
        wipe: f64 = 0.5, "wipe", "Wipe at", [0, 1]
            "Where the wipe stands, from left to right.";
        inset_size: f64 = 0.45, "inset-size", "Inset size", [0.1, 0.9]
            "The size of a zoom inset, as a share of its pane's shorter side.";
        line: Option<[f64; 4]> = None, "line", "Line", [-100000, 100000]
            "The line x0,y0,x1,y1 along which the signal is plotted, in repeats from the centre.";
        plot: Option<Plot> = None, "plot", "Plot",
            "The plot that the analysis drawer opens with, and that `measure -o` writes.";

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
        label_size: f64 = 11.0, "label-size", "Label size", [2, 144]
            "The size of the labels, in points.";
        label_position: LabelPosition = LabelPosition::Above, "label-position", "Label side",
            "Which side of its pane a label is on.";
        bit_depth: Option<BitDepth> = None, "bit-depth", "Bit depth",
            "Bits per channel of the output; unset, 8, or in a bake that of the deepest layer.";
    }
}

pub const MM_PER_INCH: f64 = 25.4;

impl Stage {
    pub fn camera(&self) -> Camera {
        Camera {
            target: self.camera_target.into(),
            span: self.camera_span,
            tilt: self.camera_tilt,
            yaw: self.camera_yaw,
        }
    }

    /// Stores a camera, held inside the ranges that a scene file allows.
    pub fn set_camera(&mut self, camera: Camera) {
        let held = |name: &str, value: f64| -> f64 {
            Self::key(name).map_or(value, |key| value.clamp(key.range.0, key.range.1))
        };
        self.camera_target = camera.target.to_array().map(|along| held("camera-target", along));
        self.camera_span = held("camera-span", camera.span);
        self.camera_tilt = held("camera-tilt", camera.tilt);
        self.camera_yaw = (camera.yaw + 180.0).rem_euclid(360.0) - 180.0;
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
