//! Figures, tables and self-contained pages.
//!
//! The caller describes what to show and gets text or bytes back: this crate computes no
//! statistics and touches no file. All text is treated as text, whatever markup it resembles, and
//! the same description always gives the same bytes.
//!
//! ```
//! use report::{Colour, Figure, Line, LinePanel, Lines, Page, Stroke};
//!
//! let silhouette = Line {
//!     points: vec![(2.0, 0.61), (3.0, 0.74), (4.0, 0.58)],
//!     colour: Colour::Series(0),
//!     stroke: Stroke::Markers,
//! };
//! let figure = Figure::lines(Lines {
//!     panels: vec![LinePanel { lines: vec![silhouette], ..LinePanel::default() }],
//!     ..Lines::default()
//! });
//!
//! let mut page = Page::new("Plate 7", "96 growth curves");
//! page.heading("Choice of K");
//! page.figure(&figure.svg()?, "Mean silhouette against K.");
//! assert!(page.html()?.contains("<svg"));
//! # Ok::<(), report::ReportError>(())
//! ```
//!
//! A study's results go into a [`Sweep`], which [`Panels`] or a [`NestedLoop`] arranges. [`Ranks`]
//! and a [`ResultsTable`] show who is ahead. [`Figure::new`] draws any [`Chart`] at a [`Size`].

// A module uses only those in the groups above its own.
mod error;
mod text;

mod colour;
mod size;
mod wrapping;

mod chart;
mod render;
mod table;

mod layout;

mod figure;

mod page;

pub use chart::Chart;
pub use chart::panels::Panels;
pub use chart::plain::{
    Band, BoxGroup, BoxPanel, Boxplots, Frame, Histogram, Line, LinePanel, Lines, Mark, Stroke,
    TukeyBox,
};
pub use chart::plate::Plate;
pub use chart::ranks::Ranks;
pub use chart::series::Series;
pub use chart::sweep::{Estimate, NestedLoop, Sweep};
pub use colour::Colour;
pub use error::{ErrorKind, ReportError};
pub use figure::Figure;
pub use page::Page;
#[doc(hidden)]
pub use page::cell_grid::{CellGrid, Tint};
pub use size::Size;
pub use table::Table;
#[doc(hidden)]
pub use table::maths::without_latex;
pub use table::results::ResultsTable;
pub use table::scores::Score;
