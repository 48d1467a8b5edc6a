"""CSV, TSV and their kin."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import Any

from django.conf import settings

from apps.core.errors import Invalid
from apps.core.reading.text import decode_text
from apps.lists.importing.grid import Grid
from apps.lists.importing.layout import names_columns

#: On a tie the earlier wins, because it is less likely to be there by chance.
DELIMITERS = "\t;,|"
NO_DELIMITER = "\x1f"
#: By the names that a caller chooses them with.
NAMED_DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|", "none": NO_DELIMITER}
SAMPLE_CHARACTERS = 200_000
SAMPLE_ROWS = 200


def read_delimited(raw: bytes, encoding: str | None, delimiter: str | None) -> Grid:
    grid = Grid()
    text = _decode(raw, encoding, grid)
    if fenced := re.fullmatch(r"\s*```\w*\n(.*\n)```\s*", text, re.DOTALL):
        text = fenced[1]
    csv.field_size_limit(settings.MAX_TABLE_BYTES)
    if stated := re.match(r'"?sep=([^\n"])"?[^\w\n]*\n', text):
        text, delimiter = text[stated.end() :], delimiter or stated[1]
    elif not delimiter:
        delimiter = _delimiter(sample := text[:SAMPLE_CHARACTERS])
        if _is_punctuation(delimiter, sample):
            grid.notes.append(
                f"The first line has no '{delimiter}', so the file was read as one column (option delimiter)."
            )
            delimiter = NO_DELIMITER
    grid.decimal = None if delimiter == ";" else "."
    reader = _reader(text, delimiter, strict=True)
    try:
        grid.fill(enumerate(reader, start=1))
    except csv.Error:
        _fill_despite_quotes(grid, text, delimiter)
    return grid


def _decode(raw: bytes, encoding: str | None, grid: Grid) -> str:
    try:
        text, found, guessed = decode_text(raw.decode(encoding).encode() if encoding else raw)
    except LookupError as error:
        raise Invalid(f"There is no encoding named '{encoding}'") from error
    except ValueError as error:
        raise Invalid(f"The file is not in the encoding {encoding}") from error
    except Invalid as error:
        raise Invalid(f"The file is not a CSV, TSV or xlsx file that can be read: {error.message}") from error
    if guessed:
        grid.notes.append(
            f"The file is not UTF-8, and was read as {found}. Check its accented letters (option encoding)."
        )
    return text


def _reader(text: str, delimiter: str, **options: Any) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=delimiter != " ", **options)


def _delimiter(sample: str) -> str:
    """The one that splits the most rows into the same number of cells."""
    if re.fullmatch(r"[^,;\t\n]*(\n(-?[\d.]+(,\d+)?)?)+", sample):
        return NO_DELIMITER  # One column of numbers, whose commas are decimal.
    scores = {}
    for delimiter in DELIMITERS:
        widths = [len(row) for row in islice(_reader(sample, delimiter), SAMPLE_ROWS) if "".join(row).strip()]
        split = Counter(width for width in widths if width > 1)
        if split and (widths[0] > 1 or 2 * split.total() >= len(widths)):
            width, rows = split.most_common(1)[0]
            scores[delimiter] = rows + split.total() + 2 * (widths[0] >= width)
    return max(scores, key=scores.__getitem__, default=NO_DELIMITER)


def _is_punctuation(delimiter: str, sample: str) -> bool:
    """Whether it is one column, like `Name` above `Smith, John`, and not a table under a title."""
    if delimiter in ("\t", NO_DELIMITER):
        return False
    rows = list(islice(csv.reader(io.StringIO(sample.lstrip()), delimiter=delimiter), SAMPLE_ROWS))
    if len(rows) < 2 or len(rows[0]) > 1:
        return False
    start = next((index for index, row in enumerate(rows) if len(row) > 1), 0)
    table = [[cell.strip() for cell in row] for row in rows[start:] if row]
    if not all(rows[:start]) or names_columns(table[0], table[1:]):
        return False
    spaced = all(cell.startswith(" ") for row in rows for cell in row[1:])
    return spaced or len(table) == 1 or any(len(row) > len(table[0]) for row in table)


def _fill_despite_quotes(grid: Grid, text: str, delimiter: str) -> None:
    """A quote opens a cell and does not close it. Such a line is taken as it stands."""
    lines, loose = text.split("\n"), []

    def rows() -> Iterator[list[str]]:
        at = 0
        while at < len(lines):
            reader = csv.reader(
                (lines[index] + "\n" for index in range(at, len(lines))),
                delimiter=delimiter,
                skipinitialspace=True,
                strict=True,
            )
            try:
                row, at = next(reader), at + reader.line_num
            except csv.Error:
                loose.append(at + 1)
                row, at = _loose_cells(lines[at], delimiter), at + 1
            yield row

    grid.fill(enumerate(rows(), start=1))
    grid.notes.append(
        f"Line {loose[0]} has a quotation mark that does not enclose a whole cell, so it was kept as text"
        + (f", as were those of {len(loose) - 1} more lines." if len(loose) > 1 else ".")
    )


def _loose_cells(line: str, delimiter: str) -> list[str]:
    mark = re.escape(delimiter)
    cells = re.finditer(rf'(?:^|{mark})(?: *+"((?:[^"]|"")*+)" *(?={mark}|$)|([^{mark}]*))', f" {line}")
    return [cell[2] if cell[1] is None else cell[1].replace('""', '"') for cell in cells]
