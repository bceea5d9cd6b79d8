//! The maps of a material. A map's row gives it its view, its bake, its channel and its file names.

use super::setting::{Choice, choice};

/// The three textures of a layer. With a texture for each map, four layers would pass the 16
/// bindings that every adapter allows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TextureKind {
    Color,
    Normal,
    /// The grey maps, one to a channel.
    Surface,
}

pub struct MapTraits {
    pub texture: TextureKind,
    /// The channel of a grey map, which shaders know as `CHANNEL_NAME`.
    pub channel: usize,
    /// What stands in for a grey map that a material lacks.
    pub missing: f32,
    /// The words in a file's name that announce the map, between spaces.
    pub words: &'static str,
}

fn grey(channel: usize, missing: f32, words: &'static str) -> MapTraits {
    MapTraits { texture: TextureKind::Surface, channel, missing, words }
}

fn whole(texture: TextureKind, words: &'static str) -> MapTraits {
    MapTraits { texture, channel: 0, missing: 0.0, words }
}

choice! { Map -> MapTraits {
    Color = "color", "Colour"
        => whole(TextureKind::Color, "color colour col diff diffuse albedo alb basecolor basecolour");
    Normal = "normal", "Normal" => whole(TextureKind::Normal, "normal normals nor nrm norm nml");
    Roughness = "roughness", "Roughness" => grey(1, 0.7, "roughness rough rgh");
    Occlusion = "occlusion", "Occlusion" => grey(0, 1.0, "ao ambientocclusion occlusion occ");
    Height = "height", "Height" => grey(2, 0.5, "displacement disp height");
    Metalness = "metalness", "Metalness" => grey(3, 0.0, "metalness metallic metal");
} }

impl TextureKind {
    pub const ALL: [Self; 3] = [Self::Color, Self::Normal, Self::Surface];

    /// The maps in this texture, in the order of its channels.
    pub fn maps(self) -> Vec<Map> {
        let mut maps: Vec<Map> = Map::ALL.iter().copied().filter(|map| map.traits().texture == self).collect();
        maps.sort_by_key(|map| map.traits().channel);
        maps
    }
}
