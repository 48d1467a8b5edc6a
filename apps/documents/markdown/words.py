"""Counts the words that a reader sees."""

import contextlib
import re
from collections.abc import Iterator

from apps.core.errors import Invalid
from apps.core.reading.frontmatter import split_frontmatter
from apps.richtext.anchors import blocks
from apps.richtext.document import InvalidDocument, Node, children
from apps.richtext.markdown.read import as_displayed
from apps.richtext.markdown.wikilinks import wikilink_in
from apps.richtext.privacy import without_private
from apps.richtext.to_text import own_text

_WIDE = (
    "\u3005\u3007\u3041-\u3096\u30a1-\u30fa\u30fc\u3400-\u4dbf\u4e00-\u9fff"  # Kana and Han.
    "\uf900-\ufaff\uff66-\uff9d\U00020000-\U000323af"
)
_BREAKS = r"\s—…、。，；：！？"
#: One wide character, or a run of others that starts at its first letter or digit.
_WORD = re.compile(rf"[{_WIDE}]|[^\W_{_WIDE}][^{_BREAKS}{_WIDE}]*")
#: A formula is one word, and a footnote's number none.
_STAND_INS = {"mathInline": "x", "footnoteRef": ""}


def count_words(markdown: str) -> int:
    if markdown.startswith("---"):
        with contextlib.suppress(Invalid):  # Then it is not frontmatter, and is counted.
            markdown = split_frontmatter(markdown).body
    try:
        document = as_displayed(markdown)
    except InvalidDocument:
        return len(_WORD.findall(markdown))
    if "%%" in markdown:
        document = without_private(document)
    return sum(len(_WORD.findall(line)) for line in _lines(document))


def _lines(document: Node) -> Iterator[str]:
    for block in blocks(document):
        if block["type"] in ("paragraph", "heading"):
            yield "".join([node.get("text") or _shown(node) for node in children(block)])
        elif block["type"] == "imageBlock":
            yield _shown(block)


def _shown(node: Node) -> str:
    if node["type"] in ("image", "imageBlock"):
        wikilink = wikilink_in(node)
        return wikilink.text if wikilink and not wikilink.embeds else " "
    return _STAND_INS.get(node["type"], own_text(node))
