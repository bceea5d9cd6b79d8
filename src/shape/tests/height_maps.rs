use super::*;
use tiff::encoder::colortype::{ColorType, Gray16, Gray32Float, GrayI16, GrayI32};
use tiff::encoder::{TiffEncoder, TiffValue};

#[test]
fn a_height_map_is_the_same_terrain_in_every_format() {
    let folder = Folder::new();
    let heights: Vec<u16> = (0..33 * 33).map(|at| 1000 + 37 * (at % 33) + 101 * (at / 33)).collect();
    folder.png("words.png", image::ImageBuffer::<image::Luma<u16>, _>::from_raw(33, 33, heights.clone()).unwrap());
    folder.write("little.r16", bytemuck::cast_slice(&heights));
    folder.write("little.RAW", bytemuck::cast_slice(&heights));
    folder.write("big.raw", heights.iter().flat_map(|height| height.to_be_bytes()).collect::<Vec<u8>>());
    folder.write(
        "metres.r32",
        heights.iter().flat_map(|height| (f32::from(*height) - 3000.0).to_le_bytes()).collect::<Vec<u8>>(),
    );
    for name in ["words.png", "little.r16", "little.RAW", "big.raw", "metres.r32"] {
        let placed = load(&folder, name).unwrap();
        let point = placed.hit(ABOVE, DVec2::new(0.1, -0.05)).unwrap();
        assert!((point.z - 0.2 * (37.0 * (point.x + 0.5) + 101.0 * (point.y + 0.5)) / 138.0).abs() < 1e-5, "{name}");
        assert_eq!(placed.geometry.unwrap().notes.concat().contains("big-endian"), name == "big.raw");
    }
}

#[test]
fn an_eight_bit_slope_has_no_terraces() {
    let folder = Folder::new();
    folder.grey("slope.png", (128, 8), |x, _| (x / 6) as f32 / 255.0);
    let placed = load(&folder, "slope.png").unwrap();
    let rises: Vec<f32> = (30..90).map(|x| placed.terrain().unwrap().ground([x, 4].into()).y).collect();
    assert!(rises.iter().all(|rise| (0.85..1.15).contains(rise)), "{rises:?}");
}

/// Hills in metres, some of them below sea level.
fn hills(width: u32, height: u32) -> Vec<f32> {
    let hill = |at: u32| 200.0 + 300.0 * ((at % width) as f32 / 19.0).sin() * ((at / width) as f32 / 14.0).cos();
    (0..width * height).map(|at| hill(at).round()).collect()
}

fn with_void(void: f32) -> Vec<f32> {
    let is_void = |at: usize| (3..9).contains(&(at % 64)) && (20..26).contains(&(at / 64));
    hills(64, 64).into_iter().enumerate().map(|(at, height)| if is_void(at) { void } else { height }).collect()
}

fn geotiff<C: ColorType>(heights: &[f32], store: fn(f32) -> C::Inner, void: Option<&str>) -> Vec<u8>
where
    [C::Inner]: TiffValue,
{
    let mut file = std::io::Cursor::new(Vec::new());
    let mut encoder = TiffEncoder::new(&mut file).unwrap();
    let mut image = encoder.new_image::<C>(64, 64).unwrap();
    void.into_iter().for_each(|void| image.encoder().write_tag(tiff::tags::Tag::GdalNodata, void).unwrap());
    image.write_data(&heights.iter().copied().map(store).collect::<Vec<C::Inner>>()).unwrap();
    file.into_inner()
}

fn bytes_of<const N: usize>(heights: &[f32], store: fn(f32) -> [u8; N]) -> Vec<u8> {
    heights.iter().copied().flat_map(store).collect()
}

/// Asserts that a file is these hills, with a note that has `note` in it, or with none if that is empty.
#[track_caller]
fn assert_hills(name: &str, bytes: Vec<u8>, size: Size, note: &str) {
    let geometry = load_bytes(&Folder::new(), name, bytes).unwrap().geometry.unwrap();
    let wanted = terrain::Terrain::new(size, hills(size.width, size.height));
    let found = geometry.terrain().unwrap();
    assert_eq!(found.size, size, "{name}");
    let error = found.grid().heights.iter().zip(wanted.grid().heights).map(|(a, b)| (a - b).abs()).fold(0.0, f32::max);
    assert!(error < 0.01, "{name}: {error}");
    let notes = geometry.notes.concat();
    assert!(notes.contains(note) && notes.is_empty() == note.is_empty(), "{name}: {notes}");
}

#[test]
fn voids_are_filled_and_signed_heights_are_read() {
    let floats = |void: f32, tag: Option<&str>| geotiff::<Gray32Float>(&with_void(void), |height| height, tag);
    let word = |height: f32| (height as i16).to_be_bytes();
    for (name, bytes, note) in [
        ("tagged.tif", floats(-500.0, Some("-500")), "36 of its heights are voids"),
        ("untagged.tif", floats(-9999.0, None), "voids"),
        ("nan.tif", floats(f32::NAN, Some("nan")), "voids"),
        ("lowest.tif", floats(f32::MIN, Some("-3.40282e+38")), "voids"),
        ("signed.tif", geotiff::<GrayI16>(&hills(64, 64), |height| height as i16, Some("-32768")), ""),
        ("long.tif", geotiff::<GrayI32>(&with_void(-1e6), |height| height as i32, Some("-1000000")), "voids"),
        ("words.tif", geotiff::<Gray16>(&with_void(1e5), |height| (height + 200.0) as u16, Some("65535")), "voids"),
        ("N45E007.hgt", bytes_of(&hills(64, 64), word), ""),
        ("N45E008.hgt", bytes_of(&with_void(-32768.0), word), "voids"),
        ("hills_x0_y1.r32", bytes_of(&hills(64, 64), f32::to_le_bytes), "one tile"),
    ] {
        assert_hills(name, bytes, Size::new(64, 64), note);
    }
}

#[test]
fn a_headerless_file_gets_the_reading_that_is_smooth() {
    let word = |height: f32| ((height + 100.0) as u16 * 100).to_le_bytes();
    assert_hills("float.raw", bytes_of(&hills(65, 65), f32::to_le_bytes), Size::new(65, 65), "");
    for (name, width, height) in [("wide.raw", 128, 64), ("tall.r16", 50, 200), ("odd.raw", 97, 65)] {
        let size = Size::new(width, height);
        assert_hills(name, bytes_of(&hills(width, height), word), size, &size.to_string());
    }
    assert_hills("wide.r32", bytes_of(&hills(90, 60), f32::to_le_bytes), Size::new(90, 60), "90x60");
    let noise = |count: u32| (0..count).map(|at| (crate::testing::random(1, at, 0) * 256.0) as u8).collect::<Vec<u8>>();
    assert!(error_text(load_bytes(&Folder::new(), "noise.raw", noise(6000))).contains("smooth"));
    let square = load_bytes(&Folder::new(), "noise.raw", noise(6400)).unwrap();
    assert!(square.geometry.unwrap().notes.concat().contains("no reading of it is smooth"));
}

#[test]
fn heights_packed_into_colours_are_unpacked_and_other_colours_get_a_warning() {
    let folder = Folder::new();
    let heights = hills(64, 64);
    let mapbox = |x: u32, y: u32| {
        let [_, red, green, blue] = ((heights[(64 * y + x) as usize] + 10000.0) as u32 * 10).to_be_bytes();
        image::Rgb([red, green, blue])
    };
    let packed = std::fs::read(folder.png("packed.png", image::RgbImage::from_fn(64, 64, mapbox))).unwrap();
    assert_hills("packed.png", packed, Size::new(64, 64), "packed");
    folder.noise("photo.png", (64, 64), 1);
    assert!(load(&folder, "photo.png").unwrap().geometry.unwrap().notes.concat().contains("its brightness is taken"));
}
