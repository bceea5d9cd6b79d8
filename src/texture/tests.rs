use super::mask::field::Field;
use super::mask::survey::Survey;
use super::mask::{Content, Mask, MaskSettings};
use super::mips::for_each_level;
use super::pixels::{Pixels, Samples};
use super::{Library, Material, relink};
use crate::scene::paths::file_name;
use crate::scene::{BuiltinLayer, Choice, Filter, MaskChannel, Size, Source, TextureKind, Wrap};
use crate::testing::{Folder, error_text, random};
use glam::Vec4;
use std::sync::Arc;

fn levels(size: Size, filter: Filter, wrap: Wrap, value: impl Fn(usize, usize) -> f32 + Sync) -> Vec<(Size, Vec<f32>)> {
    let mut levels = Vec::new();
    let read =
        |y: usize, out: &mut [Vec4]| out.iter_mut().enumerate().for_each(|(x, out)| *out = Vec4::splat(value(x, y)));
    for_each_level(size, &read, filter, wrap, |_, size, texels| {
        levels.push((size, texels.iter().map(|texel| texel.x).collect()))
    });
    levels
}

#[test]
fn the_filters_have_their_taps() {
    let taps = |filter: Filter| -> Vec<f32> {
        (9..25).map(|at| levels(Size::new(32, 1), filter, Wrap::Repeat, |x, _| f32::from(x == at))[0].1[8]).collect()
    };
    assert_eq!(taps(Filter::Box)[6..10], [0.0, 0.5, 0.5, 0.0]);
    assert_eq!(taps(Filter::Gaussian)[4..12], [0.0, 1.0, 5.0, 10.0, 10.0, 5.0, 1.0, 0.0].map(|tap| tap / 32.0));
    for (filter, lobes) in [(Filter::Lanczos2, 2.0), (Filter::Lanczos4, 4.0)] {
        let sinc = |x: f32| (std::f32::consts::PI * x).sin() / (std::f32::consts::PI * x);
        let raw: Vec<f32> = (0..16)
            .map(|tap| (tap as f32 - 7.5) / 2.0)
            .map(|x| if x.abs() < lobes { sinc(x) * sinc(x / lobes) } else { 0.0 })
            .collect();
        assert!(taps(filter).iter().zip(&raw).all(|(tap, one)| (tap - one / raw.iter().sum::<f32>()).abs() < 1e-6));
    }
}

#[test]
fn odd_sizes_halve_with_no_texel_ignored_and_no_shift() {
    let chain = levels(Size::new(5, 3), Filter::Box, Wrap::Clamp, |x, y| f32::from((x, y) == (4, 2)));
    assert_eq!(chain.iter().map(|(size, _)| size.to_string()).collect::<Vec<_>>(), ["2x1", "1x1"]);
    assert!((chain[1].1[0] - 1.0 / 15.0).abs() < 1e-6);
    for filter in Filter::ALL {
        for (size, ramp) in
            levels(Size::new(1000, 37), *filter, Wrap::Clamp, |x, _| (x as f32 + 0.5) / 1000.0).into_iter().take(5)
        {
            let middle = size.width as usize / 2;
            assert!(
                (ramp[middle] - (middle as f32 + 0.5) / size.width as f32).abs() < 0.03 / size.width as f32,
                "{filter:?} {size}"
            );
        }
    }
}

#[test]
fn bands_make_the_same_levels() {
    let size = Size::new(40, 384);
    let mut banded = vec![Vec::new(); 8];
    let value = |x: usize, y: usize| random(1, x as u32, y as u32);
    let read =
        |y: usize, out: &mut [Vec4]| out.iter_mut().enumerate().for_each(|(x, out)| *out = Vec4::splat(value(x, y)));
    super::mips::for_each_row_block(size, &read, Filter::Box, Wrap::Repeat, |level, first, size, texels| {
        let so_far: &mut Vec<f32> = &mut banded[level as usize - 1];
        assert_eq!(so_far.len(), first * size.width as usize);
        so_far.extend(texels.iter().map(|texel| texel.x));
    });
    assert!(levels(size, Filter::Box, Wrap::Repeat, value).into_iter().map(|(_, texels)| texels).eq(banded));
}

#[test]
fn edges_follow_the_wrap_mode() {
    let first = |wrap: Wrap| {
        levels(Size::new(8, 1), Filter::Gaussian, wrap, |x, _| [1.0, 2.0, 0.0, 0.0, 0.0, 0.0, 0.0, 8.0][x])[0].1[0]
            * 32.0
    };
    assert_eq!([Wrap::Repeat, Wrap::Mirror, Wrap::Clamp].map(first), [70.0, 37.0, 36.0]);
}

#[test]
fn stored_weights_are_exact_only_where_all_finer_ones_are() {
    for filter in [Filter::Box, Filter::Gaussian] {
        for (background, lone) in [(0_u8, 255), (255, 0), (255, 255)] {
            let size = Size::new(1001, 777);
            let mut codes = vec![background; 1001 * 777];
            codes[400_000] = lone;
            let field = Field {
                pixels: Arc::new(Pixels::new(size, 1, Samples::U8(codes))),
                layers: 2,
                channel: MaskChannel::Luma,
                inverted: false,
            };
            let mut mask = Mask::new(
                &field,
                MaskSettings { size, aspect: 1.0, content: Content::Weights, filter, wrap: Wrap::Repeat },
                &Vec::new(),
            );
            let mut inexact = [0; 10];
            mask.send_changes(&mut |rows| {
                let weights: &[half::f16] = bytemuck::cast_slice(rows.bytes);
                inexact[rows.level as usize] +=
                    weights.iter().filter(|weight| weight.to_f32() != f32::from(background) / 255.0).count();
            });
            assert!(
                inexact.iter().all(|count| (*count > 0) == (lone != background) && *count < 60),
                "{filter:?} {background}: {inexact:?}"
            );

            let stroke = crate::scene::Stroke { points: vec![[0.5, 0.5]], ..crate::scene::Stroke::hard(1, 0.01) };
            mask.paint(&vec![Arc::new(stroke)]);
            let mut sent = 0;
            mask.send_changes(&mut |rows| sent += rows.size.area());
            assert!(sent > 0 && sent < size.area() / 15, "a dab sent {sent} texels");
        }
    }
}

#[test]
fn stored_weights_sum_to_one_at_every_level() {
    let size = Size::new(75, 50);
    let codes = (0..size.area() as u32 * 4)
        .map(|at| (random(1, at / 4 % 75 / 9, at / 2700 * 4 + at % 4) * 400.0 - 145.0) as u8);
    let pixels = Arc::new(Pixels::new(size, 4, Samples::U8(codes.collect())));
    let stroke =
        Arc::new(crate::scene::Stroke { points: vec![[0.2, 0.2], [0.7, 0.6]], ..crate::scene::Stroke::hard(2, 0.1) });
    for (layers, filter, content) in [
        (3, Filter::Box, Content::Weights),
        (4, Filter::Gaussian, Content::Weights),
        (4, Filter::Lanczos2, Content::Cut { threshold: 0.4, ramp: 0.1 }),
    ] {
        let field = Field { pixels: Arc::clone(&pixels), layers, channel: MaskChannel::Auto, inverted: false };
        let settings = MaskSettings { size, aspect: 1.0, content, filter, wrap: Wrap::Repeat };
        let mut levels = std::collections::BTreeSet::new();
        Mask::new(&field, settings, &vec![Arc::clone(&stroke)]).send_changes(&mut |rows| {
            levels.insert(rows.level);
            for texel in bytemuck::cast_slice::<u8, [half::f16; 4]>(rows.bytes) {
                let weights = Vec4::from(texel.map(half::f16::to_f32));
                // Each of three weights may have been raised to the margin.
                assert!((weights.element_sum() - 1.0).abs() < 0.004 && weights.min_element() >= 0.0, "{weights}");
            }
        });
        assert_eq!(levels.len(), 7);
    }
}

#[test]
fn a_mask_is_read_from_the_channel_that_it_was_drawn_in() {
    let channel = |texels: [[u8; 4]; 3]| {
        Survey::of(&Pixels::new(Size::new(3, 1), 4, Samples::U8(texels.concat()))).drawn_channel()
    };
    assert_eq!(channel([[0, 0, 0, 0], [255, 255, 255, 140], [255; 4]]), MaskChannel::Alpha);
    assert_eq!(channel([[0, 0, 0, 0], [0, 0, 0, 40], [0, 0, 0, 255]]), MaskChannel::Alpha);
    assert_eq!(channel([[0, 0, 0, 255], [90, 90, 90, 255], [255; 4]]), MaskChannel::Luma);
    assert_eq!(channel([[0, 0, 0, 0], [90, 90, 90, 0], [255, 255, 255, 0]]), MaskChannel::Luma);
    assert_eq!(channel([[0, 0, 0, 255], [90, 0, 0, 255], [255, 0, 0, 255]]), MaskChannel::Red);
    let pixels = Arc::new(Pixels::new(Size::new(1, 1), 1, Samples::U8(vec![0])));
    let field = Field { pixels, layers: 2, channel: MaskChannel::Green, inverted: true };
    assert_eq!(field.values(Vec4::new(0.0, 0.25, 1.0, 1.0)).x, 0.75);
}

#[test]
fn a_missing_layer_suggests_what_was_meant() {
    let folder = Folder::with_layers(2, 2);
    let missing = |name: &str| error_text(Library::default().listing(&folder.path(name)));
    assert!(missing("peebles").contains("`pebbles`") && missing("A.PNG").contains("`a.png`"));
}

#[test]
fn moved_files_are_found_by_content() {
    let folder = Folder::with_layers(8, 8);
    let mut scene = folder.scene("");
    relink::record_hashes(&mut scene).unwrap();
    folder.write("elsewhere/renamed.png", std::fs::read(folder.path("a.png")).unwrap());
    folder.noise("elsewhere/a.png", (8, 8), 9);
    std::fs::remove_file(folder.path("a.png")).unwrap();
    folder.noise("b.png", (8, 8), 8);
    let broken = |scene: &crate::scene::Scene| {
        relink::broken_links(scene).iter().map(|link| (file_name(&link.path), link.missing)).collect::<Vec<_>>()
    };
    assert_eq!(broken(&scene), [("a.png".into(), true), ("b.png".into(), false)]);
    relink::relink(&mut scene, &folder.path(""));
    assert_eq!(scene.look.layers[0].source, Source::Path(folder.path("elsewhere/renamed.png")));
    assert_eq!(broken(&scene), [("b.png".into(), false)]);
}

#[test]
fn a_folder_still_matches_the_hash_that_left_out_its_metalness() {
    let folder = Folder::with_layers(8, 8);
    folder.noise("rock/rock_color.png", (8, 8), 1);
    let mut scene = folder.scene("layer = ['rock']");
    relink::record_hashes(&mut scene).unwrap();
    folder.noise("rock/rock_metalness.png", (8, 8), 2);
    assert_eq!(relink::broken_links(&scene), []);
    scene.hashes.clear();
    relink::record_hashes(&mut scene).unwrap();
    folder.noise("rock/rock_metalness.png", (8, 8), 3);
    assert_eq!(relink::broken_links(&scene).len(), 1);
}

#[test]
fn the_built_in_materials_tile_and_fit_their_budget() {
    let library = Library::default();
    for layer in BuiltinLayer::ALL {
        let pixels = library.image(&Material::builtin(*layer), TextureKind::Color).unwrap().pixels.clone();
        assert_eq!(pixels.size, Size::new(1024, 1024));
        let step = |from: usize, to: usize| -> f32 {
            (0..1024)
                .map(|at| {
                    pixels.texel(from, at).distance(pixels.texel(to, at))
                        + pixels.texel(at, from).distance(pixels.texel(at, to))
                })
                .sum()
        };
        assert!(step(1023, 0) < 1.5 * step(7, 8).max(step(1015, 1016)), "{layer:?}");
    }
    let bytes: usize =
        BuiltinLayer::ALL.iter().filter_map(|layer| super::builtin::files(*layer)).flatten().map(<[u8]>::len).sum();
    assert!(bytes < 7_900_000, "{bytes}");
}
