//! Spreadsheets (xlsx, xlsb, xls and ods) as grids.

use std::io::{self, BufReader, Cursor, Read};

use calamine::{
    Data, ExcelDateTime, Ods, Reader, SheetType, SheetVisible, Sheets, Xls, XlsOptions, Xlsb, Xlsx,
};
use jiff::SignedDuration;
use zip::ZipArchive;

use super::ods_extent;
use crate::cells::names;
use crate::cells::stamp::DAY;
use crate::error::{ErrorKind, ReadError};
use crate::grid::builder::GridBuilder;
use crate::grid::rows::Grid;
use crate::limits::{MAX_UNPACKED_BYTES, MAX_WORKBOOK_CELLS};
use crate::wording::{listed, quoted, size};

const ZIP_SIGNATURE: &[u8] = b"PK\x03\x04";
const XLS_SIGNATURE: &[u8] = b"\xd0\xcf\x11\xe0";

type Workbook<'a> = Sheets<Cursor<&'a [u8]>>;

/// Judged by content: instruments often save text under the name `.xls`.
pub(crate) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP_SIGNATURE) || bytes.starts_with(XLS_SIGNATURE)
}

/// The name and the grid of the wanted sheet, or else of every visible one.
pub(crate) fn read(
    bytes: &[u8],
    wanted: Option<&str>,
    skip: usize,
) -> Result<Vec<(String, Grid)>, ReadError> {
    // calamine indexes into data that a damaged file controls.
    std::panic::catch_unwind(|| read_sheets(bytes, wanted, skip))
        .unwrap_or_else(|_| Err(damaged("it is inconsistent")))
}

fn read_sheets(
    bytes: &[u8],
    wanted: Option<&str>,
    skip: usize,
) -> Result<Vec<(String, Grid)>, ReadError> {
    let mut workbook = open(bytes)?;
    let names = match wanted {
        Some(wanted) => {
            let names = workbook.sheet_names();
            let position = names::position_of(wanted, &names).ok_or_else(|| {
                let choices = listed(names.iter().map(|name| quoted(name)), 30);
                ErrorKind::InvalidOption.because(format!(
                    "there is no sheet {}; give --sheet one of {choices}",
                    quoted(wanted)
                ))
            })?;
            vec![names[position].clone()]
        }
        None => workbook
            .sheets_metadata()
            .iter()
            .filter(|sheet| {
                sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible
            })
            .map(|sheet| sheet.name.clone())
            .collect(),
    };
    let mut room = Room {
        cells: MAX_WORKBOOK_CELLS,
        bytes: MAX_UNPACKED_BYTES,
    };
    let read_sheet = |name: String| {
        let grid = read_sheet(&mut workbook, &name, &mut room)?.finish(skip, None)?;
        Ok((name, grid))
    };
    names.into_iter().map(read_sheet).collect()
}

fn damaged(cause: impl ToString) -> ReadError {
    let cause = cause.to_string();
    if cause.to_lowercase().contains("cell") && cause.contains("exceed") {
        return too_large();
    }
    ErrorKind::Malformed.because(format!(
        "the spreadsheet is damaged, cut off or protected ({cause}); save it again as xlsx or CSV"
    ))
}

fn too_large() -> ReadError {
    ErrorKind::TooLarge.because(format!(
        "the spreadsheet is over the limit of {MAX_WORKBOOK_CELLS} cells (empty ones \
         between the data \
         count too) or {} unpacked; delete stray cells, or save the data as CSV",
        size(MAX_UNPACKED_BYTES)
    ))
}

fn open(bytes: &[u8]) -> Result<Workbook<'_>, ReadError> {
    let source = Cursor::new(bytes);
    if bytes.starts_with(XLS_SIGNATURE) {
        let mut options = XlsOptions::default();
        options.max_cells = MAX_WORKBOOK_CELLS;
        return Xls::new_with_options(source, options)
            .map(Sheets::Xls)
            .map_err(damaged);
    }
    let mut archive = ZipArchive::new(source.clone()).map_err(damaged)?;
    check_unpacked_size(&mut archive)?;
    if archive.index_for_name("content.xml").is_some() {
        let content = BufReader::new(archive.by_name("content.xml").map_err(damaged)?);
        if ods_extent::spanned_cells(content).map_err(damaged)? > MAX_WORKBOOK_CELLS {
            return Err(too_large());
        }
        Ods::new(source).map(Sheets::Ods).map_err(damaged)
    } else if archive.index_for_name("xl/workbook.bin").is_some() {
        Xlsb::new(source).map(Sheets::Xlsb).map_err(damaged)
    } else if archive.index_for_name("[Content_Types].xml").is_some() {
        Xlsx::new(source).map(Sheets::Xlsx).map_err(damaged)
    } else {
        Err(ErrorKind::Unsupported.because(
            "this is a zip archive, not a spreadsheet; unpack it, or export the data as CSV",
        ))
    }
}

fn check_unpacked_size(archive: &mut ZipArchive<Cursor<&[u8]>>) -> Result<(), ReadError> {
    let mut room = MAX_UNPACKED_BYTES;
    for index in 0..archive.len() {
        let entry = archive.by_index(index).map_err(damaged)?;
        if entry.size() > room {
            return Err(too_large());
        }
        // The declared size may be false.
        let length = io::copy(&mut entry.take(room + 1), &mut io::sink()).map_err(damaged)?;
        room = room.checked_sub(length).ok_or_else(too_large)?;
    }
    Ok(())
}

/// What is left of the limits, which hold for all sheets together.
struct Room {
    cells: usize,
    bytes: u64,
}

fn read_sheet(
    workbook: &mut Workbook,
    name: &str,
    room: &mut Room,
) -> Result<GridBuilder, ReadError> {
    let mut builder = GridBuilder::default();
    let mut height = 0;
    let mut width = 0;
    let mut previous = None;
    let mut add = |row: usize, column: usize, data: &Data| {
        if matches!(data, Data::Empty) {
            return Ok(());
        }
        if previous.replace((row, column)) >= Some((row, column)) {
            return Err(damaged("its cells are out of order"));
        }
        height = row + 1;
        width = width.max(column + 1);
        if height.saturating_mul(width) > room.cells || builder.bytes() > room.bytes {
            return Err(too_large());
        }
        write_cell(&mut builder, row, column, data);
        Ok(())
    };
    if let Sheets::Xlsx(workbook) = workbook {
        // Streamed, so that two cells far apart are refused before the space between is filled.
        let mut cells = workbook.worksheet_cells_reader(name).map_err(damaged)?;
        while let Some(cell) = cells.next_cell().map_err(damaged)? {
            let (row, column) = cell.get_position();
            add(
                row as usize,
                column as usize,
                &cell.get_value().clone().into(),
            )?;
        }
    } else if let Sheets::Xlsb(workbook) = workbook {
        let mut cells = workbook.worksheet_cells_reader(name).map_err(damaged)?;
        while let Some(cell) = cells.next_cell().map_err(damaged)? {
            let (row, column) = cell.get_position();
            add(
                row as usize,
                column as usize,
                &cell.get_value().clone().into(),
            )?;
        }
    } else {
        let range = workbook.worksheet_range(name).map_err(damaged)?;
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, data) in range.used_cells() {
            add(top as usize + row, left as usize + column, data)?;
        }
    }
    room.cells -= height * width;
    room.bytes = room.bytes.saturating_sub(builder.bytes());
    Ok(builder)
}

fn write_cell(builder: &mut GridBuilder, row: usize, column: usize, data: &Data) {
    match data {
        Data::Float(number) => builder.number(row, column, *number),
        Data::String(text) | Data::DateTimeIso(text) => builder.text(row, column, text),
        Data::DateTime(time) => builder.text(row, column, &time_text(time)),
        Data::DurationIso(text) => {
            let clock = text
                .parse()
                .map(|duration: SignedDuration| clock_text(duration.as_secs_f64()));
            builder.text(row, column, clock.as_deref().unwrap_or(text));
        }
        Data::Error(_) => builder.text(row, column, "#N/A"),
        other => builder.text(row, column, &other.to_string()),
    }
}

fn time_text(time: &ExcelDateTime) -> String {
    // A time formatted as h:mm:ss is stored as a date in the first days of 1900.
    if time.is_duration() || !(366.0..2e6).contains(&time.as_f64()) {
        return clock_text(time.as_f64() * DAY);
    }
    let (year, month, day, hour, minute, second, milli) = time.to_ymd_hms_milli();
    format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}.{milli:03}")
}

fn clock_text(seconds: f64) -> String {
    let sign = if seconds < 0.0 { "-" } else { "" };
    let millis = (seconds.abs() * 1000.0).round() as u64;
    format!(
        "{sign}{}:{:02}:{:02}.{:03}",
        millis / 3_600_000,
        millis / 60_000 % 60,
        millis / 1000 % 60,
        millis % 1000
    )
}
