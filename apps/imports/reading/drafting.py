"""Makes the outline's pages, one at a time and parents first, with the files that they show."""

import posixpath
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

from django.conf import settings
from django.core.files.base import ContentFile

from apps.accounts.models import User
from apps.attachments.models import Attachment
from apps.attachments.services import store
from apps.core import jsontext
from apps.core.bulk import batched
from apps.core.errors import Invalid, TooLarge, TooMany
from apps.imports.reading.bundle import Source
from apps.imports.reading.finding import Finder
from apps.imports.reading.linking import Linker, file_block, list_view, mention
from apps.imports.reading.outline import Database, Item, Outline
from apps.pages.covers import cover_background, cover_image
from apps.richtext.document import InvalidDocument, Node, children, walk
from apps.richtext.markdown.tidy_inline import make

MOST_LISTED = 500
LONGEST_COVER = 4000


@dataclass
class Draft:
    id: str
    #: From the import's top down.
    ancestor_ids: list[str]
    position: int
    #: Fields of a page.
    fields: dict[str, Any]
    tags: dict[str, str] = field(default_factory=dict)
    attachments: set[Attachment] = field(default_factory=set)
    size: int = 0


class Drafter:
    def __init__(self, actor: User, outline: Outline, levels: int, tick: Callable[[], None]) -> None:
        """`levels` is how deep the pages may be nested."""
        self.actor, self.outline, self.levels, self.tick = actor, outline, levels, tick
        self.report, self.finder = outline.report, Finder(outline)
        self.stored: dict[Source, Attachment | None] = {}
        self.positions: Counter[tuple[str, ...]] = Counter()

    def drafts(self) -> Iterator[Draft]:
        """Those of the tree."""
        waiting: list[tuple[Item, list[str]]] = [(item, []) for item in self.outline.tops[::-1]]
        while waiting:
            item, above = waiting.pop()
            draft = self._placed(item, above)
            if item.source:
                self._read(item, item.source, draft)
            elif not item.database:
                entries = [
                    make("listItem", [make("paragraph", [mention(child)])])
                    for child in item.children[:MOST_LISTED]
                ]
                draft.fields["content"] = _document([make("bulletList", entries)] if entries else [])
            if item.database:
                _show(item.database, draft)
            yield draft
            waiting += [(child, [*above, item.id]) for child in item.children[::-1]]

    def row_drafts(self, database: Database) -> Iterator[Draft]:
        """A draft's position is its row's place."""
        for item, at in database.pages.items():
            draft = Draft(item.id, [], at, {"icon": item.icon})
            assert item.source
            self._read(item, item.source, draft)
            kept = draft.fields.get("properties", {}).items()
            draft.fields["properties"] = {name: value for name, value in kept if name not in database.columns}
            yield draft

    def _placed(self, item: Item, above: list[str]) -> Draft:
        if len(above) >= self.levels:
            above = above[: self.levels - 1]
            self.report.warn(item.stem, "it is nested deeper than pages can be, so it was moved up")
        self.positions[place := tuple(above[-1:])] += 1
        return Draft(item.id, above, self.positions[place] - 1, {"title": item.title, "icon": item.icon})

    def _read(self, item: Item, source: Source, draft: Draft) -> None:
        linker = Linker(self.finder, item, lambda file: self.attach(file, draft))
        try:
            note = item.note(self.outline.databases)
            # The body that holds a document is one level itself, and a link adds three to its text.
            (content,) = linker.rewrite(note.document(max_depth=settings.MAX_JSON_DEPTH - 4))
            content["content"] += linker.property_links(_unlinked(item, note.links))
            draft.size = len(jsontext.dumps([content, note.properties]))
            if draft.size > settings.MAX_JSON_BYTES:  # The editor could never save it again.
                raise TooLarge("as a page, it", settings.MAX_JSON_BYTES)
        except (Invalid, TooMany, InvalidDocument) as error:
            self.report.fail(source.path, f"{str(error).rstrip('.')}, so its page holds it as a file")
            file = self.attach(source, draft)
            draft.fields["content"] = _document([file_block(file)] if file else [])
            return
        cover = (
            linker.url(note.cover) if note.cover and not cover_background(note.cover) else note.cover or ""
        )
        usable = len(cover) <= LONGEST_COVER and (cover_background(cover) or cover_image(cover))
        draft.tags = note.tags
        draft.fields.update(
            content=content,
            properties=note.properties,
            is_template=note.is_template,
            full_width=note.full_width,
            cover=cover if usable else None,
        )
        if created_at := note.created_at:
            draft.fields["created_at"] = created_at
        self.report.counts["links"] += linker.resolved
        for warning in note.warnings:
            self.report.warn(source.path, warning)
        for link in linker.broken:
            self.report.note("brokenLinks", source.path, link)

    def attach(self, source: Source, draft: Draft) -> Attachment | None:
        if source not in self.stored:
            self.tick()
            name = self.outline.manifest.files.get(source.path) or posixpath.basename(source.path)
            try:
                content = ContentFile(source.read(settings.MAX_ATTACHMENT_BYTES), name)
                self.stored[source] = store(actor=self.actor, file=content)
                self.report.counts["attachments"] += 1
            except (Invalid, TooMany) as error:
                self.stored[source] = None
                if source not in self.outline.unreadable:
                    self.report.fail(source.path, error.message)
        if file := self.stored[source]:
            draft.attachments.add(file)
        return file

    def other_files(self) -> Iterator[Draft]:
        """What no page or cell links to is kept all the same."""
        tops = self.outline.tops
        above = [tops[0].id] if len(tops) == 1 else []
        for sources in batched([file for file in self.outline.files if file not in self.stored], MOST_LISTED):
            draft = self._placed(Item("Other files", "Other files"), above)
            files = filter(None, (self.attach(source, draft) for source in sources))
            if blocks := [file_block(file) for file in files]:
                draft.fields["content"] = _document(blocks)
                yield draft


def _unlinked(item: Item, links: dict[str, list[str]]) -> dict[str, list[str]]:
    """Without those that work in the cells of the page's row."""
    database = item.parent.database if item.is_row and item.parent else None
    if not database:
        return links
    return {name: addresses for name, addresses in links.items() if name not in database.linked}


def _show(database: Database, draft: Draft) -> None:
    content, view = draft.fields.get("content", {}), list_view(database)
    if not content or view not in walk(content):
        draft.fields["content"] = _document([view, *children(content)])
    draft.fields["full_width"] = True


def _document(blocks: list[Node]) -> Node:
    return make("doc", blocks or [make("paragraph")])
