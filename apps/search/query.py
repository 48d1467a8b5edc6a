"""What a person typed, as the terms to look for."""

import re
from dataclasses import dataclass, field, replace

from apps.core.errors import Invalid
from apps.search.engine import Choice
from apps.search.terms import IN_TITLE
from apps.search.words import is_unspaced, one_edit_from, stem, words

LONGEST = 1000
MOST_WORDS = 48
#: A shorter start of a word is looked for in titles only.
SHORTEST_PREFIX = 3
SHORTEST_TYPO, LONGEST_TYPO = 4, 24
_PARTS = re.compile(r'["“”„]([^"“”„]*)["“”„]|([^\s"“”„]+)')


@dataclass(frozen=True)
class Word:
    text: str
    #: Quoted, so that no other form of it will do.
    exact: bool = False
    #: Perhaps not yet typed to its end.
    open: bool = False
    #: What it may have been meant as.
    guesses: tuple[str, ...] = ()

    @property
    def is_lone_character(self) -> bool:
        """It is indexed only as the first of a pair, or as the end of a run."""
        return len(self.text) == 1 and is_unspaced(self.text)

    def forms(self) -> list[str]:
        if self.is_lone_character:
            return [f"{self.text}*"]
        return list(self.guesses or dict.fromkeys([self.text, self.text if self.exact else stem(self.text)]))

    def choice(self, mark: str = "", *, prefix: bool = False) -> Choice:
        choice = [mark + form for form in self.forms()]
        if prefix and self.open:
            choice.append(f"{mark or IN_TITLE * (len(self.text) < SHORTEST_PREFIX)}{self.text}*")
        return choice


@dataclass(frozen=True)
class Query:
    text: str
    #: As they would be indexed, for matching a whole title.
    typed: list[str]
    words: list[Word]
    phrases: list[str] = field(default_factory=list)

    def choices(self, mark: str = "", *, prefix: bool = False) -> list[Choice]:
        return [word.choice(mark, prefix=prefix) for word in self.words]

    def may_be_typos(self) -> list[Word]:
        return [
            word
            for word in self.words
            if not word.exact and SHORTEST_TYPO <= len(word.text) <= LONGEST_TYPO and word.text.isalpha()
        ]

    def forgiving(self, typo: Word) -> "Query":
        guessed = Word(typo.text, guesses=tuple(one_edit_from(typo.text)))
        return replace(self, words=[guessed if word is typo else word for word in self.words])


def parse(text: str) -> Query:
    if len(text) > LONGEST:
        raise Invalid(f"q: Must be no longer than {LONGEST:,} characters.")
    parts, wanted, phrases = list(_PARTS.finditer(text)), [], []
    for part in parts:
        quoted, found = part[1] is not None, words(part[1] or part[2] or "")
        is_last = part is parts[-1] and not quoted
        # An address or a version means its numbers in that order.
        if len(found) > 1 and (quoted or (re.search(r"\d", part[0]) and part[0].isascii())):
            phrases.append(_phrase(found, open_end=is_last))
        kept = [word for at, word in enumerate(found) if not (at and _ends_run(found[at - 1], word))]
        wanted += [
            Word(word, exact=quoted, open=is_last and at == len(kept) - 1 and not is_unspaced(word))
            for at, word in enumerate(kept)
        ]
    return Query(text, words(text), list(dict.fromkeys(wanted))[:MOST_WORDS], phrases[:MOST_WORDS])


def _ends_run(before: str, word: str) -> bool:
    return len(word) == 1 and len(before) == 2 and is_unspaced(word) and before[1] == word


def _phrase(found: list[str], *, open_end: bool) -> str:
    return " " + " ".join(found) + ("" if open_end or is_unspaced(found[-1]) else " ")
