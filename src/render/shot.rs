//! What to draw, whatever the camera.

use crate::scene::look::{Look, MaskLevels, Method, Tiling, View};
use crate::scene::{Scene, Strokes};
use crate::texture::material::Map;

/// Where the blend lies.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ground {
    /// The bounded plane under a camera.
    Plane,
    /// The same plane without bounds, seen without perspective.
    Flat,
    /// Flat, with the mask spanning the output.
    Bake,
    /// Flat, with a mask image at the layers' texel density.
    Bench,
}

/// Numbers to write in place of the view's colours.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Probe {
    /// Linear-light colour and alpha.
    Light,
    /// The layers' weights: grey for two layers, and a channel each for more.
    Mask,
    /// λ, taps, 1 if clamped, and 1 if on the plane.
    Cost,
    /// The layer and the cell of a hard cut, and their weight in the wide blend.
    Seams,
}

/// One run of the blend shader.
#[derive(Clone, Debug, PartialEq)]
pub struct Draw {
    pub look: Look,
    pub strokes: Strokes,
    pub ground: Ground,
    pub probe: Option<Probe>,
    /// Shows one layer unblended, with hard edges between hex cells.
    pub solo: Option<usize>,
    /// Leaves the pixels alone where more than one layer has weight.
    pub only_unblended: bool,
    /// Raises λ to this at least, which gives a Gaussian level.
    pub least_lod: u32,
    /// The map that a layer made of one image is taken to be, besides colour.
    pub lone_map: Option<Map>,
}

impl Draw {
    pub fn new(look: Look, strokes: &Strokes, ground: Ground) -> Self {
        Self {
            look,
            strokes: strokes.clone(),
            ground,
            probe: None,
            solo: None,
            only_unblended: false,
            least_lod: 0,
            lone_map: None,
        }
    }

    pub fn probing(&self, probe: Probe) -> Self {
        Self { probe: Some(probe), ..self.clone() }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Amplify {
    pub gain: f64,
    /// Keeps the sign, around mid-grey.
    pub signed: bool,
}

/// What a pane shows.
#[derive(Clone, Debug, PartialEq)]
pub enum Shot {
    /// Each is drawn over the one before it.
    Draws(Vec<Draw>),
    /// The first less the second. An operand may be a difference itself, as a Laplacian band is.
    Difference(Box<[Shot; 2]>, Amplify),
}

impl From<Draw> for Shot {
    /// Turns the views of the pyramid into plain draws.
    fn from(mut draw: Draw) -> Self {
        let look = &mut draw.look;
        let (view, level) = (look.view, look.view_level);
        if view == View::Field {
            look.mask_levels = MaskLevels::Dynamic;
        }
        if matches!(view, View::Gaussian | View::Band) {
            look.view = View::Color;
            (draw.solo, draw.least_lod) = (look.inspected_layer(), level);
        }
        if draw.solo.is_some() {
            draw.look.method = Method::LinearNarrow;
        }
        if view != View::Band || draw.probe.is_some() {
            return Self::of_draw(draw);
        }
        let next = draw.look.steps().into_iter().find(|step| *step > level).unwrap_or(level + 1);
        let amplify = Amplify { gain: draw.look.band_gain, signed: true };
        let levels = [draw.clone(), Draw { least_lod: next, ..draw }];
        Self::Difference(levels.map(Self::of_draw).into(), amplify)
    }
}

impl Shot {
    /// Filtering does not commute with the histogram method's tables, so that method gives a layer
    /// back only roughly. Where one layer has all the weight, the layer itself is drawn over it.
    /// That takes a second draw, as both sets of textures would pass OpenGL's 16 bindings.
    fn of_draw(draw: Draw) -> Self {
        let look = Look { method: Method::LinearWide, ..draw.look.clone() };
        let needs_plain = draw.look.method == Method::Histogram && look.tiling != Tiling::Hex;
        let plain = needs_plain.then(|| Draw { look, only_unblended: true, ..draw.clone() });
        Self::Draws([draw].into_iter().chain(plain).collect())
    }

    /// What one of a scene's panes shows.
    pub fn of_pane(scene: &Scene, pane: usize) -> Self {
        let blend = |pane: usize| Self::from(Draw::new(scene.pane_look(pane), &scene.strokes, Ground::Plane));
        let Some(difference) = scene.panes[pane].difference else { return blend(pane) };
        Self::Difference(difference.of.map(blend).into(), Amplify { gain: difference.gain, signed: false })
    }

    /// Every run of the blend shader that the shot needs; there is at least one.
    pub fn draws(&self) -> Vec<&Draw> {
        match self {
            Self::Draws(draws) => draws.iter().collect(),
            Self::Difference(operands, _) => operands.iter().flat_map(Self::draws).collect(),
        }
    }
}
