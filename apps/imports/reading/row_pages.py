"""Finds the row of each page in a database's folder. Notion's CSV has no ids."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Hashable
from typing import Any

from apps.imports.reading.notion_cells import related_in
from apps.imports.reading.outline import Item
from apps.lists.importing.inference import ColumnReader

_NOT_A_WORD = re.compile(r"[\W_]+")
#: How many of the pages' values a column must have for them to be written alike in both places.
ALIKE = 0.9


def gist(value: Any) -> str:
    """What a cell in the CSV and the property on its page have in common."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    text = " ".join(value) if isinstance(value, list) else str(value)
    text = " ".join(each.title for each in related_in(text)) or text
    return _NOT_A_WORD.sub("", unicodedata.normalize("NFC", text).casefold())


def title_key(title: str) -> str:
    return " ".join(unicodedata.normalize("NFC", title).split()) or "Untitled"


def title_column(readers: list[ColumnReader], pages: list[Item]) -> ColumnReader:
    """The one with most of the pages' titles, or else the first."""
    titles = {title_key(page.title) for page in pages}
    return max(readers, key=lambda reader: len(titles & {*map(title_key, reader.counts)}))


def match_rows(
    readers: list[ColumnReader], titles: ColumnReader, pages: dict[Item, dict[str, Any]]
) -> dict[Item, int]:
    """`pages` has each one's properties. Those that are no row, such as templates, are left out."""
    columns = _comparable([each for each in readers if each is not titles], pages)
    of_rows = [
        (title_key(title), *(cells[at] for cells in columns.values()))
        for at, title in enumerate(titles.cells)
    ]
    of_pages = {
        page: (title_key(page.title), *(gist(properties.get(label, "")) for label in columns))
        for page, properties in pages.items()
    }
    matched: dict[Item, int] = {}

    def pair(key: Callable[[tuple[str, ...]], Hashable], *, only_if_sure: bool = False) -> None:
        taken = set(matched.values())
        rows: dict[Hashable, list[int]] = defaultdict(list)
        waiting: dict[Hashable, list[Item]] = defaultdict(list)
        for at, cells in enumerate(of_rows):
            if at not in taken:
                rows[key(cells)].append(at)
        for page, cells in of_pages.items():
            if page not in matched:
                waiting[key(cells)].append(page)
        for shared, some in waiting.items():
            if shared and (not only_if_sure or len(some) == len(rows[shared]) == 1):
                matched.update(zip(some, rows[shared], strict=False))

    pair(lambda cells: cells)
    pair(lambda cells: cells[0])
    # A date in a title is "@Today" on the page, and the day itself in the CSV.
    pair(lambda cells: cells[1:] if "@" in cells[0] else None, only_if_sure=True)
    pair(lambda cells: gist(cells[0]), only_if_sure=True)
    return matched


def _comparable(readers: list[ColumnReader], pages: dict[Item, dict[str, Any]]) -> dict[str, list[str]]:
    """The gists of the columns that tell apart rows of one title. Paths and relative dates do not."""
    found = {}
    for reader in readers:
        label, gists = reader.heading, {text: gist(text) for text in ("", *reader.counts)}
        written = [gist(properties[label]) for properties in pages.values() if label in properties]
        known = set(gists.values())
        if written and sum(each in known for each in written) >= ALIKE * len(written):
            found[label] = [gists[cell] for cell in reader.cells]
    return found
