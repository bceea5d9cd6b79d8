//! Renders what the measures are computed from: the plane from above, one texel to a pixel.

use super::area::Area;
use super::overlap::{Colors, Pairs};
use crate::render::{Data, DrawRequest, Purpose, Renderer};
use crate::scene::{Choice, Look, MaskLevels, Method, Scene, Settings, Size, View};
use crate::texture::pixels::luma;
use anyhow::Result;
use glam::Vec4;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

/// The border drawn around the surveyed area, so that seams and blurs just outside it count.
const MARGIN: u32 = 64;
/// A pixel is in the transition if no source has this much of the wide blend's weight.
pub const SETTLED_WEIGHT: f32 = 0.99;

/// A picture's luma, with its bands and its sums once something asks for them.
pub struct Picture {
    pub values: Vec<f32>,
    size: Size,
    bands: OnceLock<Vec<Vec<f32>>>,
    /// A summed-area table.
    sums: OnceLock<Vec<f64>>,
}

impl Picture {
    fn new(pixels: &[Vec4], size: Size) -> Self {
        Self { values: pixels.iter().copied().map(luma).collect(), size, bands: OnceLock::new(), sums: OnceLock::new() }
    }

    /// The sum of the rectangle from `corner` on, up to but not including `end`.
    pub fn sum(&self, corner: [usize; 2], end: [usize; 2]) -> f64 {
        let width = self.size.width as usize;
        let table = self.sums.get_or_init(|| {
            let mut table = vec![0.0; (width + 1) * (self.size.height as usize + 1)];
            for (at, value) in self.values.iter().enumerate() {
                let above = at + at / width + 1;
                table[above + width + 1] = f64::from(*value) + table[above] + table[above + width] - table[above - 1];
            }
            table
        });
        let at = |x: usize, y: usize| table[y * (width + 1) + x];
        at(end[0], end[1]) - at(corner[0], end[1]) - at(end[0], corner[1]) + at(corner[0], corner[1])
    }

    pub fn bands(&self) -> &[Vec<f32>] {
        self.bands.get_or_init(|| super::bands::split(&self.values, self.size, super::bands::BAND_COUNT))
    }
}

/// One layer alone.
pub struct Unblended {
    /// With hard edges between hex cells.
    pub picture: Picture,
    /// The layer in the hex cells of each class, which are whole across their edges. Without hex tiling there is one.
    pub by_class: Vec<Colors>,
}

/// What a hard cut would show at a pixel.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Owner {
    pub layer: usize,
    pub cell: u32,
}

/// Where the seams are.
pub struct Seams {
    pub owners: Vec<Owner>,
    /// The owner's weight in the wide linear blend.
    pub weights: Vec<f32>,
    /// Texels to the nearest seam: ½ for a pixel beside it.
    pub distances: Vec<f32>,
    pub pairs: Pairs,
}

pub struct Survey {
    /// With the margin.
    pub size: Size,
    pub result: Picture,
    pub colors: Colors,
    pub layers: Vec<Arc<Unblended>>,
    pub seams: Arc<Seams>,
    /// Under soft weights a method moves the seam far from the painted one. This is where it lies.
    pub moved_owners: Option<Vec<Owner>>,
    /// λ, taps and whether clamped.
    pub cost: Vec<Vec4>,
    /// How far from a seam the widest of the scene's transitions reaches, in texels.
    pub reach: usize,
}

impl Survey {
    /// The columns and the rows within the margin.
    pub fn inner_ranges(&self) -> [Range<usize>; 2] {
        [self.size.width, self.size.height].map(|side| MARGIN as usize..(side - MARGIN) as usize)
    }

    /// The indices of the pixels within the margin.
    pub fn inside(&self) -> impl Iterator<Item = usize> + use<> {
        let [width, height, margin] = [self.size.width, self.size.height, MARGIN].map(|side| side as usize);
        (margin..height - margin).flat_map(move |y| y * width + margin..(y + 1) * width - margin)
    }

    pub fn is_in_transition(&self, at: usize) -> bool {
        self.seams.weights[at] < SETTLED_WEIGHT
    }

    pub fn in_transition(&self) -> impl Iterator<Item = usize> {
        self.inside().filter(|at| self.is_in_transition(*at))
    }

    /// The unblended layer that a hard cut would show at a pixel.
    pub fn owner(&self, at: usize) -> &Picture {
        &self.layers[self.seams.owners[at].layer].picture
    }
}

/// The draw that a pane's measures are taken of: its map, or colour for an inspection view.
pub fn measured_draw(scene: &Scene, pane: usize) -> DrawRequest {
    let mut look = scene.pane_look(pane);
    if !matches!(look.view, View::Map(_) | View::Lit | View::Alpha) {
        look.view = View::COLOR;
    }
    // An image lies as a bake does, and so must the layers and the seams that it is compared with.
    let is_baked = look.method.is_image() && !look.shape.is_terrain();
    DrawRequest::flat(look, &scene.strokes, if is_baked { Purpose::Bake } else { Purpose::Picture })
}

/// Surveys panes, drawing what they have in common only once.
pub struct Surveyor<'a> {
    renderer: &'a Renderer,
    scene: &'a Scene,
    reach: usize,
    max_side: f64,
    layers: Vec<(DrawRequest, Arc<Unblended>)>,
    seams: Option<(DrawRequest, Arc<Seams>)>,
}

impl<'a> Surveyor<'a> {
    pub fn new(renderer: &'a Renderer, scene: &'a Scene, max_side: f64) -> Result<Self> {
        let reach = |look: Look| match look.has_hex() {
            true => (0.4 * look.hex_size).min(256.0),
            false => (f64::from(look.levels) + look.mask_bias).exp2().clamp(8.0, 256.0) * 1.25,
        };
        let reach = scene.blend_panes().map(|pane| reach(scene.pane_look(pane))).fold(0.0, f64::max) as usize;
        Ok(Self { renderer, scene, reach, max_side, layers: Vec::new(), seams: None })
    }

    pub fn survey(&mut self, pane: usize) -> Result<Survey> {
        let draw = measured_draw(self.scene, pane);
        let area = Area::of_mask(self.renderer, self.scene, &draw, self.max_side)?.with_margin(MARGIN);
        let size = area.size;
        let renderer = self.renderer;
        let render = |draw: &DrawRequest| area.draw(renderer, draw, 0);
        // The settings that a linear blend ignores are reset, so that panes which differ in those share its pictures.
        let (mut plain, usual) = (draw.clone(), Look { method: Method::LinearWide.into(), ..Look::default() });
        let ignored = Method::ALL.iter().flat_map(|method| method.traits().parameters).chain(&[
            "method",
            "parameter",
            "softness",
            "layer-softness",
        ]);
        ignored.filter_map(|name| Look::key(name)).for_each(|key| (key.copy)(&mut plain.look, &usual));
        let mut layers = Vec::new();
        for layer in 0..draw.look.layers.len() {
            let look = Look { levels: 0, mask_bias: 0.0, ..plain.look.clone() };
            let solo = DrawRequest { solo: Some(layer), look, ..plain.clone() };
            let known = self.layers.iter().find(|(other, _)| *other == solo).map(|(_, picture)| Arc::clone(picture));
            layers.push((solo.clone(), known.map_or_else(|| unblended(renderer, area, &solo).map(Arc::new), Ok)?));
        }
        self.layers = layers;
        let seams = match self.seams.take() {
            Some((known, seams)) if known == plain => seams,
            _ => {
                let pairs = Pairs::new(&render(&plain.for_data(Data::Pair))?, size);
                Arc::new(find_seams(&render(&plain.for_data(Data::Seams))?, size, pairs))
            }
        };
        self.seams = Some((plain, Arc::clone(&seams)));
        let layers = self.layers.iter().map(|(_, picture)| Arc::clone(picture)).collect();
        let cost = render(&draw.for_data(Data::Cost))?;
        let moved = |(weights, painted): (Vec4, &Owner)| {
            let layer = if draw.look.layers.len() == 2 { usize::from(weights.x > 0.5) } else { weights.max_position() };
            Owner { layer, ..*painted }
        };
        let mut moved_owners = None;
        if draw.look.mask_levels == MaskLevels::Soft && draw.look.layers.len() > 1 {
            let finest = DrawRequest { look: Look { view_level: 0, ..draw.look.clone() }, ..draw.for_data(Data::Mask) };
            moved_owners = Some(render(&finest)?.into_iter().zip(&seams.owners).map(moved).collect());
        }
        let pixels = render(&draw)?;
        let result = Picture::new(&pixels, size);
        let colors = Colors::new(&pixels, size);
        Ok(Survey { size, result, colors, layers, seams, moved_owners, cost, reach: self.reach })
    }
}

fn unblended(renderer: &Renderer, area: Area, solo: &DrawRequest) -> Result<Unblended> {
    let pixels = area.draw(renderer, solo, 0)?;
    let of_class = |class: u32| -> Result<Colors> {
        let draw = DrawRequest { solo_class: Some(class), ..solo.clone() };
        Ok(Colors::new(&area.draw(renderer, &draw, 0)?, area.size))
    };
    let by_class = if solo.solo.is_some_and(|layer| solo.look.is_hex(layer)) {
        (0..3).map(of_class).collect::<Result<_>>()?
    } else {
        vec![Colors::new(&pixels, area.size)]
    };
    Ok(Unblended { picture: Picture::new(&pixels, area.size), by_class })
}

fn find_seams(probed: &[Vec4], size: Size, pairs: Pairs) -> Seams {
    let owners: Vec<Owner> =
        probed.iter().map(|pixel| Owner { layer: pixel.x as usize, cell: pixel.y as u32 }).collect();
    let (width, count) = (size.width as usize, owners.len());
    let mut distances = vec![f32::INFINITY; count];
    // A chamfer transform: one sweep down and right, and one back.
    for backwards in [false, true] {
        let index = |order: usize| if backwards { count - 1 - order } else { order };
        for order in width..count {
            let (at, column) = (index(order), order % width);
            let diagonal = std::f32::consts::SQRT_2;
            let neighbours = [
                (column > 0, 1, 1.0),
                (true, width, 1.0),
                (column > 0, width + 1, diagonal),
                (column + 1 < width, width - 1, diagonal),
            ];
            for (_, back, length) in neighbours.into_iter().filter(|(exists, ..)| *exists) {
                let other = index(order - back);
                let through = if owners[other] == owners[at] { distances[other] + length } else { length / 2.0 };
                distances[at] = distances[at].min(through);
            }
        }
    }
    Seams { owners, weights: probed.iter().map(|pixel| pixel.z).collect(), distances, pairs }
}
