"""A file's cells as text, before anything is known of headers and types."""

import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple, Self

from django.conf import settings

from apps.core.errors import TooMany
from apps.lists.exporting import FORMULA

#: Room for a title, a header and their repeats.
SPARE_ROWS = 1000
#: A file can leave its empty cells out, so its size alone does not bound the work.
CELLS_PER_ROW_ALLOWED = 20


class Look(NamedTuple):
    """How a number is written."""

    #: None where it has as many as it needs.
    decimals: int | None = None
    #: Whether its thousands are set apart.
    grouped: bool = False
    #: Whether its unit stands in front of it.
    unit_leads: bool = False


PLAIN = Look()


class Exact(str):
    """A number that a workbook stored as one, so that its point is known to be a decimal point."""

    __slots__ = ("look",)
    look: Look

    def __new__(cls, text: str, look: Look = PLAIN) -> Self:
        exact = super().__new__(cls, text)
        exact.look = look
        return exact


class Amount(str):
    """A workbook's number with the sign or unit that its format shows, like `$100` or `12.5 kg`."""

    __slots__ = ("digits", "look", "unit")
    digits: str
    unit: str
    look: Look

    def __new__(cls, text: str, digits: str, unit: str, look: Look) -> Self:
        amount = super().__new__(cls, text)
        amount.digits, amount.unit, amount.look = digits, unit, look
        return amount


class Code(str):
    """A workbook's number that its format shows as something else, like `012-34-5678`."""

    __slots__ = ("digits",)
    digits: str

    def __new__(cls, text: str, digits: str) -> Self:
        code = super().__new__(cls, text)
        code.digits = digits
        return code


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
    #: Where cells lead, by the index of their column and then the number of their row.
    links: dict[int, dict[int, str]] = field(default_factory=dict)

    def fill(self, rows: Iterable[tuple[int, list[str]]]) -> None:
        """Each row comes with its number."""
        self.lines, count, most = [], 0, most_cells()
        for number, row in rows:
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
            if (count := count + len(cells)) > most:
                raise TooMany(f"The file has more than the limit of {most:,} cells")


def most_cells() -> int:
    return settings.MAX_LIST_ROWS * CELLS_PER_ROW_ALLOWED


def _tidy(cell: str) -> str:
    if type(cell) is not str:
        return cell
    cell = cell.strip()
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell).replace("\xa0", " ").strip("\ufeff\u200b ")
    if cell.startswith("'") and FORMULA.match(cell):
        return cell[1:]
    if cell.startswith('="') and cell.endswith('"') and cell[2:-1].isdecimal():
        return cell[2:-1]  # How programs keep Excel from dropping zeros.
    return cell
