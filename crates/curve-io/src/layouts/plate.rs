//! A grid of wells for each time point.
//!
//! The grids stand under a header that numbers the plate's columns. Either the header has a column
//! of times, or the rows are lettered and a caption above each grid gives its time.

use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;

use crate::cells::axis::Axis;
use crate::cells::kind::Kind;
use crate::cells::names::{self, AxisName};
use crate::cells::number;
use crate::cells::stamp::Stamp;
use crate::cells::times::Times;
use crate::error::{ErrorKind, ReadError};
use crate::grid::rows::{Grid, Row};
use crate::limits::check_size;
use crate::reading::Curve;
use crate::tables::values::Oddities;
use crate::wording::counted;

const MAX_PLATE_ROWS: usize = 32;
const MAX_PLATE_COLUMNS: usize = 48;
const MAX_CAPTION_ROWS: usize = 6;

/// The plate at one time.
#[derive(Clone)]
struct Snapshot {
    time: String,
    /// Positions in [`Grid::rows`], each with the row of the plate that it holds.
    rows: Vec<(usize, usize)>,
}

/// One plate, followed over time.
pub(crate) struct Run {
    snapshots: Vec<Snapshot>,
    columns: Range<usize>,
    time_heading: String,
    /// Positions in [`Grid::rows`], from the first header to the last grid.
    pub(crate) rows: Range<usize>,
}

struct Header {
    /// More than one where wavelengths stand side by side.
    plates: Vec<Range<usize>>,
    time: Option<(usize, String)>,
}

impl Header {
    fn parse(grid: &Grid, row: Row) -> Option<Self> {
        let is = |text: &str, count: usize| number::parse(text, grid.decimal) == Some(count as f64);
        let start = grid
            .cells(row)
            .take(5)
            .position(|text| is(&text, 1))
            .filter(|&start| start > 0)?;
        if !is(&grid.cell(row, start + 1), 2) {
            return None;
        }
        let cells: Vec<_> = grid.cells(row).take(8 * MAX_PLATE_COLUMNS).collect();
        let (labels, numbers) = cells.split_at(start);
        let mut plates: Vec<Range<usize>> = Vec::new();
        for (column, text) in (start..).zip(numbers).filter(|(_, text)| !text.is_empty()) {
            match plates.last_mut() {
                Some(plate) if plate.end == column && is(text, plate.len() + 1) => plate.end += 1,
                _ if is(text, 1) => plates.push(column..column + 1),
                _ => return None,
            }
        }
        let is_first_of_data = labels
            .iter()
            .skip(1)
            .any(|text| Kind::of(text, grid.decimal) == Kind::Number)
            || row_letter(&labels[start - 1]).is_some();
        let time = labels
            .iter()
            .position(|name| names::axis_name(name).is_some())
            .map(|column| (column, labels[column].to_string()));
        (!is_first_of_data
            && plates
                .iter()
                .all(|plate| (2..=MAX_PLATE_COLUMNS).contains(&plate.len())))
        .then_some(Self { plates, time })
    }
}

fn row_letter(text: &str) -> Option<usize> {
    match text.as_bytes() {
        [letter @ b'A'..=b'Z'] => Some(usize::from(letter - b'A')),
        [b'A', letter @ b'A'..=b'F'] => Some(26 + usize::from(letter - b'A')),
        _ => None,
    }
}

fn well_name(row: usize, column: usize) -> String {
    let letter = char::from(b'A' + (row % 26) as u8);
    format!("{}{letter}{}", if row < 26 { "" } else { "A" }, column + 1)
}

/// `number_untimed` accepts lettered grids without times, and numbers them.
pub(crate) fn find(grid: &Grid, number_untimed: bool) -> Vec<Run> {
    let mut runs: Vec<Run> = Vec::new();
    // The nth grid of a shape and a time belongs to the nth run of that shape.
    let mut occurrences: HashMap<(Range<usize>, String), usize> = HashMap::new();
    let mut positions: HashMap<(Range<usize>, usize), usize> = HashMap::new();
    let mut index = 0;
    let mut floor = 0;
    let mut grids = 0;
    let headers: Vec<usize> = (0..grid.rows.len())
        .into_par_iter()
        .filter(|&index| Header::parse(grid, grid.rows[index]).is_some())
        .collect();
    for top in headers {
        let Some(header) = Header::parse(grid, grid.rows[top]).filter(|_| top >= index) else {
            continue;
        };
        index = top;
        let mut snapshots = timed_snapshots(grid, &header, index + 1);
        if snapshots.is_empty()
            && let Some(mut snapshot) = lettered_snapshot(grid, &header, index + 1)
        {
            grids += 1;
            let time = caption_time(
                grid,
                floor.max(index.saturating_sub(MAX_CAPTION_ROWS))..index,
                header.plates[0].start,
            );
            floor = snapshot.rows.last().map_or(floor, |&(last, _)| last + 1);
            if let Some(time) = time.or_else(|| number_untimed.then(|| grids.to_string())) {
                snapshot.time = time;
                snapshots.push(snapshot);
            }
        }

        for snapshot in snapshots {
            index = snapshot.rows.last().map_or(index, |&(last, _)| last);
            for columns in &header.plates {
                let occurrence = occurrences
                    .entry((columns.clone(), snapshot.time.clone()))
                    .or_insert(0);
                let position = *positions
                    .entry((columns.clone(), *occurrence))
                    .or_insert_with(|| {
                        let time_heading = header
                            .time
                            .as_ref()
                            .map(|(_, name)| name.clone())
                            .unwrap_or_default();
                        let start = if *occurrence > 0
                            && header.time.is_some()
                            && snapshot.rows[0].0 > top + 1
                        {
                            snapshot.rows[0].0
                        } else {
                            top
                        };
                        runs.push(Run {
                            snapshots: Vec::new(),
                            columns: columns.clone(),
                            time_heading,
                            rows: start..start,
                        });
                        runs.len() - 1
                    });
                *occurrence += 1;
                runs[position].snapshots.push(snapshot.clone());
                runs[position].rows.end = index + 1;
            }
        }
        index += 1;
    }
    runs.retain(|run| run.snapshots.len() > 1);
    runs
}

/// Grids whose time stands beside their first row, or beside each of their lettered rows.
fn timed_snapshots(grid: &Grid, header: &Header, start: usize) -> Vec<Snapshot> {
    let Some((time_column, _)) = header.time else {
        return Vec::new();
    };
    let mut snapshots: Vec<Snapshot> = Vec::new();
    for (index, &row) in grid.rows.iter().enumerate().skip(start) {
        let time = grid.cell(row, time_column);
        let letter =
            (0..header.plates[0].start).find_map(|column| row_letter(&grid.cell(row, column)));
        match snapshots.last_mut() {
            Some(open) if time.is_empty() || (letter > Some(0) && time == open.time) => {
                // Rows of empty wells are blank lines, so the position comes from the line number.
                let plate_row =
                    letter.unwrap_or((row.line - grid.rows[open.rows[0].0].line) as usize);
                if plate_row >= MAX_PLATE_ROWS
                    || Header::parse(grid, row).is_some_and(|_| row.after_blank)
                {
                    break;
                }
                open.rows.push((index, plate_row));
            }
            _ if Stamp::parse(&time, grid.decimal).is_some() => {
                // A time on every row is a table of numbered curves.
                if snapshots.len() == 3
                    && letter.is_none()
                    && snapshots.iter().all(|snapshot| snapshot.rows.len() == 1)
                {
                    return Vec::new();
                }
                snapshots.push(Snapshot {
                    time: time.into_owned(),
                    rows: vec![(index, letter.unwrap_or(0))],
                });
            }
            _ => break,
        }
    }
    let grids = snapshots
        .iter()
        .filter(|snapshot| snapshot.rows.len() > 1)
        .count();
    if grids * 3 > snapshots.len() {
        snapshots
    } else {
        Vec::new()
    }
}

fn lettered_snapshot(grid: &Grid, header: &Header, start: usize) -> Option<Snapshot> {
    let mut rows: Vec<(usize, usize)> = Vec::new();
    for (index, &row) in grid.rows.iter().enumerate().skip(start) {
        match row_letter(&grid.cell(row, header.plates[0].start - 1)) {
            Some(letter) if rows.last().is_none_or(|&(_, above)| letter > above) => {
                rows.push((index, letter))
            }
            _ => break,
        }
    }
    (rows.len() > 1).then(|| Snapshot {
        time: String::new(),
        rows,
    })
}

/// The time in captions such as `Time [s], 120`, `Cycle 2 (0 h 5 min)` or `t = 30`.
///
/// The header's own corner, left of `first_column`, counts as a caption too.
fn caption_time(grid: &Grid, captions: Range<usize>, first_column: usize) -> Option<String> {
    let corner = grid
        .cells(grid.rows[captions.end])
        .take(first_column)
        .collect::<Vec<_>>();
    let captions = captions.map(|index| {
        grid.cells(grid.rows[index])
            .filter(|text| !text.is_empty())
            .take(12)
            .collect()
    });
    let mut best = None;
    for cells in captions.chain([corner]) {
        let mut heading = None;
        for part in cells
            .iter()
            .flat_map(|text| {
                text.split(['(', ')', '='])
                    .flat_map(|part| part.split(": "))
            })
            .map(str::trim)
        {
            let digits = part
                .find(|character: char| character.is_ascii_digit())
                .unwrap_or(part.len());
            let (words, time) =
                part.split_at(part[..digits].strip_suffix('-').map_or(digits, str::len));
            heading = names::axis_name(words).or(heading.filter(|_| words.len() <= 3));
            let rank = match Stamp::parse(time, grid.decimal) {
                Some(Stamp::Number(_)) if cells.len() == 1 && words.is_empty() => {
                    heading.or(Some(AxisName::Letter))
                }
                Some(Stamp::Number(_) | Stamp::Date { .. }) => heading,
                Some(_) => Some(AxisName::Time),
                None => continue,
            };
            heading = None;
            if rank.is_some() && best.as_ref().is_none_or(|(best, _)| rank >= *best) {
                best = Some((rank, time.to_owned()));
            }
        }
    }
    best.map(|(_, time)| time)
}

impl Run {
    pub(crate) fn cells(&self) -> usize {
        self.snapshots
            .iter()
            .map(|snapshot| snapshot.rows.len() * self.columns.len())
            .sum()
    }

    pub(crate) fn has_values(&self, grid: &Grid) -> bool {
        self.snapshots
            .iter()
            .flat_map(|snapshot| &snapshot.rows)
            .any(|&(index, _)| {
                let mut cells = grid
                    .cells(grid.rows[index])
                    .take(self.columns.end)
                    .skip(self.columns.start);
                cells.any(|text| number::parse(&text, grid.decimal).is_some())
            })
    }

    /// Notes rows of values among the grids that belong to none, as after a garbled time or letter.
    fn note_gaps(&self, grid: &Grid, notes: &mut Vec<String>) {
        let used: HashSet<usize> = self
            .snapshots
            .iter()
            .flat_map(|snapshot| &snapshot.rows)
            .map(|&(index, _)| index)
            .collect();
        let holds_values = |&index: &usize| {
            let row = grid.rows[index];
            let mut wells = grid
                .cells(row)
                .take(self.columns.end)
                .skip(self.columns.start + 1);
            wells.any(|text| number::parse(&text, grid.decimal).is_some())
                && Header::parse(grid, row).is_none()
        };
        let mut unused = self
            .rows
            .clone()
            .filter(|index| !used.contains(index))
            .filter(holds_values);
        if let Some(first) = unused.next() {
            let rows = counted(1 + unused.count(), "row");
            let place = grid.place(grid.rows[first]);
            notes.push(format!(
                "Left out {rows} of numbers among the plates, from {place}."
            ));
        }
    }

    pub(crate) fn read(
        &self,
        grid: &Grid,
        notes: &mut Vec<String>,
    ) -> Result<Vec<Curve>, ReadError> {
        let all_rows = || self.snapshots.iter().flat_map(|snapshot| &snapshot.rows);
        let height = all_rows()
            .map(|&(_, plate_row)| plate_row + 1)
            .max()
            .unwrap_or(0);
        let width = self.columns.len();
        check_size(height * width, height * width * self.snapshots.len())?;
        if let Some(&(index, _)) = all_rows().last() {
            let last = grid.rows[index];
            if grid.lacks_line_end(last) && grid.cells(last).count() < self.columns.end {
                return Err(ErrorKind::Malformed.because(format!(
                    "{} stops short, so the file seems to be cut off; export it again",
                    grid.place(last)
                )));
            }
        }

        let mut wells = vec![vec![f64::NAN; self.snapshots.len()]; height * width];
        let mut oddities = Oddities::default();
        for (point, snapshot) in self.snapshots.iter().enumerate() {
            for &(index, plate_row) in &snapshot.rows {
                let row = grid.rows[index];
                for (offset, text) in grid
                    .cells(row)
                    .skip(self.columns.start)
                    .take(width)
                    .enumerate()
                {
                    wells[plate_row * width + offset][point] =
                        oddities.value(grid, row, self.columns.start + offset, &text)?;
                }
            }
        }
        oddities.note(notes);
        self.note_gaps(grid, notes);
        if self.columns.start > 1 && !self.time_heading.is_empty() {
            notes.push(
                "Left out the other cells beside the plates, such as temperatures.".to_owned(),
            );
        }

        let measured = |&point: &usize| wells.iter().any(|values| !values[point].is_nan());
        let points = (0..self.snapshots.len())
            .rfind(measured)
            .map_or(0, |last| last + 1);
        if points < self.snapshots.len() {
            notes.push(format!(
                "Left out {} at the end.",
                counted(self.snapshots.len() - points, "empty plate")
            ));
        }
        let cells: Vec<&str> = self.snapshots[..points]
            .iter()
            .map(|snapshot| snapshot.time.as_str())
            .collect();
        let times = Times::parse(&cells, &self.time_heading, grid.decimal, notes)?;
        let axis = Axis::new(
            times.values,
            times.on_clock,
            "save each run as a file of its own",
            notes,
        )?;
        let curve = |(well, mut values): (usize, Vec<f64>)| {
            values.truncate(points);
            Curve {
                id: well_name(well / width, well % width),
                times: Arc::clone(&axis.times),
                values: axis.arrange(values),
            }
        };
        Ok(wells.into_iter().enumerate().map(curve).collect())
    }
}
