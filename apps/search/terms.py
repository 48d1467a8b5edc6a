"""What the index holds for one thing.

The databases only say which entries have which terms. Whatever ranks a match is spelled into the terms, by a
mark in front: so both databases find and rank alike, and neither has to score every match of a common word.
"""

import hashlib
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

from apps.search.words import normalise, stem, words

#: Raise it when the same thing would be given other terms. The index is then rebuilt on upgrade.
FORMAT = 4

SCOPE, WHOLE_TITLE, WHOLE_HEADING, IN_TITLE, IN_HEADING, FREQUENT, LINK = "@=~^#!&"
#: Keeps a phrase from matching across two parts.
APART = " . "
FREQUENT_FROM = 3
#: PostgreSQL's limit is 1 MB. Only a dictionary comes near it.
MOST_DISTINCT_BYTES = 300_000
MOST_HEADINGS = 500


@dataclass
class Item:
    scope: str
    key: str
    title: str
    text: str = ""
    #: What else it goes by, such as its opening heading.
    other_titles: list[str] = field(default_factory=list)
    headings: list[str] = field(default_factory=list)
    #: The addresses that it links to.
    links: Iterable[str] = ()
    hidden: bool = False

    def digest(self) -> str:
        parts = [
            str(FORMAT),
            self.title,
            self.text,
            *self.other_titles,
            "",
            *self.headings,
            *sorted(self.links),
        ]
        return hashlib.blake2b("\0".join(parts).encode(), digest_size=16).hexdigest()


def fingerprint(text: str) -> str:
    return hashlib.blake2b(text.encode(), digest_size=6).hexdigest()


def whole(mark: str, its_words: list[str]) -> str:
    return mark + fingerprint(" ".join(its_words))


def as_written(title: str) -> str:
    """Tells "Code of Conduct" from a file that is named code-of-conduct."""
    return whole(WHOLE_TITLE, ["", *normalise(title).strip(' "').split()])


def scope_term(scope: str) -> str:
    return SCOPE + scope.lower()


def link_term(address: str) -> str:
    return LINK + fingerprint(address)


def terms_of(item: Item) -> str:
    """Marked terms, then stems, and then the words in their order, in which a phrase can be looked for."""
    titles = [found for title in (item.title, *item.other_titles[:20]) if (found := words(title[:2000]))]
    headings = [words(heading[:200]) for heading in item.headings[:MOST_HEADINGS]]
    body = words(item.text)
    counts = Counter(body)
    if len(item.text) > MOST_DISTINCT_BYTES // 20:
        body = _within_limit(body, counts)
    in_title = _with_stems(word for title in titles for word in title)
    in_heading = _with_stems(word for heading in headings for word in heading)
    frequent = {stem(word) for word, count in counts.items() if count >= FREQUENT_FROM and len(word) > 1}
    marked = [
        scope_term(item.scope),
        *(whole(WHOLE_TITLE, title) for title in titles),
        *(as_written(title[:2000]) for title in (item.title, *item.other_titles[:20]) if title),
        *(whole(WHOLE_HEADING, heading) for heading in headings),
        *(IN_TITLE + word for word in in_title),
        *(IN_HEADING + word for word in list(in_heading)[:3000]),
        *(FREQUENT + word for word in frequent),
        *map(link_term, list(item.links)[:3000]),
    ]
    stems = ({*map(stem, counts)} | in_title) - counts.keys() - {word for title in titles for word in title}
    return APART.join([" ".join(marked), *stems, *(" ".join(part) for part in (*titles, body) if part), "."])


def _with_stems(some: Iterable[str]) -> set[str]:
    return {form for word in some for form in (word, stem(word))}


def _within_limit(body: list[str], counts: Counter[str]) -> list[str]:
    size, dropped = 0, set()
    for word in list(counts):
        if (size := size + len(word.encode())) > MOST_DISTINCT_BYTES:
            dropped.add(word)
            del counts[word]
    return [word for word in body if word not in dropped] if dropped else body
