"""Renders a document as the text that a reader sees, one line for each text block."""

from collections.abc import Iterator
from itertools import pairwise

from apps.richtext.document import Node, children, text_attr
from apps.richtext.unknown import attribute_texts

INLINE = frozenset(
    {"text", "hardBreak", "image", "mathInline", "footnoteRef"}
    | {"pageMention", "itemMention", "personMention", "dateMention"}
)
TEXT_BLOCKS = frozenset({"paragraph", "heading", "codeBlock"})
BLOCKS = TEXT_BLOCKS | {
    *("doc", "blockquote", "callout", "toggle", "horizontalRule", "divider"),
    *("bulletList", "orderedList", "listItem", "taskList", "taskItem"),
    *("table", "tableRow", "tableHeader", "tableCell"),
    *("imageBlock", "fileBlock", "mathBlock", "mermaidBlock", "videoEmbed", "pageEmbed", "tableOfContents"),
    *("footnote", "privateBlock", "columnList", "columnItem", "listView"),
}
KNOWN = INLINE | BLOCKS
SHOWN_ATTRS = {
    "imageBlock": "caption",
    "fileBlock": "filename",
    "pageMention": "pageTitle",
    "itemMention": "title",
    "mathBlock": "expression",
    "mermaidBlock": "code",
    "mathInline": "expression",
    "dateMention": "date",
    "videoEmbed": "caption",
    "pageEmbed": "pageTitle",
}
#: These show an attribute between two signs.
SIGNED_ATTRS = {"personMention": ("@", "name", ""), "footnoteRef": ("[", "label", "]")}


def to_text(document: Node) -> str:
    """Blocks without text give no line."""
    lines: list[str] = []
    line: list[str] = []
    for piece in _pieces(document):
        if piece:
            line.append(piece)
        elif piece is None and line:
            lines.append(_joined(line))
            line.clear()
    return "\n".join([*lines, _joined(line)] if line else lines)


class _Apart(str):
    """Text that is not part of a word beside it, and that search must not take for one."""


def _joined(pieces: list[str]) -> str:
    if _Apart not in map(type, pieces):
        return "".join(pieces)
    spaced = pieces[:1]
    for before, piece in pairwise(pieces):
        touches = _Apart in (type(before), type(piece)) and (before[-1] + piece[0]).isalnum()
        spaced.append(f" {piece}" if touches else piece)
    return "".join(spaced)


def _pieces(document: Node) -> Iterator[str | None]:
    """Text in document order, with None at each edge of a block."""
    # Iterators, as an entry for each node sets off full garbage collections over a large document.
    stack = [(iter([document]), False, False)]
    while stack:
        siblings, among_text, in_block = stack[-1]
        for node in siblings:
            is_block = not is_inline(node, among_text)
            if is_block:
                yield None
            if node["type"] not in KNOWN:
                if is_block:
                    yield "\n".join(each.text for each in attribute_texts(node))
                    yield None
                else:
                    yield _Apart(inline_attribute_text(node))
            yield own_text(node)
            if is_block or children(node):
                stack.append((iter(children(node)), holds_text(node), is_block))
                break
        else:
            stack.pop()
            if in_block:
                yield None


def inline_attribute_text(node: Node) -> str:
    """What an unknown inline node has in its attributes, set apart from any text that follows in it."""
    texts = [each.text for each in attribute_texts(node)]
    return " ".join([*texts, ""] if children(node) or own_text(node) else texts)


def own_text(node: Node) -> str:
    """What the node shows apart from its children."""
    kind = node["type"]
    if kind == "hardBreak":
        return "\n"
    if kind in SHOWN_ATTRS:
        return text_attr(node, SHOWN_ATTRS[kind])
    if kind in SIGNED_ATTRS:
        before, name, after = SIGNED_ATTRS[kind]
        return (shown := text_attr(node, name)) and before + shown + after
    text = node.get("text")
    return text if isinstance(text, str) and kind not in BLOCKS else ""


def holds_text(node: Node) -> bool:
    return node["type"] in TEXT_BLOCKS or any(child["type"] == "text" for child in children(node))


def is_inline(node: Node, among_text: bool) -> bool:
    """Only its place tells whether a node of an unknown type is inline."""
    return node["type"] in INLINE or (among_text and node["type"] not in BLOCKS)
