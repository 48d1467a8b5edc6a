"""Turns filters and searches into conditions, by their columns' types."""

import csv
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from typing import Any

from django.db.models import BooleanField, Expression, Q, Value, lookups
from django.db.models.functions import Coalesce, StrIndex
from django.utils import timezone

from apps.core.api.fields import timestamp
from apps.core.errors import Invalid
from apps.core.folding import Folded, fold
from apps.core.ids import is_ulid
from apps.lists import literals
from apps.lists.cell_names import Names
from apps.lists.columns import REFERRING, TEXTUAL, Column, shown
from apps.lists.expressions import MANY, AnyItem, Cell, HasAny, Item, ItemAmong, Joined
from apps.lists.literals import Habits
from apps.lists.periods import Period, read_period

COMPARISONS = {
    "eq": lookups.Exact,
    "gt": lookups.GreaterThan,
    "gte": lookups.GreaterThanOrEqual,
    "lt": lookups.LessThan,
    "lte": lookups.LessThanOrEqual,
}
OPERATORS = (*COMPARISONS, "ne", "contains", "empty", "in", "notIn")
#: Each holds wherever the other does not.
OPPOSITES = {"ne": "eq", "notIn": "in"}
MOST_FILTERS = 50
MOST_VALUES, MOST_DATES = 200, 31
MOST_WORDS = 20
#: Unlike an empty `in`, the ORM does not refuse to compile it.
NEVER = Q(lookups.Exact(Value(0), 1))


@dataclass(frozen=True)
class Asker:
    """What a filter's meaning depends on."""

    habits: Habits = field(default_factory=Habits)
    #: Who `me` is.
    user_id: str | None = None
    names: Names = field(default_factory=Names)


def any_of(conditions: Iterable[Q]) -> Q:
    return Q(*found, _connector=Q.OR) if (found := list(conditions)) else NEVER


def ticked(column: Column) -> Expression:
    """A box that was never ticked is false."""
    return Coalesce(Cell(column), False, output_field=BooleanField())


def listed(text: str) -> list[str]:
    """The values of an `in`."""
    values = next(csv.reader([" ".join(text.splitlines())], skipinitialspace=True)) or [""]
    if len(values) > MOST_VALUES:
        raise Invalid(f"A filter cannot have more than {MOST_VALUES} values")
    return values


def condition(column: Column, operator: str, text: str, asker: Asker) -> Q:
    if "\0" in text:
        raise Invalid("A filter cannot contain NUL characters")
    kind = column.value_type
    if operator == "empty":
        if (wanted := literals.read_boolean(text)) is None:
            raise Invalid(f"{column.key}.empty must be true or false")
        return Q(lookups.IsNull(Cell(column), wanted))
    if operator in OPPOSITES:  # A comparison with an empty cell is null, and so is its negation.
        return ~Q(
            Coalesce(condition(column, OPPOSITES[operator], text, asker), False, output_field=BooleanField())
        )
    if operator in ("eq", "in"):
        return _among(column, listed(text) if operator == "in" else [text], asker)
    if operator == "contains" and kind in (*TEXTUAL, "select", *MANY):
        return _contains(column, text, asker)
    if operator not in COMPARISONS or kind not in ("number", "date", "datetime"):
        raise Invalid(f"Column {column} is of type {kind}, which has no '{operator}' filter")
    return _comparison(column, operator, text, asker.habits)


def _among(column: Column, texts: list[str], asker: Asker) -> Q:
    given = [text for text in texts if text.strip()]
    found = [Q(lookups.IsNull(Cell(column), True))] if len(given) < len(texts) else []
    if not given:
        return any_of(found)
    if column.value_type in MANY:
        items = [item for text in given for item in _items(column, text, asker)]
        return any_of([*found, Q(HasAny(column, items))] if items else found)
    if column.value_type not in ("date", "datetime"):
        cell = ticked(column) if column.value_type == "boolean" else Cell(column)
        return any_of([*found, Q(lookups.In(cell, [_value(column, text, asker.habits) for text in given]))])
    if len(given) > MOST_DATES:
        raise Invalid(f"A filter cannot have more than {MOST_DATES} dates")
    return any_of([*found, *(_comparison(column, "eq", text, asker.habits) for text in given)])


def _items(column: Column, text: str, asker: Asker) -> list[Any]:
    """What an array's item may be, to be what this text says."""
    kind, bare = column.value_type, text.strip()
    if kind == "multiselect":
        return [text]
    if kind == "values":
        readings = (text, literals.read_number(bare, "."), {"true": True, "false": False}.get(bare))
        return [each for each in readings if each is not None]
    if is_me(column, text):
        return [asker.user_id] if asker.user_id else []
    if not is_ulid(bare):
        wanted = "'me' or an id" if kind == "person" else "an id"
        raise Invalid(
            f"The filter on column {column} takes {wanted}, not {shown(text)}. For a name, use contains"
        )
    return [bare]


def is_me(column: Column, text: str) -> bool:
    return column.value_type == "person" and text.strip().lower() == "me"


def _contains(column: Column, text: str, asker: Asker) -> Q:
    kind = column.value_type
    if kind == "multiselect" or (kind in REFERRING and (is_me(column, text) or is_ulid(text))):
        return Q(HasAny(column, items)) if (items := _items(column, text, asker)) else NEVER
    return _has_part(column, text, asker)


def _has_part(column: Column, text: str, asker: Asker) -> Q:
    if column.value_type in REFERRING:
        named = asker.names.of(column)
        return NEVER if named is None else Q(AnyItem(column, ItemAmong(named.filter(_has("called", text)))))
    if column.value_type == "values":
        return Q(AnyItem(column, _has(Item(), text)))
    return Q(_has(Cell(column), text))


def _has(whole: Any, part: str) -> Expression:
    return lookups.GreaterThan(StrIndex(Folded(whole), Value(fold(part))), 0)


def _comparison(column: Column, operator: str, text: str, habits: Habits) -> Q:
    cell, kind = Cell(column), column.value_type
    if kind in ("date", "datetime") and (period := _period(column, text, habits)):
        start, end = (_start_of(day, kind, habits) for day in period)
        bounds = {
            "eq": [("gte", start), ("lt", end)],
            "gt": [("gte", end)],
            "gte": [("gte", start)],
            "lt": [("lt", start)],
            "lte": [("lt", end)],
        }
        return Q(*(COMPARISONS[name](cell, bound) for name, bound in bounds[operator]))
    return Q(COMPARISONS[operator](cell, _value(column, text, habits)))


def _value(column: Column, text: str, habits: Habits) -> Any:
    """A computed column reads no text, so a plain one of its type does."""
    kind = column.value_type
    plain = Column(column.key, column.label, kind, column.options, format=column.format)
    if (value := text if kind in TEXTUAL else plain.read(text, habits)) is None:
        raise Invalid(f"The filter on column {column} needs a value")
    return value


def _period(column: Column, text: str, habits: Habits) -> Period | None:
    """Of times, a date alone means all of that day."""
    if period := read_period(text, timezone.now().astimezone(habits.zone).date()):
        return period
    day = literals.read_date(text.strip(), habits.date_order) if column.value_type == "datetime" else None
    return (day, day + timedelta(1)) if day and 1 < day.year < 9999 else None


def _start_of(day: date, kind: str, habits: Habits) -> str:
    return day.isoformat() if kind == "date" else timestamp(datetime.combine(day, time(), habits.zone))


def search(columns: list[Column], text: str, asker: Asker) -> Q:
    """Each word must be in one of these columns."""
    if "\0" in text:
        raise Invalid("A search cannot contain NUL characters")
    if len(words := list(dict.fromkeys(text.split()))) > MOST_WORDS:
        raise Invalid(f"A search cannot have more than {MOST_WORDS} words")
    columns = [column for column in columns if not column.withheld]
    texts = [Cell(column) for column in columns if column.value_type in (*TEXTUAL, "select")]

    def found(word: str) -> Q:
        elsewhere = filter(None, (_holds(column, word, asker) for column in columns))
        return any_of([*([Q(_has(Joined(*texts), word))] if texts else []), *elsewhere])

    return Q(*map(found, words))


def _holds(column: Column, word: str, asker: Asker) -> Q | None:
    """For the columns that hold no plain text. A number or a date is found only as a whole."""
    kind = column.value_type
    if kind == "multiselect":
        options = [option for option in column.options if fold(word) in fold(option)]
        return Q(HasAny(column, options)) if options else None
    if kind in MANY:
        return _has_part(column, word, asker)
    if kind in ("number", "date", "datetime") and not word[0].isalpha():
        with suppress(Invalid):
            return _comparison(column, "eq", word, asker.habits)
    return None
