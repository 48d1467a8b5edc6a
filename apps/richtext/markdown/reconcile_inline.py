"""Applies an edit that was made in Markdown to the stored content of one text block."""

from collections.abc import Iterator
from itertools import groupby, pairwise
from typing import NamedTuple

from apps.richtext.align import Hunk, hunks
from apps.richtext.document import Node, marks
from apps.richtext.markdown.pairing import key_of
from apps.richtext.markdown.tidy_inline import tidy_inline


class Glyph(NamedTuple):
    """A character, or a node that is not text."""

    key: str
    node: Node


def reconcile_inline(stored: list[Node], read: list[Node], sent: list[Node]) -> list[Node]:
    """`read` is what the Markdown of `stored` reads as."""
    if stored == read:
        return sent
    before, after = _glyphs(read), _glyphs(sent)
    sizes = [len(_glyphs(tidy_inline([node]))) for node in stored]
    owners = [at for at, size in enumerate(sizes) for _ in range(size)]
    sources = _sources(before, after, [stored[owner]["type"] == "text" and owner + 1 for owner in owners])
    unseen = _places_of_unseen(stored, sizes, sources)

    def stretch_of(place: int) -> tuple[int | None, int]:
        source = sources[place]
        if source is None or stored[owners[source]]["type"] == "text":
            return None if source is None else owners[source], id(after[place].node)
        return owners[source], source - place

    content: list[Node] = []
    for (owner, _), group in groupby(range(len(after)), stretch_of):
        places = list(group)
        content += unseen.pop(places[0], [])
        fresh = _joined([after[place] for place in places])
        if owner is None:
            content += fresh
            continue
        was = _joined([before[sources[place] or 0] for place in places])
        if stored[owner]["type"] == "text":
            content.append(_remarked({**stored[owner], "text": fresh[0]["text"]}, was, fresh[0]))
        elif len(places) == sizes[owner] and (was == fresh or len(was) == len(fresh) == 1):
            content.append(stored[owner] if was == fresh else _remarked(stored[owner], was, fresh[0]))
        else:
            content += fresh
    return content + [node for nodes in unseen.values() for node in nodes]


def _glyphs(nodes: list[Node]) -> list[Glyph]:
    return [
        Glyph(key, node)
        for node in nodes
        for key in (node["text"] if node["type"] == "text" else [key_of({**node, "marks": None})])
    ]


def _joined(glyphs: list[Glyph]) -> list[Node]:
    nodes = []
    for _, group in groupby(glyphs, lambda glyph: id(glyph.node)):
        run = list(group)
        node = run[0].node
        nodes.append({**node, "text": "".join(key for key, _ in run)} if node["type"] == "text" else node)
    return nodes


def _sources(before: list[Glyph], after: list[Glyph], texts: list[int]) -> list[int | None]:
    """For each new glyph, the old one that it is. New text inside one stored text counts as part of it.

    `texts` numbers the stored text that each old glyph is in, and has 0 for one that is in none.
    """
    sources: list[int | None] = []
    done, padded = 0, [0, *texts, 0]
    for start, end, new_start, new_end in _changed_words(before, after):
        sources += range(done, start)
        around = set(texts[start:end] if end > start else padded[start : start + 2])
        inside = start if len(around) == 1 and around != {0} else None
        sources += [inside if glyph.node["type"] == "text" else None for glyph in after[new_start:new_end]]
        done = end
    return [*sources, *range(done, len(before))]


def _changed_words(before: list[Glyph], after: list[Glyph]) -> Iterator[Hunk]:
    old, new = _word_starts(before), _word_starts(after)
    for hunk in hunks(_words(before, old), _words(after, new)):
        yield Hunk(old[hunk.start], old[hunk.end], new[hunk.new_start], new[hunk.new_end])


def _word_starts(glyphs: list[Glyph]) -> list[int]:
    """With the end of the last word. Each sign, and each Chinese or Japanese character, is a word."""
    joins = [key.isalnum() and key < "\u2e80" for key, _ in glyphs]
    return [at for at in range(len(glyphs)) if not (at and joins[at - 1] and joins[at])] + [len(glyphs)]


def _words(glyphs: list[Glyph], starts: list[int]) -> list[str]:
    return ["".join(key for key, _ in glyphs[start:end]) for start, end in pairwise(starts)]


def _places_of_unseen(
    stored: list[Node], sizes: list[int], sources: list[int | None]
) -> dict[int, list[Node]]:
    """Nodes with no trace in Markdown, by the new glyph that they precede. They stay if a neighbour does."""
    firsts = {source: place for place, source in reversed(list(enumerate(sources)))}
    lasts = {source: place for place, source in enumerate(sources)}
    unseen: dict[int, list[Node]] = {}
    offset = 0
    for node, size in zip(stored, sizes, strict=True):
        if not size and (offset in firsts or offset - 1 in lasts or not any(sizes)):
            place = firsts[offset] if offset in firsts else lasts.get(offset - 1, -1) + 1
            unseen.setdefault(place, []).append(node)
        offset += size
    return unseen


def _remarked(stored: Node, read: list[Node], sent: Node) -> Node:
    """The stored node, with the marks that were added and without those that were taken off."""
    had = [mark for node in read for mark in marks(node)]
    added = [mark for mark in marks(sent) if mark not in had]
    dropped = {mark["type"] for mark in (*had, *added) if mark in added or mark not in marks(sent)}
    if not dropped:
        return stored
    kept = [mark for mark in marks(stored) if mark["type"] not in dropped] + added
    return {key: value for key, value in {**stored, "marks": kept}.items() if key != "marks" or kept}
