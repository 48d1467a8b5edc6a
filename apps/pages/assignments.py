"""Tasks that have a person's name in them."""

import hashlib
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from apps.richtext.anchors import blocks
from apps.richtext.document import Node, attrs, children, text_attr
from apps.richtext.to_text import to_text


@dataclass(frozen=True)
class Task:
    #: From its words, and from how many tasks before it have the same. So it lasts until they change.
    id: str
    node: Node

    @property
    def line(self) -> Node:
        return children(self.node)[0]

    @property
    def text(self) -> str:
        return to_text(self.line)

    @property
    def checked(self) -> bool:
        return attrs(self.node).get("checked") is True

    @property
    def people(self) -> set[str]:
        return people_in(self.node)

    @property
    def due(self) -> str | None:
        return next(
            (text_attr(each, "date") for each in children(self.line) if each["type"] == "dateMention"), None
        )


def people_in(task: Node) -> set[str]:
    """Those in its first line. A task under it has its own."""
    line = children(children(task)[0]) if children(task) else []
    return {text_attr(each, "userId") for each in line if each["type"] == "personMention"}


def tasks_in(content: Node) -> Iterator[Task]:
    seen: Counter[str] = Counter()
    for block in blocks(content):
        if block["type"] == "taskItem" and people_in(block):
            seen[text := to_text(children(block)[0])] += 1
            yield Task(hashlib.sha256(f"{seen[text]} {text}".encode()).hexdigest()[:16], block)


def open_tasks_of(user_id: str) -> str:
    """In the search index, a page with an open task for this person links to this."""
    return f"/tasks/{user_id}"
