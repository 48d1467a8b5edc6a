"""A folder's Markdown documents as one manuscript, in the binder's order."""

import posixpath
import re
from collections.abc import Iterator
from html import escape
from typing import NamedTuple

from django.conf import settings

from apps.attachments.embedding import Embedder
from apps.core.bulk import batched
from apps.core.downloads import standalone_html
from apps.documents.markdown.links import Links
from apps.documents.markdown.rendering import Renderer
from apps.documents.models import Document, Format
from apps.documents.outline import Branch, Leaf, Outline
from apps.documents.transfer.wikilinks import WikilinkWriter
from apps.folders.access import folder_paths
from apps.projects.models import Version
from apps.richtext.anchors import element_id
from apps.richtext.markdown import to_markdown
from apps.richtext.markdown.joining import Joiner

BATCH = 100
_OPENS_WITH_HEADING = re.compile(r"\s*(#{1,6}\s|.+\n=+\s*\n)")


class Part(NamedTuple):
    item: Branch | Leaf
    level: int
    #: None where the text brings its own heading.
    heading: str | None
    text: str


class Manuscript:
    def __init__(self, version: Version, folder_id: str | None, *, headings: bool) -> None:
        self.version, self.headings, self.outline = version, headings, Outline(version.tree_id)
        self.top = self.outline.branch(folder_id)
        self.title = self.top.name or version.project.name

    def _parts(self) -> Iterator[Part]:
        items = (
            (path.count("/"), item)
            for path, item in self.top.walk()
            if (item.format == Format.MARKDOWN if isinstance(item, Leaf) else item.document_count)
        )
        documents = Document.objects.filter(tree=self.version.tree_id)
        for batch in batched(items, BATCH):
            found = dict(
                documents.filter(uuid__in=[item.uuid for _, item in batch]).values_list(
                    "uuid", "text__content"
                )
            )
            for depth, item in batch:
                text = found.get(item.uuid, "")
                named = self.headings and not _OPENS_WITH_HEADING.match(text[:1000])
                yield Part(item, min(depth + 2, 6), item.name if named else None, text)

    def markdown(self) -> str:
        pieces: list[str | None] = [_heading(self.title, 1)]
        joiner, links = Joiner(), Links(self.version.tree_id, self.outline)
        paths = folder_paths(self.version.tree_id)
        for part in self._parts():
            wikilinks = WikilinkWriter(links, posixpath.dirname(paths.get(part.item.parent, "")))
            text = joiner.prepared(part.text, wikilinks).strip("\r\n")
            pieces += [part.heading and _heading(part.heading, part.level), text]
        return "\n\n".join(filter(None, pieces)) + "\n"

    def html(self) -> str:
        renderer = Renderer(
            Links(self.version.tree_id, self.outline),
            document_url=anchor_of,
            attachment_url=lambda attachment: settings.PUBLIC_URL + attachment.url,
            picture_url=Embedder(),
            page_url=f"{settings.PUBLIC_URL}/page/",
        )
        return standalone_html(self.title, self.sections(renderer))

    def sections(self, renderer: Renderer) -> str:
        paths, sections = folder_paths(self.version.tree_id), []
        for item, level, heading, text in self._parts():
            title = f"<h{level}>{escape(heading)}</h{level}>" if heading else ""
            body = renderer.html(text, posixpath.dirname(paths.get(item.parent, "")), key=_key_of(item))
            sections.append(f'<section id="part-{item.uuid.hex}" class="rendered">{title}{body}</section>')
        return "\n".join(sections)


def anchor_of(document: Leaf, fragment: str) -> str:
    return f"#{element_id(fragment, _key_of(document))}" if fragment else f"#part-{document.uuid.hex}"


def _key_of(item: Branch | Leaf) -> str:
    return item.uuid.hex[-8:]


def _heading(name: str, level: int) -> str:
    heading = {"type": "heading", "attrs": {"level": level}, "content": [{"type": "text", "text": name}]}
    return to_markdown({"type": "doc", "content": [heading]}).strip()
