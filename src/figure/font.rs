//! The font that a figure's text is set in: the built-in one, or a file of the user's.

use crate::cache::lock;
use crate::texture::Asset;
use crate::texture::decode::regular_file;
use crate::texture::versions::Stamp;
use ab_glyph::{Font as _, FontArc};
use anyhow::{Context, Result, ensure};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock, Mutex};
use ttf_parser::{Face, name_id};

const MAX_BYTES: u64 = 128 << 20;

#[derive(Clone, Debug)]
pub struct Font {
    pub(super) outlines: FontArc,
    pub(super) family: Arc<str>,
    pub(super) postscript_name: Arc<str>,
}

struct CachedFont {
    path: PathBuf,
    stamp: Option<Stamp>,
    font: Font,
}

impl PartialEq for Font {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.bytes(), other.bytes())
    }
}

impl Default for Font {
    fn default() -> Self {
        static BUILTIN: LazyLock<Font> =
            LazyLock::new(|| Font::parse(Font::builtin_file().into()).expect("the embedded font is valid"));
        BUILTIN.clone()
    }
}

impl Font {
    pub fn builtin_file() -> &'static [u8] {
        dejavu::sans::regular()
    }

    /// The font in a file, or else the built-in one.
    pub fn open(path: Option<&Path>) -> Result<Self> {
        // The window lays its picture out in every frame of a drag, so the last font is kept.
        static LAST: Mutex<Option<CachedFont>> = Mutex::new(None);
        let Some(path) = path else { return Ok(Self::default()) };
        let attempt = || -> Result<Self> {
            let stamp = Stamp::of(&Asset::File(path.into()));
            let mut last = lock(&LAST);
            if let Some(cached) = &*last
                && cached.path == path
                && cached.stamp == stamp
            {
                return Ok(cached.font.clone());
            }
            let mut file = regular_file(path)?;
            ensure!(file.metadata()?.len() <= MAX_BYTES, "the limit for a font is {} MiB", MAX_BYTES >> 20);
            let mut bytes = Vec::new();
            file.read_to_end(&mut bytes)?;
            let font = Self::parse(bytes)?;
            *last = Some(CachedFont { path: path.into(), stamp, font: font.clone() });
            Ok(font)
        };
        attempt().with_context(|| format!("font: {}", path.display()))
    }

    fn parse(bytes: Vec<u8>) -> Result<Self> {
        ensure!(!bytes.starts_with(b"wOF"), "this is a web font; give its .ttf or .otf file");
        let face = Face::parse(&bytes, 0).ok().context("this is not a TrueType or OpenType font, or it is damaged")?;
        ensure!(face.tables().glyf.is_some() || face.tables().cff.is_some(), "it has no TrueType or CFF outlines");
        // Only the ASCII of a name is kept, which reads its UTF-16 and its 8-bit records alike.
        let name = |id: u16| -> Arc<str> {
            let record = face.names().into_iter().find(|record| record.name_id == id);
            let letters = record.map_or(&b"Font"[..], |record| record.name).iter().copied().map(char::from);
            letters.filter(|letter| letter.is_ascii_alphanumeric() || " -".contains(*letter)).collect::<String>().into()
        };
        let family = name(name_id::FAMILY);
        let postscript_name = name(name_id::POST_SCRIPT_NAME);
        Ok(Self { outlines: FontArc::try_from_vec(bytes)?, family, postscript_name })
    }

    pub(super) fn bytes(&self) -> &[u8] {
        self.outlines.font_data()
    }
}
