"""pulldown-cmark's events as flat tokens, set up so that no text is dropped."""

import re
from collections.abc import Callable, Iterator
from typing import Any

import pyromark
from pyromark import Options

from apps.richtext.markdown.formulas import Formulas
from apps.richtext.markdown.tokens import Token

_OPTIONS = (
    Options.ENABLE_TABLES | Options.ENABLE_FOOTNOTES | Options.ENABLE_STRIKETHROUGH | Options.ENABLE_MATH
)
_ALWAYS_EXPANDED = 100_000
_CELL_BORDER = re.compile(rb"(?<!\\)\|")
_UNREADABLE = re.compile("[\0\ud800-\udfff]")


class Source:
    def __init__(self, text: str, *, wikilinks: bool) -> None:
        text = text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
        self.text = text if text.isascii() and "\0" not in text else _UNREADABLE.sub("\ufffd", text)
        self.definitions, self.padding = _definitions(self.text), 0
        # The parser stops expanding references once they outweigh the text. So that it is our limit which
        # is reached, and with an error, the text is made longer.
        longest = max(
            (len(each["dest"]) + len(each["title"] or "") for each in self.definitions.values()), default=0
        )
        if longest and (most := longest * self.text.count("]")) > max(len(text), _ALWAYS_EXPANDED):
            self.padding = min(most, link_budget(len(text))) + longest
            self.text = " " * (self.padding - 1) + "\n" + self.text
        self.bytes = self.text.encode()
        self.wikilinks = wikilinks
        options = _OPTIONS | Options.ENABLE_WIKILINKS if wikilinks else _OPTIONS
        self._parse: Callable[[str], Iterator[Token]] = lambda given: _tokens(given, options)
        self._formulas = Formulas(self.bytes, self._parse) if self.text.count("$") > 1 else None

    def tokens(self) -> Iterator[Token]:
        return self._formulas.tokens() if self._formulas else self._parse(self.text)

    def written(self, token: Token) -> str:
        return self.bytes[token[2] : token[3]].decode()

    def is_escaped(self, place: int) -> bool:
        start = place
        while start and self.bytes[start - 1] == 92:
            start -= 1
        return (place - start) % 2 == 1

    def definition(self, label: str) -> str:
        """The address that a link definition gives the label, or ""."""
        return self.definitions.get(label.casefold(), {"dest": ""})["dest"]

    def cells_between(self, start: int, end: int) -> "Source | None":
        """What a row has past its header's width, which the parser cuts off, as a table of its own."""
        rest = self.bytes[start:end].rstrip(b" \t\n|")
        if not rest.strip(b" \t|"):
            return None
        width = len(_CELL_BORDER.findall(rest))
        return Source(f"{rest.decode()} |\n{'|-' * width}|", wikilinks=self.wikilinks)


def link_budget(size: int) -> int:
    """How many characters of addresses a text of that size may become."""
    return 1_000_000 + 10 * size


def _definitions(text: str) -> dict[str, Any]:
    found = pyromark.reference_definitions(text, options=_OPTIONS) if "]:" in text else {}
    return {label.casefold(): each for label, each in found.items()}


def _tokens(text: str, options: Options) -> Iterator[Token]:
    event: Any
    for event, span in pyromark.events_with_range(text, options=options):
        if type(event) is str:
            yield event, None, span["start"], span["end"]
            continue
        kind, value = event.popitem()
        if kind == "Start":
            kind, value = (value, None) if type(value) is str else value.popitem()
        elif kind == "End" and type(value) is not str:
            value = value.popitem()[0]
        yield kind, value, span["start"], span["end"]
