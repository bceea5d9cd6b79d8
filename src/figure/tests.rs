use super::bake::{Bake, Baked};
use super::compose::{Composer, Quality, Sample};
use super::export::{self, Export};
use super::layout::{Item, Layout};
use super::{output, scene_file};
use crate::scene::{Map, Scene, Size, presets};
use crate::testing::*;
use proptest::prelude::*;
use std::collections::HashSet;
use std::io::{Cursor, Write};
use std::path::Path;

fn render(scene: &Scene, path: &Path) -> image::DynamicImage {
    Export::to(path).run(renderer(), scene, &no_progress).unwrap();
    image::open(path).unwrap()
}

fn bake(scene: &Scene, path: &Path, what: Option<Baked>) -> anyhow::Result<Vec<std::path::PathBuf>> {
    Ok(Bake { what, ..Bake::to(path) }.run(renderer(), scene, &no_progress)?.files)
}

fn png_info(path: &Path) -> png::Info<'static> {
    png::Decoder::new(Cursor::new(std::fs::read(path).unwrap())).read_info().unwrap().info().clone()
}

const BUSY: &str = "size = '333x157'; letters = true; inset = [[0, 0, 0.2, 0.1]]; difference = [1, 3]; label = ['λ é × (\\)']; background = 'transparent'";

#[test]
fn a_figure_draws_itself_again_after_its_folder_moves() {
    let folder = Folder::with_layers(64, 64);
    for text in [
        BUSY,
        "width-mm = 41; supersample = 2; bit-depth = 16; layout = 'wipe'; wipe = 0.3; [[stroke]]; radius = 0.1; points = [[0.5, 0.5]]",
    ] {
        let first = render(&folder.scene(text), &folder.path("figure.png"));
        let moved = Folder::new();
        folder.names().iter().for_each(|name| drop(moved.write(name, std::fs::read(folder.path(name)).unwrap())));
        let (scene, _) = scene_file::open(&moved.path("figure.png")).unwrap();
        assert!(scene.paths().iter().all(|path| path.starts_with(moved.path(""))) && scene.hashes.len() == 3);
        assert_eq!(render(&scene, &moved.path("again.png")), first);
    }
}

#[test]
fn a_run_hashes_its_files_afresh_and_only_once() {
    let folder = Folder::with_layers(8, 8);
    let mut scene = folder.scene("");
    scene.hashes.insert(folder.path("a.png"), "stale".into());
    let mut embedder = scene_file::Embedder::new(true);
    let mut text = || embedder.chunk(&scene, scene_file::Container::Figure, &folder.path("")).unwrap().unwrap().1;
    let first = text();
    std::fs::remove_file(folder.path("a.png")).unwrap();
    assert!(first.matches("xxh3:").count() == 3 && text() == first);
}

#[test]
fn a_png_is_tagged_and_can_leave_its_scene_out() {
    let folder = Folder::with_layers(64, 64);
    let path = folder.path("figure.png");
    let scene = folder.scene("width-mm = 25.4; dpi = 254; label-size = 3");
    render(&scene, &path);
    let info = png_info(&path);
    assert_eq!((info.width, info.pixel_dims.unwrap().xppu, info.srgb.is_some()), (254, 10_000, true));
    assert!(!info.utf8_text[0].get_text().unwrap().contains("\"/"));
    Export { embed_scene: false, ..Export::to(&path) }.run(renderer(), &scene, &no_progress).unwrap();
    assert!(error_text(scene_file::open(&path)).contains("holds no lapblend scene"));
}

#[test]
fn tiles_leave_no_seams() {
    let layout =
        Layout::new(&Folder::with_layers(1, 1).scene(&format!("{BUSY}; layer = ['bark', 'grass']; mask = 'patches'")))
            .unwrap();
    for quality in [Quality::SCREEN, Quality { sample: Sample::Word, supersample: 3, ..Quality::SCREEN }] {
        let mut composer = Composer::new(renderer(), &layout, quality).unwrap();
        let whole = composer.whole(&no_progress).unwrap();
        composer.tile_side = 37;
        assert!(composer.whole(&no_progress).unwrap() == whole);
    }
}

#[test]
fn any_size_is_drawn_exactly() {
    let folder = Folder::with_layers(64, 64);
    for (width, height) in [(1, 1), (63, 65), (257, 3), (32_768, 35), (3, 20_000)] {
        let picture = render(
            &folder.scene(&format!(
                "layout = 'single'; labels = false; camera-tilt = 0; camera-span = 0.01; size = '{width}x{height}'"
            )),
            &folder.path("out.png"),
        );
        assert_eq!((picture.width(), picture.height()), (width, height));
        assert!(picture.into_rgb8().pixels().all(|pixel| pixel.0 != [0; 3]));
    }
    assert!(error_text(Layout::new(&folder.scene("size = '5x5'"))).contains("no room"));
    assert!(error_text(Layout::new(&folder.scene("width-mm = 4000"))).contains("32768"));
}

#[test]
fn every_preset_draws_different_panes() {
    for preset in presets::ALL {
        let mut scene = crate::scene::file::preset(preset.name).unwrap();
        scene.output.dpi = Some(150.0);
        let layout = Layout::new(&scene).unwrap();
        let (size, rgba) = export::to_rgba(renderer(), &scene, &no_progress).unwrap();
        let picture = image::RgbaImage::from_raw(size.width, size.height, rgba).unwrap();
        let pane = |frame: crate::render::Rect| {
            image::imageops::crop_imm(&picture, frame.x, frame.y, frame.size.width, frame.size.height)
                .to_image()
                .into_raw()
        };
        let panes: HashSet<Vec<u8>> = layout.rects.iter().map(|place| pane(place.bounds)).collect();
        assert_eq!(panes.len(), scene.panes.len() * scene.row_count(), "{}", preset.name);
        assert!(layout.warnings.is_empty(), "{}", preset.name);
        assert!(
            panes.iter().all(|pane| variance(pane.iter().step_by(4).map(|code| f32::from(*code))) > 4.0),
            "{}",
            preset.name
        );
        assert!(preset.look_for().ends_with('.') && !preset.title().is_empty());
    }
}

#[test]
fn an_inset_shows_its_own_spot_in_every_pane() {
    let folder = Folder::with_layers(64, 64);
    let layout = Layout::new(&folder.scene("inset = [0.1, -0.2, 0.1, 0.1]")).unwrap();
    let views: Vec<_> = layout.images().collect();
    assert_eq!(views.len(), 6);
    for (pair, place) in views.chunks(2).zip(&layout.rects) {
        let inset = pair[1];
        let centre = inset.viewport.view_from_pixel.transform_point2(inset.bounds.size.as_dvec2() / 2.0);
        let spot = pair[0].viewport.view_from_pixel.transform_point2(
            place.pixel_at([0.1, -0.2].into()) - glam::DVec2::new(place.bounds.x.into(), place.bounds.y.into()),
        );
        assert!(centre.distance(spot) < 1e-9 && inset.viewport.footprint > 2.0);
    }
}

#[test]
fn inspection_views_have_legends_and_odd_characters_a_warning() {
    let layout = |text: &str| Layout::new(&Folder::new().scene(text)).unwrap();
    for (view, title) in
        [("weights", "Weight of layer 2"), ("lod", "Mip level λ"), ("taps", "Taps per pixel"), ("clamped", "Below 0")]
    {
        assert!(
            layout(&format!("view = '{view}'"))
                .items
                .iter()
                .any(|item| matches!(item, Item::Text(text) if text.lines[0].text == title))
        );
    }
    assert!(layout("label = 'αβ ñ × (a) \\'").warnings.is_empty());
    assert!(layout("label = 'a 猫'").warnings[0].contains("U+732B"));
}

#[test]
fn labels_break_between_words_and_warn_if_they_cannot() {
    let mut scene = crate::scene::file::preset("rivals").unwrap();
    scene.output.width_mm = Some(85.0);
    let layout = Layout::new(&scene).unwrap();
    let lines = |item: &Item| if let Item::Text(text) = item { text.lines.clone() } else { Vec::new() };
    let lines: Vec<String> = layout.items.iter().flat_map(lines).map(|line| line.text).collect();
    assert_eq!(lines[1..5], ["(b) Variance-", "preserving", "(c) Histogram-", "preserving"]);
    assert!(layout.warnings.is_empty());
    assert_eq!(super::font::Font::default().wrap("bias -12 rock/moss", 3.5), ["bias", "-12", "rock/", "moss"]);
    scene.output.width_mm = Some(40.0);
    assert!(Layout::new(&scene).unwrap().warnings[0].contains("label-size"));
}

#[test]
fn panes_and_frames_get_files_of_their_own() {
    let folder = Folder::with_layers(64, 64);
    let out = Folder::new();
    let scene = folder.scene("size = '200x80'; mask = 'noise'; mask-levels = 'dynamic'");
    let whole = render(&scene, &folder.path("whole.png"));
    Export { each_pane: true, ..Export::to(&out.path("pane.png")) }.run(renderer(), &scene, &no_progress).unwrap();
    let frame = Layout::new(&scene).unwrap().rects[2].bounds;
    assert_eq!(
        image::open(out.path("pane-3.png")).unwrap(),
        whole.crop_imm(frame.x, frame.y, frame.size.width, frame.size.height)
    );
    Export { frames: Some(4), ..Export::to(&out.path("f.png")) }.run(renderer(), &scene, &no_progress).unwrap();
    assert_eq!(
        out.names(),
        ["f-0001.png", "f-0002.png", "f-0003.png", "f-0004.png", "pane-1.png", "pane-2.png", "pane-3.png"]
    );
    let second = image::open(out.path("f-0002.png")).unwrap();
    assert!(image::open(out.path("f-0001.png")).unwrap() == whole && second != whole);
    assert_eq!(render(&scene_file::open(&out.path("f-0002.png")).unwrap().0, &out.path("again.png")), second);
}

#[test]
fn deep_ramps_keep_their_levels() {
    let folder = Folder::with_layers(2048, 2);
    folder.grey("mask.png", (8, 8), |_, _| 0.0);
    folder.png("a.png", image::ImageBuffer::from_fn(2048, 2, |x, _| image::Luma([20_000 + 8 * x as u16])));
    for what in [Baked::Map(Map::Color), Baked::Map(Map::Height)] {
        bake(&folder.scene(""), &folder.path("out.png"), Some(what)).unwrap();
        let baked = image::open(folder.path("out.png")).unwrap().into_luma16();
        assert!(baked.pixels().map(|pixel| pixel[0]).collect::<HashSet<u16>>().len() > 700, "{what:?}");
        assert!(baked.enumerate_pixels().all(|(x, _, pixel)| pixel[0].abs_diff(20_000 + 8 * x as u16) < 40));
    }
}

#[test]
fn an_exr_keeps_light_above_one() {
    let folder = Folder::with_layers(16, 16);
    exr::prelude::write_rgb_file(folder.path("bright.exr"), 16, 16, |x, _| (40.0_f32, 0.001 * x as f32, 0.5_f32))
        .unwrap();
    for space in ["perceptual", "raw"] {
        bake(
            &folder.scene(&format!("layer = ['bright.exr', 'bright.exr']; color-space = '{space}'")),
            &folder.path("out.exr"),
            None,
        )
        .unwrap();
        let baked =
            crate::texture::decode::open_file(&folder.path("out.exr")).unwrap().decode().unwrap().pixels.texel(9, 3);
        assert!((baked / glam::Vec4::new(40.0, 0.009, 0.5, 1.0)).abs_diff_eq(glam::Vec4::ONE, 0.003), "{baked}");
    }
}

#[test]
fn a_baked_set_has_unit_normals_and_is_a_material_itself() {
    let folder = Folder::new();
    let out = Folder::new();
    let scene = folder.scene("layer = ['cobbles', 'grass']; mask = 'disc'; size = '96x96'; supersample = 2");
    assert_eq!(bake(&scene, &out.path("path.png"), Some(Baked::All)).unwrap().len(), 5);
    assert_eq!(crate::texture::material::Listing::read(&out.path("")).unwrap().material(None).assets().count(), 5);
    let normals = image::open(out.path("path_normal_gl.png")).unwrap().into_rgb32f();
    assert!(normals.pixels().all(|pixel| ((glam::Vec3::from(pixel.0) * 2.0 - 1.0).length() - 1.0).abs() < 0.008));
    assert!(png_info(&out.path("path_normal_gl.png")).srgb.is_none());
    let plain = folder.scene("layer = ['noise-low']; mask = 'disc'");
    assert!(error_text(bake(&plain, &out.path("x.png"), Some(Baked::Map(Map::Height)))).contains("height map"));
}

#[test]
fn an_exported_mask_gives_the_same_blend() {
    let folder = Folder::with_layers(64, 64);
    for layers in ["['a.png', 'b.png']", "['a.png', 'b.png', 'c.png', 'd.png']"] {
        let painted = folder.scene(&format!(
            "layer = {layers}; mask = 'disc'; [[stroke]]; radius = 0.1; points = [[0, 0.1], [0.5, 0.2]]"
        ));
        let name = format!("exported-{}.png", layers.len());
        bake(&painted, &folder.path(&name), Some(Baked::Mask)).unwrap();
        assert_close(&shaded(&folder.scene(&format!("layer = {layers}; mask = '{name}'"))), &shaded(&painted), layers);
    }
}

#[test]
fn a_failed_or_cancelled_write_leaves_the_old_file_and_nothing_else() {
    let folder = Folder::with_layers(8, 8);
    let path = folder.write("old.png", "old");
    let before = folder.names();
    let full_disk = output::write(&path, |out| {
        out.write_all(&[0; 1 << 20]).and(Err(std::io::ErrorKind::StorageFull.into())).map_err(Into::into)
    });
    assert!(error_text(full_disk).contains("old.png"));
    let cancel = |done: f64| if done > 0.0 { anyhow::bail!("stop") } else { Ok(()) };
    let large = folder.scene("size = '2000x1100'; method = 'linear-wide'");
    assert!(error_text(Export::to(&path).run(renderer(), &large, &cancel)).contains("stop"));
    assert!(error_text(output::write(&folder.path("no/such.png"), |_| Ok(()))).contains("does not exist"));
    assert!(error_text(output::write(&folder.path(""), |_| Ok(()))).contains("not a regular file"));
    assert_eq!((std::fs::read(&path).unwrap(), folder.names()), (b"old".to_vec(), before));
}

#[test]
fn an_output_never_replaces_an_input() {
    let folder = Folder::with_layers(8, 8);
    folder.noise("set/set_color.png", (8, 8), 1);
    #[cfg_attr(not(unix), expect(unused_mut))]
    let mut targets = vec![("mask.png", None), ("set/../a.png", None), ("set/set.png", Some(Baked::All))];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink(folder.path("a.png"), folder.path("link.png")).unwrap();
        targets.push(("link.png", None));
    }
    let scene = folder.scene("layer = ['a.png', 'set']");
    for (name, what) in targets {
        assert!(error_text(bake(&scene, &folder.path(name), what)).contains("input"), "{name}");
    }
    assert!(error_text(Export::to(&folder.path("a.png")).run(renderer(), &scene, &no_progress)).contains("input"));
}

#[test]
fn screenshots_take_the_next_free_name() {
    let folder = Folder::with_layers(8, 8);
    folder.write("lapblend-001.png", "mine");
    assert_eq!(
        export::screenshot(renderer(), &folder.scene("size = '99x60'"), &folder.path(""), true).unwrap(),
        folder.path("lapblend-002.png")
    );
    assert_eq!(std::fs::read(folder.path("lapblend-001.png")).unwrap(), b"mine");
}

#[test]
fn a_figure_of_format_version_1_opens_whole() {
    let (scene, _) = scene_file::read(Cursor::new(include_bytes!("../../tests/fixtures/version-1.png"))).unwrap();
    assert_eq!((scene.output.size, scene.look.levels, scene.label(1).as_str()), (Some(Size::new(60, 40)), 5, "λ"));
}

fn png_holding(text: &str) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut chunk = png::text_metadata::ITXtChunk::new("lapblend-scene", text);
    chunk.compressed = text.len() > 999;
    let mut writer = png::Encoder::new(&mut bytes, 1, 1).write_header().unwrap();
    writer.write_text_chunk(&chunk).unwrap();
    writer.write_image_data(&[0]).unwrap();
    drop(writer);
    bytes
}

#[test]
fn a_scene_that_inflates_past_the_limit_is_refused() {
    assert!(error_text(scene_file::read(Cursor::new(png_holding(&" ".repeat(20 << 20))))).contains("8 MiB"));
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn a_damaged_png_gives_its_scene_or_an_error(edits in proptest::collection::vec((0..130_usize, any::<u8>()), 0..3), length in 0..400_usize) {
        let mut bytes = png_holding("levels = 7\nlabel = ['one', 'two']\nsweep = 'mask-bias=0,1'\n");
        edits.into_iter().for_each(|(at, byte)| bytes[at] = byte);
        bytes.truncate(length);
        // The chunk's checksum rules out another scene.
        match scene_file::read(Cursor::new(bytes)) {
            Ok((scene, _)) => prop_assert_eq!((scene.look.levels, scene.panes.len()), (7, 2)),
            Err(error) => prop_assert!(!error.to_string().is_empty()),
        }
    }
}

#[test]
fn a_pdf_and_a_tiff_reopen_and_a_tiff_has_the_pngs_pixels() {
    let folder = Folder::with_layers(64, 64);
    for text in [BUSY, "size = '90x50'; bit-depth = 16; label = ['100%41 é\\nendstream']"] {
        let scene = folder.scene(text);
        let png = render(&scene, &folder.path("figure.png"));
        for name in ["figure.pdf", "figure.tif"] {
            Export::to(&folder.path(name)).run(renderer(), &scene, &no_progress).unwrap();
            assert_eq!(
                scene_file::open(&folder.path(name)).unwrap(),
                scene_file::open(&folder.path("figure.png")).unwrap()
            );
        }
        let mut tiff = tiff::decoder::Decoder::new(std::fs::File::open(folder.path("figure.tif")).unwrap()).unwrap();
        match tiff.read_image().unwrap() {
            tiff::decoder::DecodingResult::U8(samples) => assert!(samples == png.into_rgba8().into_raw()),
            tiff::decoder::DecodingResult::U16(samples) => assert!(samples == png.into_rgb16().into_raw()),
            _ => panic!("the TIFF has neither 8 nor 16 bits"),
        }
    }
    let bare = Export { embed_scene: false, ..Export::to(&folder.path("bare.pdf")) };
    bare.run(renderer(), &folder.scene(BUSY), &no_progress).unwrap();
    assert!(error_text(scene_file::open(&bare.path)).contains("this PDF holds no lapblend scene"));
}

#[test]
fn the_signals_line_is_exported() {
    let folder = Folder::with_layers(64, 64);
    let marked = |text: &str| -> Vec<(u32, u32)> {
        let scene = folder.scene(&format!("size = '200x100'; layout = 'single'; labels = false; {text}"));
        let picture = render(&scene, &folder.path("figure.png")).into_rgb8();
        picture.enumerate_pixels().filter(|(.., pixel)| pixel.0 == [240, 190, 90]).map(|(x, y, _)| (x, y)).collect()
    };
    let line = "camera-tilt = 0; camera-span = 1; line = [-0.5, -0.25, 0.5, 0.25]";
    let found = marked(&format!("{line}; plot = 'signal'"));
    assert!((50..150).all(|x| found.contains(&(x, x / 2))) && found.iter().all(|(x, y)| (x / 2).abs_diff(*y) <= 3));
    assert!(marked(line).is_empty() && marked("shape = 'terrain'; line = [-9, 0, 9, 0]; plot = 'signal'").len() > 20);
}

#[test]
fn titles_follow_the_wipe_and_an_inset_takes_its_zoom_and_corner() {
    let folder = Folder::with_layers(64, 64);
    let layout = |text: &str| Layout::new(&folder.scene(text)).unwrap();
    for (wipe, meeting) in [(0.25, 320..=320), (0.75, 960..=960), (0.0, 80..=200), (1.0, 1100..=1220)] {
        let titles = layout(&format!("layout = 'wipe'; wipe = {wipe}")).titles;
        assert!(titles[0].1.right() == titles[1].1.x && meeting.contains(&titles[1].1.x), "{titles:?}");
    }
    let zoomed = layout("layout = 'single'; labels = false; inset = [0, 0, 0.1, 0.05, 3, 'top-left']");
    assert_eq!(zoomed.enlargements, [(0, crate::render::Rect::new(2, 2, 216, 108))]);
    assert!(layout("inset = [0, 0, 0.2, 0.2, 30]").warnings[0].contains("only up to a zoom of"));
    let Item::Text(title) = layout("widths = true; levels = 5").items.pop().unwrap() else { panic!("no title") };
    assert_eq!(title.lines[0].text, "Laplacian (1–32\u{a0}texels)");
}

#[test]
fn a_tiff_has_even_offsets_and_both_it_and_a_pdf_carry_srgb() {
    let folder = Folder::with_layers(64, 64);
    for width in 90..98 {
        let scene = folder.scene(&format!("size = '{width}x50'; label = ['{}']", "x".repeat(width % 3 + 1)));
        Export::to(&folder.path("figure.tif")).run(renderer(), &scene, &no_progress).unwrap();
        let bytes = std::fs::read(folder.path("figure.tif")).unwrap();
        let number =
            |at: usize, length: usize| bytes[at..][..length].iter().fold(0, |sum, byte| sum << 8 | *byte as usize);
        let directory = number(4, 4);
        assert_eq!(directory % 2, 0);
        for entry in (0..number(directory, 2)).map(|index| directory + 2 + 12 * index) {
            let value_bytes = [0, 1, 1, 2, 4, 8, 1, 1][number(entry + 2, 2)] * number(entry + 4, 4);
            assert!(value_bytes <= 4 || number(entry + 8, 4) % 2 == 0, "tag {}", number(entry, 2));
        }
        let mut tiff = tiff::decoder::Decoder::new(Cursor::new(&bytes)).unwrap();
        let profile = moxcms::ColorProfile::new_from_slice(&tiff.get_tag_u8_vec(tiff::tags::Tag::IccProfile).unwrap());
        assert!((profile.unwrap().red_colorant.x - 0.436).abs() < 0.001);
    }
    Export::to(&folder.path("figure.pdf")).run(renderer(), &folder.scene(""), &no_progress).unwrap();
    let listed = std::process::Command::new("pdfimages").arg("-list").arg(folder.path("figure.pdf")).output().unwrap();
    assert_eq!(String::from_utf8_lossy(&listed.stdout).matches(" icc ").count(), 3);
    assert_eq!(String::from_utf8_lossy(&listed.stderr), "");
}

#[test]
fn a_figure_keeps_its_millimetres_at_another_dpi() {
    let folder = Folder::with_layers(64, 64);
    let dpi = crate::scene::apply::Entry { key: "dpi".into(), value: 200.into(), tables: Vec::new(), place: "".into() };
    for (text, name) in [("", "figure.pdf"), ("", "figure.png"), ("size = '200x60'", "figure.tif")] {
        let first = folder.scene(&format!("width-mm = 50.8; dpi = 100; {text}"));
        Export::to(&folder.path(name)).run(renderer(), &first, &no_progress).unwrap();
        let (mut scene, _) = scene_file::open(&folder.path(name)).unwrap();
        assert_eq!(scene.output, first.output, "{name}");
        crate::scene::file::apply(&mut scene, std::slice::from_ref(&dpi)).unwrap();
        assert_eq!(render(&scene, &folder.path("again.png")).width(), 400, "{name}");
    }
}

#[test]
fn a_bake_refuses_a_mask_that_it_cannot_draw_and_counts_a_terrains_repeats() {
    let folder = Folder::with_layers(64, 64);
    let baked = |text: &str| {
        let bake = Bake { embed_scene: false, ..Bake::to(&folder.path("baked.png")) };
        bake.run(renderer(), &folder.scene(text), &no_progress).map(|written| written.warnings.concat())
    };
    for (text, cause) in [
        ("shape = 'rock'; mask = 'slope'", "`slope` lies on the mesh's vertices"),
        ("mask = 'altitude'", "`altitude` needs a terrain"),
        ("shape = 'terrain'; mask = 'vertex-colors'", "needs a mesh that has them"),
    ] {
        assert!(error_text(baked(text)).contains(cause) && !folder.path("baked.png").exists(), "{text}");
    }
    assert!(baked("shape = 'terrain'; mask = 'slope'").unwrap().contains("the terrain shows 32; --repeats 32"));
    assert!(!baked("shape = 'terrain'; repeats = 2").unwrap().contains("--repeats"));
}
