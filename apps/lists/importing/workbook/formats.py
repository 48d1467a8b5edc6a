"""What a cell's number format makes of its value.

A format can change what a number means: a date, a percentage, a price, a code. That is kept. It can also show
fewer digits than there are, by rounding or in thousands. That is not followed, so no digit is lost.
"""

import operator
import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import cached_property

from openpyxl.styles.numbers import BUILTIN_FORMATS
from openpyxl.utils.datetime import MAC_EPOCH, from_excel

from apps.lists.importing.grid import Amount, Code, Exact, Look

#: A file gives these only by number. Those of East Asia and Thailand vary by language, but not in their kind.
BUILT_IN = {
    **BUILTIN_FORMATS,
    44: '_("$"* #,##0.00_);_("$"* \\(#,##0.00\\);_("$"* "-"??_);_(@_)',  # openpyxl's lacks the semicolons.
    **dict.fromkeys([*range(27, 32), 34, 35, 36, *range(50, 59), 71, 72, 73, 74, 77, 81], "yyyy-mm-dd"),
    **dict.fromkeys([32, 33, 75, 76, 78, 80], "h:mm:ss"),
    **dict.fromkeys([67, 68], "0%"),
    79: "[h]:mm:ss",
}
LONGEST_FORMAT = 255
#: Under a format that shows only the time, fewer days than this are a duration and not a date in 1900.
FEW_DAYS = 366
_TOKEN = re.compile(r'"[^"]*"?|\[[^\]]*\]|[\\_*].|general|am/pm|a/p|e[-+]|.', re.IGNORECASE | re.DOTALL)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) *(-?\d+(?:\.\d+)?)\]")
_ELAPSED = re.compile(r"\[(h+|m+|s+|ช+|น+|ท+)\]", re.IGNORECASE)
_THOUSANDS = re.compile(r"[#?][#? ]* [#?]{2}[0#?]")
_COMPARISONS: dict[str, Callable[[float, float], bool]] = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    "<>": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}
_DAY_LETTERS, _TIME_LETTERS = set("ydวดป"), set("hsชนท")
#: Months, eras and weekdays. In a format that has digits they are only letters.
_OTHER_DATE_LETTERS = {"m", "e", "g", "b"}
_PLACES = ("0", "#", "?")
_SIGNS = "()+-−▲△▼▽ "


@dataclass(frozen=True)
class Token:
    #: What it does, in lower case. Empty for one that only shows its text.
    role: str
    text: str = ""


def _token(source: str) -> Token:
    if source[0] == '"':
        return Token("", source.strip('"'))
    if source.startswith("[$"):
        return Token("currency", source[2:-1].partition("-")[0])
    if len(source) == 2 and source[0] in "\\_*":
        return Token("", source[1] if source[0] == "\\" else "")
    return Token(source.lower(), source if len(source) == 1 else "")


def _text(tokens: list[Token]) -> str:
    return "".join(token.text for token in tokens).replace("\xa0", " ")


class Section:
    """One of a format's parts, between semicolons."""

    def __init__(self, tokens: list[Token]) -> None:
        self.tokens = tokens
        self.roles = roles = [token.role for token in tokens]
        self.condition = next(filter(None, map(_CONDITION.fullmatch, roles)), None)
        places = [index for index, role in enumerate(roles) if role in (*_PLACES, "general", "@")]
        start, end = (places[0], places[-1] + 1) if places else (len(tokens), len(tokens))
        start -= bool(places) and roles[start - 1 : start] == ["."]
        while roles[end : end + 1] in ([","], ["."]):
            end += 1
        self.body = tokens[start:end]
        self.before, self.after = _text(tokens[:start]), _text(tokens[end:])
        self.percents = roles.count("%")
        #: Whether it shows thousands or millions.
        self.scales = bool(re.search(r"[0#?],+(\.|$)", "".join(token.role or '"' for token in self.body)))
        if self.scales:
            self.after = "".join(filter(_is_currency_sign, self.after))  # Its "k" or "M" would be untrue.
        self.unit = " ".join(filter(None, (self.before.strip(_SIGNS), self.after.strip(_SIGNS))))

    @cached_property
    def moment(self) -> str | None:
        """Whether it shows a "duration", a "date" or a "time"."""
        roles = set(self.roles)
        if any(map(_ELAPSED.fullmatch, roles)):
            return "duration"
        if roles & {"#", "?", "general"} or ("0" in roles and not roles & {"s", "ท", "y"}):
            return None
        if roles & _DAY_LETTERS:
            return "date"
        if roles & _TIME_LETTERS:
            return "time"
        return "date" if roles & _OTHER_DATE_LETTERS or "aaa" in "".join(self.roles) else None

    @cached_property
    def look(self) -> Look:
        roles = [token.role for token in self.body]
        point = roles.index(".") if "." in roles else len(roles)
        decimals = [role for role in roles[point:] if role in _PLACES]
        is_fixed = "0" in roles and set(decimals) <= {"0"} and not {"e+", "e-", "/"} & {*roles}
        return Look(
            decimals=len(decimals) if is_fixed and not self.scales else None,
            grouped=any(token.text in (",", " ", "'", "’") for token in self.body[:point])
            and "/" not in roles,
            unit_leads=not self.after.strip(_SIGNS),
        )

    @cached_property
    def is_code(self) -> bool:
        """Whether it pads with zeros, sets marks between the digits, or puts a name in front of them."""
        roles = [token.role for token in self.body]
        if self.scales or self.percents or {"e+", "e-"} & {*roles} or ("/" in roles and "?" in roles):
            return False
        if self._is_money or not {*roles} & {*_PLACES}:
            return False
        whole = roles[: roles.index(".")] if "." in roles else roles
        marks = _text([token for token in self.body if token.role not in (*_PLACES, ",", ".")])
        return bool(
            (whole.count("0") > 1 and "," not in whole)
            or roles.count(".") > 1
            or marks.strip(" ,.'’")
            or (
                marks
                and not _THOUSANDS.fullmatch("".join(role if role in _PLACES else " " for role in whole))
            )
            or (any(map(str.isalnum, self.before)) and not self.before.endswith(" "))
            or any(map(str.isdecimal, self.after.strip()[:1]))
        )

    @property
    def _is_money(self) -> bool:
        named = any(token.role == "currency" and token.text for token in self.tokens)
        grouped = any(token.role in (",", ".") for token in self.body) and "#" in self.roles
        in_cents = _text(self.body) == "0.00"
        return named or grouped or in_cents or any(map(_is_currency_sign, self.unit))

    def code(self, digits: str) -> str | None:
        """The digits in their places. None if some would be rounded away."""
        roles = [token.role for token in self.body]
        point = roles.index(".") if roles.count(".") == 1 else len(roles)
        whole, _, fraction = digits.partition(".")
        decimals = sum(role in _PLACES for role in roles[point:])
        if "e" in digits or len(fraction) > decimals:
            return None
        left, shown = list(whole.lstrip("0")), []
        for token in reversed(self.body[:point]):
            if token.role not in _PLACES:
                shown.append(token.text * (token.role != ","))
            else:
                shown.append(left.pop() if left else "0" * (token.role == "0"))
        fraction = fraction.ljust(roles[point:].count("0"), "0")
        number = "".join([*left, *reversed(shown)]) + f".{fraction}" * bool(fraction)
        return f"{self.before}{number}{self.after}".strip()


def _is_currency_sign(character: str) -> bool:
    return unicodedata.category(character) == "Sc"


class NumberFormat:
    def __init__(self, source: str, epoch: datetime) -> None:
        parts: list[list[Token]] = [[]]
        for token in map(_token, _TOKEN.findall(source[:LONGEST_FORMAT])):
            if token.role == ";":
                parts.append([])
            else:
                parts[-1].append(token)
        self.epoch, self.sections = epoch, [Section(tokens) for tokens in parts]
        self.for_text = self.sections.pop() if "@" in self.sections[-1].roles else None
        self.sections = self.sections[:3] or [Section([Token("general")])]
        self.scales = any(section.scales for section in self.sections)

    def text(self, value: str) -> str:
        if not self.for_text or not value:
            return value
        return f"{self.for_text.before}{value}{self.for_text.after}"

    def number(self, value: float) -> str:
        first, section = self.sections[0], self._section_for(value)
        if kind := section.moment or (not section.body and first.moment):
            return _moment(value, kind, self.epoch) or Exact(_digits(value))
        if not section.body:
            if (word := section.before.strip()).strip("-–— ") and (value or not first.body):
                return Code(word, _digits(value))
            section = first  # It hides the number, or shows a dash for zero.
        elif not value and "0" not in section.roles:
            section = first
        if not (section.unit or section.is_code):
            return Exact(_digits(value), section.look)
        if section.is_code:
            code = section.code(_digits(abs(value)))
            if code is None:
                return Exact(_digits(value))
            code = "-" * (value < 0) + code.lstrip("-")
            return code if code.isdecimal() else Code(code, _digits(value))
        return self._amount(value, section)

    def _amount(self, value: float, section: Section) -> Amount:
        digits = _digits(value)
        if section.percents:
            digits = _digits(float(Decimal(digits) * 100**section.percents))
        before, after = section.before.lstrip(_SIGNS).rstrip("-−("), section.after.rstrip(_SIGNS).lstrip(")")
        # A word of its own, like "DR", stands for the minus sign.
        worded = section.unit != self.sections[0].unit and not section.condition and not section.percents
        sign = "-" * (value < 0 and not (worded and any(map(str.isalpha, section.unit))))
        start = before + sign if before.endswith(" ") else sign + before
        return Amount(f"{start}{digits.lstrip('-')}{after}", digits, section.unit, section.look)

    def _section_for(self, value: float) -> Section:
        sections = self.sections
        usual = [(">=" if len(sections) == 2 else ">", "0"), ("<", "0")]
        for section, otherwise in zip(sections[:-1], usual, strict=False):
            comparison, bound = section.condition.groups() if section.condition else otherwise
            if _COMPARISONS[comparison](value, float(bound)):
                return section
        last = sections[-1].condition
        return (
            Section([Token("general")])
            if last and not _COMPARISONS[last[1]](value, float(last[2]))
            else sections[-1]
        )


def _digits(value: float) -> str:
    """Spreadsheets keep 15, and the rest of a float is noise."""
    return str(value) if isinstance(value, int) else f"{value:.15g}"


def _moment(days: float, kind: str, epoch: datetime) -> str | None:
    """None for a number that no date has."""
    try:
        if kind == "duration" or (kind == "time" and not 0 <= days < 1 and days < FEW_DAYS):
            return written(timedelta(days))
        if kind == "date" and epoch == MAC_EPOCH and days <= 0:
            return written(epoch + timedelta(days))
        return written(from_excel(days, epoch)) if days >= 0 else None
    except (OverflowError, ValueError):
        return None


def written(moment: date | time | timedelta) -> str:
    if isinstance(moment, timedelta):
        seconds, milliseconds = divmod(round(abs(moment.total_seconds()) * 1000), 1000)
        minutes, seconds = divmod(seconds, 60)
        fraction = f".{milliseconds:03}".rstrip("0") if milliseconds else ""
        return f"{'-' * (moment.days < 0)}{minutes // 60}:{minutes % 60:02}:{seconds:02}{fraction}"
    if isinstance(moment, datetime) and moment.time() == time():
        return moment.date().isoformat()
    return moment.isoformat()
