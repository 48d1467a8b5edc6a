"""A selection of rows as a file: the columns that its view shows, with names in place of ids."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import chain
from typing import IO, Any

from django.db.models import QuerySet

from apps.core.bulk import batched
from apps.lists.columns import Cells, as_text
from apps.lists.models import Row
from apps.lists.presenting import named_cells
from apps.lists.querying import Selection
from apps.lists.view_settings import shown_columns

#: A spreadsheet would run such a cell. An apostrophe in front keeps it text, and import removes that.
FORMULA = re.compile(r"'*[=+\-@\t\r]")
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
BATCH = 1000


def write_csv(file: IO[bytes], selection: Selection, rows: QuerySet[Row]) -> None:
    """UTF-8 with a byte-order mark, without which Excel assumes a code page."""
    columns = shown_columns(selection.view, selection.columns)
    lines: Iterator[list[Any]] = ([cells.get(key) for key in columns] for cells in _cells(selection, rows))
    file.write("\ufeff".encode())
    for some in batched(chain([[column.label for column in columns.values()]], lines), BATCH):
        text = io.StringIO()
        csv.writer(text).writerows([_csv_cell(value) for value in line] for line in some)
        file.write(text.getvalue().encode())


def write_xlsx(file: IO[bytes], selection: Selection, rows: QuerySet[Row]) -> None:
    from apps.lists.xlsx import write_workbook  # Its library is slow to load.

    columns = list(shown_columns(selection.view, selection.columns).values())
    write_workbook(file, selection.table.title, columns, _cells(selection, rows), selection.habits.zone)


FORMATS = {"csv": ("text/csv; charset=utf-8", write_csv), "xlsx": (XLSX, write_xlsx)}


def _cells(selection: Selection, rows: QuerySet[Row]) -> Iterator[Cells]:
    columns = shown_columns(selection.view, selection.columns)
    for some in batched(rows.only("list", "data").iterator(), BATCH):
        yield from named_cells(selection.reader, selection.table, columns, some)


def _csv_cell(value: Any) -> str:
    text = as_text(value)
    return f"'{text}" if isinstance(value, str | list) and FORMULA.match(text) else text
