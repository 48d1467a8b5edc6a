"""Applies an edit made in Markdown to the stored document, which may hold more than Markdown can say.

Each stored node is compared with what its Markdown reads as. If that came back, the stored node stays. If
it came back edited, only the difference is applied.
"""

import copy
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from apps.richtext.document import Node, attrs, children, marks, walk
from apps.richtext.markdown.bare_links import with_bare_links
from apps.richtext.markdown.pairing import Origin, key_of, origins
from apps.richtext.markdown.reconcile_inline import reconcile_inline
from apps.richtext.markdown.tidy import (
    CELLS,
    EMPTY,
    ITEMS,
    MAX_LEVELS,
    as_blocks,
    own_blocks,
    tidy,
    tidy_block,
    with_parent,
)
from apps.richtext.merge import merge_mappings
from apps.richtext.to_text import KNOWN, TEXT_BLOCKS, to_text

LED_BY_PARAGRAPH = (*ITEMS, "toggle")
MEMBERS = {
    **dict.fromkeys(("bulletList", "orderedList", "taskList"), ITEMS[::-1]),
    "table": ("tableRow",),
    "tableRow": CELLS,
    "columnList": ("columnItem",),
}


@dataclass
class Part:
    """One child of a stored node."""

    node: Node
    #: What is stored: the node, or the nodes that it was made as a parent for.
    stored: list[Node]
    #: What its Markdown reads as.
    read: list[Node]
    #: For a text in its parent's attributes, the path to it.
    path: tuple[str | int, ...] = ()

    @property
    def is_unknown(self) -> bool:
        return self.node["type"] not in KNOWN


def reconcile(stored: Node, sent: Node) -> Node:
    """`sent` is what `from_markdown` gave. Neither is changed."""
    parts = _block_parts(stored, 0)
    if children(sent) == [EMPTY] != children(tidy(stored)):
        return sent
    if all(part.stored == part.read for part in parts) and children(stored)[-1:] != [EMPTY]:
        return {**stored, "content": children(sent)}
    for part in reversed(parts):  # Empty paragraphs at the end are not written.
        while part.read[-1:] == [EMPTY]:
            part.read.pop()
        if part.read:
            break
    blocks = [] if children(sent) == [EMPTY] else children(sent)
    return {**stored, "content": _Reconciler(stored).siblings(parts, blocks, 0)}


def _block_parts(parent: Node, level: int) -> list[Part]:
    folds = parent["type"] == "callout" and isinstance(attrs(parent).get("folded"), bool)
    led, parts, begun = folds or parent["type"] in LED_BY_PARAGRAPH, [], False
    for node, stored in as_blocks(parent):
        read = [*map(with_bare_links, tidy_block(node, level, leads=led and not begun))]
        if led and read and not begun and read[0]["type"] != "paragraph":
            parts.append(Part(EMPTY, [], [EMPTY]))
        parts.append(Part(node, stored, read))
        begun = begun or bool(read)
    return parts


def _member_parts(parent: Node, read: Node) -> list[Part]:
    """Of a list, a table or a row. Tidying drops empty rows, and adds cells to short ones."""
    own = {id(child) for child in children(parent)}
    members = with_parent(children(parent), MEMBERS[parent["type"]])
    if len(members) > len(children(read)):
        members = [member for member in members if children(member)]
    members += children(read)[len(members) :]
    return [
        Part(member, children(member) if id(member) not in own and member is not seen else [member], [seen])
        for member, seen in zip(members, children(read), strict=False)
    ]


class _Reconciler:
    def __init__(self, stored: Node) -> None:
        #: Unknown blocks that are one fence, to know them wherever they are moved or copied to.
        self.fenced = {
            key_of(read[0]): node
            for node in walk(stored)
            if node["type"] not in KNOWN and not children(node)
            if len(read := tidy_block(node, 0)) == 1 and read[0]["type"] == "codeBlock"
        }

    def siblings(self, parts: list[Part], sent: list[Node], level: int) -> list[Node]:
        return [node for _, nodes in self._changes(parts, sent, level, in_unknown=False) for node in nodes]

    def _changes(
        self, parts: list[Part], sent: list[Node], level: int, *, in_unknown: bool
    ) -> Iterator[tuple[Part | None, list[Node]]]:
        """The new children in stretches, each with the part that it comes from."""
        spans = _spans(parts, sent, is_top=level == 0, in_unknown=in_unknown)
        rewritten = level == 0 and not spans and any(part.read for part in parts)
        unseen = [at for at, part in enumerate(parts) if not part.read and not rewritten][::-1]
        if level == 0 and sent and all(parts[at].stored == [EMPTY] for at in unseen) and not spans:
            unseen.clear()
        done = 0
        for at, (start, end) in sorted(spans.items(), key=lambda span: span[1]):
            yield None, [self._added(node) for node in sent[done:start]]
            while unseen and unseen[-1] < at:
                yield None, parts[unseen.pop()].stored
            yield parts[at], self._part(parts[at], sent[start:end], level)
            done = end
        yield None, [self._added(node) for node in sent[done:]]
        yield None, [node for at in reversed(unseen) for node in parts[at].stored]

    def _added(self, node: Node) -> Node:
        if self.fenced and node["type"] == "codeBlock":
            return self.fenced.get(key_of(node), node)
        if self.fenced and node["type"] not in TEXT_BLOCKS and children(node):
            return {**node, "content": [self._added(child) for child in children(node)]}
        return node

    def _part(self, part: Part, sent: list[Node], level: int) -> list[Node]:
        if sent == part.read:
            return part.stored
        if part.path or level + 2 >= MAX_LEVELS:
            return sent
        if part.is_unknown:
            return self._unknown(part.node, sent, level + 1)
        if len(part.read) > 1 or part.read[0]["type"] != part.node["type"]:
            return [self._added(node) for node in sent]
        edited = self._known(part.node, part.read[0], sent[0], level + 1)
        # An unknown block may hold text directly, and take no paragraph.
        is_bare_text = edited["type"] == "paragraph" and part.stored is part.node.get("content")
        has_text = any(child["type"] == "text" for child in children(edited))
        return children(edited) if is_bare_text and has_text else [edited]

    def _known(self, stored: Node, read: Node, sent: Node, level: int) -> Node:
        node = {key: value for key, value in stored.items() if key not in ("attrs", "content")}
        node["type"] = sent["type"]
        if attributes := merge_mappings(attrs(read), attrs(sent), attrs(stored)):
            node["attrs"] = attributes
        if children(read) == children(sent):
            content = children(stored)
        elif stored["type"] in ("paragraph", "heading"):
            content = reconcile_inline(children(stored), children(read), children(sent))
        elif stored["type"] == "codeBlock":
            content = children(sent)
        elif stored["type"] in MEMBERS:
            content = self.siblings(_member_parts(stored, read), children(sent), level)
        else:
            content = self.siblings(_block_parts(stored, level), children(sent), level)
        return {**node, "content": content} if content else node

    def _unknown(self, stored: Node, sent: list[Node], level: int) -> list[Node]:
        own = [Part(block, [block], [block], path) for path, block in own_blocks(stored)]
        if not own and not children(stored):  # Its fence only marks its place.
            return sent
        texts = dict.fromkeys((part.path for part in own), "")
        content: list[Node] = []
        for part, nodes in self._changes(own + _block_parts(stored, level), sent, level, in_unknown=True):
            if part and part.path and not content and _is_plain(nodes[0]):
                texts[part.path] = to_text(nodes[0])
            else:
                content += nodes
        node = copy.deepcopy({key: value for key, value in stored.items() if key != "content"})
        for part in own:
            if texts[part.path] != to_text(part.node):
                _put(node, part.path, texts[part.path])
        if not children(stored):
            return [node, *content]
        return [{**node, "content": content}]


def _spans(
    parts: list[Part], sent: list[Node], *, is_top: bool, in_unknown: bool
) -> dict[int, tuple[int, int]]:
    """For each part that is still there, by its place, the stretch of `sent` that it has become."""
    owners = [at for at, part in enumerate(parts) for _ in part.read]
    found = origins([node for part in parts for node in part.read], sent)
    alike = {owners[origin.place] for origin in found.values() if origin.alike}

    def counts(origin: Origin) -> bool:
        """Other text in the place of a whole page, or of an unknown block, is no edit of it."""
        owner = owners[origin.place]
        if parts[owner].is_unknown and not in_unknown:
            return owner in alike
        return bool(alike) or not is_top

    pairs = sorted((new, owners[origin.place]) for new, origin in found.items() if counts(origin))
    runs = [(owner, [new for new, _ in run]) for owner, run in groupby(pairs, key=lambda pair: pair[1])]
    spans: dict[int, tuple[int, int]] = {}
    for at, (owner, places) in sorted(enumerate(runs), key=lambda run: len(run[1][1])):  # The longest wins.
        start, end = places[0], places[-1] + 1
        if in_unknown and parts[owner].is_unknown and children(parts[owner].node):
            # Its parent may take nothing but its kind, as columns take only a column.
            start, end = start if at else 0, runs[at + 1][1][0] if at + 1 < len(runs) else len(sent)
        spans[owner] = start, end
    return spans


def _is_plain(block: Node) -> bool:
    return all(child["type"] == "text" and not marks(child) for child in children(block))


def _put(holder: Any, path: tuple[str | int, ...], text: str) -> None:
    for step in path[:-1]:
        holder = holder[step]
    holder[path[-1]] = text
