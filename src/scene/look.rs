//! What a pane shows: layers, mask, blend, tiling, view and light. Any pane can override any of it.

use super::layer::{self, Layers, MAX_LAYERS, Normals, WeightFile};
use super::map::Map;
use super::map_override::NumberedOverride;
use super::method::{Method, MethodSource, Reweighs, WeightLevel};
use super::method_file::ParameterValues;
use super::setting::{Choice, Key, Settings, choice, settings};
use super::source::{BuiltinMask, LayerSource, MaskSource, ShapeSource, Source, file_name};
use std::cmp::Ordering;

const MAX_LEVELS: u32 = 8;

choice! { Filter {
    Box = "box", "Box";
    Gaussian = "gaussian", "Gaussian";
    Lanczos2 = "lanczos2", "Lanczos 2";
    Lanczos4 = "lanczos4", "Lanczos 4";
} }

choice! { ColorSpace {
    Perceptual = "perceptual", "Perceptual";
    Linear = "linear", "Linear light";
    Raw = "raw", "Raw values";
} }

choice! { Shader {
    Sparse = "sparse", "Sparse";
    Listing = "listing", "Paper's listing";
} }

choice! { MaskLevels {
    Mips = "mips", "Mips";
    Dynamic = "dynamic", "Dynamic";
    Soft = "soft", "Soft";
} }

choice! { MaskChannel {
    Auto = "auto", "Automatic";
    Luma = "luma", "Grey";
    Red = "red", "Red";
    Green = "green", "Green";
    Blue = "blue", "Blue";
    Alpha = "alpha", "Alpha";
    Rgba = "rgba", "Red, green, blue, alpha";
    RgbBlack = "rgb-black", "Colours, then black";
    BlackRgb = "black-rgb", "Black, then colours";
    Labels = "labels", "Layer numbers from 0";
} }

choice! { Tiling {
    Repeat = "repeat", "Repeat";
    Hex = "hex", "Hex cells";
} }

choice! { Mapping {
    Auto = "auto", "Automatic";
    Uv = "uv", "UVs, or from above";
    Triplanar = "triplanar", "Triplanar";
} }

choice! { Up {
    Y = "y", "Y";
    Z = "z", "Z";
} }

choice! { Wrap {
    Repeat = "repeat", "Repeat";
    Mirror = "mirror", "Mirror";
    Clamp = "clamp", "Clamp";
} }

choice! { View: Map {
    Lit = "lit", "Lit";
    Alpha = "alpha", "Alpha";
    Weights = "weights", "Weights";
    Lod = "lod", "Mip level λ";
    Taps = "taps", "Taps per pixel";
    Overlap = "overlap", "Overlap (ghosting)";
    Clamped = "clamped", "Clamped pixels";
    Gaussian = "gaussian", "Gaussian level";
    Band = "band", "Laplacian band";
    Field = "field", "Mask field";
} }

impl View {
    pub const COLOR: Self = Self::Map(Map::Color);
}

settings! {
    /// The settings that decide one pane's pixels, apart from the camera.
    pub struct Look {
        @layers: Layers {
            layer::SOURCES: LayerSource, "layer", "Layers",
                "An image, a material's folder or .zip, or a built-in name, one to four times.";
            layer::OVERRIDES: NumberedOverride, "layer-map", "Maps", [1, MAX_LAYERS]
                "Sets or removes one map of one layer, as in 1:roughness=rock.png:alpha:invert or 2:height=none.";
            layer::SCALES: f64, "layer-scale", "Scale", [0.0625, 16]
                "How large each layer is drawn.";
            layer::ROTATIONS: f64, "layer-rotation", "Rotation", [-360, 360]
                "How far each layer is turned clockwise, in degrees.";
            layer::OFFSETS_X: f64, "layer-offset-x", "Offset x", [-1, 1]
                "How far each layer is moved right, in its own widths.";
            layer::OFFSETS_Y: f64, "layer-offset-y", "Offset y", [-1, 1]
                "How far each layer is moved down, in its own heights.";
            layer::NORMALS: Normals, "layer-normals", "Normal map",
                "Which way the green channel of each layer's normal map points.";
            layer::TILINGS: Option<Tiling>, "layer-tiling", "Tiling",
                "Each layer's own tiling, as in hex,repeat; `auto` takes the scene's.";
            layer::RELIEFS: Option<f64>, "layer-relief", "Relief", [0, 2]
                "With soft levels, each layer's own relief; `auto` takes the scene's.";
            layer::SOFTNESSES: Option<f64>, "layer-softness", "Softness", [0.05, 1]
                "With soft levels, each layer's own softness, of which an edge takes the lower; `auto` takes the scene's.";
            layer::WEIGHT_FILES: WeightFile, "layer-mask", "Weight files",
                "A grey image with one layer's weight, once for each layer, in place of the mask; `auto` takes what the others leave.";
        }
        keep_proportions: Option<bool> = None, "keep-proportions", "Keep shapes",
            "Fits each layer inside a repeat; otherwise a layer of other proportions is stretched to fill it.";

        method: MethodSource = Method::Laplacian.into(), "method", "Method",
            "How a pane blends the layers, once for each pane: a built-in name, your own .wgsl file, or an image that another program blended.";
        parameters: ParameterValues = ParameterValues::default(), "parameter", "Parameters",
            "Sets a parameter that a method's file declares, as in gain=1.5.";
        levels: u32 = 4, "levels", "Levels", [0, MAX_LEVELS]
            "The number of frequency bands; each one doubles the width of the widest transition.";
        skip_levels: bool = false, "skip-levels", "Skip levels",
            "Uses every other level, for fewer taps and a little more ghosting.";
        mask_bias: f64 = 0.0, "mask-bias", "Mask bias", [0, 4]
            "Blurs the mask of every band by this many more levels.";
        filter: Filter = Filter::Box, "filter", "Mip filter",
            "The filter that builds the mips, and so decides what each band holds.";
        color_space: ColorSpace = ColorSpace::Perceptual, "color-space", "Colour space",
            "The space in which colour is filtered and split into bands.";
        shader: Shader = Shader::Sparse, "shader", "Shader",
            "Both draw the same picture; the sparse one leaves out the taps that cancel or have no weight, in every method.";
        wrap: Wrap = Wrap::Repeat, "wrap", "Wrap",
            "What lies beyond the edge of the layers, and of the mask unless it has a wrap of its own.";

        mask: MaskSource = Source::Builtin(BuiltinMask::Patches), "mask", "Mask",
            "An image or a built-in name: black shows layer 1 and white layer 2.";
        mask_channel: MaskChannel = MaskChannel::Auto, "mask-channel", "Read as",
            "The channel of a mask image that chooses between two layers, or the order of a splat map's.";
        mask_invert: bool = false, "mask-invert", "Invert",
            "Swaps the mask's black and white.";
        mask_flip: bool = false, "mask-flip", "Flip vertically",
            "Turns the mask upside down, for a file whose first row is its bottom.";
        mask_wrap: Option<Wrap> = None, "mask-wrap", "Mask wrap",
            "What lies beyond the edge of the mask; unset, clamp on a terrain, and otherwise the same as for the layers.";
        mask_scale: f64 = 1.0, "mask-scale", "Mask scale", [0.125, 1024]
            "How many repeats of the layers the mask spans on the plane.";
        mask_levels: MaskLevels = MaskLevels::Mips, "mask-levels", "Mask levels",
            "Where each band's weights come from: a sharp mask's mips, ramps cut from a smooth field, or a splat map's soft weights roughened by the layers' relief.";
        relief: f64 = 0.5, "relief", "Relief", [0, 2]
            "With soft levels, how far a layer's high ground reaches past its painted weight.";
        softness: f64 = 0.25, "softness", "Softness", [0.05, 1]
            "With soft levels, how gradually colour changes over.";
        threshold: Option<f64> = None, "threshold", "Threshold", [0, 1]
            "The value at which a smooth mask is cut; unset, fields are cut at 0.5 and images not at all.";
        ramp: Option<f64> = None, "ramp", "Ramp", [0.00001, 4]
            "The span of values over which the cut rises; unset, it is about two texels wide.";
        time: f64 = 0.0, "time", "Time", [0, 3600]
            "Seconds into the sweep that takes the threshold down to 0, up to 1 and back.";
        period: f64 = 10.0, "period", "Period", [0.5, 3600]
            "The seconds that one sweep of the threshold takes.";

        tiling: Tiling = Tiling::Repeat, "tiling", "Tiling",
            "Repeats the layers as they are, or as hexagonal cells at random offsets.";
        hex_size: f64 = 296.0, "hex-size", "Cell size", [8, 8192]
            "The distance between the centres of hex cells, in texels.";
        hex_rotation: f64 = 1.0, "hex-rotation", "Cell rotation", [0, 1]
            "How far hex cells are turned at random, from not at all to any angle.";
        hex_seed: u32 = 0, "hex-seed", "Seed", [0, 9999]
            "Chooses another random arrangement of hex cells.";
        hex_seamless: bool = false, "hex-seamless", "Seamless",
            "Fits the hex cells to a bake, so that the baked texture tiles itself.";
        repeats: Option<f64> = None, "repeats", "Repeats", [0.01, 100000]
            "How often the layers repeat across the shape or a bake; unset, 128 on the plane, 32 on a terrain and otherwise 1.";

        shape: ShapeSource = ShapeSource::PLANE, "shape", "Shape",
            "What the layers are drawn on: a built-in name, a terrain's height map, or a glTF, GLB or OBJ mesh.";
        mapping: Mapping = Mapping::Auto, "mapping", "Mapping",
            "How the layers lie on a terrain or a mesh; automatic is triplanar where there are no UVs, and on a terrain's steep parts.";
        up: Up = Up::Y, "up", "Up axis",
            "The axis of a mesh file that points up.";
        height_scale: f64 = 0.14, "height-scale", "Height scale", [0, 1]
            "A terrain's height from its lowest point to its highest, as a share of its width.";
        shape_seed: u32 = 0, "shape-seed", "Shape seed", [0, 9999]
            "Chooses another built-in terrain or rock.";

        height_depth: f64 = 0.2, "height-depth", "Depth", [0.001, 1]
            "How far below the highest layer another still shows, in the height method.";
        mikkelsen_falloff: f64 = 0.6, "mikkelsen-falloff", "Falloff", [0, 1]
            "How much brightness raises a weight, in Mikkelsen's method.";
        mikkelsen_exponent: f64 = 7.0, "mikkelsen-exponent", "Exponent", [1, 32]
            "The power that sharpens the weights, in Mikkelsen's method.";
        mikkelsen_gain: f64 = 0.5, "mikkelsen-gain", "Gain", [0.05, 0.95]
            "Mikkelsen's optional contrast curve on the weights, which does nothing at 0.5.";
        mikkelsen_slopes: bool = false, "mikkelsen-slopes", "Slope weights",
            "Blends normals as slopes, weighed by their steepness and not by brightness, as Mikkelsen does.";
        histogram_exponent: f64 = 1.0, "histogram-exponent", "Sharpening", [1, 32]
            "The power that sharpens the histogram method's weights; Burley uses 4.";
        mixmax_epsilon: f64 = 0.01, "mixmax-epsilon", "Epsilon", [0.001, 1]
            "The span of heights over which MixMax changes from one layer to the other.";

        view: View = View::COLOR, "view", "Show",
            "What is drawn: a map, the lit material, or a look inside the blend.";
        view_level: u32 = 0, "view-level", "Level", [0, MAX_LEVELS]
            "The level shown by the weights, gaussian and band views.";
        view_layer: u32 = 0, "view-layer", "Layer", [0, MAX_LAYERS]
            "The layer shown by the weights, gaussian and band views, or 0 for the result.";
        band_gain: f64 = 3.0, "band-gain", "Band gain", [1, 32]
            "How much a Laplacian band is amplified around mid-grey.";
        anisotropy: u32 = 1, "anisotropy", "Anisotropy", [1, 16]
            "Keeps the picture sharp at grazing angles, for up to this many times the taps.";
        hard_texels: bool = false, "hard-texels", "Hard texels",
            "Draws magnified texels as squares.";
        light_azimuth: f64 = 315.0, "light-azimuth", "Light from", [0, 360]
            "The light's compass direction in degrees, clockwise from the top of the texture.";
        light_elevation: f64 = 35.0, "light-elevation", "Light height", [1, 90]
            "The light's angle above the plane, in degrees.";
        exposure: f64 = 0.0, "exposure", "Exposure", [-4, 4]
            "Brightens or darkens the lit material, in stops; at -0.5 sunlit snow keeps its detail.";
    }
}

impl Look {
    /// Sets a setting from an option or a file. A parameter's value is added to those that were given before.
    pub(super) fn apply(&mut self, key: &Key<Self>, value: &toml::Value) -> Result<(), String> {
        let earlier = self.parameters.clone();
        (key.set)(self, value)?;
        self.parameters.fill_from(&earlier);
        Ok(())
    }

    /// Puts another material in a layer, or in a new layer after the last. A file keeps its proportions.
    pub fn set_layer(&mut self, index: usize, source: LayerSource) {
        if source.path().is_some() {
            self.keep_proportions.get_or_insert(true);
        }
        self.layers.set_source(index, source);
    }

    /// Renumbers the settings that name a layer, after the one at `removed` has gone. Those that named it are reset.
    pub(super) fn renumber_after(&mut self, removed: usize) {
        if let Source::Builtin(mask) = self.mask {
            match mask.height_of().map(|layer| layer.cmp(&removed)) {
                Some(Ordering::Equal) => self.mask = Self::default().mask,
                Some(Ordering::Greater) => self.mask = Source::Builtin(BuiltinMask::ALL[mask.index() - 1]),
                _ => {}
            }
        }
        match (self.view_layer as usize).cmp(&(removed + 1)) {
            Ordering::Equal => self.view_layer = 0,
            Ordering::Greater => self.view_layer -= 1,
            Ordering::Less => {}
        }
    }

    /// The mip levels that the Laplacian blend uses, finest first.
    pub fn steps(&self) -> Vec<u32> {
        let stride = if self.skip_levels { 2 } else { 1 };
        (0..self.levels).step_by(stride).chain([self.levels]).collect()
    }

    /// The threshold at this look's time: a triangle wave that starts at the set threshold.
    pub fn threshold_now(&self) -> f64 {
        let travelled = 2.0 * (self.time / self.period).fract();
        let unfolded = (self.threshold.unwrap_or(0.5) - travelled).abs();
        unfolded.min(2.0 - unfolded)
    }

    /// Whether the layers have a weight file each, which then stand in for the mask.
    pub fn has_layer_masks(&self) -> bool {
        self.layers.has_weight_files()
    }

    pub fn is_hex(&self, layer: usize) -> bool {
        self.layers[layer].tiling.unwrap_or(self.tiling) == Tiling::Hex
    }

    /// The number of layers that are hex-tiled.
    pub fn hex_layers(&self) -> usize {
        (0..self.layers.len()).filter(|layer| self.is_hex(*layer)).count()
    }

    pub fn has_hex(&self) -> bool {
        self.hex_layers() > 0
    }

    /// Each layer's relief. The lanes past the last layer repeat its value.
    pub fn reliefs(&self) -> [f64; MAX_LAYERS] {
        self.layers.lanes(|layer| layer.relief.unwrap_or(self.relief))
    }

    /// Each layer's softness. The lanes past the last layer repeat its value.
    pub fn softnesses(&self) -> [f64; MAX_LAYERS] {
        self.layers.lanes(|layer| layer.softness.unwrap_or(self.softness))
    }

    /// Replaces the mask and clears the weight files. A mask that is made from the shape also selects soft levels.
    pub fn set_mask(&mut self, mask: MaskSource) {
        self.mask = mask;
        self.layers.clear_weight_files();
        if self.mask_of_shape().is_some() {
            self.mask_levels = MaskLevels::Soft;
        }
    }

    /// The mask, if it is one that is made from the shape.
    pub fn mask_of_shape(&self) -> Option<BuiltinMask> {
        let Source::Builtin(mask) = self.mask else { return None };
        (mask.is_of_shape() && !self.has_layer_masks()).then_some(mask)
    }

    /// How often the layers repeat across the shape.
    pub fn repeats_on_shape(&self) -> f64 {
        self.repeats.unwrap_or(match &self.shape {
            shape if shape.is_mesh() => 1.0,
            shape if shape.is_terrain() => 32.0,
            _ => 128.0,
        })
    }

    /// Whether the mask is cut at the threshold before its levels are made.
    pub fn cuts_mask(&self) -> bool {
        let is_field = matches!(self.mask, Source::Builtin(mask) if !mask.is_weights());
        is_field && !self.has_layer_masks() || self.threshold.is_some() || self.time != 0.0
    }

    pub fn wrap_of_mask(&self) -> Wrap {
        self.mask_wrap.unwrap_or(if self.shape.is_terrain() { Wrap::Clamp } else { self.wrap })
    }

    /// Whether the method roughens soft weights by the layers' relief. The others take the weights as they are painted.
    pub fn roughens_weights(&self) -> bool {
        self.mask_levels == MaskLevels::Soft && self.method.traits().weights != WeightLevel::Widest
    }

    /// Whether the method makes any use of the setting of this name.
    pub fn uses(&self, name: &str) -> bool {
        let traits = self.method.traits();
        let is_a_parameter =
            || name == "parameter" || Method::ALL.iter().any(|method| method.traits().parameters.contains(&name));
        match name {
            // The inspection views of a narrow blend are scaled by the level count.
            "levels" => {
                traits.weights != WeightLevel::Finest
                    || self.roughens_weights()
                    || !matches!(self.view, View::Map(_) | View::Lit)
            }
            "skip-levels" | "shader" => traits.weights == WeightLevel::Every,
            "relief" | "softness" | "layer-relief" | "layer-softness" => self.roughens_weights(),
            _ => !is_a_parameter() || traits.parameters.contains(&name),
        }
    }

    /// The width of the transition in words, where it is that of the mask's mip levels.
    pub fn width_in_words(&self) -> Option<String> {
        let [finest, widest] = [0, self.levels].map(|level| (f64::from(level) + self.mask_bias).exp2().round());
        let is_of_mips = self.mask_levels == MaskLevels::Mips && !self.has_hex() && self.layers.len() > 1;
        let traits = self.method.traits();
        let texels = match traits.weights {
            _ if !is_of_mips || self.method.is_image() || traits.reweighs != Reweighs::Never => return None,
            WeightLevel::Every if widest > finest => format!("{finest}–{widest}"),
            WeightLevel::Finest => finest.to_string(),
            _ => widest.to_string(),
        };
        Some(format!("{texels} texel{}", if texels == "1" { "" } else { "s" }))
    }

    /// The index of the one layer that an inspection view singles out.
    pub fn inspected_layer(&self) -> Option<usize> {
        let layer = (self.view_layer as usize).checked_sub(1)?;
        Some(layer.min(self.layers.len() - 1))
    }

    /// Whether all that is blended is the three projections of one layer, as far as the settings alone tell.
    pub fn only_projects(&self) -> bool {
        let is_builtin_mesh = self.shape.is_mesh() && self.shape.path().is_none();
        let is_triplanar = self.mapping == Mapping::Triplanar && self.shape != ShapeSource::PLANE
            || self.mapping == Mapping::Auto && is_builtin_mesh;
        is_triplanar && self.layers.len() == 1 && !self.has_hex()
    }

    /// The method's label. If only one layer's hex tiles or triplanar projections are blended, the linear and Laplacian
    /// methods are named after those.
    pub fn method_label(&self) -> String {
        let Some(method) = self.method.builtin() else { return self.method.label() };
        let only_tiles = self.layers.len() == 1 && self.has_hex();
        let label = match method {
            Method::LinearNarrow if self.only_projects() => "Hard projections",
            Method::LinearWide if self.only_projects() => "Soft projections",
            Method::Laplacian if self.only_projects() => "Laplacian projections",
            Method::LinearNarrow if only_tiles => "Hard tiles",
            Method::LinearWide if only_tiles => "Soft tiles",
            Method::Laplacian if only_tiles => "Laplacian tiles",
            method => method.label(),
        };
        label.into()
    }

    /// A setting in words, for a pane's label.
    pub fn describe(&self, name: &str) -> String {
        let Some(key) = Self::key(name) else { return String::new() };
        match name {
            "levels" if self.levels == 1 => "1 level".into(),
            "levels" => format!("{} levels", self.levels),
            "filter" => format!("{} filter", self.filter.label()),
            "mask" => self.mask.title(),
            "shape" => self.shape.title(),
            "layer-mask" => self
                .layers
                .weight_files()
                .iter()
                .flatten()
                .map(|path| file_name(path))
                .collect::<Vec<String>>()
                .join(" + "),
            "layer" => self.layers.iter().map(|layer| layer.source.title()).collect::<Vec<String>>().join(" + "),
            "layer-map" => {
                let each = |NumberedOverride { layer, choice }| {
                    let file = choice.file.as_deref().map_or("none".into(), file_name);
                    format!("{} {}: {file}", choice.map.label(), layer + 1)
                };
                (layer::OVERRIDES.get)(&self.layers).into_iter().map(each).collect::<Vec<String>>().join(", ")
            }
            "parameter" => {
                let each = |(name, value): (&String, &f64)| format!("{name} {value}");
                self.parameters.0.iter().map(each).collect::<Vec<String>>().join(", ")
            }
            "view" => self.view.label().into(),
            _ => match (key.get)(self) {
                toml::Value::Boolean(on) => format!("{} {}", key.label, if on { "on" } else { "off" }),
                value => format!("{} {}", key.label, super::value::value_text(&value)),
            },
        }
    }
}
