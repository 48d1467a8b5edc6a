"""From a file's bytes to typed columns and rows."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from django.conf import settings

from apps.core.errors import Invalid, TooLarge
from apps.lists.columns import LONGEST_LABEL, Column, key_for, shown
from apps.lists.importing.delimited import read_delimited
from apps.lists.importing.grid import Grid
from apps.lists.importing.inference import ColumnReader, habits_of
from apps.lists.importing.layout import Layout, lay_out
from apps.lists.literals import Habits
from apps.lists.services.rows import check_row_count

OLD_OFFICE_FILE = b"\xd0\xcf\x11\xe0"


@dataclass
class Choices:
    """What the user has said in place of a guess."""

    habits: Habits = field(default_factory=Habits)
    types: dict[str, str] = field(default_factory=dict)
    header: int | None = None
    sheet: str | None = None
    encoding: str | None = None
    delimiter: str | None = None


@dataclass
class Table:
    grid: Grid
    layout: Layout
    readers: list[ColumnReader]

    @property
    def columns(self) -> list[Column]:
        return [reader.column for reader in self.readers]

    @property
    def has_room(self) -> bool:
        return len(self.readers) < settings.MAX_LIST_COLUMNS

    def column_beside(self, reader: ColumnReader, remark: str) -> Column:
        """For what the reader's own column cannot hold. It is not added."""
        label = f"{reader.heading[: LONGEST_LABEL - len(remark) - 3]} ({remark})"
        return Column(key_for(label, (column.key for column in self.columns)), label, "text")

    def rows(self) -> Iterator[dict[str, Any]]:
        columns = [(reader.column.key, reader.values) for reader in self.readers]
        for cells in zip(*(reader.cells for reader in self.readers), strict=True):
            yield {
                key: value
                for (key, values), text in zip(columns, cells, strict=True)
                if text and (value := values[text] if values else str(text)) is not None
            }


def read_table(raw: bytes, choices: Choices) -> Table:
    grid = _grid(raw, choices)
    layout = lay_out(grid, choices.header)
    check_row_count(len(layout.row_numbers))
    readers: list[ColumnReader] = []
    for label, cells in zip(layout.labels, layout.cells, strict=True):
        column = Column(key_for(label, (reader.column.key for reader in readers)), label, "text")
        readers.append(ColumnReader(column, cells, layout.row_numbers, grid.notes))
    if unknown := choices.types.keys() - {reader.column.key for reader in readers}:
        raise Invalid(f"types: The file has no column with the key {shown(min(unknown))}")
    for reader, habits in zip(readers, habits_of(readers, choices.habits, grid.decimal), strict=True):
        reader.read(choices.types.get(reader.column.key), habits)
    return Table(grid, layout, readers)


def _grid(raw: bytes, choices: Choices) -> Grid:
    if len(raw) > settings.MAX_TABLE_BYTES:
        raise TooLarge("The file", settings.MAX_TABLE_BYTES)
    if raw.startswith(OLD_OFFICE_FILE):
        raise Invalid(
            "The file is an old .xls workbook, or has a password. Save it as xlsx or CSV, with none"
        )
    if raw.startswith(b"PK\x03\x04"):
        from apps.lists.importing.workbook.sheets import (
            read_workbook,
        )  # openpyxl is large, and seldom needed.

        grid = read_workbook(raw, choices.sheet)
        idle = {"encoding": choices.encoding, "delimiter": choices.delimiter}
    else:
        grid = read_delimited(raw, choices.encoding, choices.delimiter)
        idle = {"sheet": choices.sheet}
    grid.notes += [f"The option {name} does not apply to this kind of file." for name in idle if idle[name]]
    return grid
