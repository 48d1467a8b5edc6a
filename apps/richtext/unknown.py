"""The text that a node of an unknown type keeps in its attributes."""

import re
from typing import Any, NamedTuple

from apps.richtext.document import Node, attrs

#: These say what a node is, or how it looks.
_NOT_TEXT = re.compile(
    r"(?:.*[_-])?(?:id|uid|uuid)s?|.*[a-z](?:Id|ID|Uuid)s?"
    r"|type|kind|variant|key|class|className|style|layout|align|textAlign|dir|lang|language"
    r"|width|height|color|backgroundColor"
)
_EMBEDDED_FILE = re.compile(r"data:[\w/+.-]+;base64,")


class AttributeText(NamedTuple):
    #: The keys and indexes that lead to it from the node.
    path: tuple[str | int, ...]
    text: str


def attribute_texts(node: Node) -> list[AttributeText]:
    """In the order stored, at any depth."""
    found = []
    stack: list[tuple[tuple[str | int, ...], Any]] = [(("attrs",), attrs(node))]
    while stack:
        path, value = stack.pop()
        if isinstance(value, dict):
            names = [name for name in value if not _NOT_TEXT.fullmatch(name)]
            stack.extend(((*path, name), value[name]) for name in reversed(names))
        elif isinstance(value, list):
            stack.extend(((*path, index), value[index]) for index in reversed(range(len(value))))
        elif isinstance(value, str) and value.strip() and not _EMBEDDED_FILE.match(value):
            found.append(AttributeText(path, value))
    return found
