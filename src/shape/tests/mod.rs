mod height_maps;
mod meshes;
mod moves;

use super::*;
use crate::testing::{Folder, error_text, seeded};
use crate::texture::Library;
use anyhow::Result;
use base64::Engine;
use glam::DVec3;
use proptest::prelude::*;
use std::sync::Arc;

const ABOVE: Camera =
    Camera { target: DVec2::ZERO, height: Some(0.0), eye: None, fit: false, span: 2.0, tilt: 0.0, yaw: 0.0 };
const TRIANGLE: &str = "v 0 0 0\nv 0 0 1\nv 1 0 0\n";

fn load(folder: &Folder, name: &str) -> Result<Placed> {
    let geometry = Geometries::default().get(&folder.scene(&format!("shape = '{name}'")).look, &Library::default())?;
    Ok(Placed { geometry, height_scale: 0.2, repeats: 8.0 })
}

/// Writes a file that is old enough not to be taken for one that is still being written.
fn load_bytes(folder: &Folder, name: &str, bytes: impl AsRef<[u8]>) -> Result<Placed> {
    let file = std::fs::File::options().write(true).open(folder.write(name, bytes)).unwrap();
    file.set_modified(std::time::UNIX_EPOCH).unwrap();
    load(folder, name)
}

fn glb(json: &str, binary: &[u8]) -> Vec<u8> {
    let header = gltf::binary::Header { magic: *b"glTF", version: 2, length: 0 };
    gltf::Glb { header, json: json.as_bytes().into(), bin: Some(binary.into()) }.to_vec().unwrap()
}

fn square(folder: &Folder) -> (String, Vec<u8>) {
    let text = std::fs::read_to_string(folder.gltf_squares("square", &[r#""scale": [1, 1, 1]"#])).unwrap();
    (text, std::fs::read(folder.path("square data.bin")).unwrap())
}

#[test]
fn a_gltf_is_the_same_with_any_kind_of_buffer() {
    let folder = Folder::new();
    let (text, binary) = square(&folder);
    let inline = format!("data:application/octet-stream;base64,{}", base64::prelude::BASE64_STANDARD.encode(&binary));
    let texels_of = |placed: Result<Placed>| placed.unwrap().geometry.unwrap().texels().to_vec();
    let wanted = texels_of(load(&folder, "square.gltf"));
    assert_eq!(texels_of(load_bytes(&folder, "inline.GLTF", text.replace("square%20data.bin", &inline))), wanted);
    assert_eq!(
        texels_of(load_bytes(&folder, "one.glb", glb(&text.replace(r#""uri": "square%20data.bin", "#, ""), &binary))),
        wanted
    );
}

#[test]
fn bad_shapes_are_refused_by_name_and_cause() {
    let folder = Folder::new();
    let (text, binary) = square(&folder);
    let with_binary = |bytes: &[u8]| glb(&text.replace(r#""uri": "square%20data.bin", "#, ""), bytes);
    let changed = |old: &str, new: &str| text.replace(old, new).into_bytes();
    for (name, bytes, cause) in [
        ("a.gltf", text.as_bytes()[..200].into(), "cut off"),
        ("b.glb", with_binary(&binary)[..300].into(), "cut off"),
        ("c.glb", with_binary(&binary[..40]), "buffer 0 is cut off"),
        ("d.glb", with_binary(&[&binary[..85], &[9]].concat()), "index 9 is out of range"),
        ("e.glb", with_binary(&[&f32::NAN.to_le_bytes(), &binary[4..]].concat()), "NaN"),
        ("f.gltf", changed("square%20", "https://example.com/"), "fetches nothing"),
        ("g.gltf", changed("square%20", "gone"), "gonedata.bin"),
        ("h.gltf", changed(r#""count": 6"#, r#""count": 6000000000"#), "past the limit"),
        ("i.gltf", changed(r#""count": 6"#, r#""count": 9"#), "past the end"),
        ("j.gltf", changed(r#""material": 7"#, r#""mode": 1"#), "no triangles"),
        ("k.gltf", changed(r#""scale""#, r#""children": [0], "scale""#), "its own ancestor"),
        (
            "l.gltf",
            changed(r#""images""#, r#""extensionsRequired": ["EXT_meshopt_compression"], "images""#),
            "EXT_meshopt",
        ),
        (
            "m.gltf",
            changed(r#""material": 7"#, r#""extensions": {"KHR_draco_mesh_compression": {"bufferView": 0}}"#),
            "Draco",
        ),
        ("n.gltf", changed(r#""POSITION": 0"#, r#""POSITION": 5"#), "out of range"),
        ("a.obj", TRIANGLE.into(), "no triangles"),
        ("b.obj", format!("{TRIANGLE}f 1 2 4").into(), "out of range"),
        ("c.obj", format!("{TRIANGLE}f 1 2 3\nf 1 2").into(), "line 5 is cut off"),
        ("d.obj", format!("{TRIANGLE}v 1 2").into(), "line 4 is cut off"),
        ("e.obj", format!("{TRIANGLE}v nan 0 0\nf 1 2 4").into(), "NaN"),
        ("f.obj", format!("{TRIANGLE}v nan 0 0\nf 1 2 3 4").into(), "NaN"),
        ("g.obj", format!("{TRIANGLE}f 1 1 1").into(), "no triangles"),
        ("a.r16", vec![0; 2 * 9 - 2], "square or smooth"),
        ("b.raw", vec![0; 2], "2x2"),
        ("c.r32", bytemuck::cast_slice(&[f32::NAN; 4]).into(), "NaN"),
        ("o.gltf", changed(r#""version": "2.0""#, r#""version": "2.1", "minVersion": "2.1""#), "glTF 2.1"),
        ("a.fbx", b"Kaydara FBX Binary".into(), "glTF, GLB or OBJ"),
    ] {
        let error = error_text(load_bytes(&folder, name, &bytes));
        assert!(error.contains(name) && error.contains(cause), "{name}: {error}");
    }
}

#[test]
fn an_obj_may_be_concave_far_from_the_origin_and_untidy() {
    let corners = [(0, 4), (1, 4), (1, 1), (3, 1), (3, 4), (4, 4), (4, 0), (0, 0)];
    let vertices: String = corners.map(|(x, z)| format!("v {} 5 {z} # corner\r\n", 900_000_000 + x)).concat();
    let text = [
        b"\xEF\xBB\xBFmtllib gone.mtl\r\n# caf\xE9\r\nusemtl\r\n",
        vertices.as_bytes(),
        b"f 1 2 3 4 \\\r\n -4 -3 -2 -1\r\n",
    ]
    .concat();
    let placed = load_bytes(&Folder::new(), "u.obj", text).unwrap();
    let is_hit = |x: f64, y: f64| placed.hit(ABOVE, DVec2::new(x, y) / 2.0).is_some();
    assert!(is_hit(-0.4, 0.3) && is_hit(0.4, 0.3) && is_hit(0.0, -0.4) && !is_hit(0.0, 0.2) && !is_hit(-0.2, 0.1));
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn damaged_meshes_load_or_are_refused_without_a_panic(is_obj: bool, at: prop::sample::Index, byte: u8, cut: bool) {
        let folder = Folder::new();
        let (text, binary) = square(&folder);
        let (name, mut bytes) = match is_obj {
            true => ("a.obj", format!("{TRIANGLE}v 1 0 1\nvt 0 0\nvn 0 1 0\nf 1/1/1 2/1/1 4/1/1 3/1/1\n").into_bytes()),
            false => ("a.glb", glb(&text.replace(r#""uri": "square%20data.bin", "#, ""), &binary)),
        };
        let at = at.index(bytes.len());
        if cut { bytes.truncate(at) } else { bytes[at] = if byte < 128 { b'0' + byte % 10 } else { byte } }
        match load_bytes(&folder, name, bytes) {
            Ok(placed) => prop_assert!(placed.geometry.unwrap().mesh().unwrap().bounds().iter().all(|corner| corner.length() < 1.3)),
            Err(error) => prop_assert!(crate::causes::explain(&error).contains(name)),
        }
    }
}
