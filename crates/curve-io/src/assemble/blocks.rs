//! The blocks of data in a grid, and the choice among them.

use std::borrow::Cow;
use std::ops::Range;

use crate::cells::names;
use crate::cells::number;
use crate::error::{ErrorKind, ReadError};
use crate::grid::rows::Grid;
use crate::layouts::detect;
use crate::layouts::plan::Plan;
use crate::layouts::plate;
use crate::options::{Layout, ReadOptions};
use crate::reading::Curve;
use crate::tables::frame::Frame;
use crate::tables::plates::{self, Run};
use crate::tables::scan;
use crate::wording::{listed, quoted};

/// How much a block looks like curves.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Evidence {
    /// No layout fits, or it is a single plate of results.
    None,
    /// A layout fits, but only by the shape of the numbers.
    Shape,
    /// The header names the times or the ids.
    Names,
}

enum Content<'a> {
    Table {
        frame: Box<Frame<'a>>,
        plan: Result<Plan, ReadError>,
        notes: Vec<String>,
    },
    Plates(Run),
}

pub(crate) struct Block<'a> {
    grid: &'a Grid,
    content: Content<'a>,
    /// Positions in [`Grid::rows`].
    rows: Range<usize>,
    title: String,
    pub(crate) cells: usize,
    pub(crate) evidence: Evidence,
}

/// The blocks that could be the data, in file order, without the small tables around them.
pub(crate) fn find<'a>(grid: &'a Grid, options: &ReadOptions) -> Result<Vec<Block<'a>>, ReadError> {
    let runs = match options.layout {
        None | Some(Layout::Plate) => plates::find(grid, options.layout.is_some()),
        _ => Vec::new(),
    };
    let plate_rows = runs
        .iter()
        .map(|run| run.rows.clone())
        .reduce(|all, rows| all.start.min(rows.start)..all.end.max(rows.end));
    let mut blocks = Vec::new();
    for run in runs.into_iter().filter(|run| run.has_values(grid)) {
        let rows = run.rows.clone();
        let cells = run.cells();
        blocks.push(Block {
            grid,
            title: title(grid, rows.start),
            rows,
            cells,
            evidence: Evidence::Names,
            content: Content::Plates(run),
        });
    }
    for table in scan::find(grid)? {
        let rows = table.header.start..table.body.end;
        if plate_rows
            .as_ref()
            .is_some_and(|plates| rows.start < plates.end && plates.start < rows.end)
        {
            continue;
        }
        let mut frame = Frame::new(grid, &table);
        let mut notes = Vec::new();
        let plan = detect::detect(&mut frame, options, &mut notes);
        let cells = frame.body.len() * frame.width;
        let evidence = evidence(&frame, &plan);
        let content = Content::Table {
            frame: Box::new(frame),
            plan,
            notes,
        };
        blocks.push(Block {
            grid,
            title: title(grid, rows.start),
            rows,
            cells,
            evidence,
            content,
        });
    }
    blocks.sort_by_key(|block| block.rows.start);
    if let Some(best) = blocks
        .iter()
        .max_by_key(|block| (block.evidence, block.cells))
    {
        let evidence = best.evidence;
        let cells = best.cells;
        let width = best.width();
        let largest = blocks.iter().map(|block| block.cells).max().unwrap_or(0);
        blocks.retain(|block| match block.evidence {
            _ if block.is_aside()
                && (evidence == Evidence::Names
                    || block.cells < cells
                    || (block.rows.len() == 1 && evidence > Evidence::None)) =>
            {
                false
            }
            Evidence::Names => true,
            // As wide as the data, it may be the rest of them after a stray line.
            Evidence::Shape => {
                block.cells * 2 >= cells || (block.width() == width && block.rows.len() > 1)
            }
            Evidence::None => {
                block.cells == largest && (block.cells > cells || evidence == Evidence::None)
            }
        });
    }
    Ok(blocks)
}

fn evidence(frame: &Frame, plan: &Result<Plan, ReadError>) -> Evidence {
    let names_axis = frame
        .names
        .iter()
        .any(|name| names::axis_name(name).is_some() || names::pair_marker(name).is_some());
    match plan {
        Err(_) => Evidence::None,
        Ok(Plan::Rows { .. }) if is_single_plate(frame) => Evidence::None,
        Ok(_) if frame.header.is_empty() && frame.body.len() == 1 => Evidence::None,
        Ok(Plan::Rows { time_columns })
            if !time_columns.is_empty() && frame.names.iter().any(|name| names::is_id(name)) =>
        {
            Evidence::Names
        }
        Ok(_) if names_axis => Evidence::Names,
        Ok(_) => Evidence::Shape,
    }
}

/// Lettered or unnamed rows under the numbers 1, 2, 3: a plate's map or its end results.
fn is_single_plate(frame: &Frame) -> bool {
    let Some(first) = frame
        .names
        .iter()
        .position(|name| name == "1")
        .filter(|&first| first > 0)
    else {
        return false;
    };
    let is_letter = |text: &Cow<str>| matches!(text.as_bytes(), [b'A'..=b'P']);
    let other_labels = (0..first)
        .flat_map(|column| frame.sampled(column))
        .filter(|text| !is_letter(text));
    frame.body.len() > 1
        && !names::is_plain_id(&frame.names[0])
        && other_labels.count() * 4 < frame.sampled(first).len()
}

/// The start of the row above a block, unless that is the last row of other data.
fn title(grid: &Grid, first_row: usize) -> String {
    let holds_data = |&index: &usize| {
        let cells = grid.cells(grid.rows[index]).take(3);
        cells
            .filter(|text| number::parse(text, grid.decimal).is_some())
            .count()
            > 1
    };
    first_row
        .checked_sub(1)
        .filter(|index| !holds_data(index))
        .map(|index| opening(grid, index))
        .unwrap_or_default()
}

fn opening(grid: &Grid, index: usize) -> String {
    let filled = grid.cells(grid.rows[index]).filter(|text| !text.is_empty());
    filled.take(2).collect::<Vec<_>>().join(" ")
}

pub(crate) fn choose<'a>(
    mut blocks: Vec<Block<'a>>,
    wanted: Option<&str>,
) -> Result<Block<'a>, ReadError> {
    let titles: Vec<&str> = blocks.iter().map(|block| block.title.as_str()).collect();
    let choices = || {
        listed(
            blocks
                .iter()
                .zip(1..)
                .map(|(block, position)| format!("{position} = {}", block.describe())),
            20,
        )
    };
    let position = match wanted {
        _ if blocks.is_empty() => return Err(ErrorKind::NoData.because(
            "found no table of numbers; curves need a header such as id,0,1,2 with a row per curve",
        )),
        None if blocks.len() == 1 => 0,
        None if blocks.iter().all(Block::is_aside) => {
            return Err(ErrorKind::Ambiguous.because(format!(
                "there are {} blocks without times; say --layout plate if they are one \
                 plate over time, or choose one with --block: {}",
                blocks.len(),
                choices()
            )));
        }
        None => {
            return Err(ErrorKind::Ambiguous.because(format!(
                "there are {} blocks of data; choose one with --block, by title or number: {}",
                blocks.len(),
                choices()
            )));
        }
        Some(wanted) => {
            let lower_case = wanted.to_lowercase();
            let partial: Vec<usize> = (0..titles.len())
                .filter(|&position| titles[position].to_lowercase().contains(&lower_case))
                .collect();
            let is_shared = titles
                .iter()
                .filter(|title| title.eq_ignore_ascii_case(wanted))
                .count()
                > 1;
            let position = names::position_of(wanted, &titles)
                .or(partial.first().copied().filter(|_| partial.len() == 1));
            position.filter(|_| !is_shared).ok_or_else(|| {
                ErrorKind::InvalidOption.because(format!(
                    "{} does not name one block; give --block a title or number: {}",
                    quoted(wanted),
                    choices()
                ))
            })?
        }
    };
    Ok(blocks.swap_remove(position))
}

impl Block<'_> {
    fn width(&self) -> Option<usize> {
        match &self.content {
            Content::Table { frame, .. } => Some(frame.width),
            Content::Plates(_) => None,
        }
    }

    /// A plate of results or a lone row of numbers, however large.
    fn is_aside(&self) -> bool {
        let fits_a_layout = matches!(self.content, Content::Table { plan: Ok(_), .. });
        self.evidence == Evidence::None && (fits_a_layout || self.rows.len() == 1)
    }

    fn span(&self, rows: &Range<usize>) -> String {
        self.grid
            .span(self.grid.rows[rows.start], self.grid.rows[rows.end - 1])
    }

    fn describe(&self) -> String {
        match self.title.as_str() {
            "" => self.span(&self.rows),
            title => format!("{} ({})", quoted(title), self.span(&self.rows)),
        }
    }

    pub(crate) fn read(
        &self,
        options: &ReadOptions,
        notes: &mut Vec<String>,
    ) -> Result<(Layout, Vec<Curve>), ReadError> {
        let around = [
            (0..self.rows.start, "above"),
            (self.rows.end..self.grid.rows.len(), "below"),
        ];
        for (rows, side) in around.iter().filter(|(rows, _)| !rows.is_empty()) {
            let start = quoted(&opening(self.grid, rows.start));
            notes.push(format!(
                "Left out {} {side} the data, starting with {start}.",
                self.span(rows)
            ));
        }
        match &self.content {
            Content::Plates(run) => {
                crate::layouts::plan::check_flags(Layout::Plate, options)?;
                Ok((Layout::Plate, plate::read(run, self.grid, notes)?))
            }
            Content::Table {
                frame,
                plan,
                notes: assumptions,
            } => {
                let plan = plan
                    .as_ref()
                    .map_err(|problem| problem.clone().at(self.span(&self.rows)))?;
                notes.extend_from_slice(assumptions);
                Ok((plan.layout(), plan.read(frame, options, notes)?))
            }
        }
    }
}
