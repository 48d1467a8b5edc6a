"""Finds the header among titles and notes, and the rows under it."""

import re
from dataclasses import dataclass

from apps.core.errors import Invalid
from apps.lists import literals
from apps.lists.columns import LONGEST_LABEL, PATTERNS
from apps.lists.importing.grid import Grid, Line
from apps.lists.literals import Habits

LOOKED_AT = 40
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
        header = 0 if _is_data(lines[at], lines[at + 1 : LOOKED_AT]) else lines[at].number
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
    return Layout(
        preamble="\n".join(" ".join(filter(None, line.cells)) for line in lines[:at]),
        header=header,
        labels=[" ".join(names[n].split())[:LONGEST_LABEL] or f"Column {n + 1}" for n in used],
        cells=[cells[n] for n in used],
        row_numbers=[line.number for line in body],
    )


def _first_of_table(lines: list[Line]) -> int:
    """The first row that is about as full as the rows usually are."""
    filled = [sum(map(bool, line.cells)) for line in lines]
    usual = sorted(filled)[len(filled) * 2 // 3]
    enough = usual if usual < 3 else max(2, usual * 2 // 3)
    at = next(index for index, count in enumerate(filled) if count >= enough)
    # Details of an export, or names of groups of columns, can be as wide. A fuller header follows them.
    for index in range(at + 1, min(at + 8, len(lines) - 1)):
        if filled[index] < usual or any(map(_kind, lines[index].cells)):
            continue
        apart = lines[index].number > lines[index - 1].number + 1
        typed = any(map(_kind, lines[index + 1].cells)) and lines[index].cells != lines[at].cells
        if max(filled[at:index]) < filled[index]:
            return index if typed or apart else at
        if apart and typed and usual == 2 and all(not _kind(line.cells[0]) for line in lines[at:index]):
            return index
    return at


def _kind(cell: str) -> str | None:
    if any(literals.read_number(cell, mark) is not None for mark in ".,"):
        return "number"
    if any(literals.read_moment(cell, Habits(date_order=order)) for order in ("dmy", "mdy")):
        return "date"
    return next((kind for kind in ("email", "url") if PATTERNS[kind].fullmatch(cell)), None)


def _is_data(first: Line, below: list[Line]) -> bool:
    """Whether it has the same kind of value as the rows below, in every column that has one kind."""
    matching = []
    for index, cell in enumerate(first.cells):
        kinds = {_kind(row[index]) for _, row in below if index < len(row) and row[index]}
        if len(kinds) == 1 and None not in kinds and cell:
            if _kind(cell) not in kinds:
                return False
            matching.append(cell)
    years = all(re.fullmatch(r"(19|20)\d\d", cell) for cell in matching)
    counted = len(matching) > 2 and matching == [str(n) for n in range(1, len(matching) + 1)]
    return not (years or counted)


def _without_repeats(lines: list[Line], names: list[str], grid: Grid) -> list[Line]:
    body = [line for line in lines if line.cells != names] if len(names) > 1 else lines
    if repeats := len(lines) - len(body):
        grid.notes.append(
            f"The header is repeated in {repeats} row{'s' * (repeats > 1)}, left out of the list."
        )
    return body
