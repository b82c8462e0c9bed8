//! The embedded font: its measures for layout and its outlines for the PNG.

use std::sync::LazyLock;

use ab_glyph::{Font as _, FontRef, GlyphId, OutlinedGlyph, point};
use plotters_backend::{BackendTextStyle, FontStyle};

static REGULAR: LazyLock<FontRef> = LazyLock::new(|| parse(dejavu::sans::regular()));
static BOLD: LazyLock<FontRef> = LazyLock::new(|| parse(dejavu::sans::bold()));
const UNITS_PER_EM: f32 = 2048.0;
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

    pub(crate) fn width(self, text: &str) -> i32 {
        self.set(text, |_, _| ()).ceil() as i32
    }

    /// The outlines of `text`, with its baseline starting at the origin.
    pub(super) fn outlines(self, text: &str) -> Vec<OutlinedGlyph> {
        let face = self.face();
        let scale = self.size as f32 * face.height_unscaled() / UNITS_PER_EM;
        let mut outlines = Vec::new();
        self.set(text, |glyph, x| {
            outlines
                .extend(face.outline_glyph(glyph.with_scale_and_position(scale, point(x, 0.0))));
        });
        outlines
    }

    /// Reports each glyph with its position, and returns the width of them all.
    fn set(self, text: &str, mut place: impl FnMut(GlyphId, f32)) -> f32 {
        let face = self.face();
        let unit = self.size as f32 / UNITS_PER_EM;
        let mut x = 0.0;
        let mut previous = None;
        for glyph in text.chars().map(|c| face.glyph_id(c)) {
            x += previous.map_or(0.0, |previous| face.kern_unscaled(previous, glyph));
            place(glyph, x * unit);
            // A browser takes a missing glyph from another font, where it may be a full em wide.
            x += match glyph {
                MISSING_GLYPH => UNITS_PER_EM,
                _ => face.h_advance_unscaled(glyph),
            };
            previous = Some(glyph);
        }
        x * unit
    }

    fn face(self) -> &'static FontRef<'static> {
        if self.bold { &BOLD } else { &REGULAR }
    }
}
