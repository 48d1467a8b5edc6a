"""One sheet of an xlsx file, as the text that its cells show."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from operator import itemgetter
from xml.etree.ElementTree import Element

from django.conf import settings
from openpyxl.formula.translate import Translator
from openpyxl.utils.cell import (
    column_index_from_string,
    coordinate_to_tuple,
    get_column_letter,
    range_boundaries,
)

from apps.core.errors import AppError, Invalid, TooLarge, TooMany
from apps.lists.importing.grid import Grid, Line, most_cells
from apps.lists.importing.workbook.cells import Book
from apps.lists.importing.workbook.links import HYPERLINK, read_hyperlink, says_as_much
from apps.lists.importing.workbook.package import UNPACKED_FACTOR, Package, relationship_id

LAST_ROW = 1_048_576


def read_workbook(raw: bytes, sheet: str | None) -> Grid:
    package = Package(raw)
    try:
        return _read(Book(package), sheet)
    except AppError:
        raise
    except Exception as error:  # The zip, the XML and each value in it can fail in ways of their own.
        raise Invalid(f"The workbook is damaged ({str(error)[:200]})") from error


def _read(book: Book, wanted: str | None) -> Grid:
    names = list(book.sheets)
    if wanted and wanted not in names:
        raise Invalid(f"The workbook has no sheet named '{wanted}'. It has: {', '.join(names)}")
    first = None
    for name in [wanted] if wanted else names:
        grid = SheetReader(book, name).read()
        if sum(len(line.cells) > 1 for line in grid.lines[:50]) > 1:  # Else it may be a cover sheet.
            break
        first = first or (grid if grid.lines else None)
    else:
        grid = first or grid
    if len(names) > 1 and not wanted:
        others = ", ".join(name for name in names if name != grid.sheet)
        grid.notes.insert(0, f"The sheet '{grid.sheet}' was read. The others were not: {others}.")
    return grid


class SheetReader:
    """Merged cells and links are listed after the rows, so they are applied to the filled grid."""

    def __init__(self, book: Book, name: str) -> None:
        self.book, self.part = book, book.sheets[name]
        self.grid = Grid(decimal=".", sheets=list(book.sheets), sheet=name)
        self.merged: list[str] = []
        #: Each one's range, the id of its address, and its place within that.
        self.hyperlinks: list[tuple[str, str, str]] = []
        #: Each one's row, column and formula.
        self.link_formulas: list[tuple[int, int, str]] = []
        self.shared_formulas: dict[str | None, tuple[str, str]] = {}
        #: Each remark, with the first cell that it is true of.
        self.remarks: dict[str, str] = {}
        # A few bytes can name a range of a million cells, or a formula that many cells share.
        self.cells_left, self.characters_left = most_cells(), settings.MAX_TABLE_BYTES * UNPACKED_FACTOR

    def read(self) -> Grid:
        self.grid.fill(self._rows())
        self.grid.lines.sort(key=itemgetter(0))
        self._follow_formulas()
        self._follow_hyperlinks()
        self._fill_merged()
        self.grid.notes += [f"{remark} (first in {cell})." for remark, cell in self.remarks.items()]
        return self.grid

    def _remark(self, remark: str, number: int, column: int) -> None:
        if remark not in self.remarks:
            self.remarks[remark] = _cell_name(number, column)

    def _rows(self) -> Iterator[tuple[int, list[str]]]:
        number = 0
        for element in self.book.package.elements(self.part, "row", "mergeCell", "hyperlink"):
            if element.tag == "mergeCell":
                self.merged.append(element.get("ref", ""))
            elif element.tag == "hyperlink":
                self.hyperlinks.append(
                    (element.get("ref", ""), relationship_id(element), element.get("location", ""))
                )
            elif not (
                element.text or ""
            ).strip():  # The corner of a drawing is a "row" too, with a number in it.
                number = int(float(element.get("r", number + 1)))
                if number > LAST_ROW:
                    raise Invalid(
                        "The workbook is damaged (it has rows past the last one that a sheet can have)"
                    )
                yield number, self._row(element, number)

    def _row(self, element: Element, number: int) -> list[str]:
        row: list[str] = []
        column = -1
        for cell in element.iterfind("c"):
            name = cell.get("r")
            column = column_index_from_string(name.rstrip("0123456789")) - 1 if name else column + 1
            if len(cell) and (text := self._text(cell, number, column)):
                _put(row, column, text)
        return row

    def _text(self, cell: Element, number: int, column: int) -> str:
        style = self.book.format_of(cell)
        text = self.book.text_of(cell, style)
        if style.scales and text and cell.get("t", "n") == "n":
            self._remark("Numbers that are shown in thousands or millions were read in full", number, column)
        if (element := cell.find("f")) is None:
            return text
        uncalculated = not text and (cell.get("t") != "str" or cell.find("v") is None)
        formula = self._formula(element, number, column, needed=uncalculated)
        if HYPERLINK.search(formula) and (text or uncalculated):
            self.link_formulas.append((number, column, formula))
        elif uncalculated:
            self._remark("Some formulas have no saved result, and were kept as text", number, column)
        return f"={formula}" if uncalculated else text

    def _formula(self, element: Element, number: int, column: int, *, needed: bool) -> str:
        """A formula that is filled down is written only in its first cell."""
        if element.get("t") != "shared":
            return element.text or ""
        if element.text:
            self.shared_formulas[element.get("si")] = (element.text, _cell_name(number, column))
            return element.text
        formula, origin = self.shared_formulas.get(element.get("si"), ("", ""))
        if not formula or not (needed or HYPERLINK.search(formula)):
            return ""
        self._spend(formula)
        return Translator(f"={formula}", origin).translate_formula(_cell_name(number, column))[1:]

    def _spend(self, text: str) -> None:
        self.characters_left -= len(text)
        if self.characters_left < 0:
            raise TooLarge("Unpacked, the workbook", settings.MAX_TABLE_BYTES * UNPACKED_FACTOR)

    def _lines(self, top: int, bottom: int, width: int = 1) -> list[Line]:
        lines, number = self.grid.lines, itemgetter(0)
        found = lines[bisect_left(lines, top, key=number) : bisect_right(lines, bottom, key=number)]
        self.cells_left -= len(found) * width
        if self.cells_left < 0:
            raise TooMany(f"The file has more than the limit of {most_cells():,} cells")
        return found

    def _at(self, number: int, column: int) -> str:
        return next(
            (line.cells[column] for line in self._lines(number, number) if column < len(line.cells)), ""
        )

    def _value_at(self, name: str) -> str:
        """As a formula sees it, without its format."""
        number, column = coordinate_to_tuple(name)
        return getattr(text := self._at(number, column - 1), "digits", text)

    def _follow_formulas(self) -> None:
        for number, column, formula in self.link_formulas:
            link = read_hyperlink(formula, self._value_at)
            if not link:
                self._remark("Some links are worked out by a formula, which was kept as text", number, column)
            elif self._at(number, column) == f"={formula}":
                self._lines(number, number)[0].cells[column] = link.words or link.address
            self._link(number, column, link.address if link else f"={formula}")

    def _follow_hyperlinks(self) -> None:
        addresses = self.book.package.relationships(self.part) if self.hyperlinks else {}
        for cells, address_id, place in self.hyperlinks:
            address = addresses[address_id].target if address_id in addresses else ""
            left, top, right, bottom = _bounds(cells)
            for line in self._lines(top, bottom, right - left + 1):
                for column in range(left, right + 1):
                    if column == left or (column < len(line.cells) and line.cells[column]):
                        self._link(line.number, column, address + f"#{place}" * bool(place))

    def _link(self, number: int, column: int, address: str) -> None:
        if address.startswith("#"):
            self._remark("Links to places in the workbook were left out", number, column)
        elif address and not says_as_much(self._at(number, column), address):
            self._spend(address)
            self.grid.links.setdefault(column, {})[number] = address

    def _fill_merged(self) -> None:
        """A cell that is merged downwards stands for each of those rows."""
        for cells in self.merged:
            left, top, _, bottom = _bounds(cells)
            if bottom > top and (text := self._at(top, left)):
                links = self.grid.links.get(left, {})
                for line in self._lines(top + 1, bottom):
                    _put(line.cells, left, text)
                    if top in links:
                        links[line.number] = links[top]


def _put(row: list[str], column: int, text: str) -> None:
    row += [""] * (column + 1 - len(row))
    row[column] = text


def _cell_name(number: int, column: int) -> str:
    return f"{get_column_letter(column + 1)}{number}"


def _bounds(cells: str) -> tuple[int, int, int, int]:
    """Left, top, right and bottom. Columns count from 0, and rows from 1."""
    left, top, right, bottom = range_boundaries(cells)
    return (left or 1) - 1, top or 1, min(right or 1, settings.MAX_LIST_COLUMNS) - 1, bottom or LAST_ROW
