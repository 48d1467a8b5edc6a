"""Numbers, dates and truth values as people write them. Each reader gives None for other text."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo

#: Past this a float, and so a browser, would change the last digits.
MOST_DIGITS = 15
BOOLEANS = {
    **dict.fromkeys(["true", "yes", "wahr", "vrai", "verdadero", "✓", "✔", "☑"], True),
    **dict.fromkeys(["false", "no", "falsch", "faux", "falso", "✗", "✘", "☐"], False),
}
#: Too short to show that a column holds truth values, but clear in one that does.
TERSE_BOOLEANS = {"1": True, "y": True, "x": True, "on": True, "0": False, "n": False, "off": False}
_MONTH_NAMES = "january february march april may june july august september october november december"
MONTHS = {
    name[:length]: number
    for number, name in enumerate(_MONTH_NAMES.split(), start=1)
    for length in (3, 4, len(name))
}


def _number_pattern(point: str, group: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{group} '’]\d{{3}})+|[1-9]\d?(?:[{group}]\d\d)+[{group}]\d{{3}}"
    return re.compile(rf"(-?)(0|[1-9]\d*|{grouped}|)(?:[{point}](\d+))?([eE][-+]?\d{{1,3}})?", re.ASCII)


_NUMBERS = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}
_YEAR_FIRST = re.compile(r"(\d{4})(?:[-/年]|\. ?)(\d\d?)(?:[-/月]|\. ?)(\d\d?)[日.]?")
_YEAR_LAST = re.compile(r"(\d\d?)([-/]|\. ?)(\d\d?)\2(\d{4}|\d\d)")
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th|\.)?"
_WEEKDAY = r"(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?"
_NAMED = [
    re.compile(rf"(?:{_WEEKDAY},? )?{order},?[ -](?P<year>\d{{4}}|\d\d)", re.IGNORECASE)
    for order in (rf"{_DAY}[ -](?P<month>[a-z]{{3,9}})\.?", rf"(?P<month>[a-z]{{3,9}})\.? {_DAY}")
]
_CLOCK = re.compile(
    r"(?:T|,? (?:at )?)(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)? ?([ap]m)?"
    r" ?\(?(Z|UTC|GMT|(?:UTC|GMT)?([-+])(\d\d?):?(\d\d)?)?\)?$",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Habits:
    """What the text itself may leave open."""

    #: "." or ",".
    decimal: str | None = None
    #: "dmy" or "mdy".
    date_order: str | None = None
    zone: tzinfo = UTC

    def shown_by(self, texts: Iterable[str]) -> "Habits":
        """Fills in what these texts settle between them, as 25/03/2024 settles 01/02/2024."""
        decimals, orders = set(), set()
        for text in texts:
            if len(text) > 50:
                continue
            if not self.decimal and ("." in text or "," in text):
                fitting = [mark for mark in ".," if read_number(text, mark) is not None]
                decimals.update(fitting if len(fitting) == 1 else [])
            if not self.date_order and (found := _YEAR_LAST.match(text)):
                first, second = int(found[1]), int(found[3])
                orders.update(["dmy"] * (second <= 12 < first) + ["mdy"] * (first <= 12 < second))
        return replace(
            self, decimal=self.decimal or _only(decimals), date_order=self.date_order or _only(orders)
        )


def _only(choices: set[str]) -> str | None:
    return choices.pop() if len(choices) == 1 else None


def read_boolean(text: str) -> bool | None:
    return BOOLEANS.get(text.lower(), TERSE_BOOLEANS.get(text.lower()))


def read_number(text: str, decimal: str) -> int | float | None:
    """Not 007, +49301234, 12E4 or a long id: as a number each would lose something."""
    if not text.isascii():
        text = re.sub(r"[\uff0b-\uff19\s]", lambda wide: unicodedata.normalize("NFKC", wide[0]), text)
        text = text.replace("−", "-")
    if text.endswith("-") or (text.startswith("(") and text.endswith(")")):
        text = "-" + (text[:-1] if text.endswith("-") else text[1:-1])
    if not (found := _NUMBERS[decimal].fullmatch(text)):
        return None
    sign, whole, fraction, exponent = found.groups("")
    whole = whole if whole.isdecimal() else re.sub(r"\D", "", whole)
    if not (whole or fraction) or len(whole) > MOST_DIGITS or len(fraction.strip("0")) > 17:
        return None
    if not (fraction or exponent):
        return int(sign + whole)
    if not fraction and exponent[1] not in "+-":
        return None
    number = float(f"{sign}{whole or 0}.{fraction or 0}{exponent}")
    if abs(number) == float("inf"):
        return None
    return int(number) if number.is_integer() and abs(number) < 10**MOST_DIGITS else number


def read_date(text: str, order: str | None) -> date | None:
    try:
        if found := _YEAR_FIRST.fullmatch(text):
            return date(*map(int, found.groups()))
        if found := _YEAR_LAST.fullmatch(text):
            first, second = int(found[1]), int(found[3])
            if len(found[4]) == 2 and "." in found[2] and len(text) < 8:
                return None  # A version, like 1.2.10.
            if not order and first != second and max(first, second) <= 12:
                return None
            day_first = order == "dmy" if order else first > 12
            return date(_year(found[4]), *((second, first) if day_first else (first, second)))
        for pattern in _NAMED:
            if (found := pattern.fullmatch(text)) and found["month"].lower() in MONTHS:
                return date(_year(found["year"]), MONTHS[found["month"].lower()], int(found["day"]))
    except ValueError:
        pass
    return None


def _year(digits: str) -> int:
    """Two digits are read as spreadsheets read them, from 1930 to 2029."""
    return int(digits) + (0 if len(digits) == 4 else 2000 if int(digits) < 30 else 1900)


def has_short_year(text: str) -> bool:
    found = _YEAR_LAST.match(text) or _NAMED[0].match(text) or _NAMED[1].match(text)
    return found is not None and len(found.groups()[-1]) == 2


def names_no_zone(text: str) -> bool:
    return not ((clock := _CLOCK.search(text)) and clock[6])


def read_moment(text: str, habits: Habits) -> datetime | None:
    """In UTC. A date alone is its midnight."""
    if len(text) > 60:
        return None
    text = text.replace("\u202f", " ")
    clock = _CLOCK.search(text)
    if not (day := read_date(text[: clock.start()] if clock else text, habits.date_order)):
        return None
    try:
        return datetime.combine(day, _time(clock, habits) if clock else time(tzinfo=habits.zone)).astimezone(
            UTC
        )
    except (ValueError, OverflowError):
        return None


def _time(clock: re.Match[str], habits: Habits) -> time:
    hour, minute, second, fraction, half, zone, sign, zone_hours, zone_minutes = clock.groups("")
    offset = timedelta(hours=int(zone_hours or 0), minutes=int(zone_minutes or 0))
    return time(
        int(hour) % 12 + 12 * (half.lower() == "pm") if half and int(hour) <= 12 else int(hour),
        int(minute),
        int(second or 0),
        int(fraction.ljust(6, "0")[:6]),
        timezone(-offset if sign == "-" else offset) if zone else habits.zone,
    )
