//! Pictures of microplates.

use crate::chart::plain::Frame;
use crate::chart::plate::Plate;
use crate::colour::{MUTED_INK, RIM, WHITE, text_on};
use crate::layout::legend::{Key, Legend};
use crate::layout::notes::Notes;
use crate::layout::plot::{Plot, TICK_FONT};
use crate::layout::sheet::{MARGIN, Sheet};
use crate::render::font::Font;
use crate::render::scene::{Anchor, Lettering, Point, Scene};
use crate::size::Size;
use crate::wrapping::{Measure, tidy};

const WELL_FONT: Font = Font::regular(29);
const MIN_PITCH: i32 = 10;
const MAX_PITCH: i32 = 220;
/// From the wells to the plate's edge, and from there to the names of rows and columns.
const BORDER: i32 = 12;
const HEADER_HEIGHT: i32 = TICK_FONT.leading() + 3 * BORDER;

pub(super) fn lay_out(plate: Plate, size: Size) -> Sheet {
    let (rows, columns) = plate.format;
    let keys = plate
        .legend
        .iter()
        .map(|(name, colour)| (name.clone(), Key::Dot(colour.rgb())));
    let empty = (plate.wells.len() < rows * columns).then(|| (plate.empty_name.clone(), Key::Ring));
    let frame = Frame {
        title: plate.title.clone(),
        ..Frame::default()
    };
    let mut sheet = Sheet::new(
        size,
        frame,
        Legend::new(keys.chain(empty)),
        Notes::default(),
    );
    if plate.title.is_empty() {
        sheet.scene.description = format!("A plate of {} wells", rows * columns);
    }

    let names_width = TICK_FONT.widest((0..rows).map(row_name)) + BORDER;
    let across = sheet.width() - names_width - 2 * BORDER;
    let down = sheet.room_within(size.preferred_height()) - HEADER_HEIGHT - BORDER;
    let pitch = (across / columns as i32)
        .min(down / rows as i32)
        .clamp(MIN_PITCH, MAX_PITCH);
    let left = MARGIN + names_width + BORDER + (across - pitch * columns as i32) / 2;
    let top = sheet.cursor + HEADER_HEIGHT;
    let wells = Wells {
        pitch,
        area: Plot {
            left,
            right: left + pitch * columns as i32,
            top,
            bottom: top + pitch * rows as i32,
        },
    };
    wells.draw_edge(&mut sheet.scene);
    wells.draw_names(&mut sheet.scene, plate.format);
    wells.draw(&mut sheet.scene, &plate);
    sheet.cursor = wells.area.bottom + BORDER;
    sheet
}

/// A to Z, and then AA to AF.
fn row_name(row: usize) -> String {
    let letter = char::from(b'A' + (row % 26) as u8);
    if row < 26 {
        letter.to_string()
    } else {
        format!("A{letter}")
    }
}

struct Wells {
    area: Plot,
    pitch: i32,
}

impl Wells {
    fn centre(&self, row: usize, column: usize) -> Point {
        let offset = |index: usize| index as i32 * self.pitch + self.pitch / 2;
        (self.area.left + offset(column), self.area.top + offset(row))
    }

    /// The outline, with the cut corner that marks A1.
    fn draw_edge(&self, scene: &mut Scene) {
        let (left, top) = (self.area.left - BORDER, self.area.top - BORDER);
        let (right, bottom) = (self.area.right + BORDER, self.area.bottom + BORDER);
        let cut = BORDER + self.pitch / 5;
        let start = (left + cut, top);
        let corners = [
            start,
            (right, top),
            (right, bottom),
            (left, bottom),
            (left, top + cut),
            start,
        ];
        scene.path(corners, RIM, 3);
    }

    /// Names every row and column, or as many as stay apart.
    fn draw_names(&self, scene: &mut Scene, (rows, columns): (usize, usize)) {
        let stride = |room: i32| room.unsigned_abs().div_ceil(self.pitch.unsigned_abs()) as usize;
        let beside = Lettering::new(TICK_FONT, MUTED_INK, Anchor::End);
        for row in (0..rows).step_by(stride(TICK_FONT.size + 2)) {
            let at = (self.area.left - 2 * BORDER, self.centre(row, 0).1);
            scene.centred_lines(&[row_name(row)], at, beside);
        }
        let above = Lettering::new(TICK_FONT, MUTED_INK, Anchor::Middle);
        let number_width = TICK_FONT.width(&columns.to_string()) + BORDER;
        for column in (0..columns).step_by(stride(number_width)) {
            let at = (self.centre(0, column).0, self.area.top - 2 * BORDER);
            scene.text(&(column + 1).to_string(), at, above);
        }
    }

    fn draw(&self, scene: &mut Scene, plate: &Plate) {
        let (rows, columns) = plate.format;
        let radius = self.pitch * 44 / 100;
        let places = (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column)));
        let empty = Vec::from_iter(places.filter(|place| !plate.wells.contains_key(place)));
        for (radius, colour) in [(radius, RIM), (radius - 2, WHITE)] {
            for &(row, column) in &empty {
                scene.dot(self.centre(row, column), radius, colour);
            }
        }
        for (&(row, column), (colour, _)) in &plate.wells {
            scene.dot(self.centre(row, column), radius, colour.rgb());
        }
        let font = Font::regular((radius * 2 / 3).clamp(WELL_FONT.size, 40));
        let widest = font.widest(plate.wells.values().map(|(_, label)| tidy(label)));
        if f64::from(widest).hypot(0.75 * f64::from(font.size)) > f64::from(2 * radius) {
            return;
        }
        for (&(row, column), (colour, label)) in &plate.wells {
            let lettering = Lettering::new(font, text_on(colour.rgb()), Anchor::Middle);
            scene.centred_lines(&[tidy(label)], self.centre(row, column), lettering);
        }
    }
}
