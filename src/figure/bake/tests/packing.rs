//! Bakes as engines take them, and masks that are too large to bake texel for texel.

use super::{RIGHT, assert_bakes, write_set};
use crate::figure::bake::{Bake, Baked, Packing};
use crate::figure::export::Written;
use crate::scene::{Choice, Map, Normals};
use crate::testing::*;

const EVERY_MAP: &str = "a_color=C, a_normal_gl=N, a_roughness=r, a_ao=o, a_height=h, a_metalness=m";

/// Bakes every map to `baked/rock_*.png`.
fn bake_packed(folder: &Folder, text: &str, packing: Option<Packing>, normals: Normals) -> Written {
    std::fs::create_dir_all(folder.path("baked")).unwrap();
    let bake = Bake { what: Some(Baked::All), packing, normals, ..Bake::to(&folder.path("baked/rock.png")) };
    bake.run(renderer(), &folder.scene(text), &no_progress).unwrap()
}

/// The channels are those of the engines' manuals, which `exporters.rs` cites.
#[test]
fn each_packing_has_its_engines_channels() {
    let [color, _, _, occlusion, height, metalness] = RIGHT;
    for (normals, tag, green) in [(Normals::OpenGl, "gl", 180), (Normals::DirectX, "dx", 75)] {
        let normal: (&str, &[u8]) = (&format!("normal_{tag}"), &[128, green, 244]);
        let normal_roughness: (&str, &[u8]) = (&format!("normal_roughness_{tag}"), &[128, green, 244, 60]);
        let orm = [("color", color), normal, ("orm", &[220, 60, 20]), ("height", height)];
        let hdrp = [("color", color), normal, ("height", height), ("maskmap", &[20, 220, 255, 195])];
        let albedo_height: (&str, &[u8]) = ("albedo_height", &[200, 60, 30, 100]);
        let terrain3d = [albedo_height, normal_roughness, ("occlusion", occlusion), ("metalness", metalness)];
        for (packing, wanted) in [(Packing::Orm, orm), (Packing::MaskMap, hdrp), (Packing::Terrain3d, terrain3d)] {
            let folder = Folder::with_layers(8, 8);
            write_set(&folder, EVERY_MAP);
            let written = bake_packed(&folder, "layer = ['set']", Some(packing), normals);
            assert_eq!(written.files, wanted.map(|(word, _)| folder.path(&format!("baked/rock_{word}.png"))));
            for (file, (word, codes)) in written.files.iter().zip(wanted) {
                let image = image::open(file).unwrap();
                let found = &image.as_bytes()[..image.color().channel_count().into()];
                let is_close = found.iter().zip(codes).all(|(found, code)| found.abs_diff(*code) <= 1);
                assert!(found.len() == codes.len() && is_close, "{word}: {found:?}");
            }
            assert_bakes(&folder, "layer = ['baked']", "CNrohm", &[]);
        }
    }
}

#[test]
fn a_packed_bake_reads_back_as_the_blend() {
    let packings = [None].into_iter().chain(Packing::ALL.iter().copied().map(Some));
    for packing in packings {
        for (normals, depth) in [(Normals::OpenGl, 8), (Normals::DirectX, 8), (Normals::DirectX, 16)] {
            let folder = Folder::with_layers(32, 32);
            for (seed, set) in [(0, "first"), (10, "second")] {
                folder.noise(&format!("{set}/a_color.png"), (32, 32), seed);
                folder.color(&format!("{set}/a_normal_gl.png"), (32, 32), |x, y| {
                    let slope = glam::Vec3::new(random(seed + 1, x, y) - 0.5, random(seed + 2, x, y) - 0.5, 1.0);
                    (slope.normalize() * 0.5 + 0.5).to_array()
                });
                for (offset, map) in (3..).zip(&Map::ALL[2..]) {
                    folder.grey(&format!("{set}/a_{}.png", map.name()), (32, 32), |x, y| random(seed + offset, x, y));
                }
            }
            let blend = "layer = ['first', 'second']; levels = 2";
            bake_packed(&folder, &format!("{blend}; bit-depth = '{depth}'"), packing, normals);
            for map in Map::ALL {
                let shown = |layers: &str| shaded(&folder.scene(&format!("{layers}; view = '{}'", map.name())));
                let what = format!("{packing:?}, {normals:?}, {depth} bits, {map:?}");
                assert_close(&shown("layer = ['baked']"), &shown(blend), &what);
            }
        }
    }
}

#[test]
fn a_packed_file_of_several_blocks_keeps_its_channels_in_step() {
    let folder = Folder::with_layers(8, 8);
    folder.grey("set/a_color.png", (1100, 1000), |x, y| random(1, x, y));
    let height = folder.grey("set/a_height.png", (1100, 1000), |x, y| random(2, x, y));
    let written = bake_packed(&folder, "layer = ['set']", Some(Packing::Terrain3d), Normals::Auto);
    let packed = image::open(&written.files[0]).unwrap().into_rgba8();
    let height = image::open(height).unwrap().into_luma8();
    assert_eq!(packed.dimensions(), height.dimensions());
    assert!(packed.pixels().zip(height.pixels()).all(|(packed, height)| packed[3].abs_diff(height[0]) <= 1));
}

#[test]
fn packing_warns_of_what_it_makes_up_and_what_it_loses() {
    let folder = Folder::with_layers(8, 8);
    write_set(&folder, "a_color=Co");
    let written = bake_packed(&folder, "layer = ['set']", Some(Packing::Terrain3d), Normals::Auto);
    let warnings = written.warnings.concat();
    for part in ["height map, so it is packed as 0.5", "roughness map, so it is packed as 0.7", "opacity is lost"] {
        assert!(warnings.contains(part), "{warnings}");
    }
    let alphas: Vec<u8> = written.files.iter().map(|file| image::open(file).unwrap().as_bytes()[3]).collect();
    assert!(alphas.len() == 2 && alphas[0].abs_diff(128) <= 1 && alphas[1].abs_diff(179) <= 1, "{alphas:?}");
}

#[test]
fn a_lone_normal_map_is_directxs_kind_in_either_format() {
    let folder = Folder::with_layers(8, 8);
    write_set(&folder, EVERY_MAP);
    for name in ["normal.png", "normal.exr"] {
        let bake = Bake { normals: Normals::DirectX, ..Bake::to(&folder.path(name)) };
        let refusal = error_text(bake.run(renderer(), &folder.scene("layer = ['set']"), &no_progress));
        assert!(refusal.starts_with("--normals") && !bake.path.exists(), "{refusal}");
        bake.run(renderer(), &folder.scene("layer = ['set']; view = 'normal'"), &no_progress).unwrap();
        let normal = if bake.is_exr() {
            let decoded = crate::texture::decode::open_file(&bake.path).unwrap().decode().unwrap();
            decoded.pixels.texel(0, 0).truncate()
        } else {
            image::open(&bake.path).unwrap().into_rgb32f().get_pixel(0, 0).0.into()
        };
        assert!((normal * 255.0).abs_diff_eq(glam::Vec3::new(128.0, 75.0, 244.0), 1.5), "{name}: {normal}");
    }
}

#[test]
fn a_mask_that_is_too_large_at_the_layers_density_has_its_own_size() {
    let folder = Folder::with_layers(512, 512);
    let bake = |text: &str, what: Baked| {
        let bake = Bake { what: Some(what), ..Bake::to(&folder.path("out.png")) };
        bake.run(renderer(), &folder.scene(&format!("shape = 'terrain'; repeats = 128; {text}")), &no_progress)
    };
    for (size, levels) in [((48, 48), "mips"), ((48, 48), "soft"), ((96, 24), "soft")] {
        let name = format!("splat-{}.png", size.0);
        let splat = image::open(folder.grey(&name, size, |x, y| random(1, x, y))).unwrap().into_luma8();
        let written = bake(&format!("mask = '{name}'; mask-levels = '{levels}'"), Baked::Mask).unwrap();
        let note = format!("its own size, {}x{}, because", size.0, size.1);
        assert!(written.warnings.concat().contains(&note), "{:?}", written.warnings);
        let baked = image::open(&written.files[0]).unwrap().into_luma8();
        assert_eq!(baked.dimensions(), size);
        let peak = baked.pixels().zip(splat.pixels()).map(|(baked, splat)| baked[0].abs_diff(splat[0])).max();
        assert!(peak <= Some(1), "{size:?}, {levels}: {peak:?}");
    }
    assert!(error_text(bake("mask = 'splat-48.png'", Baked::Map(Map::Color))).contains("65536x65536"));
    assert!(error_text(bake("mask = 'height-1'", Baked::Mask)).contains("65536x65536"));
}
