"""One sheet of an xlsx file, as the text that its cells show."""

import io
import re
import warnings
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from typing import Any

from django.conf import settings
from openpyxl import load_workbook
from openpyxl.utils.cell import range_boundaries
from openpyxl.utils.escape import unescape

from apps.core.errors import AppError, Invalid, TooLarge
from apps.core.reading.zips import Archive
from apps.lists.importing.grid import Exact, Grid

#: XML is about this many times the size of the same table as CSV.
UNPACKED_FACTOR = 8
LAST_ROW = 1_048_576
_UNCALCULATED = re.compile(rb"<c(?![^>]*t=\"str\")[^>]*><f[ >][^<]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>")
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]{1,3}\d{1,7}:[A-Z]{1,3}\d{1,7})"')


def read_workbook(raw: bytes, sheet: str | None) -> Grid:
    entries = Archive(io.BytesIO(raw)).entries
    if not any(entry.path.startswith("xl/") and entry.path.endswith(".xml") for entry in entries):
        raise Invalid("The file is not an xlsx workbook. Save it as xlsx or CSV")
    if sum(entry.info.file_size for entry in entries) > (most := settings.MAX_TABLE_BYTES * UNPACKED_FACTOR):
        raise TooLarge("Unpacked, the workbook", most)
    if problem := next((entry.problem for entry in entries if entry.problem), None):
        raise Invalid(f"A part of the workbook cannot be read: {problem}")
    try:
        with warnings.catch_warnings(action="ignore"):
            return _read(raw, sheet)
    except AppError:
        raise
    except Exception as error:  # openpyxl passes on whatever its parsers raise.
        raise Invalid(f"The workbook is damaged ({str(error)[:200]})") from error


def _read(raw: bytes, wanted: str | None) -> Grid:
    book = load_workbook(io.BytesIO(raw), read_only=True, data_only=True, keep_links=False)
    sheets = sorted(book.worksheets, key=lambda sheet: sheet.sheet_state != "visible")
    names = [sheet.title for sheet in sheets]
    if wanted and wanted not in names:
        raise Invalid(f"The workbook has no sheet named '{wanted}'. It has: {', '.join(names)}")
    first = None
    for sheet in [book[wanted]] if wanted else sheets:
        grid = Grid(decimal=".", sheets=names, sheet=sheet.title)
        grid.fill(_rows(raw, sheet, grid))
        if sum(len(line.cells) > 1 for line in grid.lines[:50]) > 1:  # Else it may be a cover sheet.
            break
        first = first or (grid if grid.lines else None)
    else:
        grid = first or grid
    if len(names) > 1 and not wanted:
        others = ", ".join(name for name in names if name != grid.sheet)
        grid.notes.insert(0, f"The sheet '{grid.sheet}' was read. The others were not: {others}.")
    return grid


def _rows(raw: bytes, sheet: Any, grid: Grid) -> Iterator[list[str]]:
    with sheet._get_source() as source:
        xml = source.read()
    merged = _merged_downwards(xml)
    formulas = _cells(_formulas_of(raw, sheet)) if _UNCALCULATED.search(xml) else None
    del xml
    if formulas:
        grid.notes.append("Some formulas have no saved result, and were kept as text.")
    carried: dict[int, tuple[int, str]] = {}
    for number, cells in enumerate(_cells(sheet), start=1):
        if number > LAST_ROW:
            raise Invalid("The workbook is damaged (it has rows past the last one that a sheet can have)")
        row = [_text(cell) for cell in cells]
        if formulas:
            row = [text or _text(cell) for text, cell in zip(row, next(formulas), strict=True)]
        for column, (last, text) in list(carried.items()):
            row += [""] * (column + 1 - len(row))
            row[column] = text
            if last <= number:
                del carried[column]
        carried |= {
            column: (last, row[column]) for column, last in merged.get(number, ()) if column < len(row)
        }
        yield row


def _formulas_of(raw: bytes, sheet: Any) -> Any:
    return load_workbook(io.BytesIO(raw), read_only=True, keep_links=False)[sheet.title]


def _cells(sheet: Any) -> Iterator[Any]:
    sheet.reset_dimensions()  # Some programs state them wrongly, which would cut the table short.
    return iter(sheet.iter_rows(min_row=1, min_col=1))


def _merged_downwards(xml: bytes) -> dict[int, list[tuple[int, int]]]:
    """By first row: the columns whose cell also stands for the rows below, with the last of those."""
    merged: dict[int, list[tuple[int, int]]] = {}
    for found in _MERGED.finditer(xml) if b"mergeCell" in xml else ():
        left, top, _, bottom = (bound or 0 for bound in range_boundaries(found[1].decode()))
        if bottom > top:
            merged.setdefault(top, []).append((left - 1, bottom))
    return merged


def _text(cell: Any) -> str:
    match value := cell.value:
        case None:
            return ""
        case str():
            return unescape(value).replace("\r\n", "\n").replace("\0", "") if "_x" in value else value
        case bool():
            return str(value).lower()
        case int() | float():
            return _number(value, cell.number_format or "")
        case datetime():
            return value.date().isoformat() if value.time() == time() else value.isoformat()
        case date() | time():
            return value.isoformat()
        case timedelta():
            minutes, seconds = divmod(round(abs(value.total_seconds())), 60)
            return f"{'-' * (value.days < 0)}{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return str(getattr(value, "text", value))


def _number(value: float, style: str) -> str:
    if re.fullmatch("00+", style) and value == int(value):
        return f"{int(value):0{len(style)}}"  # A code like 007.
    if re.search(r'(?<![\\"_])%', style):
        return f"{value * 100:.15g}%"
    return Exact(value if isinstance(value, int) else f"{value:.15g}")
