"""How a number is shown: `{"style", "symbol", "decimals"}`. The stored value is the same in every format."""

from decimal import ROUND_HALF_UP, Context, Decimal
from typing import Any

from apps.lists import literals

#: `currency` has its symbol in front, and `unit` behind. `percent` shows 0.125 as 12.5%.
STYLES = ("number", "currency", "percent", "unit")
MOST_DECIMALS = 8
LONGEST_SYMBOL = 12
_EXACT = Context(prec=400, rounding=ROUND_HALF_UP)


def formatted(number: float, form: dict[str, Any]) -> str:
    if not form:
        return str(number)
    style, symbol = form["style"], form.get("symbol", "")
    exact = Decimal(repr(number)).scaleb(2 if style == "percent" else 0)
    if (decimals := form.get("decimals", 2 if style == "currency" else None)) is not None:
        exact = exact.quantize(Decimal(1).scaleb(-decimals), context=_EXACT)
    sign, digits = "-" * (exact < 0), f"{exact.copy_abs():,f}"
    match style:
        case "currency":
            return f"{sign}{symbol}{' ' * symbol[-1:].isalpha()}{digits}"
        case "unit":
            return f"{sign}{digits}{' ' * symbol[:1].isalpha()}{symbol}"
    return f"{sign}{digits}{'%' * (style == 'percent')}"


def read_number(text: str, form: dict[str, Any], decimal: str | None) -> int | float | None:
    """As typed, with or without the format's sign."""
    is_percentage = form.get("style") == "percent" and "%" in text
    if symbol := "%" if is_percentage else form.get("symbol"):
        text = "".join(part.strip() for part in text.split(symbol, 1))
    first, second = ",." if decimal == "," else ".,"
    number = literals.read_number(text, first)
    if number is None:
        number = literals.read_number(text, second)
    if number is None or not is_percentage:
        return number
    share = float(Decimal(repr(number)).scaleb(-2))
    return int(share) if share.is_integer() and abs(share) < 10**literals.MOST_DIGITS else share
