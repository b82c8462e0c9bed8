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

mod colour;
mod error;
mod figure;
mod page;
mod render;
mod table;
mod text;

pub use colour::Colour;
pub use error::{ErrorKind, ReportError};
pub use figure::Figure;
pub use figure::chart::{
    Band, BoxGroup, BoxPanel, Boxplots, Frame, Histogram, Line, LinePanel, Lines, Mark, Stroke,
    TukeyBox,
};
pub use page::Page;
pub use table::Table;
