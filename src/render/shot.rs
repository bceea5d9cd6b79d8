//! What to draw, whatever the camera.

use crate::scene::look::{Look, MaskLevels, Method, View};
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
    /// Raises λ to this at least, which gives a Gaussian level.
    pub least_lod: u32,
    /// The map that a layer made of one image is taken to be, besides colour.
    pub lone_map: Option<Map>,
}

impl Draw {
    pub fn new(look: Look, strokes: &Strokes, ground: Ground) -> Self {
        Self { look, strokes: strokes.clone(), ground, probe: None, solo: None, least_lod: 0, lone_map: None }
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

/// One draw, or the amplified difference of two.
#[derive(Clone, Debug, PartialEq)]
pub struct Shot {
    draws: Vec<Draw>,
    pub amplify: Option<Amplify>,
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
            return Self { draws: vec![draw], amplify: None };
        }
        let next = draw.look.steps().into_iter().find(|step| *step > level).unwrap_or(level + 1);
        let amplify = Some(Amplify { gain: draw.look.band_gain, signed: true });
        Self { draws: vec![draw.clone(), Draw { least_lod: next, ..draw }], amplify }
    }
}

impl Shot {
    /// What one of a scene's panes shows.
    pub fn of_pane(scene: &Scene, pane: usize) -> Self {
        let blend = |pane: usize| Self::from(Draw::new(scene.pane_look(pane), &scene.strokes, Ground::Plane));
        let Some(difference) = scene.panes[pane].difference else { return blend(pane) };
        let draws = difference.of.map(|operand| blend(operand).draws.swap_remove(0));
        Self { draws: draws.into(), amplify: Some(Amplify { gain: difference.gain, signed: false }) }
    }

    pub fn draws(&self) -> &[Draw] {
        &self.draws
    }
}
