"""What one text lacks of another. It goes by characters, so every script and format is measured alike.

In doubt it counts too much, which costs a version and loses nothing.
"""

import hashlib
import re
from dataclasses import dataclass
from math import ceil
from typing import AnyStr, NamedTuple

#: In characters. It is below the 200 that the manual promises, which leaves room for what thinning spends.
PASSAGE = 150
#: A text shorter than the first is a word or two. It counts only if it is emptied, and reaches the second.
SHORTEST, SHORTEST_EMPTIED = 10, 4
#: So many characters in a row, found elsewhere, were moved. The same words in another order were not.
RUN = 20
STRIDE, MOST_SEARCHES, SAMPLES = 4, 300, 50
EDGE, MOST_CUTS, EXCERPT = 16, 6, 120

_PRIVATE_USE = 0xE000
_FILLER = re.compile("[\ue000-\ue0ff]+")

Span = tuple[int, int]


class Words(NamedTuple):
    """Each part is a text of its own, so that most of a title counts as much as most of a short body."""

    heading: str
    body: str


@dataclass(frozen=True)
class Cut:
    """One place at which words were removed."""

    text: str
    start: int
    end: int

    @property
    def edges(self) -> list[str]:
        """What stood on either side."""
        sides = self.text[max(0, self.start - EDGE) : self.start], self.text[self.end : self.end + EDGE]
        return [side for side in sides if side]

    def bites_into(self, edge: str) -> bool:
        reach = len(edge) - 1
        return self.text.find(edge, max(0, self.start - reach), self.end + reach) >= 0

    @property
    def excerpt(self) -> str:
        """The start of what went or, if that is little, its line up to there."""
        first = self.start + (self.text[self.start] == "\n" and self.end > self.start + 1)
        line = self.text.rfind("\n", 0, first) + 1
        start = max(line, first - max(RUN, EXCERPT - (self.end - first)))
        if start > line and (space := self.text.find(" ", start, first)) >= 0:
            start = space
        last = self.text.find("\n", self.end - 1)
        end = len(self.text) if last < 0 else last
        shown = self.text[start : min(end, start + EXCERPT)]
        shown = " ".join(_FILLER.sub(" (a picture or a file) ", shown).split())
        return f"{'…' * (start > line)}{shown}{'…' * (end > start + EXCERPT)}"


@dataclass(frozen=True)
class Change:
    #: In characters. Past a passage, these are upper bounds.
    added: int = 0
    removed: int = 0
    #: `removed`, scaled so that half of a short text is a `PASSAGE`.
    weight: int = 0
    #: The largest first.
    cuts: tuple[Cut, ...] = ()
    #: Something was removed, from a text long enough to miss it.
    matters: bool = False


def filler_for(address: str) -> str:
    """Stands for a picture or a file among words, so that it weighs as much as a passage."""
    return "".join(chr(_PRIVATE_USE + byte) for byte in hashlib.shake_128(address.encode()).digest(PASSAGE))


def compare(old: Words, new: Words) -> Change:
    parts = [_compare_part(before, after) for before, after in zip(old, new, strict=True) if before != after]
    cuts = sorted((cut for part in parts for cut in part.cuts), key=lambda cut: cut.start - cut.end)
    return Change(
        added=sum(part.added for part in parts),
        removed=sum(part.removed for part in parts),
        weight=sum(part.weight for part in parts),
        cuts=tuple(cuts[:MOST_CUTS]),
        matters=any(part.matters for part in parts),
    )


def lacking(old: Words, new: Words) -> int:
    """The weight of what `new` lacks of `old`. Past a passage it is estimated, from samples."""
    if (weight := compare(old, new).weight) < PASSAGE:
        return weight
    before, after = "\n".join(old), "\n".join(new)
    head, tail = shared_ends(before, after)
    before, after = before[head : len(before) - tail], after[head : len(after) - tail]
    starts = range(0, len(before), len(before) // SAMPLES + 1)
    missing = sum(before[start : start + RUN] not in after for start in starts)
    return max(PASSAGE, len(before) * missing // max(1, len(starts)))


def shared_ends(old: AnyStr, new: AnyStr) -> tuple[int, int]:
    """The lengths of the common start and the common end, which do not overlap."""
    head = _same_from(old, 0, new, 0)
    low, high = 0, min(len(old), len(new)) - head
    while low < high:
        middle = (low + high + 1) // 2
        if old[len(old) - middle : len(old) - low] == new[len(new) - middle : len(new) - low]:
            low = middle
        else:
            high = middle - 1
    return head, low


def _same_from(old: AnyStr, at: int, new: AnyStr, there: int) -> int:
    """Slices compare at the speed of memory, so it gallops, and then halves its steps."""
    most, length, step = min(len(old) - at, len(new) - there), 0, 32
    while step := min(step, most - length):
        if old[at + length : at + length + step] == new[there + length : there + length + step]:
            length, step = length + step, step * 2
        else:
            most, step = length + step - 1, step // 2
    return length


def _compare_part(old: str, new: str) -> Change:
    head, tail = shared_ends(old, new)
    before, after = old[head : len(old) - tail], new[head : len(new) - tail]
    gaps, found = _align(before, after)
    kept = _covered(found)  # Counted in the new text, where two copies of a line cannot both be the one left.
    if not (removed := len(before) - kept):
        return Change(added=len(after) - kept)
    emptied = not new.strip()
    if emptied:
        weight = max(removed, PASSAGE)
    elif len(old) < SHORTEST:
        weight = removed
    else:
        weight = ceil(removed * PASSAGE / min(PASSAGE, max(SHORTEST, len(old) // 2)))
    return Change(
        added=len(after) - kept,
        removed=removed,
        weight=weight,
        cuts=tuple(Cut(old, head + start, head + end) for start, end in gaps or [(0, len(before))]),
        matters=len(old) >= (SHORTEST_EMPTIED if emptied else SHORTEST),
    )


def _align(old: str, new: str) -> tuple[list[Span], list[Span]]:
    """The stretches of `old` that `new` lacks, and those of `new` that hold the rest.

    It stops once a passage is missing, or after so many searches, and gives the remainder up as missing.
    """
    gaps: list[Span] = []
    found: list[Span] = []
    at = done = expected = missing = 0
    for _ in range(MOST_SEARCHES if len(new) >= RUN else 0):
        if at + RUN > len(old) or missing + at - done > PASSAGE + RUN:
            break
        run = old[at : at + RUN]
        if (there := new.find(run, expected)) < 0 and (there := new.find(run, 0, expected + RUN)) < 0:
            at += STRIDE
            continue
        while at > done and there and old[at - 1] == new[there - 1]:
            at, there = at - 1, there - 1
        if at > done:
            gaps.append((done, at))
            missing += at - done
        length = _same_from(old, at, new, there)
        found.append((there, expected := there + length))
        at = done = at + length
    if done < len(old):
        gaps.append((done, len(old)))
    return gaps, found


def _covered(spans: list[Span]) -> int:
    total = reached = 0
    for start, end in sorted(spans):
        total += max(0, end - max(start, reached))
        reached = max(reached, end)
    return total
