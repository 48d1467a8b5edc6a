"""Plans the lists that Notion's databases become. A table is read again when it is needed, and not kept."""

from collections import Counter, defaultdict
from collections.abc import Callable

from apps.attachments.models import Attachment
from apps.imports.reading import notion_cells, relations
from apps.imports.reading.bundle import Source
from apps.imports.reading.finding import Finder
from apps.imports.reading.notion_cells import Hint, related_in
from apps.imports.reading.outline import Database, Item, Outline
from apps.imports.reading.relations import Relation
from apps.imports.reading.row_pages import gist, match_rows, title_column, title_key
from apps.lists.importing.inference import ColumnReader
from apps.lists.importing.reading import Table

TEXTS = ("text", "textarea", "select")


class Plan:
    """Making one takes the rows' pages out of the outline's tree."""

    def __init__(self, outline: Outline, tick: Callable[[], None]) -> None:
        self.outline, self.tick = outline, tick
        #: The page that shows each.
        self.homes = {item.database: item for item in outline.items if item.database}
        self.hints: dict[Database, dict[str, Hint]] = defaultdict(lambda: defaultdict(Hint))
        self.relations: list[Relation] = []
        for database, home in self.homes.items():
            self._study(database, home)
        for database in [each for each in self.homes if each.row_count and not each.pages]:
            self._drop_if_only_a_view(database)
        self.relations = [each for each in self.relations if each.database in self.homes]
        relations.resolve(self.relations, relations.Rows(outline.databases))
        for relation in self.relations:
            if relation.other:
                relation.database.linked.add(relation.label)

    def _study(self, database: Database, home: Item) -> None:
        table, pages = database.table(), {}
        for item in home.children:
            if item.source and item.notion_id and not item.database:
                self.tick()
                note = item.note()
                pages[item] = note.properties
                for label, hint in note.hints.items():
                    self.hints[database][label].kind = hint.kind
                    self.hints[database][label].colors |= hint.colors
        titles = title_column(table.readers, list(pages))
        database.title_key, database.row_count = titles.column.key, len(titles.cells)
        database.pages = match_rows(table.readers, titles, pages)
        uses, with_page = Counter(map(title_key, titles.cells)), set(database.pages.values())
        database.without_page = {
            title: at
            for at, title in enumerate(map(title_key, titles.cells))
            if uses[title] == 1 and at not in with_page
        }
        for page, at in database.pages.items():
            page.is_row, page.title = True, titles.cells[at] or page.title
        # A row's page can have no subpages.
        home.children = [
            each for item in home.children for each in (item.children if item.is_row else [item])
        ]
        for reader in table.readers:
            named = {text: related_in(text) for text in reader.counts}
            if reader is not titles and named and all(named.values()):
                cells = {at: named[text] for at, text in enumerate(reader.cells) if text}
                self.relations.append(Relation(database, reader.column.key, reader.heading, cells))

    def _drop_if_only_a_view(self, view: Database) -> None:
        """Notion exports a linked view as a CSV of its own, with copies of another database's rows."""
        labels, home = list(view.columns), self.homes[view]
        candidates = [
            each for each in self.homes if each.pages and view.columns.keys() <= each.columns.keys()
        ]
        if home.source or home.children or not candidates:
            return
        rows = self._gists(view, labels)
        sources = [each for each in candidates if rows <= self._gists(each, labels)]
        if len(sources) != 1:
            return
        self.outline.databases[home.notion_id] = sources[0]
        self.outline.remove(self.homes.pop(view))
        self.outline.report.note("skipped", view.source.path, f"it is a view of the list {sources[0].title}")

    def _gists(self, database: Database, labels: list[str]) -> set[tuple[str, ...]]:
        self.tick()
        cells = {reader.heading: reader.cells for reader in database.table().readers}
        return {tuple(map(gist, row)) for row in zip(*(cells[label] for label in labels), strict=True)}

    def table(
        self, database: Database, finder: Finder, attach: Callable[[Source], Attachment | None]
    ) -> Table:
        """With Notion's types and its files. Relations are left out, to be added later."""
        table = database.table()
        related = {each.key: each for each in self.relations if each.database is database}
        table.readers.sort(key=lambda reader: reader.column.key != database.title_key)
        table.readers[0].keep_as_text()
        for reader in table.readers[1:]:
            hint = self.hints[database][reader.heading]
            if relation := related.get(reader.column.key):
                _set_aside(table, reader, relation)
            elif reader.column.type in TEXTS and (files := _files_in(reader, finder, self.homes[database])):
                _attach(table, reader, files, attach)
                database.linked.add(reader.heading)
            elif reader.column.type in TEXTS or hint.kind in (
                "text",
                "phone_number",
                "select",
                "multi_select",
            ):
                notion_cells.retype(table, reader, hint)
        database.labels = [column.label for column in table.columns]
        later = {key for key, relation in related.items() if relation.other}
        table.readers = [reader for reader in table.readers if reader.column.key not in later]
        return table


def _put_rest(table: Table, reader: ColumnReader, cells: list[str], what: str) -> None:
    rest = ColumnReader(table.column_beside(reader, "not imported"), cells, reader.row_numbers, reader.notes)
    rest.keep_as_text()
    table.readers.insert(table.readers.index(reader) + 1, rest)
    reader.note(f"names {what} that are not in the export. They are in '{rest.column.label}'")


def _set_aside(table: Table, reader: ColumnReader, relation: Relation) -> None:
    """What will not be a link is kept as text."""
    if relation.rest and not table.has_room:
        relation.other = None
    reader.forget_notes()
    if not relation.other:
        titles = ColumnReader(reader.column, relations.as_text(relation), reader.row_numbers, reader.notes)
        titles.keep_as_text()
        titles.note("stays text: it names pages that are not rows of a database in the export")
        table.readers[table.readers.index(reader)] = titles
    elif relation.rest:
        _put_rest(table, reader, [relation.rest.get(at, "") for at in range(len(reader.cells))], "pages")


def _files_in(reader: ColumnReader, finder: Finder, home: Item) -> dict[str, list[Source | str]]:
    """By cell, each file in the zip or other address. Empty unless all are addresses, and some in the zip."""
    found: dict[str, list[Source | str]] = {}
    for text in reader.counts:
        whole = finder.file(text, home)
        found[text] = [whole] if whole else [finder.file(part, home) or part for part in text.split(", ")]
        if any(isinstance(each, str) and (" " in each or "." not in each) for each in found[text]):
            return {}
    return found if any(isinstance(each, Source) for cell in found.values() for each in cell) else {}


def _attach(
    table: Table,
    reader: ColumnReader,
    files: dict[str, list[Source | str]],
    attach: Callable[[Source], Attachment | None],
) -> None:
    stored = {each: attach(each) for cell in files.values() for each in cell if isinstance(each, Source)}
    rest = {
        text: ", ".join(
            each.path if isinstance(each, Source) else each
            for each in cell
            if isinstance(each, str) or not stored[each]
        )
        for text, cell in files.items()
    }
    if any(rest.values()) and not table.has_room:
        return
    reader.keep_as_text()
    reader.column.type = "attachment"
    for text, cell in files.items():
        ids = [file.pk for each in cell if isinstance(each, Source) and (file := stored[each])]
        reader.values[text] = list(dict.fromkeys(ids)) or None
    if any(rest.values()):
        _put_rest(table, reader, [rest.get(text, "") for text in reader.cells], "files")
