"""Days that a filter, or a typed cell, names relative to today."""

import re
from datetime import date, timedelta

from apps.lists.literals import read_date

#: The first day, and the day after the last.
Period = tuple[date, date]

_DAYS = {"yesterday": -1, "today": 0, "tomorrow": 1}
_STEPS = {"last": -1, "this": 0, "next": 1}
#: A plus that was not escaped in an address arrives as a space.
_OFFSET = re.compile(r"today ?([-+ ]) ?([0-9]{1,5})")
_SPAN = re.compile(r"(past|next) ([0-9]{1,5}) days?")
_CALENDAR = re.compile(r"(last|this|next) (week|month|year)")


def read_period(text: str, today: date) -> Period | None:
    text = text.strip().lower()
    if text in _DAYS:
        return _days(today, _DAYS[text], _DAYS[text])
    if found := _OFFSET.fullmatch(text):
        offset = int(found[2]) * (-1 if found[1] == "-" else 1)
        return _days(today, offset, offset)
    if found := _SPAN.fullmatch(text):
        return _days(today, -int(found[2]), 0) if found[1] == "past" else _days(today, 0, int(found[2]))
    if found := _CALENDAR.fullmatch(text):
        return _calendar(today, _STEPS[found[1]], found[2])
    return None


def read_day(text: str, today: date, order: str | None) -> date | None:
    """Like "tomorrow", or a date of this year without its year."""
    if (period := read_period(text, today)) and period[1] - period[0] == timedelta(1):
        return period[0]
    text = text.strip()
    return read_date(f"{text}/{today.year}" if "/" in text else f"{text} {today.year}", order)


def _days(today: date, first: int, last: int) -> Period:
    return today + timedelta(first), today + timedelta(last + 1)


def _calendar(today: date, step: int, unit: str) -> Period:
    if unit == "week":
        monday = 7 * step - today.weekday()
        return _days(today, monday, monday + 6)
    if unit == "year":
        return date(today.year + step, 1, 1), date(today.year + step + 1, 1, 1)
    month = today.year * 12 + today.month - 1 + step
    return date(month // 12, month % 12 + 1, 1), date((month + 1) // 12, (month + 1) % 12 + 1, 1)
