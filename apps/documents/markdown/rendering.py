"""A Markdown document as safe HTML, with its links and pictures found in its project."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from urllib.parse import quote, unquote

import nh3
from markdown_it import MarkdownIt
from markdown_it.rules_inline import StateInline
from mdit_py_plugins.anchors.index import anchors_plugin, slugify
from mdit_py_plugins.footnote import footnote_plugin
from mdit_py_plugins.tasklists import tasklists_plugin

from apps.attachments.models import Attachment
from apps.documents.markdown.links import Links
from apps.documents.outline import Leaf
from apps.richtext.links import safe_image, safe_link

#: Before every id that a text makes, so that none is one of the screen's own.
ID_PREFIX = "text-"
_WIKILINK = re.compile(r"(!?)\[\[([^\[\]|\n]{1,500}?)(?:\\?\|([^\[\]\n]{0,500}))?\]\]")
_PICTURE = re.compile(r"\.(png|jpe?g|gif|webp|avif|bmp|svg)$", re.IGNORECASE)
_ELSEWHERE = re.compile(
    r"[a-z][a-z0-9+.-]*:|//|/api/attachments/|/(page|list|file|document)/[\w-]{26,36}$", re.IGNORECASE
)
_CLASSES = re.compile(r"language-[\w+#-]+|task-list-item|footnotes|footnote-backref")
_ATTRIBUTES = {
    **nh3.ALLOWED_ATTRIBUTES,
    "*": {"id", "class", "title"},
    "input": {"checked"},
    "td": {"style", "colspan", "rowspan"},
    "th": {"style", "colspan", "rowspan"},
}


def _wikilink(state: StateInline, silent: bool) -> bool:
    match = _WIKILINK.match(state.src, state.pos, state.posMax)
    if not match:
        return False
    if not silent:
        embed, target, label = match.groups()
        name, _, heading = target.strip().partition("#")
        if embed and _PICTURE.search(name):
            width = {"width": label} if label and label.isdecimal() else {}
            state.push("wiki_image", "img", 0).attrs = {"src": quote(name), "alt": name, **width}
        else:
            state.push("link_open", "a", 1).attrs = {
                "href": quote(name) + (f"#{slugify(heading)}" if heading else "")
            }
            state.push("text", "", 0).content = label or target
            state.push("link_close", "a", -1)
    state.pos = match.end()
    return True


_markdown = MarkdownIt("commonmark", {"maxNesting": 100}).enable(["table", "strikethrough"])
_markdown.use(tasklists_plugin).use(footnote_plugin).use(anchors_plugin, max_level=6)
_markdown.inline.ruler.before("link", "wikilink", _wikilink)


@dataclass(frozen=True)
class Renderer:
    links: Links
    #: The address of a document, given the fragment that was asked for.
    document_url: Callable[[Leaf, str], str]
    attachment_url: Callable[[Attachment], str] = lambda attachment: attachment.url
    picture_url: Callable[[Attachment], str] = lambda attachment: attachment.url

    def html(self, markdown: str, folder: str, key: str | None = None) -> str:
        """`key` keeps footnotes apart where several documents share one file."""
        return nh3.clean(
            _markdown.render(markdown, {"docId": key} if key else {}),
            tags=nh3.ALLOWED_TAGS | {"input", "section"},
            attributes=_ATTRIBUTES,
            attribute_filter=lambda tag, name, value: self._attribute(name, value, folder),
            set_tag_attribute_values={"input": {"type": "checkbox", "disabled": "", "aria-label": "Done"}},
            filter_style_properties={"text-align"},
            url_schemes={"http", "https", "mailto", "tel", "data"},
        )

    def _attribute(self, name: str, value: str, folder: str) -> str | None:
        if name == "id":
            return ID_PREFIX + value
        if name == "class":
            return " ".join(filter(_CLASSES.fullmatch, value.split())) or None
        if name not in ("href", "src"):
            return value
        if _ELSEWHERE.match(value):
            return (safe_image if name == "src" else safe_link)(value) or None
        path, _, fragment = value.partition("#")
        fragment = fragment and f"#{ID_PREFIX}{fragment}"
        match self.links.find(unquote(path.partition("?")[0]), folder) if path else None:
            case Attachment() as attachment:
                return (self.picture_url if name == "src" else self.attachment_url)(attachment)
            case Leaf() as document if name == "href":
                return self.document_url(document, fragment)
        return None if path else fragment or None  # A link that leads nowhere is shown as such.
