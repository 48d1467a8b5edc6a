"""Three-way merge of documents. Whatever either side wrote is in the result.

Blocks are matched with the base's, and a block that both sides changed is merged in turn, down to
single words. Where both changed the same words, both versions of the block are kept, theirs first.
"""

from dataclasses import dataclass, field
from typing import Any

from apps.richtext.align import hunks
from apps.richtext.document import Node, attrs, children
from apps.richtext.matching import chosen_attrs, fingerprint, joined, origins, tokens

LISTS = ("bulletList", "orderedList", "taskList", "table", "tableRow")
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


def _union(ours: list[Node], theirs: list[Node]) -> list[Node]:
    result, done = [], 0
    for hunk in hunks([*map(fingerprint, theirs)], [*map(fingerprint, ours)]):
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
    for hunk in hunks([*map(fingerprint, base)], [*map(fingerprint, side)]):
        edits.changed.update(dict.fromkeys(range(hunk.start, hunk.end)))
        origin_of = dict(origins(base, side, hunk))
        gap = hunk.start
        for index in range(hunk.new_start, hunk.new_end):
            if index in origin_of:
                edits.changed[origin_of[index]] = side[index]
                gap = origin_of[index] + 1
            else:
                edits.inserted_before.setdefault(gap, []).append(side[index])
    return edits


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
    if fingerprint(ours) == fingerprint(theirs):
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
    if attributes := merge_mappings(*map(chosen_attrs, nodes)):
        merged["attrs"] = {
            **{k: v for k, v in attrs(ours).items() if v == attrs(theirs).get(k)},
            **attributes,
        }
    return merged


def _merge_inline(*sides: list[Node]) -> list[Node] | None:
    """None where both sides changed the same or neighbouring words."""
    base, ours, theirs = ([token for node in side for token in tokens(node)] for side in sides)
    base_keys = [*map(fingerprint, base)]
    changes = [
        (hunk.start, hunk.end, side[hunk.new_start : hunk.new_end])
        for side in (theirs, ours)
        for hunk in hunks(base_keys, [*map(fingerprint, side)])
    ]
    result: list[Node] = []
    previous, done = None, 0
    for change in sorted(changes, key=lambda change: change[:2]):
        start, end, words = change
        if change == previous:
            continue
        if previous and start <= done:
            return None
        result += base[done:start] + words
        previous, done = change, end
    return joined(result + base[done:])
