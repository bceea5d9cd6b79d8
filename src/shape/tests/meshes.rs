use super::*;
use crate::testing::{assert_close, is_close, renderer, shaded, view_of};
use serde_json::{Value, json};

/// A glTF file of a tall quad, to which a test adds data and makes changes.
#[derive(Clone)]
struct File {
    json: Value,
    binary: Vec<u8>,
}

const UVS: [f32; 8] = [0.0, 1.0, 1.0, 1.0, 0.0, 0.0, 1.0, 0.0];

impl File {
    fn quad() -> Self {
        let json = json!({"asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}], "nodes": [{"mesh": 0}],
            "accessors": [], "bufferViews": [], "meshes": [{"primitives": [{"attributes": {}, "material": 0}]}]});
        let mut file = Self { json, binary: Vec::new() };
        file.attribute("POSITION", "VEC3", &[0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 3.0, 0.0, 1.0, 3.0, 0.0]);
        file.attribute("TEXCOORD_0", "VEC2", &UVS);
        file.primitive()["indices"] = file.accessor("SCALAR", 5125, 6, bytemuck::cast_slice(&[0_u32, 1, 2, 2, 1, 3]));
        file
    }

    fn primitive(&mut self) -> &mut Value {
        &mut self.json["meshes"][0]["primitives"][0]
    }

    fn accessor(&mut self, kind: &str, component: u32, count: usize, bytes: &[u8]) -> Value {
        let index = self.json["accessors"].as_array().unwrap().len();
        let view = json!({"buffer": 0, "byteOffset": self.binary.len(), "byteLength": bytes.len()});
        self.json["bufferViews"].as_array_mut().unwrap().push(view);
        let accessor = json!({"bufferView": index, "componentType": component, "count": count, "type": kind});
        self.json["accessors"].as_array_mut().unwrap().push(accessor);
        self.binary.extend(bytes);
        index.into()
    }

    fn floats(&mut self, kind: &str, values: &[f32]) -> Value {
        let side: usize = kind[3..].parse().unwrap();
        let width = if kind.starts_with("MAT") { side * side } else { side };
        self.accessor(kind, 5126, values.len() / width, bytemuck::cast_slice(values))
    }

    fn attribute(&mut self, name: &str, kind: &str, values: &[f32]) {
        self.primitive()["attributes"][name] = self.floats(kind, values);
    }

    fn with(&self, change: impl FnOnce(&mut Self)) -> Self {
        let mut file = self.clone();
        change(&mut file);
        file
    }

    fn bytes(&self) -> Vec<u8> {
        let mut json = self.json.clone();
        json["buffers"] = json!([{"byteLength": self.binary.len()}]);
        glb(&json.to_string(), &self.binary)
    }

    fn geometry(&self) -> Arc<Geometry> {
        load_bytes(&Folder::new(), "mesh.glb", self.bytes()).unwrap().geometry.unwrap()
    }
}

/// The position and the UV of each triangle's corners, rounded and in order.
fn corners(geometry: &Geometry) -> Vec<[i32; 5]> {
    let mesh = geometry.mesh().unwrap();
    let corner = |index: &u32| {
        let [x, y, z, u, .., v]: [f32; 8] = bytemuck::cast(mesh.vertices()[*index as usize]);
        [x, y, z, u, v].map(|value| (value * 500.0).round() as i32)
    };
    let mut all: Vec<[i32; 5]> =
        mesh.texels[1..mesh.texels[0][0] as usize].iter().flat_map(|one| &one[..3]).map(corner).collect();
    all.sort();
    all
}

fn three_nodes(file: &mut File, origin: f64) {
    let nodes = [0.0, 1.5, 3.3].map(|x| json!({"mesh": 0, "translation": [origin + x, 0.0, origin]}));
    file.json["nodes"] = json!(nodes);
    file.json["scenes"][0]["nodes"] = json!([0, 1, 2]);
}

#[test]
fn valid_gltf_that_says_the_same_thing_gives_the_same_mesh() {
    let quad = File::quad();
    let rotation = glam::Mat4::from_rotation_z(std::f32::consts::FRAC_PI_2);
    type Change<'a> = &'a dyn Fn(&mut File);
    let changes: [(&str, Change<'_>); 8] = [
        ("a spare empty scene", &|file| file.json["scenes"] = json!([{"name": "spare"}, {"nodes": [0]}])),
        ("a primitive with no positions", &|file| {
            file.json["meshes"][0]["primitives"].as_array_mut().unwrap().push(json!({"attributes": {"NORMAL": 0}}));
        }),
        ("integers as decimals", &|file| file.json["accessors"][0]["count"] = json!(4.0)),
        ("KTX2 textures", &|file| file.json["extensionsRequired"] = json!(["KHR_texture_basisu"])),
        ("a skinned node's own transform", &|file| {
            file.json["nodes"] = json!([{"mesh": 0, "skin": 0, "matrix": rotation.to_cols_array()}, {"matrix": rotation.to_cols_array()}]);
            file.json["scenes"][0]["nodes"] = json!([0, 1]);
            let inverse = file.floats("MAT4", &rotation.inverse().to_cols_array());
            file.json["skins"] = json!([{"joints": [1], "inverseBindMatrices": inverse}]);
        }),
        ("UV set 1", &|file| {
            file.attribute("TEXCOORD_0", "VEC2", &[0.3; 8]);
            file.attribute("TEXCOORD_1", "VEC2", &UVS);
            file.json["materials"] = json!([{"pbrMetallicRoughness": {"baseColorTexture": {"texCoord": 1}}}]);
        }),
        ("a UV set that the transform names", &|file| {
            file.attribute("TEXCOORD_0", "VEC2", &[0.3; 8]);
            file.attribute("TEXCOORD_1", "VEC2", &UVS);
            file.json["materials"] =
                json!([{"emissiveTexture": {"extensions": {"KHR_texture_transform": {"texCoord": 1}}}}]);
        }),
        ("quantised UVs under a normal map", &|file| {
            let codes = UVS.map(|value| value as u16 * 4095);
            file.primitive()["attributes"]["TEXCOORD_0"] = file.accessor("VEC2", 5123, 4, bytemuck::cast_slice(&codes));
            file.json["accessors"][3]["normalized"] = json!(true);
            file.json["extensionsUsed"] = json!(["KHR_mesh_quantization"]);
            let transform = json!({"KHR_texture_transform": {"scale": [16.003664, 16.003664]}});
            file.json["materials"] = json!([{"normalTexture": {"extensions": transform}}]);
        }),
    ];
    for (what, change) in changes {
        let geometry = quad.with(change).geometry();
        assert_eq!(corners(&geometry), corners(&quad.geometry()), "{what}");
        assert!(geometry.notes.is_empty() && geometry.mesh().unwrap().has_unit_uvs, "{what}");
    }
    let mut extra_chunk = [&quad.bytes()[..], b"\x04\0\0\0XTRAdata"].concat();
    let length = extra_chunk.len() as u32;
    extra_chunk[8..12].copy_from_slice(&length.to_le_bytes());
    assert!(load_bytes(&Folder::new(), "extra.glb", extra_chunk).is_ok());
}

#[test]
fn instances_and_far_nodes_are_where_plain_nodes_would_be() {
    let wanted = corners(&File::quad().with(|file| three_nodes(file, 0.0)).geometry());
    assert_eq!(corners(&File::quad().with(|file| three_nodes(file, 15_412_345.3)).geometry()), wanted);
    let instanced = File::quad().with(|file| {
        let translations = file.floats("VEC3", &[0.0, 0.0, 0.0, 1.5, 0.0, 0.0, 3.3, 0.0, 0.0]);
        file.json["nodes"][0]["extensions"] =
            json!({"EXT_mesh_gpu_instancing": {"attributes": {"TRANSLATION": translations}}});
    });
    assert_eq!(corners(&instanced.geometry()), wanted);
}

#[test]
fn paint_is_found_behind_a_white_color_0_and_morph_targets_are_named() {
    let paint = [1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 1.0, 0.0, 0.0];
    let first = File::quad().with(|file| file.attribute("COLOR_0", "VEC3", &paint));
    let second = File::quad().with(|file| {
        file.attribute("COLOR_0", "VEC3", &[1.0; 12]);
        file.attribute("COLOR_1", "VEC3", &paint);
    });
    let colors = |file: &File| file.geometry().mesh().unwrap().colors.as_ref().unwrap().samples.clone();
    assert_eq!(colors(&second), colors(&first));
    assert_eq!(colors(&first.with(|file| file.attribute("COLOR_1", "VEC3", &UVS.repeat(2)))), colors(&first));
    assert!(second.geometry().notes.concat().contains("COLOR_1"));
    let morphed = first.with(|file| file.primitive()["targets"] = json!([{"POSITION": 0}]));
    assert!(morphed.geometry().notes.concat().contains("morph targets"));
}

#[test]
fn primitives_that_share_their_vertices_each_take_only_their_own() {
    let file = File::quad().with(|file| {
        let strip = |at: u32| [(at / 2) as f32, (at % 2) as f32, 0.0];
        let positions = file.floats("VEC3", &(0..100_000).flat_map(strip).collect::<Vec<f32>>());
        let primitives = (0..250).map(|part| {
            let indices: Vec<u32> = (400 * part..400 * (part + 1)).collect();
            let indices = file.accessor("SCALAR", 5125, 400, bytemuck::cast_slice(&indices));
            json!({"attributes": {"POSITION": positions}, "indices": indices, "mode": 5})
        });
        file.json["meshes"][0]["primitives"] = primitives.collect::<Value>();
    });
    assert_eq!(file.geometry().mesh().unwrap().vertices().len(), 100_000);
}

#[test]
fn a_tiled_material_repeats_the_layers_and_not_the_mask() {
    let folder = Folder::with_layers(32, 32);
    folder.grey("halves.png", (32, 32), |x, _| f32::from(x > 16));
    let tiled = File::quad().with(|file| {
        let transform = json!({"KHR_texture_transform": {"scale": [4, 4], "offset": [0, -3]}});
        file.json["materials"] = json!([{"pbrMetallicRoughness": {"baseColorTexture": {"extensions": transform}}}]);
    });
    load_bytes(&folder, "plain.glb", File::quad().bytes()).unwrap();
    load_bytes(&folder, "tiled.glb", tiled.bytes()).unwrap();
    let scene = |text: &str| folder.scene(&format!("mask = 'halves.png'; size = '90x120'; {text}"));
    let wanted = shaded(&scene("shape = 'plain.glb'; repeats = 4"));
    assert_close(&shaded(&scene("shape = 'tiled.glb'")), &wanted, "tiled");
    assert!(!is_close(&shaded(&scene("shape = 'plain.glb'")), &wanted));
    let is_hinted = |text: &str| {
        let bound = renderer().bind(&view_of(&scene(text)).0.into(), crate::render::Precision::Floats).unwrap();
        bound.notes().any(|note| note.contains("--mask-wrap clamp"))
    };
    assert!(is_hinted("shape = 'plain.glb'") && !is_hinted("shape = 'plain.glb'; mask-wrap = 'clamp'"));
}

#[test]
fn an_obj_may_be_z_up_or_have_short_or_damaged_or_european_numbers() {
    let folder = Folder::new();
    let geometry = |name: &str, text: &str| load_bytes(&folder, name, text).unwrap().geometry.unwrap();
    let face = "f 1/1/1 2/2/1 3/2/1\n";
    let plain = format!("v 0 0 0\nv 1.5 0 0\nv 0 3 -1\nvt 0 0\nvt 0.5 0\nvn 0 0 1\n{face}");
    let wanted = corners(&geometry("plain.obj", &plain));
    for (name, text, note) in [
        ("commas.obj", plain.replace('.', ","), ""),
        ("short.obj", plain.replace("vt 0.5 0", "vt 0.5"), ""),
        ("nan.obj", plain.replace("vn 0 0 1", "vn nan nan nan"), "normals are not numbers"),
        ("windows.obj", plain.replace("vn 0 0 1", "vn -nan(ind) 1.#QNAN 1.#QNAN"), "normals are not numbers"),
    ] {
        let found = geometry(name, &text);
        assert_eq!(corners(&found), wanted, "{name}");
        assert!(found.notes.concat().contains(note) && found.notes.is_empty() == note.is_empty(), "{name}");
    }
    assert_ne!(corners(&geometry("z.obj", &plain.replace("v 0 3 -1", "v 0 1 3"))), wanted);
    let look = folder.scene("shape = 'z.obj'; up = 'z'").look;
    assert_eq!(corners(&Geometries::default().get(&look, &Library::default()).unwrap().unwrap()), wanted);
}
