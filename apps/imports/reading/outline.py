"""Decides which files are pages, what they are called and where they go, before any text is converted."""

import posixpath
import re
from collections import Counter
from collections.abc import Callable, Container
from dataclasses import dataclass, field
from typing import Any

from django.conf import settings

from apps.core.errors import Invalid, TooMany
from apps.core.ids import new_ulid
from apps.core.names import LONGEST_NAME, natural_order
from apps.imports.reading import notion
from apps.imports.reading.bundle import Bundle, Source
from apps.imports.reading.notes import LONGEST_TITLE, Note, read_note
from apps.lists.importing.reading import Choices, Table, read_table
from apps.pages.models import UNTITLED

MARKDOWN = (".md", ".markdown")


@dataclass(eq=False)
class Database:
    source: Source
    title: str
    #: Each column's type, by its label.
    columns: dict[str, str]
    id: str = ""
    #: The key of the column that has the rows' titles.
    title_key: str = ""
    row_count: int = 0
    #: Those of the list's columns, in order.
    labels: list[str] = field(default_factory=list)
    #: The place of each page's row.
    pages: dict["Item", int] = field(default_factory=dict)
    #: The places of the other rows, by title.
    without_page: dict[str, int] = field(default_factory=dict)
    #: The labels of the columns whose links work in the list.
    linked: set[str] = field(default_factory=set)

    def table(self) -> Table:
        return read_table(self.source.read(settings.MAX_TABLE_BYTES), Choices(header=1))


@dataclass(eq=False)
class Item:
    """A page to be. One without a source stands for a folder or a database."""

    #: Its path without the extension.
    stem: str
    title: str
    source: Source | None = None
    facts: dict[str, Any] | None = None
    database: Database | None = None
    #: The folder that it speaks for from inside, as `index.md` does.
    folder: str = ""
    icon: str | None = None
    #: The title that its own text gave it, so that the text is searched for one only once.
    own_title: str | None = None
    aliases: list[str] = field(default_factory=list)
    names: list[str] = field(default_factory=list)
    parent: "Item | None" = None
    children: list["Item"] = field(default_factory=list)
    id: str = field(default_factory=new_ulid)
    #: It is the page of a row of its parent's database, and so in no tree.
    is_row: bool = False

    @property
    def notion_id(self) -> str:
        return "" if self.facts else notion.split_name(posixpath.basename(self.stem))[1]

    def note(self, lists: Container[str] = ()) -> Note:
        """`lists` has Notion's ids of the databases that become lists."""
        assert self.source
        database = self.parent and self.parent.database
        return read_note(self.source, self.facts, database.columns if database else {}, self.own_title, lists)

    def adopt(self, child: "Item") -> None:
        child.parent = self
        self.children.append(child)


class Outline:
    def __init__(self, bundle: Bundle, filename: str, tick: Callable[[], None]) -> None:
        self.report, self.manifest = bundle.report, bundle.manifest
        self.items: list[Item] = []
        #: By Notion's id.
        self.databases: dict[str, Database] = {}
        self.files: list[Source] = []
        #: Those of the files that were meant to be pages or lists.
        self.unreadable: set[Source] = set()
        self.folders: dict[str, Item] = {}
        #: The ids of the Notion blocks that links lead to.
        self.linked_blocks: set[str] = set()
        self._copies: Counter[str] = Counter()
        self._listed: list[str] = []
        self._is_notion = any(map(self._notion_id, bundle.sources))
        # `Tasks_all.csv` has every row and column, and `Tasks.csv` only those of one view.
        for source in sorted(bundle.sources, key=lambda source: not source.path.endswith("_all.csv")):
            tick()
            self._sort(source)
        self._add_database_pages()
        self.root = Item("", "Notion export" if self._is_notion else _name_of(filename))
        self._nest()
        self._order()

    @property
    def tops(self) -> list[Item]:
        """Many pages from elsewhere go under one, so that they do not flood the sidebar."""
        tops = self.root.children
        return tops if len(tops) == 1 or (tops and self.manifest.pages) else [self.root]

    def remove(self, item: Item) -> None:
        """One that has no subpages."""
        self.items.remove(item)
        self.folders = {folder: each for folder, each in self.folders.items() if each is not item}
        for parent in (self.root, *self.items):
            if item in parent.children:
                parent.children.remove(item)

    def _notion_id(self, source: Source) -> str:
        if source.path in self.manifest.pages or source.path in self.manifest.files:
            return ""
        stem, extension = posixpath.splitext(posixpath.basename(source.path))
        return notion.split_name(stem)[1] if extension.lower() in (".md", ".html", ".csv") else ""

    def _sort(self, source: Source) -> None:
        stem, extension = posixpath.splitext(source.path)
        extension, notion_id = extension.lower(), self._notion_id(source)
        try:
            if source.path in self.manifest.files:
                self.files.append(source)
            elif extension in MARKDOWN or (notion_id and extension == ".html"):
                self._add_page(source, stem)
            elif notion_id and extension == ".csv":
                self._add_database(source, notion_id)
            elif self._is_notion and source.path == "index.html":
                self._listed += notion.ID.findall(
                    source.read(settings.MAX_TABLE_BYTES).decode(errors="replace")
                )
                self.report.note(
                    "skipped", source.path, "it is Notion's index, and only gave the order of the pages"
                )
            else:
                self.files.append(source)
        except (Invalid, TooMany) as error:
            self.report.fail(source.path, error.message)
            self.unreadable.add(source)
            self.files.append(source)

    def _add_page(self, source: Source, stem: str) -> None:
        item = Item(stem, "", source, self.manifest.pages.get(source.path))
        note = item.note()
        item.icon, item.aliases, item.names = note.icon, note.aliases, note.names
        self.linked_blocks |= note.linked_blocks
        item.own_title = note.title
        item.title = note.title or _title_of(stem)
        self._copies[stem] += 1
        if self._copies[stem] > 1:
            item.title = f"{item.title[: LONGEST_TITLE - 10]} ({self._copies[stem]})"
            self.report.warn(source.path, f"another file has the same name, so this one is '{item.title}'")
        self.items.append(item)

    def _add_database(self, source: Source, notion_id: str) -> None:
        if (known := self.databases.get(notion_id)) and known.source.path.endswith("_all.csv"):
            self.report.note(
                "skipped", source.path, f"its rows are all in {posixpath.basename(known.source.path)}"
            )
        elif known:
            self.files.append(source)
        else:
            database = Database(source, _title_of(source.path[: -len(".csv")])[:LONGEST_NAME], {})
            database.columns = {each.heading: each.column.type for each in database.table().readers}
            self.databases[notion_id] = database

    def _add_database_pages(self) -> None:
        """A list is in no tree, so a page stands in its place, and shows it."""
        pages = {item.notion_id: item for item in self.items}
        for notion_id, database in self.databases.items():
            if notion_id not in pages:
                pages[notion_id] = Item(
                    database.source.path[: -len(".csv")].removesuffix("_all"), database.title
                )
                self.items.append(pages[notion_id])
            pages[notion_id].database = database

    def _nest(self) -> None:
        self.folders[""] = self.root
        if len(self.manifest.folders) == 1:
            self.folders[self.manifest.folders[0]] = self.root
        for item in self.items:
            folder, name = posixpath.split(item.stem)
            for each in notion.folder_names(name) if item.notion_id else [name]:
                self.folders.setdefault(posixpath.join(folder, each), item)
        homes = {item: posixpath.dirname(item.stem) for item in self.items}
        for item, folder in homes.items():
            name = posixpath.basename(item.stem)
            speaks_for_folder = name.lower() in (
                "index",
                "readme",
                "_index",
                posixpath.basename(folder).lower(),
            )
            if speaks_for_folder and folder not in self.folders:
                self.folders[folder], homes[item] = item, posixpath.dirname(folder)
                item.folder = folder
                if item.title == name:
                    item.title = _title_of(folder)
        for item, folder in homes.items():
            while folder not in self.folders:
                self.folders[folder] = Item(folder, _title_of(folder))
                self.folders[folder].adopt(item)
                self.items.append(item := self.folders[folder])
                # Levels that no page could be nested to are passed over.
                folder = "/".join(folder.split("/")[:-1][: settings.MAX_TREE_DEPTH])
            self.folders[folder].adopt(item)

    def _order(self) -> None:
        """As the manifest or Notion's index lists them, or as their parent names them, or else by name."""
        listed = _ranks([*self.manifest.pages, *self._listed])
        for parent in [self.root, *self.items]:
            named = _ranks(parent.names)
            keys = {
                child: (
                    listed.get(child.notion_id or (child.source.path if child.source else ""), len(listed)),
                    named.get(child.notion_id, len(named)),
                    natural_order(posixpath.basename(child.folder or child.stem)),
                )
                for child in parent.children
            }
            parent.children.sort(key=keys.__getitem__)


def _ranks(keys: list[str]) -> dict[str, int]:
    return {key: rank for rank, key in enumerate(dict.fromkeys(keys))}


def _title_of(stem: str) -> str:
    return notion.split_name(posixpath.basename(stem))[0].strip()[:LONGEST_TITLE] or UNTITLED


def _name_of(filename: str) -> str:
    return re.sub(r"\.zip$", "", filename, flags=re.IGNORECASE).strip() or "Import"
