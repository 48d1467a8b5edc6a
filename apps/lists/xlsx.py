"""Writes a table as an Excel workbook, a row at a time. Nothing is ever written as a formula."""

import re
from collections.abc import Iterable, Iterator
from datetime import date, datetime, tzinfo
from functools import cache
from tempfile import TemporaryDirectory
from typing import IO, Any
from urllib.parse import quote

from xlsxwriter import Workbook
from xlsxwriter.utility import xl_rowcol_to_cell

from apps.core.scratch import scratch_directory
from apps.lists.columns import Column, as_text
from apps.lists.literals import MOST_DIGITS

#: Excel's limits. It measures text in UTF-16 units.
LONGEST_TEXT, LONGEST_SHEET_NAME, LONGEST_LINK, MOST_LINKS = 32_767, 31, 2_079, 65_530
#: Excel has no day before 1900, and programs disagree on the two months after that.
FIRST_DAY = "1900-03-01"
OVERFLOW_SHEET = "Long texts"
WIDTHS = {"number": 14, "boolean": 9, "date": 12, "datetime": 18, "select": 16, "textarea": 48}
USUAL_WIDTH, WIDEST = 28, 60

_NOT_IN_NAMES = re.compile(r"[\[\]:*?/\\\x00-\x1f\ufffe\uffff]")
_NOT_IN_FORMATS = re.compile(r"[\x00-\x1f\ufffe\uffff]")


def write_workbook(
    file: IO[bytes], title: str, columns: list[Column], rows: Iterable[dict[str, Any]], zone: tzinfo
) -> None:
    """A spreadsheet's times name no zone, so they are written as clocks in `zone` show them."""
    with TemporaryDirectory(prefix=".export-", dir=scratch_directory()) as folder:
        book = Workbook(file, {"constant_memory": True, "tmpdir": folder, "use_zip64": True})
        writer = SheetWriter(book, sheet_name(title), zone)
        writer.header(columns)
        last = 0
        for last, cells in enumerate(rows, start=1):
            for place, column in enumerate(columns):
                if (value := cells.get(column.key)) is not None:
                    writer.cell(last, place, column, value)
        if columns:
            writer.sheet.autofilter(0, 0, last, len(columns) - 1)
        book.close()


def sheet_name(title: str) -> str:
    words = " ".join(_NOT_IN_NAMES.sub(" ", title).split())
    name = next(_parts(words, LONGEST_SHEET_NAME), "").strip("' ") or "List"
    # Excel keeps "History" for itself.
    return f"{name} (list)" if name.lower() in ("history", OVERFLOW_SHEET.lower()) else name


def number_format(form: dict[str, Any], number: float) -> str:
    """Excel has no format that leaves out the point of a whole number, so the number has a say."""
    if not form:
        return "General"
    style, symbol = form["style"], form.get("symbol", "")
    decimals = form.get("decimals", 2 if style == "currency" else None)
    if decimals is None:
        shown = round(number * 100, 9) if style == "percent" else number
        digits = "#,##0" if shown % 1 == 0 else "#,##0.0########"
    else:
        digits = f"#,##0.{'0' * decimals}".rstrip(".")
    match style:
        case "currency":
            return _literal(symbol + " " * symbol[-1:].isalpha()) + digits
        case "unit":
            return digits + _literal(" " * symbol[:1].isalpha() + symbol)
    return digits + "%" * (style == "percent")


def _literal(text: str) -> str:
    pieces = _NOT_IN_FORMATS.sub("", text).split('"')
    return '\\"'.join(f'"{piece}"' if piece else "" for piece in pieces)


def _parts(text: str, longest: int) -> Iterator[str]:
    """None is longer than that in UTF-16, and no character is cut in two."""
    start = 0
    while start < len(text):
        part = text[start : start + longest].encode("utf-16-le")[: longest * 2].decode("utf-16-le", "ignore")
        start += len(part)
        yield part


class SheetWriter:
    def __init__(self, book: Workbook, name: str, zone: tzinfo) -> None:
        self.book, self.sheet, self.zone = book, book.add_worksheet(name), zone
        self.style = cache(lambda **properties: book.add_format(properties))
        self.links_left = MOST_LINKS
        self.overflow: Any = None
        self.overflow_rows = 0

    def header(self, columns: list[Column]) -> None:
        self.sheet.freeze_panes(1, 0)
        for place, column in enumerate(columns):
            width = max(WIDTHS.get(column.value_type, USUAL_WIDTH), min(len(column.label) + 4, WIDEST))
            self.sheet.set_column(place, place, width)
            self.sheet.write_string(0, place, column.label, self.style(bold=True, bottom=1, num_format="@"))

    def cell(self, row: int, place: int, column: Column, value: Any) -> None:
        match column.value_type, value:
            case _, bool():
                self.sheet.write_boolean(row, place, value)
            case _, int() if abs(value) >= 10**MOST_DIGITS:  # Excel would round its last digit.
                self._text(row, place, str(value))
            case _, int() | float():
                style = self.style(num_format=number_format(column.format, value))
                self.sheet.write_number(row, place, value, style)
            case "date", str() if value >= FIRST_DAY:
                style = self.style(num_format="yyyy-mm-dd")
                self.sheet.write_datetime(row, place, date.fromisoformat(value), style)
            case "datetime", str() if FIRST_DAY < value < "9999-12-31":
                self._moment(row, place, datetime.fromisoformat(value).astimezone(self.zone))
            case "url", str():
                self._link(row, place, value, quote(value, safe="!#$%&'()*+,/:;=?@[]"))
            case "email", str():
                self._link(row, place, value, f"mailto:{quote(value, safe='@+')}")
            case _:
                self._text(row, place, as_text(value))

    def _moment(self, row: int, place: int, moment: datetime) -> None:
        style = self.style(num_format="yyyy-mm-dd hh:mm:ss" if moment.second else "yyyy-mm-dd hh:mm")
        self.sheet.write_datetime(row, place, moment.replace(tzinfo=None), style)

    def _link(self, row: int, place: int, text: str, address: str) -> None:
        # The library escapes an address again if it has no escapes yet.
        if self.links_left and len(address) + 2 * sum(map(address.count, "%[]")) <= LONGEST_LINK:
            self.links_left -= 1
            self.sheet.write_url(row, place, address, string=text)
        else:
            self._text(row, place, text)

    def _text(self, row: int, place: int, text: str) -> None:
        if len(text) > LONGEST_TEXT // 2 and next(_parts(text, LONGEST_TEXT)) != text:
            self._keep_whole(xl_rowcol_to_cell(row, place), text)
            text = f"{next(_parts(text, LONGEST_TEXT - 100))}… (in full on the sheet “{OVERFLOW_SHEET}”)"
        # The text format keeps 007 and =1+1 as they are when someone edits the cell. Old versions of
        # Excel show a text of over 255 characters in that format as ###.
        style = self.style(num_format="@") if len(text) <= 255 else None
        self.sheet.write_string(row, place, text, style)

    def _keep_whole(self, cell: str, text: str) -> None:
        if self.overflow is None:
            self.overflow = self.book.add_worksheet(OVERFLOW_SHEET)
            self.overflow.write_row(0, 0, ["Cell", "Its text, in parts"], self.style(bold=True, bottom=1))
        for part in _parts(text, LONGEST_TEXT):
            self.overflow_rows += 1
            self.overflow.write_string(self.overflow_rows, 0, cell)
            self.overflow.write_string(self.overflow_rows, 1, part)
