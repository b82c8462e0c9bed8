use report::*;

use crate::studies::drawn;
use crate::support::*;

const EMPTY_WELL: &str = "#ffffff";

fn with_well(row: usize, column: usize) -> Plate {
    let mut plate = Plate::new([]);
    plate.fill(row, column, Colour::Series(0), "x").unwrap();
    plate
}

#[test]
fn a_well_lies_at_its_row_and_column() {
    let drawing = drawn(with_well(6, 9));
    let (x, y) = drawing.dots(BLUE)[0];
    assert!((x - drawing.places_of("10")[0].0).abs() <= 1);
    assert!((y - drawing.places_of("G")[0].1).abs() <= 4);
    assert_eq!(drawing.places_of("x").len(), 1);
}

#[test]
fn the_format_is_the_smallest_that_holds_every_well() {
    for (row, column, wells) in [
        (0, 0, 6),
        (2, 0, 12),
        (0, 5, 24),
        (5, 7, 48),
        (0, 8, 96),
        (8, 0, 384),
        (31, 47, 1536),
    ] {
        for width in [85.0, 170.0] {
            let figure = Figure::new(with_well(row, column), Size::wide(width).unwrap());
            let drawing = Drawing::of(&figure);
            // The legend's key makes up for the well that is filled.
            assert_eq!(drawing.dots(EMPTY_WELL).len(), wells);
            assert!(figure.fits());
            drawing.assert_labels_are_clear();
        }
    }
    assert_eq!(
        drawn(with_well(0, 0).at_least(96)).dots(EMPTY_WELL).len(),
        96
    );
}

#[test]
fn a_well_off_every_plate_is_refused() {
    let refused = Plate::new([]).fill(32, 0, Colour::Neutral, "");
    assert_eq!(refused.unwrap_err().kind(), ErrorKind::Well);
}
