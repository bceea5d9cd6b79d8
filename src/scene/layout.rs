//! Which panes are shown, and how they are arranged.

use super::setting::{choice, settings};

pub const MAX_PANES: usize = 36;

choice! { Arrangement {
    Side = "side", "Side by side";
    Wipe = "wipe", "Wipe";
    Single = "single", "Single";
} }

choice! { InsetPosition {
    Over = "over", "Over the panes";
    Below = "below", "Below the panes";
} }

choice! {
    /// The plots of the analysis drawer.
    Plot {
        TradeOff = "trade-off", "Trade-off";
        Contrast = "contrast", "Contrast";
        Bands = "bands", "Bands";
        Signal = "signal", "Signal";
        Histograms = "histograms", "Histograms";
        Overlap = "overlap", "Overlap";
        Minification = "minification", "Minification";
    }
}

settings! {
    /// The arrangement of the panes, and the plot beside them.
    pub struct PaneLayout {
        arrangement: Arrangement = Arrangement::Side, "layout", "Layout",
            "Shows every pane, two with a wipe between them, or one.";
        columns: Option<u32> = None, "columns", "Columns", [1, MAX_PANES]
            "The number of panes in a row, unless the scene has rows of its own.";
        focus: Option<u32> = None, "focus", "Main pane", [1, MAX_PANES]
            "The pane shown alone or right of the wipe; unset, the last with a method's file or an image, or else the last Laplacian one.";
        against: Option<u32> = None, "against", "Other pane", [1, MAX_PANES]
            "The pane shown left of the wipe; unset, the first other one.";
        wipe: f64 = 0.5, "wipe", "Wipe at", [0, 1]
            "Where the wipe stands, from left to right.";
        inset_size: f64 = 0.45, "inset-size", "Inset size", [0.1, 0.9]
            "The size of a zoom inset, as a share of its pane's shorter side, or below its pane as a share of that pane's width.";
        inset_position: InsetPosition = InsetPosition::Over, "inset-position", "Insets go",
            "Puts the enlargements in a corner of each pane, or in a strip below it.";
        line: Option<[f64; 4]> = None, "line", "Line", [-100000, 100000]
            "The line x0,y0,x1,y1 along which the signal is plotted, in repeats from the centre.";
        plot: Option<Plot> = None, "plot", "Plot",
            "The plot that the analysis drawer opens with, and that `measure -o` writes.";
    }
}

impl PaneLayout {
    /// The number of columns in a grid of this many cells.
    pub fn columns_for(&self, cells: u32) -> u32 {
        let default = if cells <= 5 { cells } else { (f64::from(cells) * 1.5).sqrt().ceil() as u32 };
        self.columns.unwrap_or(default).min(cells)
    }
}
