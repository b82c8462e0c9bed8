//! The embedded font: its measures for layout and its outlines for the PNG and the PDF.

use std::sync::LazyLock;

use ab_glyph::{Font as _, FontRef, GlyphId, OutlinedGlyph, point};
use plotters_backend::text_anchor::HPos;
use plotters_backend::{BackendTextStyle, FontStyle};

use crate::wrapping::Measure;

static REGULAR: LazyLock<FontRef> = LazyLock::new(|| parse(dejavu::sans::regular()));
static BOLD: LazyLock<FontRef> = LazyLock::new(|| parse(dejavu::sans::bold()));
pub(super) const UNITS_PER_EM: f32 = 2048.0;
const MISSING_GLYPH: GlyphId = GlyphId(0);

fn parse(bytes: &'static [u8]) -> FontRef<'static> {
    FontRef::try_from_slice(bytes).expect("the embedded font is valid")
}

/// DejaVu Sans at one size and weight.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Font {
    /// The em, as in CSS.
    pub(crate) size: i32,
    pub(crate) bold: bool,
}

impl Font {
    pub(crate) const fn regular(size: i32) -> Self {
        Self { size, bold: false }
    }

    pub(crate) const fn bold(size: i32) -> Self {
        Self { size, bold: true }
    }

    pub(super) fn of(style: &impl BackendTextStyle) -> Self {
        let bold = matches!(style.style(), FontStyle::Bold);
        Self {
            size: style.size() as i32,
            bold,
        }
    }

    /// The distance between baselines.
    pub(crate) const fn leading(self) -> i32 {
        self.size * 5 / 4
    }

    /// How far below a point the baseline lies when digits are centred on it.
    pub(crate) const fn centring(self) -> i32 {
        self.size * 3 / 8
    }

    /// How far along its baseline `text` starts, from the point that it is anchored to.
    pub(super) fn start_of(self, text: &str, anchor: HPos) -> i32 {
        match anchor {
            HPos::Left => 0,
            HPos::Center => -self.width(text) / 2,
            HPos::Right => -self.width(text),
        }
    }

    /// The outlines of `text`, with its baseline starting at the origin.
    pub(super) fn outlines(self, text: &str) -> Vec<OutlinedGlyph> {
        let face = self.face();
        let unit = self.size as f32 / UNITS_PER_EM;
        let scale = unit * face.height_unscaled();
        let mut x = 0.0;
        let mut outlines = Vec::new();
        for glyph in self.glyphs(text) {
            x += glyph.kerning;
            let placed = glyph
                .id
                .with_scale_and_position(scale, point(x * unit, 0.0));
            outlines.extend(face.outline_glyph(placed));
            x += glyph.advance;
        }
        outlines
    }

    /// A glyph for each character of `text`.
    pub(super) fn glyphs(self, text: &str) -> impl Iterator<Item = Glyph> {
        let face = self.face();
        let mut previous = None;
        text.chars().map(move |character| {
            let id = face.glyph_id(character);
            let before = previous.replace(id);
            Glyph {
                character,
                id,
                kerning: before.map_or(0.0, |before| face.kern_unscaled(before, id)),
                // A browser takes a missing glyph from another font, where it may be an em wide.
                advance: match id {
                    MISSING_GLYPH => UNITS_PER_EM,
                    _ => face.h_advance_unscaled(id),
                },
            }
        })
    }

    pub(super) fn face(self) -> &'static FontRef<'static> {
        if self.bold { &BOLD } else { &REGULAR }
    }
}

impl Measure for Font {
    fn width(self, text: &str) -> i32 {
        let length: f32 = self
            .glyphs(text)
            .map(|glyph| glyph.kerning + glyph.advance)
            .sum();
        (length * self.size as f32 / UNITS_PER_EM).ceil() as i32
    }
}

/// A character as the font sets it, measured in the font's own units.
#[derive(Clone, Copy)]
pub(super) struct Glyph {
    pub(super) character: char,
    pub(super) id: GlyphId,
    /// The shift that suits it to the glyph before.
    pub(super) kerning: f32,
    pub(super) advance: f32,
}
