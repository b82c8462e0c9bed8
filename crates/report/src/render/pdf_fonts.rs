//! The part of a font that a PDF uses, embedded so that its text can be searched and copied.

use std::collections::HashMap;

use ab_glyph::Font as _;
use miniz_oxide::deflate::compress_to_vec_zlib;
use pdf_writer::types::{CidFontType, FontFlags, SystemInfo, UnicodeCmap};

use pdf_writer::{Filter, Name, Pdf, Rect, Ref, Str};
use subsetter::GlyphRemapper;

use super::font::{Font, Glyph, UNITS_PER_EM};
use crate::error::{ErrorKind, ReportError};

/// A PDF measures glyphs in thousandths of an em.
pub(super) const PER_FONT_UNIT: f32 = 1000.0 / UNITS_PER_EM;
const COMPRESSION_LEVEL: u8 = 6;
const IDENTITY: SystemInfo = SystemInfo {
    registry: Str(b"Adobe"),
    ordering: Str(b"Identity"),
    supplement: 0,
};

/// The characters used in one weight. Each has a code of its own, even if the font lacks its glyph.
pub(super) struct Subset {
    font: Font,
    /// In the order of their codes, which start at 1.
    glyphs: Vec<Glyph>,
    codes: HashMap<char, u16>,
}

impl Subset {
    pub(super) fn new(font: Font) -> Self {
        Self {
            font,
            glyphs: Vec::new(),
            codes: HashMap::new(),
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.glyphs.is_empty()
    }

    /// The name by which a page refers to the font.
    pub(super) fn resource_name(&self) -> Name<'static> {
        Name(if self.font.bold { b"Bold" } else { b"Regular" })
    }

    pub(super) fn code(&mut self, glyph: Glyph) -> u16 {
        if let Some(&code) = self.codes.get(&glyph.character) {
            return code;
        }
        // Code 0 shows as a missing glyph.
        let Ok(code) = u16::try_from(self.glyphs.len() + 1) else {
            return 0;
        };
        self.glyphs.push(glyph);
        self.codes.insert(glyph.character, code);
        code
    }

    /// Writes the font as objects numbered from `next`, and returns the one that pages use.
    pub(super) fn embed(&self, pdf: &mut Pdf, next: &mut Ref) -> Result<Ref, ReportError> {
        let [font, descendant, descriptor, program, to_glyph, to_unicode] =
            [(); 6].map(|()| next.bump());
        let name = self.name();
        let name = Name(name.as_bytes());
        pdf.type0_font(font)
            .base_font(name)
            .encoding_predefined(Name(b"Identity-H"))
            .descendant_font(descendant)
            .to_unicode(to_unicode);
        pdf.cid_font(descendant)
            .subtype(CidFontType::Type2)
            .base_font(name)
            .system_info(IDENTITY)
            .font_descriptor(descriptor)
            .cid_to_gid_map_stream(to_glyph)
            .widths()
            .consecutive(
                1,
                self.glyphs
                    .iter()
                    .map(|glyph| glyph.advance * PER_FONT_UNIT),
            );
        self.describe(pdf, descriptor, name, program);

        let mut remapper = GlyphRemapper::new();
        let mut glyph_ids = vec![0, 0];
        let mut characters = UnicodeCmap::new(Name(b"Characters"), IDENTITY);
        for (glyph, code) in self.glyphs.iter().zip(1..=u16::MAX) {
            glyph_ids.extend(remapper.remap(glyph.id.0).to_be_bytes());
            characters.pair(code, glyph.character);
        }
        let outlines = subsetter::subset(self.font.face().font_data(), 0, &remapper)
            .map_err(|cause| ReportError::new(ErrorKind::Figure, "embed the font", cause))?;
        pdf.stream(program, &compress(&outlines))
            .filter(Filter::FlateDecode)
            .pair(Name(b"Length1"), outlines.len() as i32);
        pdf.stream(to_glyph, &compress(&glyph_ids))
            .filter(Filter::FlateDecode);
        pdf.stream(to_unicode, &compress(&characters.finish()))
            .filter(Filter::FlateDecode);
        Ok(font)
    }

    fn describe(&self, pdf: &mut Pdf, descriptor: Ref, name: Name, program: Ref) {
        let face = self.font.face();
        pdf.font_descriptor(descriptor)
            .name(name)
            .flags(FontFlags::SYMBOLIC)
            // This holds every glyph of both weights.
            .bbox(Rect::new(-1070.0, -463.0, 1976.0, 1233.0))
            .italic_angle(0.0)
            .ascent(face.ascent_unscaled() * PER_FONT_UNIT)
            .descent(face.descent_unscaled() * PER_FONT_UNIT)
            .cap_height(729.0)
            .stem_v(if self.font.bold { 165.0 } else { 90.0 })
            .font_file2(program);
    }

    /// The font's name after six letters that depend on the characters. A document with several
    /// figures would otherwise mistake one's subset for another's.
    fn name(&self) -> String {
        const FNV_OFFSET: u64 = 0xcbf2_9ce4_8422_2325;
        const FNV_PRIME: u64 = 0x0100_0000_01b3;
        let mix =
            |hash: u64, glyph: &Glyph| (hash ^ u64::from(glyph.character)).wrapping_mul(FNV_PRIME);
        let hash = self.glyphs.iter().fold(FNV_OFFSET, mix);
        let letter = |place| char::from(b'A' + (hash / 26u64.pow(place) % 26) as u8);
        let tag = String::from_iter((0..6).map(letter));
        let weight = if self.font.bold { "-Bold" } else { "" };
        format!("{tag}+DejaVuSans{weight}")
    }
}

pub(super) fn compress(bytes: &[u8]) -> Vec<u8> {
    compress_to_vec_zlib(bytes, COMPRESSION_LEVEL)
}
