//! The room that a figure or a table has on paper.

use std::ops::RangeInclusive;

use crate::error::{ErrorKind, ReportError};

/// Layouts count in dots of a 300 dpi print.
pub(crate) const UNITS_PER_MM: f64 = 300.0 / 25.4;
const DEFAULT_WIDTH: i32 = 2000;
const WIDTHS_MM: RangeInclusive<f64> = 60.0..=600.0;
const HEIGHTS_MM: RangeInclusive<f64> = 30.0..=600.0;
/// A figure of no given height is squeezed to leave room for a caption in a standard article.
const PREFERRED_HEIGHT_MM: f64 = 175.0;
/// The text of a journal's page.
const PAGE_HEIGHT_MM: f64 = 230.0;

/// A size on paper. Text is set at 7 to 9 points whatever the size, and the layout adapts.
///
/// The default is 169 mm wide, which spans two columns, and as tall as the content needs.
///
/// ```
/// let column = report::Size::wide(85.0)?;
/// let square = column.tall(85.0)?;
/// assert_ne!(column, square);
/// assert!(report::Size::wide(8.5).is_err());
/// # Ok::<(), report::ReportError>(())
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Size {
    pub(crate) width_mm: Option<f64>,
    pub(crate) height_mm: Option<f64>,
}

impl Size {
    /// A figure of this width shows on a phone at about its natural size.
    pub const PHONE: Size = Size {
        width_mm: Some(80.0),
        height_mm: None,
    };

    /// A width of 60 to 600 millimetres.
    pub fn wide(millimetres: f64) -> Result<Size, ReportError> {
        Ok(Size {
            width_mm: Some(checked("width", millimetres, WIDTHS_MM)?),
            height_mm: None,
        })
    }

    /// With a height of 30 to 600 millimetres. A figure that would be unreadable at that height
    /// is made taller, which [`Figure::fits`](crate::Figure::fits) tells.
    pub fn tall(self, millimetres: f64) -> Result<Size, ReportError> {
        Ok(Size {
            height_mm: Some(checked("height", millimetres, HEIGHTS_MM)?),
            ..self
        })
    }

    pub(crate) fn width(self) -> i32 {
        self.width_mm.map_or(DEFAULT_WIDTH, units)
    }

    pub(crate) fn fixed_height(self) -> Option<i32> {
        self.height_mm.map(units)
    }

    pub(crate) fn preferred_height(self) -> i32 {
        units(self.height_mm.unwrap_or(PREFERRED_HEIGHT_MM))
    }

    pub(crate) fn greatest_height(self) -> i32 {
        units(self.height_mm.unwrap_or(PAGE_HEIGHT_MM))
    }
}

/// Rounded down, so that a figure never overruns the column that it was made for.
fn units(millimetres: f64) -> i32 {
    (millimetres * UNITS_PER_MM) as i32
}

fn checked(side: &str, length: f64, allowed: RangeInclusive<f64>) -> Result<f64, ReportError> {
    if allowed.contains(&length) {
        return Ok(length);
    }
    let (least, most) = allowed.into_inner();
    let cause = format!("the {side} is {length} mm, and must be from {least} to {most} mm");
    Err(ReportError::new(ErrorKind::Size, "use this size", cause))
}
