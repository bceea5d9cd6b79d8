//! The presets: ordinary scene files from `assets/presets`, embedded in the binary. A preset's
//! first comment line is its title, and its second says what to look for.

use super::setting::{normalise, unknown};

#[derive(Clone, Copy, Debug)]
pub struct Preset {
    pub name: &'static str,
    text: &'static str,
}

macro_rules! presets {
    ($($name:literal)*) => {
        &[$(Preset {
            name: $name,
            text: include_str!(concat!("../../assets/presets/", $name, ".toml")),
        }),*]
    };
}

/// The first presets are the paper's figures, in its order.
pub const PAPER_FIGURES: usize = 13;
/// What the window shows when it is given nothing.
pub const OPENING: &str = "opening";

pub const ALL: &[Preset] = presets! {
    "overview" "blend-radii" "narrow-wide-laplacian" "noise-frequency" "signal-1d" "level-count" "filter-pyramids"
    "filter-blends" "level-skipping" "dynamic-mask" "normal-maps" "unrelated-content" "hex-tiling"
    "opening" "worn-path" "terrain" "triplanar-rock" "snowfall" "four-layers" "rivals" "two-band" "teaser"
};

impl Preset {
    fn comment(&self, line: usize) -> &'static str {
        self.text.lines().nth(line).unwrap_or("").trim_start_matches("# ")
    }

    pub fn title(&self) -> &'static str {
        self.comment(0)
    }

    pub fn look_for(&self) -> &'static str {
        self.comment(1)
    }
}

pub(super) fn text_of(name: &str) -> Result<&'static str, String> {
    let names: Vec<&str> = ALL.iter().map(|preset| preset.name).collect();
    ALL.iter()
        .find(|preset| preset.name == normalise(name))
        .map(|preset| preset.text)
        .ok_or_else(|| unknown(name, &names))
}
