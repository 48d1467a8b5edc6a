"""Grows a loose tree from Markdown tokens and HTML tags, which may open and close in any order."""

from dataclasses import dataclass

from apps.richtext.document import InvalidDocument, Node, attrs
from apps.richtext.markdown.parser import TooDeep


@dataclass(slots=True)
class Frame:
    node: Node
    tag: str  # Empty when Markdown opened it: no HTML tag closes such a frame, or any frame outside it.


class Builder:
    def __init__(self, max_levels: int, link_budget: int) -> None:
        self.document: Node = {"type": "doc", "content": []}
        self.frames = [Frame(self.document, "")]
        self.block: Node | None = None  # The text block being filled.
        self.marks: dict[str, list[Node]] = {}
        self.max_levels = max_levels
        self.link_budget = link_budget
        self.at_space = True  # Whether white space in HTML would collapse here.
        self.space_due: list[Node] | None = None  # The marks of a space that counts if more follows.

    def open(self, node: Node, tag: str = "") -> None:
        if len(self.frames) > self.max_levels:
            raise TooDeep
        node["content"] = []
        self.add_block(node)
        self.frames.append(Frame(node, tag))

    def close(self) -> None:
        """Closes the innermost frame that Markdown opened, with any HTML left open inside it."""
        self.end_block()
        while self.frames.pop().tag:
            pass

    def close_tag(self, tags: tuple[str, ...], within: tuple[str, ...] = ()) -> bool:
        """Closes the innermost frame with one of `tags`, looking no further out than one in `within`."""
        for index in range(len(self.frames) - 1, 0, -1):
            tag = self.frames[index].tag
            if tag in tags:
                self.end_block()
                del self.frames[index:]
                return True
            if not tag or tag in within:
                break
        return False

    def add_block(self, node: Node) -> None:
        self.end_block()
        self.frames[-1].node["content"].append(node)

    def start_block(self, node: Node) -> None:
        node["content"] = []
        self.add_block(node)
        self.block = node

    def end_block(self) -> None:
        self.block, self.space_due, self.at_space = None, None, True

    def add_text(self, text: str) -> None:
        if text:
            self.add_inline({"type": "text", "text": text})

    def add_space(self) -> None:
        """A space that is dropped at the edge of a line and beside another."""
        if not self.at_space:
            self.space_due, self.at_space = self._applied(), True

    def add_break(self) -> None:
        self.space_due = None
        self.add_inline({"type": "hardBreak"})
        self.at_space = True

    def add_inline(self, node: Node) -> None:
        if self.block is None:
            self.start_block({"type": "paragraph"})
        assert self.block is not None
        if self.space_due is not None:
            self.block["content"].append({"type": "text", "text": " ", "marks": self.space_due})
        node["marks"] = self._applied()
        if node["type"] == "image":
            self._spend(node)
        self.block["content"].append(node)
        self.space_due, self.at_space = None, False

    def open_mark(self, mark: Node) -> None:
        self.marks.setdefault(mark["type"], []).append(mark)

    def close_mark(self, kind: str) -> bool:
        if kind not in self.marks:
            return False
        self.marks[kind].pop()
        if not self.marks[kind]:
            del self.marks[kind]
        return True

    def _applied(self) -> list[Node]:
        if "link" in self.marks:
            self._spend(self.marks["link"][-1])
        return [opened[-1] for opened in self.marks.values()]

    def _spend(self, node: Node) -> None:
        """Markdown can name an address once and use it everywhere, but JSON repeats it on every node."""
        self.link_budget -= sum(len(value) for value in attrs(node).values() if value)
        if self.link_budget < 0:
            raise InvalidDocument("Long link addresses are repeated too many times.")
