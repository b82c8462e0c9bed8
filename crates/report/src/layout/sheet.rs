//! What all figures share: a title and a legend at the head, and words at the foot.

use super::legend::Legend;
use super::notes::Notes;
use crate::chart::plain::Frame;
use crate::colour::{INK, MUTED_INK};
use crate::render::font::Font;
use crate::render::scene::{Anchor, Lettering, Scene};
use crate::size::Size;
use crate::wrapping::{Measure, tidy, wrap};

pub(crate) const LABEL_FONT: Font = Font::regular(33);
const TITLE_FONT: Font = Font::bold(36);
const NOTE_FONT: Font = Font::regular(29);
pub(crate) const MARGIN: i32 = 20;
const PARAGRAPH_GAP: i32 = 12;
const MAX_LINES: usize = 3;
const MAX_NOTE_LINES: usize = 8;

/// A figure being laid out, from the top down.
pub(crate) struct Sheet {
    pub(crate) scene: Scene,
    /// These must be complete before plots are placed, since they take room.
    pub(crate) notes: Notes,
    pub(crate) frame: Frame,
    pub(crate) size: Size,
    /// How far down the sheet is filled.
    pub(crate) cursor: i32,
    /// Where the label of the horizontal axis is centred.
    pub(crate) middle: i32,
}

impl Sheet {
    /// Starts a figure with its title and legend.
    pub(crate) fn new(size: Size, frame: Frame, legend: Legend, notes: Notes) -> Self {
        let mut sheet = Self {
            scene: Scene::new(size, describe(&frame)),
            notes,
            frame,
            size,
            cursor: MARGIN,
            middle: size.width() / 2,
        };
        let title = wrap(&sheet.frame.title, TITLE_FONT, sheet.width(), MAX_LINES);
        sheet.write(
            &title,
            MARGIN,
            Lettering::new(TITLE_FONT, INK, Anchor::Start),
        );
        if !title.is_empty() {
            sheet.cursor += PARAGRAPH_GAP;
        }
        let width = sheet.width();
        let corner = (MARGIN, sheet.cursor);
        sheet.cursor += legend.draw(&mut sheet.scene, &mut sheet.notes, corner, width);
        sheet
    }

    /// The width between the margins.
    pub(crate) fn width(&self) -> i32 {
        self.size.width() - 2 * MARGIN
    }

    /// The height that is still free on a sheet that is `height` tall.
    pub(crate) fn room_within(&self, height: i32) -> i32 {
        let paragraph = |lines: Vec<String>, font: Font| match lines.len() as i32 {
            0 => 0,
            count => PARAGRAPH_GAP + count * font.leading(),
        };
        let foot = paragraph(self.x_label(), LABEL_FONT) + paragraph(self.note_lines(), NOTE_FONT);
        height - self.cursor - foot - MARGIN
    }

    /// The nearest centre to `x` that keeps something of this width between the margins.
    pub(crate) fn centred(&self, x: i32, width: i32) -> i32 {
        let reach = MARGIN + width / 2;
        x.max(reach).min(self.size.width() - reach)
    }

    /// Writes `lines` at the cursor, and moves it below them.
    pub(crate) fn write(&mut self, lines: &[String], x: i32, lettering: Lettering) {
        let font = lettering.font;
        for line in lines {
            self.scene
                .text(line, (x, self.cursor + font.size), lettering);
            self.cursor += font.leading();
        }
    }

    /// Ends the figure with the words at its foot.
    pub(crate) fn finish(mut self) -> Scene {
        let x_label = self.x_label();
        let middle = self.centred(self.middle, LABEL_FONT.widest(&x_label));
        let label = Lettering::new(LABEL_FONT, INK, Anchor::Middle);
        let note = Lettering::new(NOTE_FONT, MUTED_INK, Anchor::Start);
        let paragraphs = [(x_label, middle, label), (self.note_lines(), MARGIN, note)];
        for (lines, x, lettering) in paragraphs {
            if !lines.is_empty() {
                self.cursor += PARAGRAPH_GAP;
                self.write(&lines, x, lettering);
            }
        }
        let least_height = self.size.fixed_height().unwrap_or(0);
        self.scene.height = (self.cursor + MARGIN).max(least_height);
        self.scene
    }

    fn x_label(&self) -> Vec<String> {
        wrap(&self.frame.x_label, LABEL_FONT, self.width(), MAX_LINES)
    }

    fn note_lines(&self) -> Vec<String> {
        wrap(&self.notes.text(), NOTE_FONT, self.width(), MAX_NOTE_LINES)
    }
}

fn describe(frame: &Frame) -> String {
    let [title, x, y] = [&frame.title, &frame.x_label, &frame.y_label].map(|text| tidy(text));
    let both = (!x.is_empty() && !y.is_empty()).then(|| format!("{y} against {x}"));
    let mut candidates = [title, both.unwrap_or_default(), y, x].into_iter();
    let first = candidates.find(|text| !text.is_empty());
    first.unwrap_or_else(|| "Figure".to_owned())
}
