//! Reads mask images as people save them: decides where each layer's weight is, and gathers the weights.

use super::field::{CHANNELS, Field, channel_of};
use super::survey::{NOISE, Survey};
use crate::scene::{Choice, MAX_LAYERS, MaskChannel, Size, Wrap};
use crate::texture::Asset;
use crate::texture::pixels::{Pixels, Samples};
use anyhow::{Result, ensure};
use glam::Vec4;
use rayon::prelude::*;
use std::sync::Arc;

/// Three 8-bit weights that were meant to sum to 1 may fall this short of it.
const ROUNDING: f32 = 2.5 / 255.0;
const OVERRIDE: &str = "To choose, give --mask-channel";

/// Where one layer's weight comes from.
#[derive(Clone, Copy, PartialEq)]
enum Weight {
    /// A channel of the image of this index.
    Channel(usize, MaskChannel),
    /// The texels that hold the layer's index, in an image that stores this number for white.
    Label(f32),
    /// What the other layers leave of 1.
    Rest,
    Nothing,
}

pub struct Reading {
    pub field: Field,
    /// For each layer, a word or two on where its weight comes from.
    pub origins: Vec<String>,
    /// Warnings about what was guessed or left out.
    pub notes: Vec<String>,
}

/// The settings that a reading depends on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Reader {
    pub layers: usize,
    pub channel: MaskChannel,
    pub inverted: bool,
}

impl Reader {
    /// Takes the image as it is: one channel chooses between the first two layers, or with `Auto` each is a layer's.
    pub fn plain(self, pixels: Arc<Pixels>) -> Reading {
        let Self { layers, channel, inverted } = self;
        let origin = |layer: usize| match (channel, layer) {
            (MaskChannel::Auto, _) if layers > 2 => CHANNELS[layer].label(),
            (_, 2..) => "Nothing",
            (MaskChannel::Auto | MaskChannel::Luma, _) => ["Black", "White"][layer ^ usize::from(inverted)],
            _ => ["The rest", channel.label()][layer ^ usize::from(inverted)],
        };
        let origins = (0..layers).map(|layer| origin(layer).into()).collect();
        Reading { field: Field { pixels, layers, channel, inverted }, origins, notes: Vec::new() }
    }

    /// Reads one image that holds every layer's weight.
    pub fn read(self, name: &Asset, pixels: &Arc<Pixels>) -> Result<Reading> {
        self.check_alpha(name, pixels)?;
        let layers = self.layers;
        let survey = Survey::of(pixels);
        let in_order = |count: usize| CHANNELS[..count].iter().map(|channel| Weight::Channel(0, *channel));
        let gathered = |weights: Vec<Weight>| self.gather(&[pixels], &weights, 0.0);
        let mut reading = match self.channel {
            MaskChannel::Auto => self.guess(pixels, &survey),
            MaskChannel::Rgba => gathered(in_order(3 + usize::from(pixels.has_alpha())).collect()),
            MaskChannel::RgbBlack => gathered(in_order(layers - 1).chain([Weight::Rest]).collect()),
            MaskChannel::BlackRgb => gathered([Weight::Rest].into_iter().chain(in_order(3)).collect()),
            MaskChannel::Labels => gathered(vec![Weight::Label(survey.white); layers]),
            _ => self.plain(Arc::clone(pixels)),
        };
        let greatest = survey.max_code();
        if self.channel == MaskChannel::Labels && greatest >= layers as f32 {
            reading
                .notes
                .push(format!("it holds numbers up to {greatest}, and those past {} show layer 1", layers - 1));
        } else if self.channel != MaskChannel::Labels
            && survey.white > 1.0
            && (1.0..=MAX_LAYERS as f32).contains(&greatest)
            && !survey.alpha_varies()
        {
            let values = if greatest == 1.0 { "0 and 1".into() } else { format!("0 to {greatest}") };
            reading.notes = vec![format!(
                "it holds only {values}, out of {}. If these number the layers, give --mask-channel labels",
                survey.white
            )];
        }
        reading.notes.iter_mut().for_each(|note| *note = format!("{name}: {note}"));
        Ok(reading)
    }

    /// Reads an image for each layer. The first layer with none takes what the others leave.
    pub fn read_each(self, files: &[Option<(&Asset, Arc<Pixels>)>]) -> Result<Reading> {
        let mut images = Vec::new();
        let mut weights = Vec::new();
        for layer in 0..self.layers {
            let Some(Some((name, pixels))) = files.get(layer) else {
                weights.push(if weights.contains(&Weight::Rest) { Weight::Nothing } else { Weight::Rest });
                continue;
            };
            self.check_alpha(name, pixels)?;
            let is_chosen = self.channel == MaskChannel::Luma || CHANNELS.contains(&self.channel);
            let channel = if is_chosen { self.channel } else { Survey::of(pixels).drawn_channel() };
            weights.push(Weight::Channel(images.len(), channel));
            images.push(pixels);
        }
        let mut reading = self.gather(&images, &weights, 0.0);
        for (origin, file) in reading.origins.iter_mut().zip(files) {
            *origin = file.as_ref().map_or(origin.clone(), |(name, _)| name.name());
        }
        if files.len() < self.layers
            || weights.contains(&Weight::Nothing)
            || files[self.layers..].iter().any(Option::is_some)
        {
            let given = files.iter().flatten().count();
            let layers = self.layers;
            reading.notes.push(format!("--layer-mask: {given} given for {layers} layers, so {}", reading.in_words()));
        }
        Ok(reading)
    }

    fn check_alpha(self, name: &Asset, pixels: &Pixels) -> Result<()> {
        ensure!(
            self.channel != MaskChannel::Alpha || pixels.has_alpha(),
            "{name}: it has no alpha channel for --mask-channel alpha to read"
        );
        Ok(())
    }

    fn guess(self, pixels: &Arc<Pixels>, survey: &Survey) -> Reading {
        let layers = self.layers;
        let pure = survey.pure_colors();
        if layers == 2
            && pure.is_empty()
            && !survey.is_grey()
            && survey.alpha_varies()
            && survey.drawn_channel() == MaskChannel::Luma
        {
            let mut reading = Self { channel: MaskChannel::Alpha, ..self }.plain(Arc::clone(pixels));
            reading.notes.push(format!("its colours look like a texture's, so its alpha is the mask. {OVERRIDE}"));
            return reading;
        }
        if survey.is_grey() || layers == 2 && pure.len() < 2 {
            let mut reading = Self { channel: survey.drawn_channel(), ..self }.plain(Arc::clone(pixels));
            reading.notes.extend((layers > 2).then(|| {
                format!("it is grey, so it shows only the first two of the {layers} layers. They need a channel each, or a file each. Give the files with --layer-mask")
            }));
            return reading;
        }
        let lanes: Vec<usize> = if layers == 2 { pure[..2].into() } else { (0..layers).collect() };
        let weight =
            |lane: &usize| if survey.is_painted(*lane) { Weight::Channel(0, CHANNELS[*lane]) } else { Weight::Nothing };
        let mut weights: Vec<Weight> = lanes.iter().map(weight).collect();
        let has_alpha = layers == 4 && survey.alpha_varies();
        let blackest = survey.blackest(has_alpha);
        // An RGB map cannot give a fourth layer any weight but by leaving some over.
        let unpainted = weights.iter().position(|weight| *weight == Weight::Nothing);
        let black = unpainted.filter(|layer| blackest > if *layer == 3 { 0.1 } else { 0.5 });
        if let Some(layer) = black {
            weights[layer] = Weight::Rest;
        }
        let is_noisy = survey.has_noisy_black() && blackest > 0.5;
        let has_false_alpha = layers == 4 && pixels.has_alpha() && !has_alpha;
        let mut reading = if layers == 2 || black.is_some() || is_noisy || has_false_alpha {
            self.gather(&[pixels], &weights, if is_noisy { NOISE } else { 0.0 })
        } else {
            self.plain(Arc::clone(pixels))
        };
        let unread = (0..4).find(|lane| !lanes.contains(lane) && survey.is_painted(*lane));
        let extra = match unread {
            Some(lane) => format!("; no layer is left for {}, so add one to use it", CHANNELS[lane].name()),
            None if is_noisy => "; faint values count as black".into(),
            None => String::new(),
        };
        if layers == 2 || black.is_some() || unpainted == Some(3) || !extra.is_empty() {
            reading.notes.push(format!("{}{extra}. {OVERRIDE}", reading.in_words()));
        }
        reading
    }

    /// Makes an image of the weights, at the size of the largest. Values under `noise` become 0, and if there is any
    /// such noise, the first layer takes the rest where no other does.
    fn gather(self, images: &[&Arc<Pixels>], weights: &[Weight], noise: f32) -> Reading {
        let layers = self.layers;
        let weights: [Weight; MAX_LAYERS] = std::array::from_fn(|layer| match weights.get(layer) {
            Some(weight) if layer < layers => *weight,
            _ => Weight::Nothing,
        });
        let rest = weights.iter().position(|weight| *weight == Weight::Rest).or((noise > 0.0).then_some(0));
        // This is 0 up to the floor, and leaves values from twice the floor as they are.
        let gated = |value: f32, floor: f32| value.min(2.0 * (value - floor)).clamp(0.0, 1.0);
        let weights_at = |rows: &[Vec<Vec4>], x: usize| -> Vec4 {
            let value = |layer: usize| match weights[layer] {
                Weight::Channel(image, channel) => gated(channel_of(rows[image][x], channel), noise),
                Weight::Label(white) => f32::from((rows[0][x].x * white).round() == layer as f32),
                Weight::Rest | Weight::Nothing => 0.0,
            };
            let mut found = Vec4::from_array(std::array::from_fn(value));
            let left = gated(1.0 - found.element_sum(), noise.max(ROUNDING));
            if let Some(layer) = rest {
                found[layer] += left;
            }
            found
        };
        let size = images.iter().map(|image| image.size).max_by_key(|size| size.area()).unwrap_or(Size::new(1, 1));
        let width = size.width as usize;
        let planes = if layers > 2 { layers } else { 1 };
        let mut samples = vec![0_u16; size.area() * planes];
        samples.par_chunks_mut(width * planes).enumerate().for_each(|(y, out)| {
            let mut rows = vec![vec![Vec4::ZERO; width]; images.len()];
            images.iter().zip(&mut rows).for_each(|(image, row)| image.read_stretched_row(y, size, Wrap::Clamp, row));
            for (x, out) in out.chunks_exact_mut(planes).enumerate() {
                let found = weights_at(&rows, x);
                let stored = if layers > 2 { found } else { Vec4::splat(super::normalised(found).y) };
                out.iter_mut().zip(stored.to_array()).for_each(|(out, value)| *out = (value * 65535.0 + 0.5) as u16);
            }
        });
        let origin = |layer: usize| match weights[layer] {
            Weight::Channel(_, channel) => channel.label().into(),
            Weight::Label(_) => format!("Number {layer}"),
            Weight::Rest => "Black".into(),
            Weight::Nothing => "Nothing".into(),
        };
        let pixels = Arc::new(Pixels::new(size, planes, Samples::U16(samples)));
        let field = Field { pixels, layers, channel: MaskChannel::Auto, inverted: self.inverted };
        Reading { field, origins: (0..layers).map(origin).collect(), notes: Vec::new() }
    }
}

impl Reading {
    fn in_words(&self) -> String {
        let word = |origin: &String| if origin.contains('.') { origin.clone() } else { origin.to_lowercase() };
        let words: Vec<String> = self.origins.iter().map(word).collect();
        format!("the layers' weights are read as {}", words.join(", "))
    }
}
