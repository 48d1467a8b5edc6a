"""Texts that read as numbers, dates or truth values, but would say something else if they were stored so.

One cell seldom shows this. `1.10` is a price beside `2.25`, and a version beside `1.1`.
"""

import re
from collections.abc import Callable, Collection
from decimal import Decimal

from apps.lists import literals

#: Norway and its language, unless a "yes" stands beside them.
ALSO_CODES = {"NO", "no"}
#: Telephone numbers and network addresses, if a whole column is written so.
_DOTTED_CODE = re.compile(r"\d{3,}\.\d{4}")
_GROUPED_CODE = re.compile(r"\d{3}([ .])\d{3}\1\d{3}|\d{1,3}(\.\d{3}){3}")
_VERSION = re.compile(r"\d{4}\.(\d\.\d\d?|\d\d\.\d)")
_BELOW_MILLISECONDS = re.compile(r":\d\d[.,]\d{3}0*[1-9]")


def altered(
    kind: str, texts: Collection[str], read: Callable[[str], object], decimal: str | None
) -> list[str]:
    """Those of a column's distinct texts that the type would alter. `read` gives a text's value in it."""
    match kind:
        case "boolean" if not any(map(literals.read_boolean, texts)):
            return [text for text in texts if text in ALSO_CODES]
        case "number":
            return _codes(texts, decimal) or [*_telling_zeros(texts, decimal), *_rounded(texts, read)]
        case "date" | "datetime" if all("." in text and text[:4].isdecimal() for text in texts):
            return [text for text in texts if _VERSION.fullmatch(text)]
    return []


def finer_than_stored(text: str) -> bool:
    """Times are kept to the millisecond."""
    return bool(_BELOW_MILLISECONDS.search(text))


def _codes(texts: Collection[str], decimal: str | None) -> list[str]:
    if decimal != "," and all(map(_DOTTED_CODE.fullmatch, texts)):
        return [text for text in texts if text.endswith("0")]
    return list(texts) if all(map(_GROUPED_CODE.fullmatch, texts)) else []


def _telling_zeros(texts: Collection[str], decimal: str | None) -> list[str]:
    """Zeros at the end are padding where all have as many decimals. Where they do not, the zeros tell."""
    plain = re.compile(rf"\d+{re.escape(decimal or '.')}(\d+)")
    widths, ending_in_zero = set(), []
    for found in filter(None, map(plain.fullmatch, texts)):
        if fraction := found[1].rstrip("0"):
            widths.add(len(found[1]))
            if fraction != found[1]:
                ending_in_zero.append(found[0])
    return ending_in_zero if len(widths) > 1 else []


def _rounded(texts: Collection[str], read: Callable[[str], object]) -> list[str]:
    """Those with more digits than a float holds, or too small for one."""
    found = []
    for text in texts:
        if (len(text) > literals.MOST_DIGITS or "e" in text or "E" in text) and (
            number := read(text)
        ) is not None:
            digits = re.sub(r"\D", "", re.split("[eE]", text)[0]).strip("0")
            if digits.isascii() and digits not in _digits_of(number):
                found.append(text)
    return found


def _digits_of(number: object) -> set[str]:
    """As programs write a float: with the fewest digits that name it, or with 16 or 17."""
    spellings = (repr(number), f"{number:.16g}", f"{number:.17g}")
    return {"".join(map(str, Decimal(each).as_tuple().digits)).strip("0") for each in spellings}
