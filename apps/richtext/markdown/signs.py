"""Finds, in the text of one block, the signs that CommonMark lacks: `==`, `%%` and `^[`."""

import re
from collections.abc import Iterator

from apps.richtext.markdown.parser import Source
from apps.richtext.markdown.tokens import BREAKS, Token

ANY_SIGN = re.compile(rb"==|%%|\^\[")
SPACES = b" \t\n"

_SIGN = re.compile(rb"(?<!=)==(?!=)|%%|\^\Z")
_REST_OF_LINE = re.compile(rb"[ \t]*(?:\n|\Z)")


def split_signs(source: Source, tokens: list[Token]) -> list[Token]:
    """Each sign that is not escaped becomes a token of its own, still of the kind "Text" but for `%%`."""
    return [part for token in tokens for part in (_split(source, token) if token[0] == "Text" else [token])]


def _split(source: Source, token: Token) -> Iterator[Token]:
    _, text, start, end = token
    written = source.bytes[start:end]
    if written != text.encode():  # A character reference.
        yield token
        return
    done, skipped = 0, int(text[:1] in "=%^" and source.is_escaped(start))
    for sign in _SIGN.finditer(written[skipped:]):
        first, last = sign.start() + skipped, sign.end() + skipped
        if first > done:
            yield "Text", written[done:first].decode(), start + done, start + first
        yield "Sign", sign[0].decode(), start + first, start + last
        done = last
    if done < len(written):
        yield "Text", written[done:].decode(), start + done, end


def places_of(sign: str, tokens: list[Token]) -> list[int]:
    return [at for at, token in enumerate(tokens) if token[0] == "Sign" and token[1] == sign]


def pair_highlights(source: Source, tokens: list[Token]) -> None:
    opener = None
    for at in places_of("==", tokens):
        start, end = tokens[at][2:]
        before, after = source.bytes[max(start - 1, 0) : start], source.bytes[end : end + 1]
        if opener is not None and before not in SPACES and tokens[at - 1][0] not in BREAKS:
            tokens[opener], tokens[at] = ("Highlight", *tokens[opener][1:]), ("End", "Highlight", start, end)
            opener = None
        elif after not in SPACES and after != b">" and not before.isalnum():
            opener = at


def pair_bold(source: Source, tokens: list[Token]) -> list[Token]:
    """CommonMark leaves `**注意。**这里` unpaired: it wants a space after the stop, and Chinese has none."""
    paired: list[Token] = []
    opener = None
    for token in tokens:
        start, end = token[3] - 2, token[3]
        is_pair = (
            token[:2] == ("Text", "*") and bool(paired) and paired[-1] == ("Text", "*", start, start + 1)
        )
        before, after = source.bytes[max(start - 1, 0) : start], source.bytes[end : end + 1]
        if not is_pair or b"*" in (before, after) or source.is_escaped(start):
            paired.append(token)
        elif opener is not None and before not in SPACES and not _is_in_ascii(source, paired[opener], end):
            paired[opener], paired[-1] = ("Strong", *paired[opener][1:]), ("End", "Strong", start, end)
            opener = None
        else:
            paired[-1] = "Text", "**", start, end
            opener = opener if after in SPACES else len(paired) - 1
    return paired


def _is_in_ascii(source: Source, opener: Token, end: int) -> bool:
    """Whether both characters outside the signs are."""
    return (source.bytes[max(opener[2] - 1, 0) : opener[2]] + source.bytes[end : end + 1]).isascii()


class PrivateNotes:
    """A note is inside one block, or it starts a line and runs to the next `%%` that is not in code."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.opened_at: int | None = None
        #: Where each note starts and ends in the source, with its signs.
        self.spans: list[tuple[int, int]] = []
        self._last_sign: int | None = None

    def pair(self, tokens: list[Token]) -> None:
        signs = places_of("%%", tokens)[::-1]
        while signs:
            at = signs.pop()
            start, end = tokens[at][2:]
            if self.opened_at is not None:
                tokens[at] = "End", "PrivateBlock", start, end
                self.spans.append((self.opened_at, end))
                self.opened_at = None
            elif self._opens_block(tokens, at, is_paired=bool(signs)):
                tokens[at], self.opened_at = ("PrivateBlock", None, start, end), start
            elif signs:
                closer = signs.pop()
                tokens[at] = "PrivateNote", None, start, end
                tokens[closer] = "End", "PrivateNote", *tokens[closer][2:]
                self.spans.append((start, tokens[closer][3]))

    def _opens_block(self, tokens: list[Token], at: int, *, is_paired: bool) -> bool:
        end = tokens[at][3]
        is_alone = bool(_REST_OF_LINE.match(self.source.bytes, end))
        starts_line = at == 0 or tokens[at - 1][0] in BREAKS
        if is_paired:
            return starts_line and is_alone
        return (starts_line or is_alone) and end <= self._last()

    def _last(self) -> int:
        if self._last_sign is None:
            self._last_sign, before = -1, ""
            for token in self.source.tokens():
                is_prose = token[0] == "Text" and before != "CodeBlock"
                if is_prose and "%%" in token[1]:
                    parts = list(_split(self.source, token))
                    self._last_sign = max([self._last_sign, *(parts[at][2] for at in places_of("%%", parts))])
                before = before if token[0] == "Text" else token[0]
        return self._last_sign


def inline_footnotes(source: Source, tokens: list[Token]) -> Iterator[tuple[int, int]]:
    """Where each `^[A remark.]` starts and ends among the tokens. `^[a-z]` is none."""
    openers: list[int] = []
    within = 0
    for at, (kind, value, start, end) in enumerate(tokens):
        if kind != "Text" or value not in ("[", "]") or end - start > 1 or source.is_escaped(start):
            continue
        if value == "[":
            starts_note = at > 0 and tokens[at - 1][:2] == ("Sign", "^") and not within
            within += starts_note or bool(within)
            openers += [at] * starts_note
        elif within:
            within -= 1
            words = source.bytes[tokens[openers[-1]][3] : start]
            if not within and (b" " in words.strip() or words.endswith(b".")):
                yield openers[-1] - 1, at
