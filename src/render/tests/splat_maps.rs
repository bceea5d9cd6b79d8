use crate::render::{Data, Precision};
use crate::testing::*;

const LAYERS: [&str; 4] = ["'a.png'", "'b.png'", "'c.png'", "'d.png'"];

/// Each layer's weight in each pixel of a bake, and the warnings.
fn read(folder: &Folder, layers: usize, text: &str) -> anyhow::Result<(Vec<[f32; 4]>, String)> {
    let scene = folder.scene(&format!("layer = [{}]; method = 'linear-narrow'; {text}", LAYERS[..layers].join(", ")));
    let (draw, viewport, size) = view_of(&scene);
    let bound = renderer().bind(&draw.for_data(Data::Mask).into(), Precision::Floats)?;
    let weights = |pixel: glam::Vec4| if layers == 2 { [1.0 - pixel.x, pixel.x, 0.0, 0.0] } else { pixel.to_array() };
    Ok((
        bound.read_floats(&viewport, size.into())?.into_iter().map(weights).collect(),
        bound.notes().cloned().collect(),
    ))
}

/// The layer, from 1, that has all the weight in each quarter of the first row, or `-` for a mixture.
fn quarters(weights: &[[f32; 4]]) -> String {
    let owner = |x: usize| {
        weights[x].iter().position(|weight| *weight == 1.0).map_or('-', |layer| (b'1' + layer as u8) as char)
    };
    [8, 24, 40, 56].map(owner).iter().collect()
}

#[test]
fn splat_maps_are_read_as_people_save_them() {
    let folder = Folder::with_layers(64, 64);
    let own = |x: u32, channel: u32| f32::from(x / 16 == channel);
    let size = (64, 64);
    folder.color("rgba.png", size, |x, _| [0, 1, 2, 3].map(|channel| own(x, channel)));
    folder.color("rgb.png", size, |x, _| [0, 1, 2].map(|channel| own(x, channel)));
    for (name, alpha) in [("opaque.png", 1.0), ("clear.png", 0.0), ("half.png", 0.5)] {
        folder.color(name, size, |x, _| [own(x, 0), own(x, 1), own(x, 2), alpha]);
    }
    folder.color("full.png", size, |x, _| [own(x, 0), own(x, 1), f32::from(x >= 32), 1.0]);
    folder.color("rg.png", size, |x, _| [f32::from(x < 32), f32::from(x >= 32), 0.0, 0.0]);
    folder.color("gb.png", size, |x, _| [0.0, own(x, 1), own(x, 2)]);
    folder.color("alpha.png", size, |x, _| [1.0, 1.0, 1.0, own(x, 1)]);
    folder.color("dirt.png", size, |x, y| [0.3 + 0.3 * random(0, x, y), 0.3 + 0.2 * random(1, x, y), 0.2, own(x, 2)]);
    folder.grey("labels.png", size, |x, _| (x / 16) as f32 / 255.0);
    folder.png("labels16.png", image::ImageBuffer::from_fn(64, 64, |x, _| image::Luma([(x / 32) as u16])));
    (0..3).for_each(|layer| {
        drop(folder.grey(&format!("w,{layer}.png"), (64 >> layer, 64), |x, _| own(x << layer, layer)))
    });
    for (layers, text, wanted, warning) in [
        (4, "mask = 'rgba.png'", "1234", ""),
        (4, "mask = 'rgb.png'", "1234", "red, green, blue, black"),
        (4, "mask = 'opaque.png'", "1234", "blue, black"),
        (4, "mask = 'clear.png'", "1234", "blue, black"),
        (4, "mask = 'half.png'", "1234", "blue, black"),
        (4, "mask = 'full.png'", "1233", "blue, nothing"),
        (4, "mask = 'rgb.png'; mask-channel = 'black-rgb'", "2341", ""),
        (4, "mask = 'opaque.png'; mask-channel = 'rgba'", "---4", ""),
        (3, "mask = 'rgb.png'", "1231", ""),
        (3, "mask = 'rgba.png'", "1231", "no layer is left for alpha"),
        (3, "mask = 'rgb.png'; mask-channel = 'rgb-black'", "1233", ""),
        (3, "mask = 'gb.png'", "1231", "black, green, blue"),
        (3, "mask = 'w,1.png'", "1211", "--layer-mask"),
        (2, "mask = 'rg.png'", "1122", "red, green"),
        (2, "mask = 'rg.png'; mask-invert = true", "2211", "red, green"),
        (2, "mask = 'rgb.png'", "1211", "no layer is left for blue"),
        (2, "mask = 'alpha.png'", "1211", ""),
        (2, "mask = 'dirt.png'", "1121", "its alpha is the mask"),
        (2, "mask = 'labels16.png'", "11--", "only 0 and 1, out of 65535"),
        (2, "mask = 'labels16.png'; mask-channel = 'labels'", "1122", ""),
        (4, "mask = 'labels.png'", "1---", "--mask-channel labels"),
        (4, "mask = 'labels.png'; mask-channel = 'labels'", "1234", ""),
        (3, "mask = 'labels.png'; mask-channel = 'labels'", "1231", "up to 3"),
        (3, "layer-mask = ['w,0.png', 'w,1.png', 'w,2.png']", "1231", ""),
        (4, "layer-mask = ['w,0.png', 'w,1.png', 'w,2.png']", "1234", "3 given for 4 layers"),
        (3, "layer-mask = ['w,0.png', 'auto', 'alpha.png']", "1322", ""),
        (2, "layer-mask = ['w,0.png']", "1222", "1 given for 2 layers"),
    ] {
        let (weights, notes) = read(&folder, layers, text).unwrap();
        assert_eq!(quarters(&weights), wanted, "{layers}: {text}");
        assert!(notes.contains(warning) && notes.is_empty() == warning.is_empty(), "{layers}: {text}: {notes}");
    }
    let error = error_text(read(&folder, 2, "mask = 'rgb.png'; mask-channel = 'alpha'"));
    assert!(error.contains("rgb.png: it has no alpha"), "{error}");
}

#[test]
fn weight_that_the_colours_leave_goes_to_the_black_layer_by_degrees() {
    let folder = Folder::with_layers(64, 64);
    folder.color("fade.png", (64, 64), |_, y| [0.2, 0.2, 0.6 * y as f32 / 63.0]);
    let (weights, _) = read(&folder, 4, "mask = 'fade.png'").unwrap();
    assert!(glam::Vec4::from(weights[21 * 64]).abs_diff_eq([0.2, 0.2, 0.2, 0.4].into(), 0.005));
    let (flipped, _) = read(&folder, 4, "mask = 'fade.png'; mask-flip = true").unwrap();
    assert!(glam::Vec4::from(flipped[42 * 64]).abs_diff_eq(weights[21 * 64].into(), 0.005));
}

#[test]
fn a_jpegs_noise_in_the_black_is_no_layer() {
    let folder = Folder::with_layers(64, 64);
    let away = |x: u32, y: u32, centre: f32| (x as f32 - centre).hypot(y as f32 - 30.0);
    for first in [0, 255] {
        let discs = image::RgbImage::from_fn(64, 64, |x, y| {
            image::Rgb([
                if y > 55 { first } else { 0 },
                255 * u8::from(away(x, y, 17.0) < 10.0),
                255 * u8::from(away(x, y, 45.0) < 10.0),
            ])
        });
        let mut bytes = Vec::new();
        image::codecs::jpeg::JpegEncoder::new_with_quality(&mut bytes, 90).encode_image(&discs).unwrap();
        folder.write(&format!("{first}.jpg"), bytes);
        let (weights, notes) = read(&folder, 3, &format!("mask = '{first}.jpg'")).unwrap();
        let outside =
            (0..64 * 50).filter(|at| [17.0, 45.0].iter().all(|centre| away(at % 64, at / 64, *centre) > 11.0));
        let strays: Vec<f32> = outside.map(|at| 1.0 - weights[at as usize][0]).collect();
        assert!(strays.iter().all(|stray| *stray < 0.25) && strays.iter().sum::<f32>() < 0.005 * strays.len() as f32);
        assert!(weights[30 * 64 + 17][1] > 0.97 && weights[30 * 64 + 45][2] > 0.97 && notes.contains("faint"));
    }
}

#[test]
fn a_tiffs_unspecified_fourth_channel_is_a_weight_and_not_opacity() {
    let folder = Folder::with_layers(64, 64);
    let codes: Vec<u8> = (0..64 * 64 * 4).map(|at| 255 * u8::from(at / 4 % 64 / 16 == at % 4)).collect();
    let mut bytes = std::io::Cursor::new(Vec::new());
    let mut encoder = tiff::encoder::TiffEncoder::new(&mut bytes).unwrap();
    let mut image = encoder.new_image::<tiff::encoder::colortype::RGBA8>(64, 64).unwrap();
    image.encoder().write_tag(tiff::tags::Tag::ExtraSamples, 0_u16).unwrap();
    image.write_data(&codes).unwrap();
    folder.write("extra.tif", bytes.into_inner());
    let (weights, notes) = read(&folder, 4, "mask = 'extra.tif'").unwrap();
    assert_eq!((quarters(&weights).as_str(), notes.as_str()), ("1234", ""));
    assert!(shaded(&folder.scene("layer = ['extra.tif']")).iter().all(|pixel| pixel.w == 1.0));
}

#[test]
fn the_mask_can_be_clamped_while_the_layers_repeat() {
    let folder = Folder::with_layers(64, 64);
    folder.grey("halves.png", (128, 128), |x, _| f32::from(x >= 64));
    let picture = |text: &str| shaded(&folder.scene(&format!("repeats = 2; size = '128x128'; {text}")));
    let left = |text: &str| picture(text).chunks(128).flat_map(|row| &row[..8]).copied().collect::<Vec<_>>();
    assert!(is_close(&left("mask = 'halves.png'; mask-wrap = 'clamp'"), &left("layer = ['a.png']")));
    assert!(!is_close(&left("mask = 'halves.png'"), &left("layer = ['a.png']")));
}
