"""Where a HYPERLINK formula leads. A file saves only the words that it shows."""

import re
from collections.abc import Callable
from typing import NamedTuple

HYPERLINK = re.compile(r"\bHYPERLINK\(", re.IGNORECASE)
#: Excel's limit for a formula, and for the text that one gives.
LONGEST_FORMULA, LONGEST_TEXT = 8192, 32_767
_TERM = r'"(?:[^"]|"")*+"|\$?[A-Z]{1,3}\$?\d{1,7}\b|\d+'
_JOINED = rf"(?:{_TERM})(?:\s*+&\s*+(?:{_TERM}))*+"
_ARGUMENT = rf"\s*+((?:_xlfn\.)?CONCAT(?:ENATE)?\(\s*+{_JOINED}(?:\s*+,\s*+{_JOINED})*+\s*+\)|{_JOINED})\s*+"
_CALL = re.compile(rf"\s*HYPERLINK\({_ARGUMENT}(?:\)|,(?:{_ARGUMENT}|.*)\))\s*", re.IGNORECASE | re.DOTALL)


class Link(NamedTuple):
    address: str
    words: str | None


def read_hyperlink(formula: str, text_at: Callable[[str], str]) -> Link | None:
    """None unless the address is made of texts and of cells of the same sheet, joined."""
    if len(formula) > LONGEST_FORMULA or not (call := _CALL.fullmatch(formula)):
        return None
    address = _joined(call[1], text_at)
    return None if address is None else Link(address, call[2] and _joined(call[2], text_at))


def _joined(argument: str, text_at: Callable[[str], str]) -> str | None:
    parts = []
    for term in re.findall(_TERM, argument, re.IGNORECASE):
        if term.startswith('"'):
            parts.append(term[1:-1].replace('""', '"'))
        else:
            parts.append(term if term.isdecimal() else text_at(term.replace("$", "").upper()))
    return "".join(parts) if sum(map(len, parts)) <= LONGEST_TEXT else None


def says_as_much(text: str, address: str) -> bool:
    """Whether a cell's text is its own address, as when a spreadsheet links what was typed."""
    return address.rstrip("/") in (
        scheme + text.rstrip("/") for scheme in ("", "http://", "https://", "mailto:", "tel:")
    )
