"""In text that is only guessed to be Markdown, a likely sum, name or path stays as it was typed."""

import re
from collections.abc import Iterator

from apps.richtext.markdown.parser import Source
from apps.richtext.markdown.tokens import Token

_PATH = re.compile(rb"(?<!\S)\S*?\\[A-Za-z0-9]\S*")
_NAME = re.compile(rb"__\w+__")


def cautious(source: Source, tokens: Iterator[Token]) -> Iterator[Token]:
    text = source.bytes
    in_path = bytearray(len(text) + 1)
    for path in _PATH.finditer(text) if b"\\" in text else ():
        in_path[path.start() : path.end()] = b"\1" * len(path[0])
    done = 0
    for token in tokens:
        kind, value, start, end = token
        name = value if kind == "End" else kind
        if name in ("Emphasis", "Strong") and _is_no_emphasis(text, start, end):
            size = 1 + (name == "Strong")
            start = end - size if kind == "End" else start
            token = "Text", text[start : start + size].decode(), start, start + size
        elif kind == "Text" and start > done and text[start - 1] == ord("\\") and in_path[start]:
            yield "Text", "\\", start - 1, start
        elif kind == "HardBreak" and text[start] == ord("\\") and in_path[start]:
            yield "Text", "\\", start, start + 1
        done = token[3] if token[0] == "Text" else done
        yield token


def _is_no_emphasis(text: bytes, start: int, end: int) -> bool:
    """As in `2*3*4` and `__init__`."""
    return (
        text[start - 1 : start].isalnum()
        or text[end : end + 1].isalnum()
        or bool(_NAME.fullmatch(text, start, end))
    )
