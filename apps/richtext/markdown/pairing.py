"""Tells which of the blocks that a writer sent back are which of those that they read."""

import json
from collections import defaultdict, deque
from difflib import SequenceMatcher
from typing import NamedTuple

from apps.richtext.align import Hunk, hunks
from apps.richtext.document import Node, text_attr
from apps.richtext.matching import LOOKAHEAD, WORD
from apps.richtext.to_text import to_text

#: An edit may turn a block into another of its family.
FAMILIES = {"heading": "paragraph", "orderedList": "bulletList", "tableHeader": "tableCell"}
SHORT_TEXT = 80


class Origin(NamedTuple):
    place: int
    #: False if it only stands where the other stood.
    alike: bool = True


def key_of(node: Node) -> str:
    return json.dumps(node, sort_keys=True)


def origins(read: list[Node], sent: list[Node]) -> dict[int, Origin]:
    """By place in `sent`: the blocks that are untouched, moved or edited."""
    before, after = [*map(key_of, read)], [*map(key_of, sent)]
    changes = hunks(before, after)
    gone = {old for hunk in changes for old in range(hunk.start, hunk.end)}
    come = {new for hunk in changes for new in range(hunk.new_start, hunk.new_end)}
    stayed = (old for old in range(len(read)) if old not in gone)
    found = {new: Origin(next(stayed)) for new in range(len(sent)) if new not in come}

    movable: dict[str, deque[int]] = defaultdict(deque)
    for old in sorted(gone):
        movable[before[old]].append(old)
    for new in sorted(come):
        if movable[after[new]]:
            found[new] = Origin(movable[after[new]].popleft())
            gone.remove(found[new].place)
            come.remove(new)
    for hunk in changes:
        found |= _edits(read, sent, *_left(hunk, gone, come))
    return found


def _left(hunk: Hunk, gone: set[int], come: set[int]) -> tuple[list[int], list[int]]:
    return (
        [old for old in range(hunk.start, hunk.end) if old in gone],
        [new for new in range(hunk.new_start, hunk.new_end) if new in come],
    )


def _edits(read: list[Node], sent: list[Node], olds: list[int], news: list[int]) -> dict[int, Origin]:
    """Blocks that are alike pair first. Between two such pairs, as many old as new ones pair in order."""
    texts = {old: _wording(read[old]) for old in olds} if news else {}
    found: dict[int, Origin] = {}
    waiting: list[int] = []
    start = 0

    def pair_in_order(end: int) -> None:
        for old, new in zip(olds[start:end], waiting, strict=True) if end - start == len(waiting) else ():
            if _family(read[old]) == _family(sent[new]):
                found[new] = Origin(old, alike=bool(text_attr(read[old], "language")))

    for new in news if olds else ():
        text, family = _wording(sent[new]), _family(sent[new])
        near = (
            at for at in range(start, min(start + LOOKAHEAD, len(olds))) if _family(read[olds[at]]) == family
        )
        likeness, at = max(((_likeness(texts[olds[at]], text), -at) for at in near), default=(0, 0))
        if likeness < 0.5:
            waiting.append(new)
            continue
        pair_in_order(-at)
        found[new], start = Origin(olds[-at]), 1 - at
        waiting.clear()
    pair_in_order(len(olds))
    return found


def _family(node: Node) -> tuple[str, str]:
    return FAMILIES.get(node["type"]) or node["type"], text_attr(node, "language")


def _wording(node: Node) -> tuple[str, set[str]]:
    text = to_text(node)
    return text, {word for word in WORD.findall(text) if not word.isspace()}


def _likeness(one: tuple[str, set[str]], other: tuple[str, set[str]]) -> float:
    """How much of the first text is in the second."""
    (old, before), (new, after) = one, other
    if len(before) == 1 and len(old) + len(new) < SHORT_TEXT:
        return 1 if before <= after else SequenceMatcher(None, old, new).ratio()
    return len(before & after) / len(before) if before else float(not after)
