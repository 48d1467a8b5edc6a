"""Renders a document as the text that a reader sees, one line for each text block."""

from apps.richtext.document import Node, children, text_attr

INLINE = frozenset({"text", "hardBreak", "image", "pageMention"})
TEXT_BLOCKS = frozenset({"paragraph", "heading", "codeBlock"})
BLOCKS = TEXT_BLOCKS | {
    *("doc", "blockquote", "callout", "toggle", "horizontalRule", "divider"),
    *("bulletList", "orderedList", "listItem", "taskList", "taskItem"),
    *("table", "tableRow", "tableHeader", "tableCell"),
    *("imageBlock", "fileBlock", "mathBlock", "mermaidBlock"),
}
SHOWN_ATTRS = {
    "imageBlock": "caption",
    "fileBlock": "filename",
    "pageMention": "pageTitle",
    "mathBlock": "expression",
    "mermaidBlock": "code",
}


def to_text(document: Node) -> str:
    """Blocks without text give no line."""
    lines: list[list[str]] = [[]]
    stack: list[tuple[Node, bool] | None] = [(document, False)]  # None ends a block.
    while stack:
        if (entry := stack.pop()) is None:
            lines.append([])
            continue
        node, among_text = entry
        if not is_inline(node, among_text):
            lines.append([])
            stack.append(None)
        lines[-1].append(own_text(node))
        if inside := children(node):
            among_text = holds_text(node)
            stack.extend([(child, among_text) for child in reversed(inside)])
    return "\n".join(filter(None, map("".join, lines)))


def own_text(node: Node) -> str:
    """What the node shows apart from its children."""
    kind = node["type"]
    if kind == "hardBreak":
        return "\n"
    if kind in SHOWN_ATTRS:
        return text_attr(node, SHOWN_ATTRS[kind])
    text = node.get("text")
    return text if isinstance(text, str) and kind not in BLOCKS else ""


def holds_text(node: Node) -> bool:
    return node["type"] in TEXT_BLOCKS or any(child["type"] == "text" for child in children(node))


def is_inline(node: Node, among_text: bool) -> bool:
    """Only its place tells whether a node of an unknown type is inline."""
    return node["type"] in INLINE or (among_text and node["type"] not in BLOCKS)
