"""Three-way merge of documents. Whatever either side wrote is in the result.

Blocks are matched with the base's, and a block that both sides changed is merged in turn, down to
single words. Where both changed the same words, both versions of the block are kept, theirs first.
"""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any

from apps.richtext.align import Hunk, hunks
from apps.richtext.document import Node, attrs, children, walk

# The editor writes these out where a script would leave them off. Neither is a change.
DEFAULT_ATTRIBUTES = {"colspan": 1, "rowspan": 1, "start": 1, "checked": False}
LISTS = ("bulletList", "orderedList", "taskList", "table", "tableRow")
WORD = re.compile(r"[\u2e80-\u9fff]|[^\s\u2e80-\u9fff]+|\s")
LOOKAHEAD = 20
_MISSING = object()


def merge_documents(base: Node | None, ours: Node, theirs: Node) -> Node:
    """Without a base, nothing can be told to be deleted, so the result has every block of both."""
    if base is None:
        return {**ours, "content": _union(children(ours), children(theirs))}
    return {
        **_merge_fields(base, ours, theirs),
        "content": _merge_blocks(*map(children, (base, ours, theirs))),
    }


def merge_mappings(base: dict[str, Any], ours: dict[str, Any], theirs: dict[str, Any]) -> dict[str, Any]:
    """Key by key. Where both changed a key, ours wins."""
    merged = {
        key: (theirs if ours.get(key, _MISSING) == base.get(key, _MISSING) else ours).get(key, _MISSING)
        for key in {**theirs, **ours}
    }
    return {key: value for key, value in merged.items() if value is not _MISSING}


def _key(node: Node) -> str:
    return json.dumps(_essence(node), sort_keys=True)


def _essence(node: Node) -> Node:
    essence = {key: value for key, value in node.items() if value not in (None, [], {})}
    essence["attrs"] = _chosen_attrs(node)
    if children(node):
        essence["content"] = [_essence(child) for child in children(node)]
    if node.get("marks"):
        essence["marks"] = sorted(
            json.dumps([mark["type"], _chosen_attrs(mark)], sort_keys=True) for mark in node["marks"]
        )
    return essence


def _chosen_attrs(node: Node) -> dict[str, Any]:
    return {
        name: value
        for name, value in attrs(node).items()
        if value not in (None, DEFAULT_ATTRIBUTES.get(name))
    }


def _union(ours: list[Node], theirs: list[Node]) -> list[Node]:
    result, done = [], 0
    for hunk in hunks([*map(_key, theirs)], [*map(_key, ours)]):
        result += theirs[done : hunk.end] + ours[hunk.new_start : hunk.new_end]
        done = hunk.end
    return result + theirs[done:]


@dataclass
class _Edits:
    """What one side did to the base's blocks, by their index."""

    changed: dict[int, Node | None] = field(default_factory=dict)  # None: deleted.
    inserted_before: dict[int, list[Node]] = field(default_factory=dict)


def _edits(base: list[Node], side: list[Node]) -> _Edits:
    edits = _Edits()
    for hunk in hunks([*map(_key, base)], [*map(_key, side)]):
        edits.changed.update(dict.fromkeys(range(hunk.start, hunk.end)))
        origins = dict(_origins(base, side, hunk))
        gap = hunk.start
        for index in range(hunk.new_start, hunk.new_end):
            if index in origins:
                edits.changed[origins[index]] = side[index]
                gap = origins[index] + 1
            else:
                edits.inserted_before.setdefault(gap, []).append(side[index])
    return edits


def _origins(base: list[Node], side: list[Node], hunk: Hunk) -> Iterator[tuple[int, int]]:
    """Pairs each of the hunk's new blocks with the old block that it is an edit of, if any."""
    same_length = hunk.end - hunk.start == hunk.new_end - hunk.new_start
    start = hunk.start
    for index in range(hunk.new_start, hunk.new_end):
        near = range(start, min(start + (1 if same_length else LOOKAHEAD), hunk.end))
        alike = (old for old in near if _is_edit_of(base[old], side[index], surely=same_length))
        origin = next(alike, None)
        if origin is not None:
            yield index, origin
        start = start + 1 if same_length else start if origin is None else origin + 1


def _is_edit_of(old: Node, new: Node, surely: bool) -> bool:
    if old["type"] != new["type"]:
        return False
    if surely:
        return True
    before, after = _words(old), _words(new)
    return not before or len(before & after) * 2 >= len(before)


def _words(block: Node) -> set[str]:
    texts = (node["text"] for node in walk(block) if node["type"] == "text")
    return {word for text in texts for word in WORD.findall(text) if not word.isspace()}


def _merge_blocks(base: list[Node], ours: list[Node], theirs: list[Node]) -> list[Node]:
    our, their = _edits(base, ours), _edits(base, theirs)
    result: list[Node] = []
    for index in range(len(base) + 1):
        if index in our.inserted_before or index in their.inserted_before:
            result += _union(our.inserted_before.get(index, []), their.inserted_before.get(index, []))
        versions = [side.changed[index] for side in (our, their) if index in side.changed]
        match versions:
            case []:
                result += base[index : index + 1]
            case [dict() as our_block, dict() as their_block]:
                result += _merge_block(base[index], our_block, their_block)
            case _:  # One side's change stands, even where the other deleted the block.
                result += [block for block in versions if block is not None]
    return result


def _merge_block(base: Node, ours: Node, theirs: Node) -> list[Node]:
    if _key(ours) == _key(theirs):
        return [ours]
    sides = [children(node) for node in (base, ours, theirs)]
    inline = any(child["type"] in ("text", "hardBreak") for side in sides for child in side)
    content = _merge_inline(*sides) if inline else _merge_blocks(*sides)
    merged = _merge_fields(base, ours, theirs)
    if content is None or merged != _merge_fields(base, theirs, ours):
        return [theirs, ours]
    if not content and not inline and sides[1] and sides[2]:  # Between them, they deleted every child.
        return [] if base["type"] in LISTS else [{**merged, "content": [{"type": "paragraph"}]}]
    return [{**merged, "content": content} if content else merged]


def _merge_fields(base: Node, ours: Node, theirs: Node) -> Node:
    """The node without its content."""
    nodes = (base, ours, theirs)
    merged = merge_mappings(
        *({k: v for k, v in node.items() if k not in ("content", "attrs")} for node in nodes)
    )
    if attributes := merge_mappings(*map(_chosen_attrs, nodes)):
        merged["attrs"] = {
            **{k: v for k, v in attrs(ours).items() if v == attrs(theirs).get(k)},
            **attributes,
        }
    return merged


def _merge_inline(*sides: list[Node]) -> list[Node] | None:
    """None where both sides changed the same or neighbouring words."""
    base, ours, theirs = ([token for node in side for token in _tokens(node)] for side in sides)
    base_keys = [*map(_key, base)]
    changes = [
        (hunk.start, hunk.end, side[hunk.new_start : hunk.new_end])
        for side in (theirs, ours)
        for hunk in hunks(base_keys, [*map(_key, side)])
    ]
    result: list[Node] = []
    previous, done = None, 0
    for change in sorted(changes, key=lambda change: change[:2]):
        start, end, tokens = change
        if change == previous:
            continue
        if previous and start <= done:
            return None
        result += base[done:start] + tokens
        previous, done = change, end
    return _joined(result + base[done:])


def _tokens(node: Node) -> list[Node]:
    return (
        [{**node, "text": word} for word in WORD.findall(node["text"])] if node["type"] == "text" else [node]
    )


def _joined(tokens: list[Node]) -> list[Node]:
    nodes: list[Node] = []
    for style, run in groupby(tokens, lambda token: token["type"] == "text" and {**token, "text": ""}):
        alike = list(run)
        nodes += [{**style, "text": "".join(token["text"] for token in alike)}] if style else alike
    return nodes
