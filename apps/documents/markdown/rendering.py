"""A Markdown document as safe HTML, with its links and pictures found in its project."""

import posixpath
import re
from collections.abc import Callable
from dataclasses import dataclass
from html import escape
from urllib.parse import unquote

from apps.attachments.models import Attachment
from apps.documents.markdown.links import Links
from apps.documents.models import Format
from apps.documents.outline import Leaf
from apps.richtext import anchors
from apps.richtext.document import InvalidDocument, Node, attrs, children, marks, text_attr
from apps.richtext.markdown.read import as_displayed
from apps.richtext.markdown.tidy_inline import make
from apps.richtext.markdown.wikilinks import Wikilink, in_place_of, wikilink_in
from apps.richtext.privacy import without_private
from apps.richtext.to_html import to_html

#: Stands for a link that leads nowhere, which is shown as such.
NOWHERE = "#"
_ELSEWHERE = re.compile(
    r"[a-z][a-z0-9+.-]*:|//|/api/attachments/|/(page|list|file|document)/[\w-]{26,36}(#|$)", re.IGNORECASE
)


@dataclass(frozen=True)
class Renderer:
    links: Links
    #: The address of a document, given the fragment that was asked for.
    document_url: Callable[[Leaf, str], str]
    attachment_url: Callable[[Attachment], str] = lambda attachment: attachment.url
    picture_url: Callable[[Attachment], str] = lambda attachment: attachment.url
    shows_private_notes: bool = False
    #: What a mention of a page links to.
    page_url: str | None = "/page/"

    def html(self, markdown: str, folder: str, key: str = "") -> str:
        """`key` keeps headings and footnotes apart where several documents share one file."""
        try:
            document = _Resolver(self, folder, key).resolved(self.read(markdown))
        except InvalidDocument as error:
            source = (
                f"<pre>{escape(markdown)}</pre>" if self.shows_private_notes or "%%" not in markdown else ""
            )
            return f'<p class="problem">{escape(str(error))}</p>{source}'
        return to_html(
            document,
            self.page_url,
            key=key,
            link=lambda href: "" if href == NOWHERE else href,
            after_block="\n",
        )

    def read(self, markdown: str) -> Node:
        document = as_displayed(markdown)
        return document if self.shows_private_notes else without_private(document)

    def address(self, url: str, *, is_picture: bool) -> str:
        """The last word on each address, once it is resolved. "" for one that may not be followed."""
        return url


@dataclass
class _Resolver:
    """For one document. It changes the nodes that it is given."""

    renderer: Renderer
    folder: str
    key: str
    embeds_left: int = anchors.MOST_EMBEDS
    room: int = anchors.MOST_EMBEDDED_BYTES
    depth: int = 0
    #: The document that an embed shows, to which the links within it lead.
    origin: Leaf | None = None

    def resolved(self, node: Node) -> Node:
        if wikilink := wikilink_in(node):
            return in_place_of(node, self._wikilink(node, wikilink))
        for mark in marks(node):
            if mark["type"] == "link":
                mark["attrs"] = attrs(mark) | {"href": self._url(attrs(mark)["href"]) or NOWHERE}
        if node["type"] in ("image", "imageBlock"):
            return self._picture(node)
        if node["type"] == "fileBlock":
            node["attrs"]["url"] = self._url(attrs(node)["url"])
        elif children(node):
            self.depth += 1
            node["content"] = [self.resolved(child) for child in children(node)]
            self.depth -= 1
        return node

    def _find(self, url: str) -> Leaf | Attachment | None:
        path = unquote(re.split("[#?]", url)[0])
        return self.renderer.links.find(path, self.folder) if path and not _ELSEWHERE.match(url) else None

    def _url(self, url: str, *, is_picture: bool = False) -> str:
        if _ELSEWHERE.match(url):
            return self.renderer.address(url, is_picture=is_picture)
        path, _, fragment = url.partition("#")
        return (
            self._url_of(self._find(url), fragment, is_picture=is_picture) if path else self._within(fragment)
        )

    def _within(self, fragment: str) -> str:
        return (
            self._url_of(self.origin, fragment)
            if self.origin
            else f"#{anchors.element_id(fragment, self.key)}"
        )

    def _url_of(self, target: Leaf | Attachment | None, fragment: str, *, is_picture: bool = False) -> str:
        renderer, url = self.renderer, ""
        if isinstance(target, Attachment):
            url = (renderer.picture_url if is_picture else renderer.attachment_url)(target)
        elif target and not is_picture:
            url = renderer.document_url(target, fragment)
        return url and renderer.address(url, is_picture=is_picture)

    def _picture(self, node: Node) -> Node:
        source = attrs(node)["src"]
        if node["type"] == "imageBlock" and isinstance(target := self._find(source), Leaf):
            return self._embed(target, source.partition("#")[2], text_attr(node, "alt") or target.name)
        node["attrs"]["src"] = self._url(source, is_picture=True)
        return node

    def _wikilink(self, node: Node, wikilink: Wikilink) -> Node:
        target = self.renderer.links.find(wikilink.name, self.folder) if wikilink.name else None
        if wikilink.embeds and isinstance(target, Attachment) and target.content_type.startswith("image/"):
            look = wikilink.picture | {"src": self._url_of(target, "", is_picture=True)}
            return make(node["type"], **look | {"alt": look["alt"] or wikilink.name})
        if wikilink.embeds and isinstance(target, Leaf) and node["type"] == "imageBlock":
            return self._embed(target, wikilink.fragment, wikilink.text)
        href = self._url_of(target, wikilink.fragment) if wikilink.name else self._within(wikilink.fragment)
        return {"type": "text", "text": wikilink.text, "marks": [make("link", href=href or NOWHERE)]}

    def _embed(self, target: Leaf, fragment: str, title: str) -> Node:
        """An embed within an embed is only a link."""
        shown: list[Node] = []
        fits = self.embeds_left and self.room >= 0 and self.depth <= anchors.DEEPEST_EMBED
        if fits and target.format == Format.MARKDOWN:
            text, path = self.renderer.links.text_of(target)
            self.embeds_left, self.room = self.embeds_left - 1, self.room - len(text)
            inner = _Resolver(self.renderer, posixpath.dirname(path), self.key, embeds_left=0, origin=target)
            shown = [*map(inner.resolved, anchors.embedded(self.renderer.read(text), fragment) or [])]
        return make("pageEmbed", shown, pageTitle=title, href=self._url_of(target, fragment) or NOWHERE)
