//! Microplates.

use std::collections::BTreeMap;

use crate::colour::Colour;
use crate::error::{ErrorKind, ReportError};

/// The rows and columns of the standard plates, from 6 wells to 1536.
const FORMATS: [(usize, usize); 7] = [(2, 3), (3, 4), (4, 6), (6, 8), (8, 12), (16, 24), (32, 48)];

/// A microplate with coloured wells, in the smallest standard format that holds them all.
///
/// ```
/// use report::{Colour, Figure, Plate, Size};
///
/// let colour = |index| Colour::Level { index, of: 2 };
/// let legend = [("Level 1".to_owned(), colour(0)), ("Level 2".to_owned(), colour(1))];
/// let mut plate = Plate::new(legend).at_least(96);
/// plate.fill(0, 0, colour(0), "1")?;
/// plate.fill(1, 2, colour(1), "2")?;
/// assert!(Figure::new(plate, Size::default()).svg()?.contains(">H<"));
/// # Ok::<(), report::ReportError>(())
/// ```
#[derive(Debug, Clone)]
pub struct Plate {
    pub(crate) title: String,
    pub(crate) legend: Vec<(String, Colour)>,
    pub(crate) empty_name: String,
    pub(crate) wells: BTreeMap<(usize, usize), (Colour, String)>,
    /// The rows and columns.
    pub(crate) format: (usize, usize),
}

impl Plate {
    /// An empty plate, with what each colour means.
    pub fn new(legend: impl IntoIterator<Item = (String, Colour)>) -> Plate {
        Plate {
            title: String::new(),
            legend: legend.into_iter().collect(),
            empty_name: "Empty".to_owned(),
            wells: BTreeMap::new(),
            format: FORMATS[0],
        }
    }

    /// With a heading above the figure.
    pub fn title(mut self, title: impl Into<String>) -> Plate {
        self.title = title.into();
        self
    }

    /// With another name than "Empty" for the wells that are not filled.
    pub fn empty_name(mut self, name: impl Into<String>) -> Plate {
        self.empty_name = name.into();
        self
    }

    /// In a format of at least this many wells, or else the largest.
    pub fn at_least(mut self, wells: usize) -> Plate {
        let mut formats = FORMATS.into_iter();
        let enough = formats.find(|(rows, columns)| rows * columns >= wells);
        self.format = self
            .format
            .max(enough.unwrap_or(FORMATS[FORMATS.len() - 1]));
        self
    }

    /// Colours a well, counted from (0, 0) for A1. `label` is written in it if the labels of all
    /// wells fit, which keeps levels apart in greyscale.
    pub fn fill(
        &mut self,
        row: usize,
        column: usize,
        colour: Colour,
        label: impl Into<String>,
    ) -> Result<(), ReportError> {
        let holds = |&(rows, columns): &(usize, usize)| row < rows && column < columns;
        let Some(format) = FORMATS.into_iter().find(holds) else {
            let cause = "a well lies beyond AF48, the last of a plate of 1536";
            return Err(ReportError::new(ErrorKind::Well, "draw the plate", cause));
        };
        self.format = self.format.max(format);
        self.wells.insert((row, column), (colour, label.into()));
        Ok(())
    }
}
