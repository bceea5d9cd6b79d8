use super::*;
use crate::scene::{Map, TextureKind};
use crate::testing::{Folder, error_text, random};
use crate::texture::pixels::{Pixels, Samples};
use crate::texture::{Library, Material};
use image::metadata::Orientation;
use image::{ImageEncoder, ImageFormat};
use std::io::Cursor;

fn decode(bytes: &[u8]) -> Result<Decoded> {
    open(Box::new(Cursor::new(bytes.to_vec())))?.decode()
}

fn codes(pixels: &Pixels, x: usize, y: usize) -> [u8; 4] {
    (pixels.texel(x, y) * 255.0).round().to_array().map(|code| code as u8)
}

fn first_texel(bytes: &[u8]) -> [u8; 4] {
    codes(&decode(bytes).unwrap().pixels, 0, 0)
}

fn picture() -> image::RgbImage {
    image::RgbImage::from_fn(24, 16, |x, y| [(x * 10) as u8, (y * 15) as u8, 200].into())
}

fn encoded(format: ImageFormat) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    let picture = image::DynamicImage::from(picture());
    let picture = if format == ImageFormat::Hdr { picture.into_rgb32f().into() } else { picture };
    picture.write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

fn png_with(color: ::png::ColorType, data: &[u8], describe: impl FnOnce(&mut ::png::Info<'static>)) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut info = ::png::Info::with_size(1, 1);
    info.color_type = color;
    describe(&mut info);
    ::png::Encoder::with_info(&mut bytes, info).unwrap().write_header().unwrap().write_image_data(data).unwrap();
    bytes
}

fn tiff_with<Color: ::tiff::encoder::colortype::ColorType>(
    data: &[Color::Inner],
    tags: &[(::tiff::tags::Tag, &[u16])],
) -> Vec<u8>
where
    [Color::Inner]: ::tiff::encoder::TiffValue,
{
    let mut bytes = Cursor::new(Vec::new());
    let mut encoder = ::tiff::encoder::TiffEncoder::new(&mut bytes).unwrap();
    let mut image = encoder.new_image::<Color>(1, 1).unwrap();
    tags.iter().for_each(|(tag, values)| image.encoder().write_tag(*tag, *values).unwrap());
    image.write_data(data).unwrap();
    bytes.into_inner()
}

fn exr_of(values: &[f32]) -> Vec<u8> {
    use ::exr::prelude::*;
    let channels = AnyChannels::sort(vec![AnyChannel::new("Y", FlatSamples::F32(values.into()))].into());
    let mut bytes = Cursor::new(Vec::new());
    Image::from_channels((values.len(), 1), channels).write().to_buffered(&mut bytes).unwrap();
    bytes.into_inner()
}

fn dds_of(format: ::dds::Format, block: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    ::dds::header::Header::new_image(4, 4, format).write(&mut bytes).unwrap();
    [&bytes, block].concat()
}

#[test]
fn formats_are_told_by_content_whatever_the_name() {
    let folder = Folder::new();
    for format in
        [ImageFormat::Png, ImageFormat::Jpeg, ImageFormat::Tga, ImageFormat::Bmp, ImageFormat::WebP, ImageFormat::Hdr]
    {
        let path = folder.write("石 畳, ü/Stone #1.DDS", encoded(format));
        let found = codes(&open_file(&path).unwrap().decode().unwrap().pixels, 20, 3);
        assert!(
            found.iter().zip([200, 45, 200, 255]).all(|(found, wanted)| found.abs_diff(wanted) < 5),
            "{format:?}: {found:?}"
        );
    }
    assert_eq!(first_texel(&dds_of(::dds::Format::BC1_UNORM, &[0x00, 0xF8, 0, 0, 0, 0, 0, 0])), [255, 0, 0, 255]);
    assert_eq!(
        first_texel(&tiff_with::<::tiff::encoder::colortype::RGB16>(&[0x1212, 0x3434, 0x5656], &[])),
        [0x12, 0x34, 0x56, 255]
    );
}

#[test]
fn cut_off_files_are_refused() {
    let noise: Vec<f32> = (0..999).map(|x| random(1, x, 0)).collect();
    let others = [
        exr_of(&noise),
        dds_of(::dds::Format::BC7_UNORM, &[64; 16]),
        tiff_with::<::tiff::encoder::colortype::RGB8>(&[1, 2, 3], &[]),
    ];
    for bytes in
        [ImageFormat::Png, ImageFormat::Jpeg, ImageFormat::Tga, ImageFormat::Bmp, ImageFormat::WebP, ImageFormat::Hdr]
            .map(encoded)
            .into_iter()
            .chain(others)
    {
        assert!(decode(&bytes).is_ok());
        for length in [bytes.len() * 3 / 4, bytes.len() / 2, 14] {
            assert!(error_text(decode(&bytes[..length])).contains("cut off"), "{:?} at {length}", &bytes[..4]);
        }
    }
    assert!(error_text(decode(b"")).contains("empty"));
    assert!(error_text(decode(b"version https://git-lfs.github.com/spec/v1\noid sha256:0")).contains("Git LFS"));
    assert!(error_text(decode(b"<html>")).contains("not a PNG"));
}

#[test]
fn a_huge_image_is_refused_from_its_header() {
    let mut bmp = encoded(ImageFormat::Bmp);
    bmp[18..22].copy_from_slice(&20_000_u32.to_le_bytes());
    assert!(error_text(decode(&bmp)).contains("20000x16 is past the limit of 16384"));
}

#[test]
fn palette_grey_and_cmyk_read_as_a_viewer_shows_them() {
    use ::png::ColorType;
    use ::tiff::encoder::colortype::{CMYK8, Gray8};
    use ::tiff::tags::Tag;
    assert_eq!(first_texel(&png_with(ColorType::Grayscale, &[90], |_| {})), [90, 90, 90, 255]);
    assert_eq!(first_texel(&png_with(ColorType::GrayscaleAlpha, &[90, 7], |_| {})), [90, 90, 90, 7]);
    let paletted = png_with(ColorType::Indexed, &[1], |info| {
        info.palette = Some(vec![0, 0, 0, 9, 8, 7].into());
        info.trns = Some(vec![255, 0].into());
    });
    assert_eq!(first_texel(&paletted), [9, 8, 7, 0]);
    assert_eq!(first_texel(&tiff_with::<CMYK8>(&[255, 0, 0, 51], &[])), [0, 204, 204, 255]);
    let palette: Vec<u16> = (0..768).map(|entry| (entry / 256 * 50 + entry % 256 % 100) * 257).collect();
    assert_eq!(
        first_texel(&tiff_with::<Gray8>(&[5], &[(Tag::PhotometricInterpretation, &[3]), (Tag::ColorMap, &palette)])),
        [5, 55, 105, 255]
    );
}

#[test]
fn exif_orientation_is_applied() {
    for code in 1..=8 {
        let exif = [b"II*\0\x08\0\0\0\x01\0\x12\x01\x03\0\x01\0\0\0", &[code, 0, 0, 0, 0, 0, 0, 0][..]].concat();
        let mut bytes = Vec::new();
        let mut encoder = image::codecs::jpeg::JpegEncoder::new_with_quality(&mut bytes, 100);
        encoder.set_exif_metadata(exif).unwrap();
        encoder.encode_image(&picture()).unwrap();
        let mut upright = image::load_from_memory(&bytes).unwrap();
        upright.apply_orientation(Orientation::from_exif(code).unwrap());
        let opened = open(Box::new(Cursor::new(bytes))).unwrap();
        assert_eq!(opened.header.size, Size::new(upright.width(), upright.height()));
        assert_eq!(opened.decode().unwrap().pixels.samples, Samples::U8(upright.into_bytes()), "{code}");
    }
}

#[test]
fn profiles_convert_colour_and_leave_data_alone() {
    let read = |describe: &dyn Fn(&mut ::png::Info<'static>), slot: TextureKind| {
        let folder = Folder::new();
        let path = folder.write("map.png", png_with(::png::ColorType::Rgb, &[128, 192, 64], describe));
        codes(&Library::default().image(&Material::of_image(&path, Some(Map::Normal)), slot).unwrap().pixels, 0, 0)
    };
    let gamma =
        |gamma: f32| move |info: &mut ::png::Info<'static>| info.source_gamma = Some(::png::ScaledFloat::new(gamma));
    let icc = |profile: moxcms::ColorProfile| {
        move |info: &mut ::png::Info<'static>| info.icc_profile = Some(profile.encode().unwrap().into())
    };
    let stored = [128, 192, 64, 255];
    assert_eq!(read(&gamma(1.0), TextureKind::Color), [188, 225, 137, 255]);
    assert_eq!(read(&gamma(0.45455), TextureKind::Color), stored);
    assert_eq!(read(&icc(moxcms::ColorProfile::new_srgb()), TextureKind::Color), stored);
    // By the Display P3 to sRGB matrix.
    let converted = read(&icc(moxcms::ColorProfile::new_display_p3()), TextureKind::Color);
    assert!(
        converted.iter().zip([107, 194, 26, 255]).all(|(found, wanted)| found.abs_diff(wanted) <= 2),
        "{converted:?}"
    );
    assert_eq!(read(&gamma(1.0), TextureKind::Normal), stored);
    assert_eq!(read(&icc(moxcms::ColorProfile::new_display_p3()), TextureKind::Normal), stored);
}

#[test]
fn values_that_would_spread_are_replaced_with_a_warning() {
    let decoded = decode(&exr_of(&[f32::NAN, f32::INFINITY, f32::NEG_INFINITY, -2.0, 1e30, 7.5])).unwrap();
    assert_eq!(decoded.pixels.samples, Samples::F32(vec![0.0, 1.0, 0.0, 0.0, 65504.0, 7.5]));
    assert!(decoded.warnings[0].starts_with("5 values were replaced"));
    assert!(decode(&exr_of(&[0.0, 7.5])).unwrap().warnings.is_empty());
}

#[test]
fn a_two_channel_normal_map_gets_its_third() {
    let folder = Folder::new();
    let path = folder.write(
        "normal.dds",
        dds_of(::dds::Format::BC5_UNORM, &[204, 204, 0, 0, 0, 0, 0, 0, 128, 128, 0, 0, 0, 0, 0, 0]),
    );
    let normals = Library::default().image(&Material::of_image(&path, None), TextureKind::Normal).unwrap();
    assert_eq!(codes(&normals.pixels, 0, 0), [204, 128, 229, 255]);
}

#[test]
fn a_dds_whose_array_size_is_zero_loads() {
    let mut bytes = Vec::new();
    ::dds::header::Header::Dx10(::dds::header::Dx10Header::new_image(4, 4, ::dds::header::DxgiFormat::BC5_TYPELESS))
        .write(&mut bytes)
        .unwrap();
    bytes[140..144].fill(0);
    bytes.extend([128, 128, 0, 0, 0, 0, 0, 0, 180, 180, 0, 0, 0, 0, 0, 0]);
    assert!(decode(&bytes).unwrap().lacks_blue && first_texel(&bytes)[..2] == [128, 180]);
}

#[test]
fn a_tga_with_no_alpha_bits_is_opaque() {
    let tga = |alpha_bits: u8, alpha: u8| {
        [0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 1, 0, 32, alpha_bits, 30, 60, 200, alpha]
    };
    assert_eq!(first_texel(&tga(0, 0)), [200, 60, 30, 255]);
    assert_eq!((first_texel(&tga(8, 0))[3], first_texel(&tga(0, 99))[3]), (0, 99));
}

#[test]
fn a_premultiplied_tiff_gets_its_colour_back() {
    let tiff = |extra: u16| {
        tiff_with::<::tiff::encoder::colortype::RGBA8>(
            &[100, 30, 15, 128],
            &[(::tiff::tags::Tag::ExtraSamples, &[extra])],
        )
    };
    assert_eq!((first_texel(&tiff(1)), first_texel(&tiff(2))), ([199, 60, 30, 128], [100, 30, 15, 128]));
}

#[test]
fn a_planar_tiff_whose_tiles_pass_its_edges_loads() {
    use ::tiff::tags::Tag;
    let value = |x: u32, y: u32, plane: u32| (x + 3 * y + 70 * plane) as u8;
    let mut bytes = Cursor::new(Vec::new());
    let mut encoder = ::tiff::encoder::TiffEncoder::new(&mut bytes).unwrap();
    let mut directory = encoder.image_directory().unwrap();
    let tile =
        |at: u32| (0..256).map(|n| value(at % 2 * 16 + n % 16, at / 2 % 2 * 16 + n / 16, at / 4)).collect::<Vec<u8>>();
    let offsets: Vec<u32> = (0..12).map(|at| directory.write_data(&tile(at)[..]).unwrap() as u32).collect();
    let sizes = [(Tag::ImageWidth, 24_u16), (Tag::ImageLength, 20), (Tag::TileWidth, 16), (Tag::TileLength, 16)];
    let kinds = [
        (Tag::SamplesPerPixel, 3),
        (Tag::BitsPerSample, 8),
        (Tag::PlanarConfiguration, 2),
        (Tag::PhotometricInterpretation, 2),
    ];
    sizes.into_iter().chain(kinds).for_each(|(tag, value)| directory.write_tag(tag, value).unwrap());
    directory.write_tag(Tag::TileOffsets, &offsets[..]).unwrap();
    directory.write_tag(Tag::TileByteCounts, &[256_u32; 12][..]).unwrap();
    directory.finish().unwrap();
    let wanted = (0..24 * 20).flat_map(|at| [0, 1, 2].map(|plane| value(at % 24, at / 24, plane))).collect();
    assert_eq!(decode(bytes.get_ref()).unwrap().pixels.samples, Samples::U8(wanted));
}

#[test]
fn the_refusal_of_a_sound_file_begins_with_its_cause() {
    use ::tiff::encoder::{TiffEncoder, colortype::Gray8, colortype::GrayI64};
    let mut signed = std::io::Cursor::new(Vec::new());
    TiffEncoder::new(&mut signed).unwrap().write_image::<GrayI64>(1, 1, &[-1]).unwrap();
    let error = error_text(decode(signed.get_ref()));
    assert!(error.starts_with("signed integers in colour or of 64 bits cannot be read"), "{error}");
    let error = error_text(decode(b"\xABKTX 20\xBB\r\n\x1A\n"));
    assert!(error.starts_with("KTX and KTX2 textures cannot be read"), "{error}");

    let mut jpeg_2000 = std::io::Cursor::new(Vec::new());
    let mut encoder = TiffEncoder::new(&mut jpeg_2000).unwrap();
    let mut image = encoder.new_image::<Gray8>(1, 1).unwrap();
    image.encoder().write_tag(::tiff::tags::Tag::Compression, 34712_u16).unwrap();
    image.write_data(&[0]).unwrap();
    let error = error_text(decode(jpeg_2000.get_ref()));
    assert!(error.contains("compression") && !error.contains("damaged"), "{error}");
}
