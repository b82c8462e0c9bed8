"""Save one small synthetic data set in every form that the reader accepts.

Twelve curves share one shape, at three amplitudes. The files go to `forms/`, and the
true levels to `forms.truth.csv`. Needs openpyxl, xlwt and odfpy.
"""

import datetime
import math
import random
from collections.abc import Sequence
from pathlib import Path

import openpyxl  # type: ignore[import-untyped]
import xlwt  # type: ignore[import-untyped]
from odf import opendocument, table, text  # type: ignore[import-untyped]

Cell = str | float | datetime.time
Rows = Sequence[Sequence[Cell]]

FOLDER = Path(__file__).parent / "forms"
PLATE_ROWS = "ABC"
PLATE_COLUMNS = [1, 2, 3, 4]
WELLS = [f"{row}{column}" for row in PLATE_ROWS for column in PLATE_COLUMNS]
LEVELS = dict(zip(WELLS, [2, 1, 3, 1, 3, 2, 2, 1, 3, 3, 1, 2], strict=True))
TIMES = list(range(0, 720, 30))


def simulate() -> dict[str, list[float]]:
    noise = random.Random(1)
    shape = [1 - math.exp(-time / 200) for time in TIMES]
    return {
        well: [round(2 * level * height + noise.gauss(0, 0.03), 4) for height in shape]
        for well, level in LEVELS.items()
    }


CURVES = simulate()


def clock(seconds: int) -> datetime.time:
    return datetime.time(0, seconds // 60, seconds % 60)


def in_rows(header: Sequence[Cell]) -> Rows:
    curves: Rows = [[well, *values] for well, values in CURVES.items()]
    return [header, *curves]


def in_columns(name: str, times: Sequence[Cell]) -> Rows:
    return [[name, *WELLS], *zip(times, *CURVES.values(), strict=True)]


def in_long_table() -> Rows:
    rows: list[Sequence[Cell]] = [["id", "time", "value"]]
    for well, values in CURVES.items():
        rows += [(well, *point) for point in zip(TIMES, values, strict=True)]
    return rows


def in_pairs() -> Rows:
    rows: list[Sequence[Cell]] = [[f"{w}_{axis}" for w in WELLS for axis in "XY"]]
    for point, time in enumerate(TIMES):
        rows.append([cell for w in WELLS for cell in (time, CURVES[w][point])])
    return rows


def plate_row(letter: str, point: int) -> list[float]:
    return [CURVES[f"{letter}{column}"][point] for column in PLATE_COLUMNS]


def in_timed_plates() -> Rows:
    rows: list[Sequence[Cell]] = [["Time", "Temperature (°C)", *PLATE_COLUMNS]]
    for point, time in enumerate(TIMES):
        rows.append([clock(time), 37.0, *plate_row("A", point)])
        rows += [["", "", *plate_row(letter, point)] for letter in PLATE_ROWS[1:]]
        rows.append([])
    return rows


def in_lettered_plates() -> Rows:
    rows: list[Sequence[Cell]] = []
    for point, time in enumerate(TIMES):
        rows += [["Time [s]", time], ["", *PLATE_COLUMNS]]
        rows += [[letter, *plate_row(letter, point)] for letter in PLATE_ROWS]
        rows.append([])
    return rows


def as_instrument_report() -> Rows:
    return [
        ["Kinetic run"],
        ["Wavelength", 600, "nm"],
        [],
        ["Cycle Nr.", *range(1, len(TIMES) + 1)],
        ["Time [s]", *TIMES],
        *in_rows(["Temp. [°C]", *[37.0] * len(TIMES)]),
        ["D1"],
        [],
        ["End time", "12:30"],
    ]


def save_text(
    name: str,
    rows: Rows,
    separator: str = ",",
    decimal: str = ".",
    encoding: str = "utf-8",
    line_end: str = "\n",
) -> None:
    def spell(cell: Cell) -> str:
        return str(cell).replace(".", decimal) if isinstance(cell, float) else str(cell)

    content = "".join(separator.join(map(spell, row)) + line_end for row in rows)
    (FOLDER / name).write_bytes(content.encode(encoding))


def save_xlsx(name: str, rows: Rows) -> None:
    workbook = openpyxl.Workbook()
    workbook.active.title = "About"
    workbook.active.append(["Synthetic curves at three levels"])
    sheet = workbook.create_sheet("Curves")
    for row in rows:
        sheet.append(list(row))
    workbook.save(FOLDER / name)


def save_xls(name: str, rows: Rows) -> None:
    workbook = xlwt.Workbook()
    sheet = workbook.add_sheet("Curves")
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell)
    workbook.save(FOLDER / name)


def ods_cell(cell: Cell) -> table.TableCell:
    if isinstance(cell, datetime.time):
        return table.TableCell(valuetype="time", timevalue=f"{cell:PT%HH%MM%SS}")
    if isinstance(cell, str):
        element = table.TableCell(valuetype="string")
        element.addElement(text.P(text=cell))
        return element
    return table.TableCell(valuetype="float", value=cell)


def save_ods(name: str, rows: Rows) -> None:
    sheet = table.Table(name="Curves")
    for cells in rows:
        row = table.TableRow()
        for cell in cells:
            row.addElement(ods_cell(cell))
        sheet.addElement(row)
    document = opendocument.OpenDocumentSpreadsheet()
    document.spreadsheet.addElement(sheet)
    document.save(str(FOLDER / name))


def main() -> None:
    FOLDER.mkdir(exist_ok=True)
    rows = in_rows(["id", *TIMES])
    columns = in_columns("time", TIMES)
    clocked = in_columns("Time", [clock(time) for time in TIMES])
    dated = in_columns("date", [f"2024-03-01 {clock(time)}" for time in TIMES])
    from_r = in_rows(['""', *(f'"X{time}"' for time in TIMES)])

    save_text("rows.csv", rows)
    save_text("rows-bom-crlf.csv", rows, encoding="utf-8-sig", line_end="\r\n")
    save_text("rows-utf16.txt", rows, "\t", encoding="utf-16", line_end="\r\n")
    save_text("rows-from-r.csv", from_r, ";", ",")
    save_text("rows-report.csv", as_instrument_report())
    save_text("columns.tsv", columns, "\t")
    save_text("columns-spaces-cr.txt", columns, "  ", line_end="\r")
    save_text("columns-clock.csv", clocked)
    save_text("columns-dates.csv", dated)
    save_text("long.csv", in_long_table())
    save_text("pairs.txt", in_pairs(), "\t")
    save_text("plate-cp1252.txt", in_timed_plates(), "\t", ",", "cp1252", "\r\n")
    save_text("plate-lettered.csv", in_lettered_plates())
    save_xlsx("rows.xlsx", rows)
    save_xlsx("columns-clock.xlsx", clocked)
    save_xls("long.xls", in_long_table())
    save_ods("columns-clock.ods", clocked)
    save_text("../forms.truth.csv", [("id", "level"), *LEVELS.items()])


if __name__ == "__main__":
    main()
