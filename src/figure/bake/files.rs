//! Which files a bake writes, and which map goes into which channel of each.

use super::{Bake, Baked};
use crate::render::{DrawRequest, Plan, Renderer};
use crate::scene::setting::choice;
use crate::scene::{Choice, Look, Map, Normals, Source, View};
use crate::texture::material::{Listing, Part, named_map, parts_named};
use anyhow::{Result, ensure};

choice! {
    /// An engine's way to put several maps in one file. Each row gives the ends of those files' names. Their channels
    /// come from the table by which materials are read.
    Packing -> &'static [&'static str] {
        Orm = "orm", "ORM (glTF, Godot, Unreal)" => &["orm"];
        MaskMap = "mask-map", "Mask map (Unity HDRP)" => &["maskmap"];
        Terrain3d = "terrain3d", "Terrain3D (Godot)" => &["albedo_height", "normal_roughness"];
    }
}

/// One draw of the blend, and its place in a file.
#[derive(Clone, Copy)]
pub struct Pass {
    /// `None` for the mask.
    pub map: Option<Map>,
    /// The channel that a grey map is packed into, or `None` if the draw is the whole image.
    pub channel: Option<usize>,
    /// Smoothness in place of roughness, or DirectX's normals.
    pub inverted: bool,
}

pub struct BakedFile {
    /// What is added to the stem of the bake's path.
    pub suffix: String,
    /// There is at least one, and a pass that is the whole image comes first.
    pub passes: Vec<Pass>,
}

impl BakedFile {
    fn holds(&self, map: Map) -> bool {
        self.passes.iter().any(|pass| pass.map == Some(map))
    }
}

/// A plan whose materials have had all their maps checked against their pixels.
fn checked_plan(renderer: &Renderer, draw: &DrawRequest) -> Result<Plan> {
    renderer.plan(&DrawRequest { look: Look { view: View::Lit, ..draw.look.clone() }, ..draw.clone() })
}

fn implied_map(renderer: &Renderer, draw: &DrawRequest) -> Result<Map> {
    let look = &draw.look;
    if let Some(shown) = Map::ALL[1..].iter().copied().find(|map| look.view == View::Map(*map)) {
        return Ok(shown);
    }
    let mut named = look.layers.iter().map(|layer| match &layer.source {
        Source::Path(path) if !Listing::is_set(path) => named_map(path),
        _ => None,
    });
    let Some(map) = named.next().flatten().filter(|first| named.all(|other| other == Some(*first))) else {
        return Ok(Map::Color);
    };
    // A picture in colour is no grey map, whatever its name.
    let is_borne_out = checked_plan(renderer, draw)?.layers.iter().all(|layer| layer.material.map(map).is_some());
    Ok(if is_borne_out { map } else { Map::Color })
}

impl Bake {
    /// The files to write, and warnings about them.
    pub(super) fn files(&self, renderer: &Renderer, draw: &DrawRequest) -> Result<(Vec<BakedFile>, Vec<String>)> {
        if self.is_of_every_map() {
            return Ok(self.material_files(checked_plan(renderer, draw)?));
        }
        let map = match self.what {
            Some(Baked::Map(map)) => Some(map),
            Some(Baked::Mask) => None,
            Some(Baked::All) | None => Some(implied_map(renderer, draw)?),
        };
        self.check_normals(map)?;
        let pass = Pass { map, channel: None, inverted: self.normals == Normals::DirectX };
        Ok((vec![BakedFile { suffix: String::new(), passes: vec![pass] }], Vec::new()))
    }

    /// Refuses a convention for normals in a bake of another map, or with `None` of the mask.
    pub(super) fn check_normals(&self, map: Option<Map>) -> Result<()> {
        ensure!(
            self.normals == Normals::Auto || map == Some(Map::Normal),
            "--normals: this bake writes no normal map; give --map normal, --map all or --pack"
        );
        Ok(())
    }

    /// The packed files, and a file for each other map that a layer has. Their folder can be given as a layer.
    fn material_files(&self, plan: Plan) -> (Vec<BakedFile>, Vec<String>) {
        let packed_words = self.packing.map_or(&[][..], Packing::traits);
        let packed: Vec<BakedFile> = packed_words.iter().map(|word| self.file_named(word)).collect();
        let is_packed = |map: Map| packed.iter().any(|file| file.holds(map));
        // A missing occlusion or metalness has a neutral value, which needs no warning.
        let made_up = [Map::Roughness, Map::Height].into_iter().filter(|map| is_packed(*map) && !plan.has_map(*map));
        let warning = |map: Map| {
            format!("None of the layers has a {} map, so it is packed as {}", map.name(), map.traits().missing)
        };
        let warnings: Vec<String> = made_up.map(warning).collect();
        let unpacked = Map::ALL.iter().copied().filter(|map| plan.has_map(*map) && !is_packed(*map));
        let mut files: Vec<BakedFile> = unpacked.map(|map| self.file_named(map.name())).collect();
        files.extend(packed);
        files.sort_by_key(|file| file.passes[0].map.map(Choice::index));
        (files, [plan.notes, warnings].concat())
    }

    /// The file that holds what a material's file with this word in its name is read as.
    fn file_named(&self, word: &str) -> BakedFile {
        let is_directx = self.normals == Normals::DirectX;
        let pass = |part: &Part| Pass {
            map: Some(part.map),
            channel: part.channel,
            inverted: if part.map == Map::Normal { is_directx } else { part.inverted },
        };
        let mut file = BakedFile { suffix: format!("_{word}"), passes: parts_named(word).iter().map(pass).collect() };
        if file.holds(Map::Normal) {
            file.suffix += if is_directx { "_dx" } else { "_gl" };
        }
        file
    }
}
