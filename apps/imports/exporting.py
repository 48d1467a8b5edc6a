"""Pages as a zip of Markdown, which other tools can read and which imports back to the same tree."""

import hashlib
import posixpath
import shutil
import zipfile
from collections import Counter
from typing import IO, Any
from urllib.parse import quote

import yaml
from django.db.models import QuerySet

from apps.accounts.models import User
from apps.attachments.models import Attachment
from apps.attachments.references import PREFIX, referenced_id
from apps.attachments.services import open_attachment
from apps.core import jsontext
from apps.core.bulk import batched
from apps.core.downloads import safe_filename
from apps.core.errors import NotFound
from apps.core.reading.zips import CLUTTER
from apps.imports import manifest
from apps.pages.list_views import with_tables
from apps.pages.models import Page
from apps.richtext.document import Node, marks, text_attr, walk
from apps.richtext.links import with_urls
from apps.richtext.markdown import to_markdown
from apps.richtext.markdown.tidy import tidy
from apps.richtext.markdown.tidy_inline import make

ATTACHMENTS = "_attachments"
LONGEST_STEM = 80


def export_zip(actor: User, pages: QuerySet[Page], file: IO[bytes]) -> None:
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        _Writer(actor, archive, pages.filter(trashed_at=None)).write()


def _linked_to(page: Page) -> set[str]:
    """The attachments that are its cover, or a picture, file or link in it."""
    parts = (part for node in walk(page.content) for part in (node, *marks(node)))
    urls = [text_attr(part, name) for part in parts for name in ("src", "url", "href")]
    return {referenced_id(url) for url in (*urls, page.cover) if url}


class _Names:
    """Paths that are legal and distinct on any system, even one that ignores case."""

    def __init__(self) -> None:
        self.used = {ATTACHMENTS}
        self.copies: Counter[str] = Counter()

    def take(self, folder: str, name: str, extension: str) -> str:
        """Without the extension, which is how the folder of a page's subpages is named."""
        stem = safe_filename(name[:LONGEST_STEM])
        base = chosen = posixpath.join(folder, f"_{stem}" if stem in CLUTTER else stem)
        while not self.used.isdisjoint(wanted := {chosen.casefold(), (chosen + extension).casefold()}):
            self.copies[base.casefold()] += 1
            chosen = f"{base} ({self.copies[base.casefold()] + 1})"
        self.used |= wanted
        return chosen


class _Writer:
    def __init__(self, actor: User, archive: zipfile.ZipFile, pages: QuerySet[Page]) -> None:
        self.actor, self.archive, self.names = actor, archive, _Names()
        self.stems: dict[str, str] = {}
        self.titles: dict[str, str] = {}
        #: Paths in the zip, by address on the server.
        self.paths: dict[str, str] = {}
        self.files: dict[str, str] = {}
        for pk, parent_id, title in pages.order_by("depth", "position", "id").values_list(
            "pk", "parent_id", "title"
        ):
            self.stems[pk] = self.names.take(self.stems.get(parent_id, ""), title, ".md")
            self.titles[pk], self.paths[f"/page/{pk}"] = title, f"{self.stems[pk]}.md"

    def write(self) -> None:
        described: list[dict[str, Any]] = []
        for ids in batched(self.stems, 50):
            pages = Page.objects.prefetch_related("page_tags__tag", "attachment_links__attachment").in_bulk(
                ids
            )
            described += [self._write_page(pages[pk]) for pk in ids if pk in pages]
        contents = {"format": manifest.FORMAT, "pages": described, "files": self.files}
        self.archive.writestr(manifest.NAME, jsontext.dumps(contents))

    def _write_page(self, page: Page) -> dict[str, Any]:
        path, shown = self.paths[f"/page/{page.pk}"], _linked_to(page)
        for link in page.attachment_links.all():  # A page may name a file that its readers cannot see.
            if link.attachment_id in shown and link.attachment.url not in self.paths:
                self._write_file(link.attachment)

        def relative(url: str) -> str:
            address, mark, fragment = url.partition("#")
            address = PREFIX + found if (found := referenced_id(address)) else address
            if address not in self.paths:
                return url
            way = quote(posixpath.relpath(f"/{self.paths[address]}", f"/{posixpath.dirname(path)}"))
            return ("" if way.startswith("../") else "./") + way + mark + fragment

        tags = sorted((link.tag for link in page.page_tags.all()), key=lambda tag: tag.name)
        named = {"title": page.title, **({"tags": [tag.name for tag in tags]} if tags else {})}
        frontmatter = yaml.safe_dump(named | page.properties | named, allow_unicode=True, sort_keys=False)
        head = f"---\n{frontmatter}---\n\n"
        content = (head + to_markdown(with_urls(self._with_links(page.content), relative))).encode()
        info = zipfile.ZipInfo(path, page.updated_at.timetuple()[:6])
        info.external_attr = 0o644 << 16
        self.archive.writestr(info, content, zipfile.ZIP_DEFLATED)
        cover = (
            {"coverFile": relative(page.cover)}
            if page.cover and relative(page.cover) != page.cover
            else {"cover": page.cover}
        )
        return {
            "file": path,
            "sha256": hashlib.sha256(content).hexdigest(),
            "bodyAt": len(head),
            "title": page.title,
            "icon": page.icon,
            **cover,
            "isTemplate": page.is_template,
            "fullWidth": page.full_width,
            "properties": page.properties,
            "tags": [{"name": tag.name, "color": tag.color} for tag in tags],
        }

    def _with_links(self, content: Node) -> Node:
        """A mention or an embed of a page in the zip gets an address, which other tools can follow."""
        document = tidy(with_tables(self.actor, content))
        for node in walk(document):
            if node["type"] == "pageMention" and (pk := text_attr(node, "pageId")) in self.titles:
                link = make("link", href=f"/page/{pk}", title=manifest.MENTION)
                node.update(type="text", text=self.titles[pk], attrs=None, marks=[link, *marks(node)])
            elif node["type"] == "pageEmbed" and (pk := text_attr(node, "pageId")) in self.titles:
                section = text_attr(node, "section")
                look = {"src": f"/page/{pk}" + (section and f"#{section}"), "alt": self.titles[pk]}
                node.update(type="imageBlock", attrs=look | {"anchor": text_attr(node, "anchor")})
        return document

    def _write_file(self, attachment: Attachment) -> None:
        try:
            source = open_attachment(attachment)
        except NotFound:  # The text is worth more than one missing file, whose link stays as it is.
            return
        stem, extension = posixpath.splitext(attachment.filename)
        path = self.names.take(ATTACHMENTS, stem, extension) + extension
        with source, self.archive.open(path, "w", force_zip64=attachment.size > 2**30) as target:
            shutil.copyfileobj(source, target)
        self.paths[attachment.url], self.files[path] = path, attachment.filename
