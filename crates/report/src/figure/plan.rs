//! The choice of how a grid of panels is fitted to its sheet.

use std::ops::Range;

use super::facets::{Along, Facets, MAX_ROWS};
use crate::layout::lattice::{Lattice, Row, balanced_columns};
use crate::layout::plot::{TICK_FONT, TICK_LINE, TICK_ROOM};
use crate::layout::sheet::Sheet;
use crate::wrapping::{Measure, widest_piece, wrap, wraps_whole};

const GROUP_GAP: i32 = 22;

const MIN_PANEL_WIDTH: i32 = 190;
const MIN_SIDEWAYS_WIDTH: i32 = 280;
/// Plots that would be lower than this are worth thinner boxes.
const FAIR_HEIGHT: i32 = 230;
/// Groups are widened up to this for the sake of their labels. Wider labels are turned.
const MAX_LABEL_WIDTH: i32 = 290;
/// A name up to this wide stays on one line.
const UNBROKEN_WIDTH: i32 = 200;
const MAX_LABEL_LINES: usize = 5;
const MAX_TURNED_LENGTH: i32 = 440;
/// Panels with titles of their own are read like words in a line, which should be short.
const MAX_OWN_COLUMNS: usize = 4;
/// The room across a group for each result: from ample to a last resort.
const ROOMY: i32 = 23;
pub(super) const TIGHT: i32 = 13;
const NARROW: i32 = 10;
const CRAMPED: i32 = 7;

/// A column, or as much of it as fits across the sheet.
pub(super) struct Strip {
    pub(super) column: usize,
    pub(super) groups: Range<usize>,
    /// The number of places across the strip, some of which a column's last strip leaves empty.
    pub(super) places: usize,
}

/// How the labels of the groups are set.
#[derive(Clone, Copy)]
pub(super) enum Labels {
    /// On one line, with some left out if they would touch.
    Numbers,
    Wrapped {
        width: i32,
    },
    Turned {
        lines: usize,
    },
    /// At the left of a sideways chart.
    Beside {
        width: i32,
    },
}

/// Strips are set side by side in bands, and each band has every row of the grid.
pub(super) struct Plan {
    pub(super) lattice: Lattice,
    pub(super) strips: Vec<Strip>,
    pub(super) per_band: usize,
    pub(super) labels: Labels,
    pub(super) least_height: i32,
}

pub(super) struct Planner<'a, T> {
    pub(super) facets: &'a Facets<T>,
    pub(super) slots: usize,
    /// The room that the labels of values take beside an upright chart.
    pub(super) tick_width: i32,
    /// Whether results are joined by lines, and so need no room side by side.
    pub(super) is_joined: bool,
}

impl<T> Planner<'_, T> {
    /// The first plan that works, from the plainest to the most cramped. One band keeps the
    /// meaning of rows and columns best, so it comes before ease.
    pub(super) fn choose(&self, sheet: &mut Sheet) -> Plan {
        let label_width = self.label_width();
        let roomy = self.upright(sheet, self.group_width(ROOMY, label_width));
        if roomy.is_one_band() || matches!(self.facets.along, Along::OwnLabels) {
            return roomy;
        }
        let tight = self.upright(sheet, self.group_width(TIGHT, label_width));
        if tight.is_one_band() {
            return tight;
        }
        if let Some(plan) = self.sideways(sheet, TIGHT, sheet.size.preferred_height()) {
            return plan;
        }
        if self.facets.row_headings.len() > 1 && TICK_FONT.widest(self.labels()) <= UNBROKEN_WIDTH {
            // Short labels can be turned, which is a small price for keeping a grid whole.
            let turned = self.upright(sheet, self.group_width(NARROW, 0));
            if turned.is_one_band() {
                return turned;
            }
        }
        let page = sheet.size.greatest_height();
        let is_fair = |plan: &Plan, sheet: &Sheet| {
            plan.lattice
                .plot_height(sheet, &plan.rows(self.facets), page)
                >= FAIR_HEIGHT
        };
        if is_fair(&roomy, sheet) {
            return Plan {
                least_height: FAIR_HEIGHT,
                ..roomy
            };
        }
        if is_fair(&tight, sheet) {
            return Plan {
                least_height: FAIR_HEIGHT,
                ..tight
            };
        }
        let mut closer = (CRAMPED..=TIGHT).rev();
        closer
            .find_map(|slot| self.sideways(sheet, slot, page))
            .unwrap_or(tight)
    }

    fn upright(&self, sheet: &Sheet, group_width: i32) -> Plan {
        let lattice = Lattice::new(sheet, self.tick_width, &self.facets.row_headings);

        let max_places = if self.is_joined {
            usize::MAX
        } else {
            (lattice.plot_width(1) / group_width).max(1) as usize
        };
        let strips = self.strips(max_places);
        let places = strips.iter().map(|strip| strip.places).max().unwrap_or(1) as i32;
        let for_groups = if self.is_joined {
            0
        } else {
            places * group_width
        };
        let fitting = lattice.columns_that_fit(for_groups.max(self.least_panel_width()));
        let max_columns = match (&self.facets.along, strips.len()) {
            (Along::OwnLabels, 4) => fitting.min(2),
            (Along::OwnLabels, _) => fitting.min(MAX_OWN_COLUMNS),
            _ => fitting,
        };
        let per_band = balanced_columns(strips.len(), max_columns);
        let labels = if self.is_joined {
            Labels::Numbers
        } else {
            Labels::below(
                self.labels(),
                lattice.plot_width(per_band) / places - GROUP_GAP / 2,
            )
        };
        Plan {
            lattice,
            strips,
            per_band,
            labels,
            least_height: 0,
        }
    }

    /// A plan with the categories down the side, if that fits. It swaps the sheet's axis labels.
    fn sideways(&self, sheet: &mut Sheet, slot: i32, sheet_height: i32) -> Option<Plan> {
        if !matches!(self.facets.along, Along::Categories) {
            return None;
        }
        let width = TICK_FONT.widest(self.labels()).min(sheet.width() * 2 / 5);
        let labels = Labels::Beside { width };
        let wrapped = Vec::from_iter(self.labels().map(|label| labels.lines(label)));
        let lines = wrapped.iter().map(Vec::len).max().unwrap_or(1) as i32;
        let pitch = (self.slots as i32 * slot + GROUP_GAP / 2).max(lines * TICK_FONT.leading() + 4);
        let strips = self.strips(usize::MAX);

        swap_axis_labels(sheet);
        let label_width = TICK_FONT.widest(wrapped.iter().flatten());
        let plan = Plan {
            lattice: Lattice::new(sheet, label_width, &self.facets.row_headings),
            per_band: strips.len(),
            least_height: strips[0].places as i32 * pitch,
            strips,
            labels,
        };
        let height = plan
            .lattice
            .plot_height(sheet, &plan.rows(self.facets), sheet_height);
        let width = plan.lattice.plot_width(plan.per_band);
        if height >= plan.least_height && width >= MIN_SIDEWAYS_WIDTH {
            return Some(plan);
        }
        swap_axis_labels(sheet);
        None
    }

    fn strips(&self, max_places: usize) -> Vec<Strip> {
        let mut strips = Vec::new();
        for (column, count) in self
            .facets
            .columns
            .iter()
            .map(|column| column.labels.len())
            .enumerate()
        {
            let places = balanced_columns(count, max_places);
            strips.extend((0..count.max(1)).step_by(places).map(|start| Strip {
                column,
                groups: start..(start + places).min(count),
                places,
            }));
        }
        strips
    }

    fn labels(&self) -> impl Iterator<Item = &String> {
        // Unless they are a column's own, the first has them all.
        let distinct = match self.facets.along {
            Along::OwnLabels => &self.facets.columns,
            _ => &self.facets.columns[..1],
        };
        distinct.iter().flat_map(|column| &column.labels)
    }

    /// The width of the widest label that need not be turned, when it is wrapped closely.
    fn label_width(&self) -> i32 {
        let pieces = self
            .labels()
            .map(|label| widest_piece(label, TICK_FONT, UNBROKEN_WIDTH));
        pieces
            .max()
            .filter(|&width| width <= MAX_LABEL_WIDTH)
            .unwrap_or(0)
    }

    fn group_width(&self, slot: i32, label_width: i32) -> i32 {
        let gap = GROUP_GAP * slot / ROOMY;
        (self.slots as i32 * slot)
            .max(label_width)
            .max(TICK_FONT.leading())
            + gap
    }

    fn least_panel_width(&self) -> i32 {
        let headings = self.facets.columns.iter().map(|column| &column.heading);
        let pieces = headings.map(|heading| widest_piece(heading, TICK_FONT, MAX_LABEL_WIDTH));
        let for_heading = pieces.max().unwrap_or(0).min(MAX_LABEL_WIDTH) + GROUP_GAP / 2;
        for_heading.max(MIN_PANEL_WIDTH)
    }
}

fn swap_axis_labels(sheet: &mut Sheet) {
    std::mem::swap(&mut sheet.frame.x_label, &mut sheet.frame.y_label);
}

impl Plan {
    pub(super) fn is_sideways(&self) -> bool {
        matches!(self.labels, Labels::Beside { .. })
    }

    fn is_one_band(&self) -> bool {
        self.strips.len() <= self.per_band
    }

    /// Drops the bands that would make the figure too tall to use, and tells whether there were any.
    pub(super) fn truncate(&mut self, rows_per_band: usize) -> bool {
        let max_strips = (MAX_ROWS / rows_per_band).max(1) * self.per_band;
        let is_too_long = self.strips.len() > max_strips;
        self.strips.truncate(max_strips);
        is_too_long
    }

    /// The rows of every band, with headings above its first and labels below its last.
    pub(super) fn rows<'a, T>(&self, facets: &'a Facets<T>) -> Vec<Row<'a>> {
        let mut rows = Vec::new();
        for band in self.strips.chunks(self.per_band) {
            let column = |strip: &Strip| &facets.columns[strip.column];
            let labels = band
                .iter()
                .flat_map(|strip| &column(strip).labels[strip.groups.clone()]);
            let below = labels
                .map(|label| self.labels.depth(label))
                .fold(TICK_LINE, i32::max);
            for (index, heading) in facets.row_headings.iter().enumerate() {
                let title = |strip| {
                    if index == 0 {
                        &*column(strip).heading
                    } else {
                        ""
                    }
                };
                let is_last = index + 1 == facets.row_headings.len();
                rows.push(Row {
                    titles: band.iter().map(title).collect(),
                    heading,
                    above: 0,
                    below: if is_last { below } else { 0 },
                });
            }
        }
        rows
    }
}

impl Labels {
    /// Wrapped if that leaves every label whole, or if there is more width than turning gives.
    fn below<'a>(mut labels: impl Iterator<Item = &'a String>, width: i32) -> Self {
        let stays_whole = |label: &String| wraps_whole(label, TICK_FONT, width, MAX_LABEL_LINES);
        if width >= MAX_LABEL_WIDTH || labels.all(stays_whole) {
            Self::Wrapped { width }
        } else {
            let lines = (width / TICK_FONT.leading()).clamp(1, 3) as usize;
            Self::Turned { lines }
        }
    }

    pub(super) fn lines(self, label: &str) -> Vec<String> {
        match self {
            Self::Numbers => wrap(label, TICK_FONT, MIN_PANEL_WIDTH, 1),
            Self::Wrapped { width } => wrap(label, TICK_FONT, width, MAX_LABEL_LINES),
            Self::Turned { lines } => wrap(label, TICK_FONT, MAX_TURNED_LENGTH, lines),
            Self::Beside { width } => wrap(label, TICK_FONT, width, 3),
        }
    }

    /// How far below its plot a label reaches.
    fn depth(self, label: &str) -> i32 {
        match self {
            Self::Numbers | Self::Beside { .. } => 0,
            Self::Wrapped { .. } => {
                TICK_ROOM + self.lines(label).len() as i32 * TICK_FONT.leading()
            }
            Self::Turned { .. } => TICK_ROOM + TICK_FONT.widest(self.lines(label)),
        }
    }
}
