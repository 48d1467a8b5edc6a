"""Takes a document's private notes out, for whoever is not meant to read them."""

from collections.abc import Callable

from apps.richtext.document import Node, children, marks, text_attr

#: These go if they had nothing but private notes in them.
_ONLY_HOLDERS = frozenset(
    {"paragraph", "heading", "blockquote", "listItem", "taskItem", "bulletList", "orderedList", "taskList"}
)


def is_private(node: Node) -> bool:
    return node["type"] == "privateBlock" or any(mark["type"] == "privateNote" for mark in marks(node))


def footnote_key(node: Node) -> str:
    return text_attr(node, "label").casefold()


def private_test(document: Node) -> Callable[[Node], bool]:
    """A footnote is private too, unless public text leads to it."""
    footnotes: dict[str, list[Node]] = {}
    cited: set[str] = set()
    waiting = [document]
    while waiting:
        node = waiting.pop()
        if node["type"] == "footnote" and footnote_key(node) not in cited:
            footnotes.setdefault(footnote_key(node), []).append(node)
        elif node is document or not is_private(node):
            waiting += children(node)
            if node["type"] == "footnoteRef":
                cited.add(footnote_key(node))
                waiting += footnotes.pop(footnote_key(node), [])
    return lambda node: is_private(node) or (node["type"] == "footnote" and footnote_key(node) not in cited)


def without_private(document: Node) -> Node:
    return _without(document, private_test(document)) or document


def _without(node: Node, is_hidden: Callable[[Node], bool]) -> Node | None:
    """The same object if nothing in it is private."""
    if is_hidden(node) and node["type"] != "doc":
        return None
    kept: list[Node] = []
    changed = after_gap = False
    for child in children(node):
        shown = _without(child, is_hidden)
        changed |= shown is not child
        if shown and after_gap and shown["type"] == "text" and (not kept or _ends_in_space(kept[-1])):
            shown = {**shown, "text": shown["text"].removeprefix(" ")}
        after_gap = shown is None
        if shown and (shown["type"] != "text" or shown["text"]):
            kept.append(shown)
    if not changed:
        return node
    if after_gap and kept and _ends_in_space(kept[-1]) and kept[-1]["text"] != " ":
        kept[-1] = {**kept[-1], "text": kept[-1]["text"][:-1]}
    if node["type"] in _ONLY_HOLDERS and all(map(_is_blank, kept)):
        return None
    return {**node, "content": kept}


def _ends_in_space(node: Node) -> bool:
    return node["type"] == "text" and node["text"].endswith(" ")


def _is_blank(node: Node) -> bool:
    if node["type"] == "text":
        return not node["text"].strip()
    return node["type"] == "hardBreak" or (node["type"] == "paragraph" and not children(node))
