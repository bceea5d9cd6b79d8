//! What to draw, whatever the camera.

use crate::scene::{Look, Map, MaskLevels, Method, Scene, Strokes, View};
use crate::shape::Shape;

/// What a draw is for, which decides how far the mask spans and whether alpha is kept.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Purpose {
    /// The mask spans a terrain, or else `mask-scale` repeats.
    #[default]
    Picture,
    /// The mask spans the output, and alpha is kept.
    Bake,
    /// A mask image has the layers' texel density.
    Bench,
}

/// Numbers to write in place of the view's colours.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Data {
    /// Linear-light colour and alpha.
    Light,
    /// The layers' weights: grey for two layers, and a channel each for more.
    Mask,
    /// λ, taps, 1 if clamped, and 1 if on the shape.
    Cost,
    /// The layer and the cell of a hard cut, and their weight in the wide blend.
    Seams,
    /// The two heaviest sources of a wide blend, each as 3 × its layer + the class of its hex cell, and the second's weight.
    Pair,
}

/// One run of the blend shader.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct DrawRequest {
    pub look: Look,
    pub strokes: Strokes,
    pub shape: Shape,
    pub purpose: Purpose,
    pub data: Option<Data>,
    /// Shows one layer unblended, with hard edges between hex cells.
    pub solo: Option<usize>,
    /// Makes `solo` show the hex cells of one class, of three classes such that no two neighbours share one.
    pub solo_class: Option<u32>,
    /// Builds the mips on a grid that is this many texels along the diagonal. The textures must repeat.
    pub mip_slide: u32,
    /// Leaves the pixels alone where more than one layer has weight.
    pub only_unblended: bool,
    /// Raises λ to this at least, which gives a Gaussian level.
    pub min_lod: u32,
    /// The map that a layer made of one image is taken to be, besides colour.
    pub lone_map: Option<Map>,
    /// Leaves float heights above 1 as they are, for an output that can hold them.
    pub unscaled_heights: bool,
    /// The draw is refused if it does not fit in memory, where others lose their finest mips.
    pub needs_every_mip: bool,
}

impl DrawRequest {
    /// A draw of the texture itself, on no shape.
    pub fn flat(look: Look, strokes: &Strokes, purpose: Purpose) -> Self {
        Self { look, strokes: strokes.clone(), purpose, ..Self::default() }
    }

    /// A draw of one of a scene's panes, on its shape.
    pub fn of_pane(scene: &Scene, pane: usize) -> Self {
        let look = scene.pane_look(pane);
        Self { shape: Shape::of(&look), ..Self::flat(look, &scene.strokes, Purpose::Picture) }
    }

    pub fn is_of_overlap(&self) -> bool {
        self.data.map_or(self.look.view == View::Overlap, |data| data == Data::Pair)
    }

    pub fn for_data(&self, data: Data) -> Self {
        Self { data: Some(data), ..self.clone() }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Gain {
    pub factor: f64,
    /// Keeps the sign, around mid-grey.
    pub signed: bool,
}

/// What a pane shows.
#[derive(Clone, Debug, PartialEq)]
pub enum PaneRequest {
    /// Each is drawn over the one before it.
    Draws(Vec<DrawRequest>),
    /// The first less the second. An operand may be a difference itself, as a Laplacian band is.
    Difference(Box<[PaneRequest; 2]>, Gain),
    /// Drawn with this many samples each way in a pixel.
    Supersampled(Box<PaneRequest>, u32),
}

impl From<DrawRequest> for PaneRequest {
    /// Turns the views of the pyramid into plain draws.
    fn from(mut draw: DrawRequest) -> Self {
        let look = &mut draw.look;
        let view = look.view;
        let level = look.view_level;
        if view == View::Field && look.mask_levels == MaskLevels::Mips {
            look.mask_levels = MaskLevels::Dynamic;
        }
        if matches!(view, View::Gaussian | View::Band) {
            look.view = View::COLOR;
            draw.solo = look.inspected_layer();
            draw.min_lod = level;
        }
        if draw.solo.is_some() {
            draw.look.method = Method::LinearNarrow.into();
        }
        if view != View::Band || draw.data.is_some() {
            return Self::of_draw(draw);
        }
        let next = draw.look.steps().into_iter().find(|step| *step > level).unwrap_or(level + 1);
        let gain = Gain { factor: draw.look.band_gain, signed: true };
        let levels = [draw.clone(), DrawRequest { min_lod: next, ..draw }];
        Self::Difference(levels.map(Self::of_draw).into(), gain)
    }
}

impl PaneRequest {
    /// Filtering does not commute with the histogram method's tables, so that method gives a layer
    /// back only roughly. Where one layer has all the weight, the layer itself is drawn over it.
    /// That takes a second draw, as both sets of textures would pass OpenGL's 16 bindings.
    fn of_draw(draw: DrawRequest) -> Self {
        let look = Look { method: Method::LinearWide.into(), ..draw.look.clone() };
        let needs_plain =
            draw.look.method == Method::Histogram && look.hex_layers() < look.layers.len() && !draw.is_of_overlap();
        let plain = needs_plain.then(|| DrawRequest { look, only_unblended: true, ..draw.clone() });
        Self::Draws([draw].into_iter().chain(plain).collect())
    }

    /// What one of a scene's panes shows.
    pub fn of_pane(scene: &Scene, pane: usize) -> Self {
        let request = match scene.panes[pane].difference {
            None => Self::from(DrawRequest::of_pane(scene, pane)),
            Some(difference) => {
                let operands = difference.of.map(|operand| Self::of_pane(scene, operand));
                Self::Difference(operands.into(), Gain { factor: difference.gain, signed: false })
            }
        };
        match scene.panes[pane].supersample {
            // A difference has its operands' samples, and more would multiply those.
            Some(factor) if request.samples() == 1 => Self::Supersampled(request.into(), factor),
            _ => request,
        }
    }

    /// The max number of samples in a pixel.
    pub fn samples(&self) -> u32 {
        match self {
            Self::Draws(_) => 1,
            Self::Difference(operands, _) => operands[0].samples().max(operands[1].samples()),
            Self::Supersampled(_, factor) => factor * factor,
        }
    }

    /// Whether it has a sample count of its own, which takes the place of the output's.
    pub fn is_supersampled(&self) -> bool {
        matches!(self, Self::Supersampled(..)) || self.samples() > 1
    }

    /// Every run of the blend shader that the request needs; there is at least one.
    pub fn draws(&self) -> Vec<&DrawRequest> {
        match self {
            Self::Draws(draws) => draws.iter().collect(),
            Self::Difference(operands, _) => operands.iter().flat_map(Self::draws).collect(),
            Self::Supersampled(request, _) => request.draws(),
        }
    }
}
