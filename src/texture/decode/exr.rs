//! OpenEXR: the first layer's finest level, placed in its display window.

use super::opened::{Header, Input, MAX_IMAGE_SIDE, Opened, Unsupported};
use super::profile::Profile;
use crate::scene::Size;
use crate::texture::pixels::{Depth, Pixels, Samples};
use anyhow::{Context, Result, bail, ensure};
use exr::meta::attribute::{ChannelDescription, SampleType};
use exr::prelude::{ReadChannels, ReadLayers, read};

pub fn open(mut input: Box<dyn Input>) -> Result<Opened> {
    let meta = exr::meta::MetaData::read_from_buffered(&mut input, false)?;
    input.rewind()?;
    let header = meta.headers.iter().find(|header| !header.deep).ok_or(Unsupported("deep data".into()))?;
    let picks = pick_channels(&header.channels.list)?;
    let window = header.shared_attributes.display_window;
    let size = Size::new(window.size.x().try_into()?, window.size.y().try_into()?);
    let data_side = header.layer_size.x().max(header.layer_size.y());
    ensure!(
        data_side <= MAX_IMAGE_SIDE as usize,
        Unsupported(format!("a data window past the limit of {MAX_IMAGE_SIDE} pixels a side"))
    );
    let all_half = picks.iter().all(|pick| header.channels.list[*pick].sample_type == SampleType::F16);
    let profile = header.shared_attributes.chromaticities.map(|points| Profile::Described {
        exponent: None,
        primaries: Some([points.white, points.red, points.green, points.blue].map(|point| [point.x(), point.y()])),
    });
    let header = Header { size, depth: if all_half { Depth::Half } else { Depth::Float }, channels: picks.len() };
    let read = move || {
        let reader = read().no_deep_data().largest_resolution_level().all_channels();
        let layer = reader.first_valid_layer().all_attributes().from_buffered(input)?.layer_data;
        let corner = layer.attributes.layer_position;
        let shift = [
            i64::from(corner.x()) - i64::from(window.position.x()),
            i64::from(corner.y()) - i64::from(window.position.y()),
        ];
        let mut samples = vec![0.0; size.area() * picks.len()];
        for (slot, pick) in picks.iter().enumerate() {
            let mut values = layer.channel_data.list[*pick].sample_data.values_as_f32();
            for y in shift[1]..shift[1] + layer.size.y() as i64 {
                for (x, value) in (shift[0]..).zip(values.by_ref().take(layer.size.x())) {
                    if (0..size.width.into()).contains(&x) && (0..size.height.into()).contains(&y) {
                        samples[(y as usize * size.width as usize + x as usize) * picks.len() + slot] = value;
                    }
                }
            }
        }
        Ok(Pixels::new(size, picks.len(), Samples::F32(samples)))
    };
    Ok(Opened { profile, ..Opened::new(header, read) })
}

/// The indices of the channels that make RGB or grey, then that of alpha if there is one.
fn pick_channels(channels: &[ChannelDescription]) -> Result<Vec<usize>> {
    let names: Vec<String> = channels.iter().map(|channel| channel.name.to_string().to_uppercase()).collect();
    let find = |wanted: &str| -> Option<usize> {
        let in_a_layer = || names.iter().position(|name| name.rsplit('.').next() == Some(wanted));
        names.iter().position(|name| name == wanted).or_else(in_a_layer)
    };
    if find("RY").is_some() {
        bail!(Unsupported("luminance and chroma channels".into()));
    }
    let triple = |wanted: [&str; 3]| wanted.into_iter().map(find).collect::<Option<Vec<usize>>>();
    let alpha = if names.len() > 1 { find("A") } else { None };
    let grey = || find("Y").or((0..names.len()).find(|at| Some(*at) != alpha)).map(|at| vec![at]);
    let mut picks =
        triple(["R", "G", "B"]).or_else(|| triple(["X", "Y", "Z"])).or_else(grey).context("it has no channels")?;
    picks.extend(alpha);
    Ok(picks)
}
