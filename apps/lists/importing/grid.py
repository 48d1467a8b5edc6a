"""A file's cells as text, before anything is known of headers and types."""

import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from django.conf import settings

from apps.core.errors import TooMany
from apps.lists.exporting import FORMULA

#: Room for a title, a header and their repeats.
SPARE_ROWS = 1000
#: A file can leave its empty cells out, so its size alone does not bound the work.
CELLS_PER_ROW_ALLOWED = 20


class Exact(str):
    """A number that a workbook stored as one, so that its point is known to be a decimal point."""

    __slots__ = ()


class Line(NamedTuple):
    #: As a spreadsheet would number it, blank rows included.
    number: int
    #: Without empty ones at the end.
    cells: list[str]


@dataclass
class Grid:
    lines: list[Line] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    #: The decimal mark that the file's format makes likely.
    decimal: str | None = None
    sheets: list[str] = field(default_factory=list)
    sheet: str | None = None

    def fill(self, rows: Iterable[list[str]]) -> None:
        self.lines, count = [], 0
        for number, row in enumerate(rows, start=1):
            cells = [_tidy(cell) if cell else "" for cell in row]
            while cells and not cells[-1]:
                cells.pop()
            if not cells:
                continue
            self.lines.append(Line(number, cells))
            if len(cells) > settings.MAX_LIST_COLUMNS:
                raise TooMany(f"Row {number} has more than the limit of {settings.MAX_LIST_COLUMNS} columns")
            if len(self.lines) > settings.MAX_LIST_ROWS + SPARE_ROWS:
                raise TooMany(f"The file has more than the limit of {settings.MAX_LIST_ROWS:,} rows")
            if (count := count + len(cells)) > (most := settings.MAX_LIST_ROWS * CELLS_PER_ROW_ALLOWED):
                raise TooMany(f"The file has more than the limit of {most:,} cells")


def _tidy(cell: str) -> str:
    if type(cell) is Exact:
        return cell
    cell = cell.strip()
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell).replace("\xa0", " ").strip("\ufeff\u200b ")
    if cell.startswith("'") and FORMULA.match(cell):
        return cell[1:]
    if cell.startswith('="') and cell.endswith('"') and cell[2:-1].isdecimal():
        return cell[2:-1]  # How programs keep Excel from dropping zeros.
    return cell
