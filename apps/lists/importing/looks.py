"""The format that shows a column's numbers as its file did."""

import re
import unicodedata
from collections.abc import Mapping
from typing import Any

from apps.lists import formats
from apps.lists.importing.grid import PLAIN, Amount, Code, Exact, Look

#: The digits of a number, with the marks between them.
_DIGITS = re.compile(r"[.,]?\d(?:[\d.,'’\s]*\d)?")
_EXPONENT = re.compile(r"\d[eE]")


def _as_written(text: str, number: float) -> Look:
    """The number that the text was read as tells whether its last mark is a decimal one."""
    text = unicodedata.normalize("NFKC", text)
    if not (found := _DIGITS.search(text)) or _EXPONENT.search(text):
        return PLAIN
    *before, last = re.split(r"\D", found[0])
    has_point = bool(before) and int("".join([*before, last])) != abs(number)
    is_zero = bool(before) and not number
    decimals = len(last) if has_point or is_zero else 0
    return Look(decimals, grouped=len(before) > bool(decimals))


def _is_money(unit: str, looks: set[Look]) -> bool:
    has_sign = any(unicodedata.category(character) == "Sc" for character in unit)
    return has_sign or (unit != "%" and all(look.unit_leads for look in looks))


def format_of(values: Mapping[str, float], unit: str | None) -> dict[str, Any]:
    """`values` has the number that each of the column's texts is stored as. 12.5% is stored as 12.5."""
    styled = {text.look for text in values if isinstance(text, Exact | Amount)}
    typed = {
        text: _as_written(text, number)
        for text, number in values.items()
        if not isinstance(text, Exact | Amount | Code)
    }
    looks = styled | set(typed.values())
    places = {look.decimals for look in looks}
    most = max((each for each in places if each is not None), default=0)
    symbol = unit if unit and len(unit) <= formats.LONGEST_SYMBOL else None
    is_money = bool(symbol and _is_money(symbol, looks))
    # Text with as many decimals as it needs, like 1.5 beside 2.5, does not ask for the next to be rounded.
    is_padded = any(
        look.decimals and round(values[text], look.decimals - 1) == values[text]
        for text, look in typed.items()
    )
    # Nor do whole numbers that a program wrote as 2024.0.
    is_padded = is_padded and not (most == 1 and all(isinstance(each, int) for each in values.values()))
    is_fixed = None not in places and (bool(styled) or (is_padded and len(places) == 1))
    shown: dict[str, Any] = {}
    if is_money:
        shown = {"style": "currency", "symbol": symbol}
        most = most if is_fixed else _money_decimals(values)
    elif symbol:
        shown = {"style": "unit", "symbol": symbol}
    elif any(look.grouped for look in looks) or (is_fixed and most):
        shown = {"style": "number"}
    if shown and (is_money or (is_fixed and most <= formats.MOST_DECIMALS)):
        shown["decimals"] = min(most, formats.MOST_DECIMALS)
    return shown


def _money_decimals(values: Mapping[str, float]) -> int:
    """No decimals for whole amounts, and else cents, or as many as hide no digit."""
    enough = (0, *range(2, formats.MOST_DECIMALS))
    fitting = (places for places in enough if all(round(each, places) == each for each in values.values()))
    return next(fitting, formats.MOST_DECIMALS)
