"""Prepares Markdown texts to follow one another in one file, and changes nothing else in them."""

import re
from collections import Counter
from collections.abc import Callable, Iterator

from apps.richtext.document import InvalidDocument
from apps.richtext.markdown.builder import TooDeep
from apps.richtext.markdown.parser import Source
from apps.richtext.markdown.read import new_builder
from apps.richtext.markdown.read_blocks import BlockReader
from apps.richtext.markdown.tokens import Token
from apps.richtext.markdown.wikilinks import parse_wikilink

#: Where it starts and ends in the source, and what takes its place.
Change = tuple[int, int, str]

_LABEL = re.compile(rb"\[\^?((?:[^\]\\]|\\.)*)\]", re.DOTALL)


class Joiner:
    """Takes out private notes, and renames the footnotes and link definitions that an earlier text has."""

    def __init__(self) -> None:
        #: By label, a link's address. A footnote's label has its `^`, and no address.
        self.taken: dict[str, str | None] = {}
        self.copies: Counter[str] = Counter()

    def prepared(self, text: str, write_wikilink: Callable[..., str | None] | None = None) -> str:
        if write_wikilink and "[[" in text:
            text = _with_wikilinks_written(text, write_wikilink)
        if "%%" not in text and "]:" not in text:
            return text
        source = Source(text, wikilinks=False)
        tokens = [token for token in source.tokens() if token[0] not in ("Text", "End")]
        hidden = _private_spans(source, tokens) if "%%" in text else []
        changes = [
            *((*span, "") for span in hidden),
            *self._footnotes(source, tokens),
            *self._links(source, tokens),
        ]
        return _changed(source, changes) if changes else text

    def _names(self, addresses: dict[str, str | None]) -> dict[str, str]:
        """What each of a text's labels is to be called."""
        names = {}
        for label, address in addresses.items():
            name = label
            if label in self.taken and (address is None or self.taken[label] != address):
                while name in self.taken or name in addresses:
                    self.copies[label] += 1
                    name = f"{label}-{self.copies[label] + 1}"
            names[label], self.taken[name] = name, address
        return names

    def _footnotes(self, source: Source, tokens: list[Token]) -> Iterator[Change]:
        uses = [token for token in tokens if token[0] in ("FootnoteReference", "FootnoteDefinition")]
        names = self._names(dict.fromkeys(f"^{token[1].casefold()}" for token in uses))
        for _, label, start, _ in uses:
            name = names[key := f"^{label.casefold()}"]
            if name != key and (written := _LABEL.search(source.bytes, start)):
                yield *written.span(1), name[1:]

    def _links(self, source: Source, tokens: list[Token]) -> Iterator[Change]:
        defined = source.definitions
        names = self._names({label: each["dest"] for label, each in defined.items()})
        renamed = {label: name for label, name in names.items() if name != label}
        for label, name in renamed.items():
            if written := _LABEL.search(source.bytes, defined[label]["span"]["start"] + source.padding):
                yield *written.span(1), name
        for kind, value, _, end in tokens:
            if kind in ("Link", "Image") and (name := renamed.get(value["id"].casefold(), "")):
                if value["link_type"] == "Reference":
                    yield source.bytes.rindex(b"[", 0, end), end, f"[{name}]"
                else:
                    yield end, end + 2 * source.bytes.startswith(b"[]", end), f"[{name}]"


def _with_wikilinks_written(text: str, write: Callable[..., str | None]) -> str:
    source, changes = Source(text, wikilinks=True), []
    for token in source.tokens():
        if token[0] in ("Link", "Image") and (wikilink := parse_wikilink(source.written(token))):
            start, end = token[2:]
            is_block = source.bytes[start - 1 : start] in b"\n" and source.bytes[end : end + 1] in b"\n"
            if written := write(wikilink, is_block=is_block):
                changes.append((start, end, f"\n{written}\n" if is_block and wikilink.embeds else written))
    return _changed(source, changes) if changes else text


def _private_spans(source: Source, tokens: list[Token]) -> list[tuple[int, int]]:
    """With the footnotes that only private notes refer to."""
    reader = BlockReader(new_builder(len(source.bytes)), source, source.tokens())
    try:
        reader.read()
    except (TooDeep, InvalidDocument):  # Then whatever lies between the outermost signs may be private.
        return [(source.bytes.index(b"%%"), source.bytes.rindex(b"%%") + 2)]
    notes = reader.inline.private_notes
    spans = notes.spans + ([] if notes.opened_at is None else [(notes.opened_at, len(source.bytes))])
    is_private = bytearray(len(source.bytes))
    for start, end in spans:
        is_private[start:end] = b"\1" * (end - start)
    uses = [
        (value.casefold(), is_private[start])
        for kind, value, start, _ in tokens
        if kind == "FootnoteReference"
    ]
    hidden = {label for label, private in uses if private} - {label for label, private in uses if not private}
    return spans + [
        token[2:] for token in tokens if token[0] == "FootnoteDefinition" and token[1].casefold() in hidden
    ]


def _changed(source: Source, changes: list[Change]) -> str:
    pieces, done = [], source.padding
    for start, end, text in sorted(changes, key=lambda change: (change[0], -change[1])):
        if start >= done:
            pieces += [source.bytes[done:start].decode(), text]
            doubles_space = (
                not text and source.bytes[start - 1 : start] in b" \n" and source.bytes[end : end + 1] == b" "
            )
            done = end + doubles_space
        else:
            done = max(done, end)
    return "".join(pieces) + source.bytes[done:].decode()
