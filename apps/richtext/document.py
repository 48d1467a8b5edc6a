"""The shape of a TipTap document. Types, marks and attributes that are not known here are allowed."""

from collections.abc import Iterator
from typing import Any

Node = dict[str, Any]


class InvalidDocument(ValueError):
    pass


def empty_document() -> Node:
    return {"type": "doc", "content": []}


def with_title(title: str, document: Node) -> Node:
    heading = {
        "type": "heading",
        "attrs": {"level": 1},
        "content": [{"type": "text", "text": " ".join(title.split())}],
    }
    return {"type": "doc", "content": [heading, *children(document)]}


def remark(text: str) -> Node:
    """A line that is not the author's, such as one in place of what a reader cannot open."""
    grey = {"type": "textColor", "attrs": {"color": "gray"}}
    return {"type": "paragraph", "content": [{"type": "text", "text": text, "marks": [grey]}]}


def children(node: Node) -> list[Node]:
    return node.get("content") or []


def marks(node: Node) -> list[Node]:
    return node.get("marks") or []


def attrs(node: Node) -> dict[str, Any]:
    return node.get("attrs") or {}


def text_attr(node: Node, name: str) -> str:
    """Attributes are not validated, so any of them may hold any JSON value."""
    value = attrs(node).get(name)
    return value if isinstance(value, str) else ""


def number_attr(node: Node, name: str, default: int, lowest: int, highest: int) -> int:
    value = attrs(node).get(name)
    if isinstance(value, bool) or not isinstance(value, int | float):
        return default
    return int(min(max(value, lowest), highest))


def walk(node: Node) -> Iterator[Node]:
    """The node and its descendants, in document order."""
    stack = [node]
    while stack:
        yield (current := stack.pop())
        stack.extend(reversed(children(current)))


def validate(document: Any) -> None:
    if not isinstance(document, dict) or document.get("type") != "doc":
        raise InvalidDocument('Must be a TipTap document: an object with "type": "doc".')
    for node in walk(document):
        _validate_node(node)


def _validate_node(node: Node) -> None:
    kind = node["type"][:50]
    for key in ("content", "marks"):
        items = node.get(key)
        if items is not None and not (isinstance(items, list) and all(map(_is_typed, items))):
            raise InvalidDocument(
                f'"{key}" of a {kind} node must be a list of objects, each with a "type" and, if any, '
                'an object of "attrs".'
            )
    if not _is_typed(node):
        raise InvalidDocument(f'"attrs" of a {kind} node must be an object.')
    if kind == "text" and not isinstance(node.get("text"), str):
        raise InvalidDocument('A text node must have a string as its "text".')


def _is_typed(item: Any) -> bool:
    return (
        isinstance(item, dict)
        and isinstance(item.get("type"), str)
        and isinstance(item.get("attrs"), dict | None)
    )
