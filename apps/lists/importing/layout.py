"""Finds the header among titles and notes, and the rows under it."""

import re
from collections import Counter
from dataclasses import dataclass

from django.conf import settings

from apps.core.errors import Invalid
from apps.lists import literals
from apps.lists.columns import LONGEST_LABEL, PATTERNS, shown
from apps.lists.importing.grid import Grid, Line
from apps.lists.literals import Habits

LOOKED_AT = 40
_YEAR = re.compile(r"(19|20)\d\d")
_DIGITS = re.compile(r"\W*+\d[\W\d]*+")
#: How people fill a cell that has no value.
_NOTHING = re.compile(r"|[-–—?]+|#?n/a|nan|null|none|tb[acd]|unknown", re.IGNORECASE)
_TOTAL = re.compile(r"(grand |sub)?(totals?|sum|summe|gesamt|totaal|totale|итого|合[计計]):?", re.IGNORECASE)


@dataclass
class Layout:
    #: What stood above the header.
    preamble: str
    #: The header's row number, or 0 where there is none.
    header: int
    labels: list[str]
    #: For each label, its cell in each row.
    cells: list[list[str]]
    row_numbers: list[int]


def lay_out(grid: Grid, header: int | None) -> Layout:
    lines = grid.lines
    if not lines:
        raise Invalid("The file is empty")
    if header is None:
        at = _first_of_table(lines[:LOOKED_AT])
        header = lines[at].number if _is_header(lines[at], lines[at + 1 : LOOKED_AT], grid) else 0
        while not header and at and _belongs(lines[at - 1], lines[at]):
            at -= 1
        if not header:
            grid.notes.append(
                f"Row {lines[at].number} looks like data, so the table was read with no header."
            )
    elif (at := next((i for i, line in enumerate(lines) if line.number == header or not header), -1)) < 0:
        raise Invalid(f"Row {header} cannot be the header: it is empty")
    if at:
        grid.notes.append(f"What stands above row {lines[at].number} became the list's description.")
    names = lines[at].cells if header else []
    body = _without_repeats(lines[at + bool(header) :], names, grid)
    if body and _TOTAL.fullmatch(next(filter(None, body[-1].cells))):
        grid.notes.append(
            f"Row {body[-1].number} looks like a row of totals. It was imported like the others."
        )
    width = max([len(names), *(len(line.cells) for line in body)])
    cells = [[row[n] if n < len(row) else "" for _, row in body] for n in range(width)]
    names = names + [""] * (width - len(names))
    used = [n for n in range(width) if names[n] or any(cells[n])]
    for n in (n for n in used if header and not names[n]):
        first = next(line.number for line, cell in zip(body, cells[n], strict=True) if cell)
        grid.notes.append(f"Row {first} has a value in column {n + 1}, which has no name in the header.")
    above = [" ".join(filter(None, line.cells)) for line in lines[:at]]
    layout = Layout(
        preamble="\n".join([*above, *_links_above(lines[: at + bool(header)], grid)]),
        header=header,
        labels=[" ".join(names[n].split())[:LONGEST_LABEL] or f"Column {n + 1}" for n in used],
        cells=[cells[n] for n in used],
        row_numbers=[line.number for line in body],
    )
    _add_links(layout, used, grid)
    return layout


def _links_above(lines: list[Line], grid: Grid) -> list[str]:
    """Those of the title and the header, which have no cell to go in."""
    return [
        f"{cell}: {grid.links[index][line.number]}"
        for line in (lines if grid.links else ())
        for index, cell in enumerate(line.cells)
        if line.number in grid.links.get(index, ())
    ]


def _add_links(layout: Layout, used: list[int], grid: Grid) -> None:
    """A cell holds either words or an address, so the addresses get a column beside the words."""
    for at, index in reversed(list(enumerate(used))):
        links = grid.links.get(index)
        if not links or not any(addresses := [links.get(number, "") for number in layout.row_numbers]):
            continue
        label = layout.labels[at]
        if len(layout.labels) < settings.MAX_LIST_COLUMNS:
            layout.labels.insert(at + 1, f"{label[: LONGEST_LABEL - 7]} (link)")
            layout.cells.insert(at + 1, addresses)
            grid.notes.append(
                f"Column '{label}' has links, whose addresses are in '{layout.labels[at + 1]}'."
            )
        else:
            pairs = zip(layout.cells[at], addresses, strict=True)
            layout.cells[at] = [f"{text} ({address})" if address else text for text, address in pairs]
            grid.notes.append(f"Column '{label}' has links, whose addresses follow their words.")


def _first_of_table(lines: list[Line]) -> int:
    """The first row that is about as full as the rows usually are."""
    filled = [sum(map(bool, line.cells)) for line in lines]
    usual = sorted(filled)[len(filled) * 2 // 3]
    enough = usual if usual < 3 else max(2, usual * 2 // 3)
    at = next(index for index, count in enumerate(filled) if count >= enough)
    if not lines[at].cells[0] and filled[at] == len(lines[at].cells) - 1 >= max(2, max(filled) - 1):
        return at  # A header with an empty corner.
    # Details of an export, or names of groups of columns, can be as wide. A fuller header follows them.
    for index in range(at + 1, min(at + 8, len(lines) - 1)):
        if filled[index] < usual or any(map(_kind, lines[index].cells)):
            continue
        apart = lines[index].number > lines[index - 1].number + 1
        typed = any(map(_kind, lines[index + 1].cells)) and lines[index].cells != lines[at].cells
        if max(filled[at:index]) < filled[index]:
            return index if typed or apart else at
        kinds = [[*map(_kind, line.cells)] for line in lines[at : index + 2]]
        goes_on = index > at + 1 and all(each == kinds[-1] for each in kinds[1:-2])
        if apart and typed and usual == 2 and not goes_on and not any(each[0] for each in kinds[:-2]):
            return index
    return at


def _kind(cell: str) -> str | None:
    if any(literals.read_number(cell, mark) is not None for mark in ".,"):
        return "number"
    if any(literals.read_moment(cell, Habits(date_order=order)) for order in ("dmy", "mdy")):
        return "date"
    return next((kind for kind in ("email", "url") if PATTERNS[kind].fullmatch(cell)), None)


def _shape(cell: str) -> str | None:
    """Like `_kind`, and also what only a column of them shows to be values: truth, codes, times, prices."""
    if cell.lower() in literals.BOOLEANS:
        return "boolean"
    if (kind := _kind(cell)) and kind != "number":
        return kind
    return "digits" if kind or type(cell) is not str or _DIGITS.fullmatch(cell) else None


def _compared(first: list[str], below: list[list[str]]) -> tuple[list[str], list[str]]:
    """Its cells that are like those under them, and those that are unlike. Most words are neither."""
    like, unlike = [], []
    for index, cell in enumerate(first):
        column = [row[index] for row in below if index < len(row) and not _NOTHING.fullmatch(row[index])]
        if not column or _NOTHING.fullmatch(cell):
            continue
        shapes = Counter(map(_shape, column))
        if (shape := _shape(cell)) and shape in shapes:
            like.append(cell)
        elif 2 * shapes[None] < len(column):
            unlike.append(cell)
        elif cell in column:
            like.append(cell)
    return like, unlike


def names_columns(first: list[str], below: list[list[str]]) -> bool:
    """Whether a row shows itself to be a header, by standing over values of another kind."""
    return bool(_compared(first, below)[1])


def _is_header(first: Line, lines: list[Line], grid: Grid) -> bool:
    """A row of words is taken for one, and a row with values like those below is not."""
    names = [cell.lower() for cell in first.cells]
    below = [line.cells for line in lines if [cell.lower() for cell in line.cells] != names]
    like, unlike = _compared(first.cells, below)
    if not below:
        like = [cell for cell in first.cells if _kind(cell)]
    if not like:
        return True
    under = [cell for row in below for name, cell in zip(first.cells, row, strict=False) if name in like]
    years = all(map(_YEAR.fullmatch, like)) and 2 * sum(bool(_YEAR.fullmatch(cell)) for cell in under) < max(
        1, len(under)
    )
    if unlike or years:
        grid.notes.append(
            f"Row {first.number} was read as the header, though {shown(like[0])} could be data"
            " (option header)."
        )
    return bool(unlike or years)


def _belongs(above: Line, first: Line) -> bool:
    """Whether a row with few cells is the start of a table that has no header, and not its title."""
    values = any(
        _shape(cell) and _shape(cell) == _shape(other)
        for cell, other in zip(above.cells, first.cells, strict=False)
    )
    return values and above.number + 1 == first.number


def _without_repeats(lines: list[Line], names: list[str], grid: Grid) -> list[Line]:
    body = [line for line in lines if line.cells != names] if len(names) > 1 else lines
    if repeats := len(lines) - len(body):
        grid.notes.append(
            f"The header is repeated in {repeats} row{'s' * (repeats > 1)}, left out of the list."
        )
    return body
