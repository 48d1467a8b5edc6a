import csv
import io
import re
from collections.abc import Iterator
from itertools import chain
from typing import Any

from django.db.models import QuerySet

from apps.core.bulk import batched
from apps.lists.columns import as_text
from apps.lists.models import List, Row

#: A spreadsheet would run such a cell. An apostrophe in front keeps it text, and import removes that.
FORMULA = re.compile(r"'*[=+\-@\t\r]")


def csv_chunks(table: List, rows: QuerySet[Row]) -> Iterator[bytes]:
    """UTF-8 with a byte-order mark, without which Excel assumes a code page."""
    columns = table.columns()
    cells = ([data.get(key) for key in columns] for data in rows.values_list("data", flat=True).iterator())
    yield "\ufeff".encode()
    for some in batched(chain([[column.label for column in columns.values()]], cells), 1000):
        text = io.StringIO()
        csv.writer(text).writerows([_cell(value) for value in row] for row in some)
        yield text.getvalue().encode()


def _cell(value: Any) -> str:
    text = as_text(value)
    return f"'{text}" if isinstance(value, str | list) and FORMULA.match(text) else text
