"""What Notion writes in a database's cells, and the types that its CSV does not name."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from apps.lists.columns import COLORS, LONGEST_LABEL, MOST_OPTIONS
from apps.lists.importing.inference import ColumnReader
from apps.lists.importing.reading import Table

#: The end of one related page: `Title (path)`, or in older exports the address alone.
_RELATED = re.compile(r"([0-9a-f]{32})(?:\.md|\.html)?(?:\?[\w=&-]{0,200})?(\)?)(?:, ?|$)")
_CHOICE = re.compile(r"status|state|stage|priority|type|category", re.IGNORECASE)
_CHOICES = re.compile(r"tags?|labels|categories", re.IGNORECASE)
LONGEST_INFERRED = 40
RANGE = " → "
#: For the colours that Notion has and lists have not.
NEAREST = {"default": "gray", "brown": "olive", "orange": "yellow"}


class Related(NamedTuple):
    notion_id: str
    title: str
    address: str

    @property
    def text(self) -> str:
        """A path into the zip leads nowhere after the import, and an address at Notion still does."""
        if not self.address.startswith(("http://", "https://")):
            return self.title or self.address
        return f"{self.title} ({self.address})" if self.title else self.address


@dataclass
class Hint:
    """What an HTML export says of a column."""

    kind: str = ""
    #: By option.
    colors: dict[str, str] = field(default_factory=dict)


def related_in(cell: str) -> list[Related]:
    """Empty unless the whole cell is related pages. Titles and paths may have commas and parentheses."""
    found, start = [], 0
    for end in _RELATED.finditer(cell):
        part, start = cell[start : end.start(2)], end.end()
        title, opening, address = f" {part}".rpartition(" (") if end[2] else ("", "", part)
        is_address = "/" in address or address.endswith((".md", ".html"))
        if not is_address or (end[2] and not opening) or (not end[2] and " " in address):
            return []
        found.append(Related(end[1], title.strip(), address))
    return found if start == len(cell) else []


def retype(table: Table, reader: ColumnReader, hint: Hint) -> None:
    """Each cell keeps all that it says."""
    column, counts = reader.column, reader.counts
    if hint.kind in ("text", "phone_number"):
        reader.keep_as_text()
    elif hint.kind == "multi_select" or (not hint.kind and _holds_several(reader)):
        _choose(reader, "multiselect", {text: text.split(", ") for text in counts})
    elif hint.kind in ("select", "status") or (_CHOICE.fullmatch(column.label) and _are_short(counts)):
        _choose(reader, "select", {text: [text] for text in counts})
    elif any(RANGE in text for text in counts):
        _split_ranges(table, reader)
    colors = {option: NEAREST.get(color, color) for option, color in hint.colors.items()}
    reader.column.colors = {
        each: colors[each] for each in reader.column.options if colors.get(each) in COLORS
    }


def _are_short(texts: Counter[str]) -> bool:
    return all(len(text) <= LONGEST_INFERRED and "\n" not in text and "," not in text for text in texts)


def _holds_several(reader: ColumnReader) -> bool:
    """Not `Lyon, France` beside `Nice, France`: an option is also met alone, or at another place."""
    cells = [text.split(", ") for text in reader.counts]
    options = Counter(part for cell in cells for part in cell)
    if not options or not _are_short(options):
        return False
    moving = {cell[0] for cell in cells} & {part for cell in cells for part in cell[1:]}
    uses = sum(count * len(cell) for cell, count in zip(cells, reader.counts.values(), strict=True))
    return bool(_CHOICES.fullmatch(reader.column.label) or (moving and 1.5 * len(options) <= uses))


def _choose(reader: ColumnReader, kind: str, chosen: dict[str, list[str]]) -> None:
    options = list(dict.fromkeys(option for each in chosen.values() for option in each))
    if len(options) > MOST_OPTIONS or not all(0 < len(option) <= LONGEST_LABEL for option in options):
        return
    reader.keep_as_text()
    reader.column.type, reader.column.options = kind, [*map(str, options)]
    reader.values = {
        text: list(dict.fromkeys(each)) if kind == "multiselect" else str(text)
        for text, each in chosen.items()
    }


def _split_ranges(table: Table, reader: ColumnReader) -> None:
    """A cell holds one date, so the ends get a column beside the starts."""
    halves = [cell.partition(RANGE) for cell in reader.cells]
    notes: list[str] = []
    starts = ColumnReader(
        replace(reader.column, options=[]), [half[0] for half in halves], reader.row_numbers, notes
    )
    ends = ColumnReader(
        table.column_beside(reader, "end"), [half[2] for half in halves], reader.row_numbers, notes
    )
    for each in (starts, ends):
        each.read(None, reader.habits)
    if table.has_room and {starts.column.type, ends.column.type} <= {"date", "datetime"}:
        at = table.readers.index(reader)
        table.readers[at : at + 1] = [starts, ends]
        reader.forget_notes()
        table.grid.notes += notes
        starts.note(f"has ranges of dates, whose ends are in '{ends.column.label}'")
