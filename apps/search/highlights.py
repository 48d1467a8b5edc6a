"""Marks a query's words in the text as it was written, accents and all."""

import re
from functools import lru_cache
from html import escape, unescape
from urllib.parse import urlencode

from apps.search.query import Query, Word
from apps.search.words import UNSPACED, is_unspaced, normalise, stem

BEFORE, LENGTH = 50, 180
CHUNK = 2000
_NOT_WITHIN_A_WORD = rf"(?<![^\W_{UNSPACED}])"


@lru_cache(maxsize=20_000)
def _folded(character: str) -> str:
    return normalise(character)


def _pattern(word: Word) -> str:
    if is_unspaced(word.text):
        return re.escape(word.text)
    if word.guesses:
        return rf"{_NOT_WITHIN_A_WORD}(?:{'|'.join(map(re.escape, word.guesses))})[a-z]{{0,3}}(?![a-z])"
    root = word.text if word.exact else stem(word.text)
    if root != word.text and (root.endswith("i") or not word.text.startswith(root)):
        root = root[:-1]  # "happy" has the stem "happi".
    ending = rf"[^\W_{UNSPACED}]*" if word.open or (len(root) > 2 and not word.exact) else r"(?![a-z0-9])"
    return _NOT_WITHIN_A_WORD + re.escape(root) + ending


class Highlighter:
    def __init__(self, query: Query) -> None:
        self.patterns = [re.compile(_pattern(word)) for word in query.words]
        in_order = [phrase.split() for phrase in query.phrases] or [query.typed]
        joined = [r"\W+".join(map(re.escape, each)) for each in in_order if len(each) > 1]
        longest = max(zip(query.words, self.patterns, strict=True), key=lambda pair: len(pair[0].text))[1]
        #: What the context should show, best first.
        self.anchors = [*map(re.compile, joined[:1]), longest, *self.patterns[:3]]

    def title(self, title: str) -> tuple[str, bool]:
        """With whether all of the query is in it."""
        return self._marked(title), self.finds_all(title)

    def finds_all(self, text: str) -> bool:
        folded = normalise(text)
        return all(pattern.search(folded) for pattern in self.patterns)

    def context(self, text: str) -> str:
        at = self._best_place(text)
        start = max(0, at - BEFORE)
        if start and (space := re.search(r"\s", text[start:at])):
            start += space.end()
        end = start + LENGTH
        if end < len(text) and (last := text.rfind(" ", end - 20, end)) > at:
            end = last
        return "…" * (start > 0) + self._marked(" ".join(text[start:end].split())) + "…" * (end < len(text))

    def _best_place(self, text: str) -> int:
        chunks: list[str] = []
        for anchor in self.anchors:
            for number, start in enumerate(range(0, len(text), CHUNK)):
                original = text[start : start + CHUNK + 100]
                if number == len(chunks):
                    chunks.append(normalise(original))
                if found := anchor.search(chunks[number]):
                    if len(chunks[number]) == len(original):
                        return start + found.start()
                    folded, places = _fold_with_places(original)
                    return start + places[(anchor.search(folded) or found).start() % len(places)]
        return 0

    def _marked(self, text: str) -> str:
        folded, places = (text.lower(), range(len(text) + 1)) if text.isascii() else _fold_with_places(text)
        spans = sorted(found.span() for pattern in self.patterns for found in _overlapping(pattern, folded))
        merged: list[list[int]] = []
        for start, end in ((places[a], max(places[b], places[b - 1] + 1)) for a, b in spans):
            if merged and start <= merged[-1][1]:
                merged[-1][1] = max(end, merged[-1][1])
            else:
                merged.append([start, end])
        pieces, done = [], 0
        for start, end in merged:
            pieces += [escape(text[done:start]), f"<mark>{escape(text[start:end])}</mark>"]
            done = end
        return "".join(pieces) + escape(text[done:])


def at_match(url: str, highlighted: str) -> str:
    """The address, with each word that a `Highlighter` marked, as it is written there."""
    marked = unescape(" ".join(re.findall("<mark>(.*?)</mark>", highlighted)))
    found = " ".join({word.lower(): word for word in marked.split()}.values())
    return f"{url}?{urlencode({'find': found})}" if found else url


def _overlapping(pattern: re.Pattern[str], text: str) -> list[re.Match[str]]:
    found = [first] if (first := pattern.search(text)) else []
    while found and (another := pattern.search(text, found[-1].start() + 1)):
        found.append(another)
    return found


def _fold_with_places(text: str) -> tuple[str, list[int]]:
    """For each character of the folded text, and for its end, the place in the original."""
    pieces = list(map(_folded, text))
    return "".join(pieces), [at for at, piece in enumerate(pieces) for _ in piece] + [len(text)]
