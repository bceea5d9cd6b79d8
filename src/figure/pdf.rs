//! Writes one PDF page, with lossless pictures and text in an embedded subset of the font.

use super::compose::{Composer, Progress};
use super::drawing::{Drawing, Element};
use super::font::Font;
use super::layout::{Item, POINTS_PER_INCH, Rgba};
use super::srgb;
use super::text::Glyph;
use crate::render::Rect;
use crate::render::palette::Rgb;
use anyhow::{Context, Result, anyhow};
use flate2::{Compression, write::ZlibEncoder};
use glam::DVec2;
use pdf_writer::types::{CidFontType, FontFlags, LineJoinStyle, SystemInfo, UnicodeCmap};
use pdf_writer::writers::ColorSpace;
use pdf_writer::{Content, Filter, Finish, Name, Pdf, Ref, Str};
use std::collections::BTreeMap;
use std::io::Write;
use subsetter::GlyphRemapper;
use ttf_parser::{Face, RawFace, Tag};

const FONT: Name<'_> = Name(b"Font");
/// The key that marks the attached file as a scene, and that file's name.
pub const SCENE_KEY: &str = "LapblendScene";
const SCENE_NAME: Str<'_> = Str(b"lapblend-scene.toml");
const IDENTITY: SystemInfo<'_> = SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"Identity"), supplement: 0 };
/// PDF measures glyphs in thousandths of an em.
const GLYPH_UNITS: f64 = 1000.0;

struct Page<'a> {
    pdf: Pdf,
    next: Ref,
    size: DVec2,
    content: Content,
    images: Vec<(String, Ref)>,
    font: &'a Font,
    face: Face<'a>,
    /// A glyph for each code in the text.
    characters: BTreeMap<u16, Glyph>,
    /// The glyphs of the font's subset.
    kept: GlyphRemapper,
    attachment: Option<Ref>,
    /// The sRGB profile.
    profile: Ref,
}

pub fn of_drawing(drawing: &Drawing) -> Result<Vec<u8>> {
    let mut page = Page::new(drawing.size, &drawing.font)?;
    drawing.elements.iter().for_each(|element| page.draw(element));
    page.finish()
}

pub fn of_figure(composer: &Composer<'_>, scene: Option<String>, progress: Progress<'_>) -> Result<Vec<u8>> {
    let layout = composer.layout;
    let scale = POINTS_PER_INCH / layout.dpi;
    let mut page = Page::new(layout.size.as_dvec2() * scale, &layout.font)?;
    if let Some(scene) = scene {
        page.attach(&scene)?;
    }
    let corner = |area: Rect| DVec2::new(area.x.into(), area.y.into()) * scale;
    let rgb = |[r, g, b, _]: Rgba| [r, g, b];
    let fill = |area: Rect, color: Rgba| Element::Fill {
        corner: corner(area),
        size: area.size.as_dvec2() * scale,
        color: rgb(color),
    };
    if layout.background[3] > 0 {
        page.draw(&fill(layout.size.into(), layout.background));
    }
    let views = layout.images().count() as f64;
    for item in &layout.items {
        match item {
            Item::Fill(area, color) => page.draw(&fill(*area, *color)),
            Item::Text(block) => {
                for line in &block.lines {
                    page.draw(&Element::Text {
                        text: line.text.clone(),
                        origin: block.origin_of(line) * scale,
                        em: line.em * scale,
                        color: rgb(block.ink),
                        upward: block.upward,
                    });
                }
            }
            Item::Image(view) => {
                let done = page.images.len() as f64;
                let data = compressed(composer, item, &|share| progress((done + share) / views))?;
                let image = page.add_image(&data, view.clip, 8 * composer.quality.sample.bytes() as i32);
                page.place_image(image, corner(view.clip), view.clip.size.as_dvec2() * scale);
            }
        }
    }
    page.finish()
}

/// One item's RGB rows, each less the one above (PNG's predictor 2), deflated.
fn compressed(composer: &Composer<'_>, item: &Item, progress: Progress<'_>) -> Result<Vec<u8>> {
    let sample = composer.quality.sample;
    let area = item.area();
    let mut deflater = ZlibEncoder::new(Vec::new(), Compression::new(3));
    let mut above = vec![0_u8; area.size.width as usize * 3 * sample.bytes()];
    composer.row_blocks_of(std::slice::from_ref(item), area, progress, &mut |block| {
        let mut rgb = Vec::new();
        sample.keep_channels(&block, 3, &mut rgb);
        for row in rgb.chunks_exact_mut(above.len()) {
            for (byte, above) in row.iter_mut().zip(&mut above) {
                let difference = byte.wrapping_sub(*above);
                *above = *byte;
                *byte = difference;
            }
            deflater.write_all(&[2])?;
            deflater.write_all(row)?;
        }
        Ok(())
    })?;
    Ok(deflater.finish()?)
}

fn deflated(bytes: &[u8]) -> Result<Vec<u8>> {
    let mut deflater = ZlibEncoder::new(Vec::new(), Compression::default());
    deflater.write_all(bytes)?;
    Ok(deflater.finish()?)
}

fn unit(color: Rgb) -> [f32; 3] {
    color.map(|channel| f32::from(channel) / 255.0)
}

impl<'a> Page<'a> {
    fn new(size: DVec2, font: &'a Font) -> Result<Self> {
        let mut pdf = Pdf::new();
        // PDF 1.5 is the newest version that pdfLaTeX includes without a warning.
        pdf.set_version(1, 5);
        Ok(Self {
            pdf,
            profile: Ref::new(1),
            next: Ref::new(2),
            size,
            content: Content::new(),
            images: Vec::new(),
            font,
            face: Face::parse(font.bytes(), 0).ok().context("the font is damaged")?,
            characters: BTreeMap::new(),
            kept: GlyphRemapper::new(),
            attachment: None,
        })
    }

    fn attach(&mut self, scene: &str) -> Result<()> {
        let file = self.next.bump();
        let description = self.next.bump();
        self.pdf
            .embedded_file(file, &deflated(scene.as_bytes())?)
            .filter(Filter::FlateDecode)
            .pair(Name(SCENE_KEY.as_bytes()), true);
        self.pdf.file_spec(description).path(SCENE_NAME).embedded_file(file);
        self.attachment = Some(description);
        Ok(())
    }

    /// PDF has y up.
    fn flipped(&self, point: DVec2) -> [f32; 2] {
        [point.x as f32, (self.size.y - point.y) as f32]
    }

    fn draw(&mut self, element: &Element) {
        match element {
            Element::Fill { corner, size, color } => {
                let [x, y] = self.flipped(*corner);
                let [r, g, b] = unit(*color);
                self.content.set_fill_rgb(r, g, b).rect(x, y, size.x as f32, -size.y as f32).fill_nonzero();
            }
            Element::Polyline { points, width, color } => {
                let [r, g, b] = unit(*color);
                self.content
                    .set_stroke_rgb(r, g, b)
                    .set_line_width(*width as f32)
                    .set_line_join(LineJoinStyle::RoundJoin);
                let points: Vec<[f32; 2]> = points.iter().map(|point| self.flipped(*point)).collect();
                if let Some(([x, y], rest)) = points.split_first() {
                    self.content.move_to(*x, *y);
                    for [x, y] in rest {
                        self.content.line_to(*x, *y);
                    }
                    self.content.stroke();
                }
            }
            Element::Text { text, origin, em, color, upward } => {
                let [x, y] = self.flipped(*origin);
                let [r, g, b] = unit(*color);
                let matrix = if *upward { [0.0, 1.0, -1.0, 0.0, x, y] } else { [1.0, 0.0, 0.0, 1.0, x, y] };
                self.content.set_fill_rgb(r, g, b).begin_text().set_font(FONT, *em as f32).set_text_matrix(matrix);
                self.show(text);
                self.content.end_text();
            }
        }
    }

    fn show(&mut self, text: &str) {
        let mut shown = self.content.show_positioned();
        let mut items = shown.items();
        let mut pen = 0.0;
        for glyph in self.font.glyphs(text) {
            // With CFF outlines a code must be its glyph's number. Otherwise each character has a code of its own, so
            // that one which the font lacks is still text.
            let number = self.kept.remap(glyph.id);
            let known = self.characters.iter().find(|(_, known)| known.character == glyph.character);
            let own = known.map_or(self.characters.len() as u16 + 1, |(code, _)| *code);
            let code = if self.face.tables().glyf.is_some() { own } else { number };
            self.characters.insert(code, glyph);
            if glyph.x != pen {
                items.adjust(((pen - glyph.x) * GLYPH_UNITS) as f32);
            }
            items.show(Str(&code.to_be_bytes()));
            pen = glyph.x + glyph.advance;
        }
    }

    fn add_image(&mut self, data: &[u8], area: Rect, bits: i32) -> Ref {
        let id = self.next.bump();
        let width = area.size.width as i32;
        let mut image = self.pdf.image_xobject(id, data);
        image.filter(Filter::FlateDecode);
        image
            .width(width)
            .height(area.size.height as i32)
            .bits_per_component(bits)
            .color_space()
            .icc_based(self.profile);
        let mut parameters = image.insert(Name(b"DecodeParms")).dict();
        parameters
            .pair(Name(b"Predictor"), 12)
            .pair(Name(b"Colors"), 3)
            .pair(Name(b"BitsPerComponent"), bits)
            .pair(Name(b"Columns"), width);
        id
    }

    fn place_image(&mut self, id: Ref, corner: DVec2, size: DVec2) {
        let name = format!("Picture{}", self.images.len());
        let [x, y] = self.flipped(corner + DVec2::Y * size.y);
        self.content
            .save_state()
            .transform([size.x as f32, 0.0, 0.0, size.y as f32, x, y])
            .x_object(Name(name.as_bytes()))
            .restore_state();
        self.images.push((name, id));
    }

    fn embed_font(&mut self) -> Result<Ref> {
        let [font, descendant, descriptor, file, to_glyph, to_unicode] = [(); 6].map(|()| self.next.bump());
        let mut unicode = UnicodeCmap::new(Name(b"Custom"), IDENTITY);
        let mut glyph_of_code = vec![0_u8; 2];
        for (code, glyph) in &self.characters {
            glyph_of_code.extend(self.kept.remap(glyph.id).to_be_bytes());
            unicode.pair(*code, glyph.character);
        }
        let subset = subsetter::subset(self.font.bytes(), 0, &self.kept)
            .map_err(|error| anyhow!("cannot embed the font {}: {error}", self.font.family))?;
        let cff = RawFace::parse(&subset, 0).ok().and_then(|face| face.table(Tag::from_bytes(b"CFF ")));
        let name = format!("LAPBLN+{}", self.font.postscript_name);
        let name = Name(name.as_bytes());
        self.pdf
            .type0_font(font)
            .base_font(name)
            .encoding_predefined(Name(b"Identity-H"))
            .descendant_font(descendant)
            .to_unicode(to_unicode);
        let mut glyphs = self.pdf.cid_font(descendant);
        glyphs.base_font(name).system_info(IDENTITY).font_descriptor(descriptor);
        match cff {
            Some(_) => glyphs.subtype(CidFontType::Type0),
            None => glyphs.subtype(CidFontType::Type2).cid_to_gid_map_stream(to_glyph),
        };
        let mut widths = glyphs.widths();
        for (code, glyph) in &self.characters {
            widths.consecutive(*code, [(glyph.advance * GLYPH_UNITS) as f32]);
        }
        widths.finish();
        glyphs.finish();
        let face = &self.face;
        let scaled = |units: i16| (self.font.in_ems(units.into()) * GLYPH_UNITS) as f32;
        let bounds = face.global_bounding_box();
        let mut metrics = self.pdf.font_descriptor(descriptor);
        let [left, bottom, right, top] = [bounds.x_min, bounds.y_min, bounds.x_max, bounds.y_max].map(scaled);
        metrics.name(name).flags(FontFlags::SYMBOLIC).bbox(pdf_writer::Rect::new(left, bottom, right, top));
        metrics.italic_angle(face.italic_angle()).ascent(scaled(face.ascender())).descent(scaled(face.descender()));
        // Fonts do not record their stem width, and a reader needs it only to imitate a font that is not embedded.
        metrics.cap_height(scaled(face.capital_height().unwrap_or(face.ascender()))).stem_v(80.0);
        metrics.pair(Name(if cff.is_some() { b"FontFile3" } else { b"FontFile2" }), file);
        metrics.finish();
        let program = deflated(cff.unwrap_or(&subset))?;
        let mut stream = self.pdf.stream(file, &program);
        match cff {
            Some(_) => stream.filter(Filter::FlateDecode).pair(Name(b"Subtype"), Name(b"CIDFontType0C")),
            None => stream.filter(Filter::FlateDecode).pair(Name(b"Length1"), subset.len() as i32),
        };
        stream.finish();
        self.pdf.stream(to_glyph, &glyph_of_code);
        self.pdf.cmap(to_unicode, &unicode.finish());
        Ok(font)
    }

    fn finish(mut self) -> Result<Vec<u8>> {
        let font = if self.characters.is_empty() { None } else { Some(self.embed_font()?) };
        let [catalog, pages, id, contents] = [(); 4].map(|()| self.next.bump());
        let mut root = self.pdf.catalog(catalog);
        root.pages(pages);
        if let Some(attachment) = self.attachment {
            root.names().embedded_files().names().insert(SCENE_NAME, attachment);
        }
        root.finish();
        self.pdf.pages(pages).kids([id]).count(1);
        let mut page = self.pdf.page(id);
        let paper = pdf_writer::Rect::new(0.0, 0.0, self.size.x as f32, self.size.y as f32);
        page.parent(pages).contents(contents).media_box(paper);
        let mut resources = page.resources();
        resources.x_objects().pairs(self.images.iter().map(|(name, id)| (Name(name.as_bytes()), *id)));
        resources.fonts().pairs(font.map(|font| (FONT, font)));
        // Text and shapes are given in DeviceRGB, for which this stands in.
        resources.color_spaces().insert(Name(b"DefaultRGB")).start::<ColorSpace<'_>>().icc_based(self.profile);
        resources.finish();
        page.finish();
        self.pdf.stream(contents, &deflated(&self.content.finish())?).filter(Filter::FlateDecode);
        self.pdf.icc_profile(self.profile, &deflated(&srgb::profile()?)?).n(3).filter(Filter::FlateDecode);
        Ok(self.pdf.finish())
    }
}
