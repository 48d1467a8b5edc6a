"""Grows a loose tree from Markdown tokens and HTML tags, which may open and close in any order."""

from dataclasses import dataclass

from apps.richtext.document import InvalidDocument, Node, attrs

#: The tag of a frame that `%%` opened.
PRIVATE = "%%"


class TooDeep(Exception):
    pass


@dataclass(slots=True)
class Frame:
    node: Node
    tag: str  # Empty when Markdown opened it: no HTML tag closes such a frame, or any frame outside it.
    align: str = ""
    #: How many `<div>`s are open in it that stand for no node.
    plain_divs: int = 0


class Builder:
    def __init__(self, max_levels: int, link_budget: int) -> None:
        self.document: Node = {"type": "doc", "content": []}
        self.frames = [Frame(self.document, "")]
        self.block: Node | None = None  # The text block being filled.
        self.marks: dict[str, list[Node]] = {}
        self.tag_marks: dict[str, list[Node]] = {}  # By name, the marks that open HTML tags stand for.
        self.max_levels = max_levels
        self.deepest = 0
        self.link_budget = link_budget
        self.at_space = True  # Whether white space in HTML would collapse here.
        self.space_due: list[Node] | None = None  # The marks of a space that counts if more follows.
        self.anchor_due = ""
        self.is_private = False
        self.keeps_unknown_tags = True

    def open(self, node: Node, tag: str = "") -> None:
        node["content"] = []
        self.add_block(node)
        self._push(node, tag, self.frames[-1].align if tag else "")

    def open_alignment(self, align: str, tag: str) -> None:
        """What comes until the tag closes goes into the same node as before, and is aligned."""
        self._before_block()
        self._push(self.frames[-1].node, tag, align)

    def _push(self, node: Node, tag: str, align: str) -> None:
        self.deepest = max(self.deepest, len(self.frames))
        if self.deepest > self.max_levels:
            raise TooDeep
        self.frames.append(Frame(node, tag, align))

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

    def set_private(self, is_private: bool) -> None:
        """A note may end deeper or shallower than it began. Then its frame lasts longer, or opens again."""
        self.is_private = is_private
        self._before_block()

    def _before_block(self) -> None:
        self.end_block()
        if self.is_private and all(frame.tag != PRIVATE for frame in self.frames):
            self.frames[-1].node["content"].append(note := {"type": "privateBlock", "content": []})
            self._push(note, PRIVATE, "")
        elif not self.is_private and self.frames[-1].tag == PRIVATE:
            self.frames.pop()

    def add_block(self, node: Node) -> None:
        self._before_block()
        if self.anchor_due:
            node.setdefault("attrs", {})["anchor"], self.anchor_due = self.anchor_due, ""
        self.frames[-1].node["content"].append(node)

    def start_block(self, node: Node) -> None:
        node["content"] = []
        self.add_block(node)
        self.block = node
        if self.frames[-1].align:
            node.setdefault("attrs", {}).setdefault("textAlign", self.frames[-1].align)

    def end_block(self) -> None:
        self.block, self.space_due, self.at_space = None, None, True

    def end_text(self) -> None:
        """No mark outlasts a block of Markdown."""
        self.end_block()
        self.marks.clear()
        self.tag_marks.clear()

    def name(self, anchor: str) -> None:
        """Names the text block being filled, or else the next block."""
        if self.block is None:
            self.anchor_due = self.anchor_due or anchor
        else:
            self.block.setdefault("attrs", {}).setdefault("anchor", anchor)

    def add_text(self, text: str) -> None:
        if text:
            self.add_inline({"type": "text", "text": text})

    def add_whole_text(self, content: list[Node], address_length: int) -> None:
        """All the content of a text block, while no mark is open."""
        if self.block is None:
            self.start_block({"type": "paragraph"})
        assert self.block is not None
        self.block["content"] = content
        self._spend(address_length)
        self.end_block()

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
        if self.marks:
            node["marks"] = self._applied()
        if node["type"] == "image":
            self._spend(_length_of(node))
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
            self._spend(_length_of(self.marks["link"][-1]))
        return [opened[-1] for opened in self.marks.values()]

    def _spend(self, length: int) -> None:
        """Markdown can name an address once and use it everywhere, but JSON repeats it on every node."""
        self.link_budget -= length
        if self.link_budget < 0:
            raise InvalidDocument("Long link addresses are repeated too many times.")


def _length_of(node: Node) -> int:
    return sum(len(value) for value in attrs(node).values() if isinstance(value, str))
