"""Filters and sorts rows by their columns' types, in the database."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import Any

from django.db.models import (
    BooleanField,
    Case,
    Expression,
    FloatField,
    Func,
    Q,
    QuerySet,
    TextField,
    Value,
    When,
    lookups,
)
from django.db.models.functions import StrIndex

from apps.core.api.fields import timestamp
from apps.core.errors import Invalid
from apps.core.folding import Folded, fold
from apps.lists import literals
from apps.lists.columns import Column, shown
from apps.lists.literals import Habits
from apps.lists.models import List, Row

TEXTUAL = ("text", "textarea", "email", "url")
COMPARISONS = {
    "eq": lookups.Exact,
    "gt": lookups.GreaterThan,
    "gte": lookups.GreaterThanOrEqual,
    "lt": lookups.LessThan,
    "lte": lookups.LessThanOrEqual,
}
OPERATORS = (*COMPARISONS, "ne", "contains", "empty")
MOST_FILTERS = 50


class Cell(Func):
    """A column's value. Django's own key lookups take a key of digits for an array index."""

    def __init__(self, column: Column) -> None:
        self.column = column
        kinds = {"number": FloatField, "boolean": BooleanField}
        super().__init__("data", output_field=kinds.get(column.type, TextField)())

    def as_sqlite(self, compiler: Any, connection: Any, **context: Any) -> Any:
        data, _ = compiler.compile(self.source_expressions[0])
        return f"json_extract({data}, %s)", [f'$."{self.column.key}"']

    def as_postgresql(self, compiler: Any, connection: Any, **context: Any) -> Any:
        data, _ = compiler.compile(self.source_expressions[0])
        cast = {"number": "float8", "boolean": "boolean"}.get(self.column.type, "text")
        return f"(({data} ->> %s::text)::{cast})", [self.column.key]


class HasOption(Func):
    output_field = BooleanField()

    def __init__(self, column: Column, option: str) -> None:
        self.key, self.option = column.key, option
        super().__init__("data")

    def as_sqlite(self, compiler: Any, connection: Any, **context: Any) -> Any:
        data, _ = compiler.compile(self.source_expressions[0])
        return f"EXISTS (SELECT 1 FROM json_each({data}, %s) WHERE value = %s)", [
            f'$."{self.key}"',
            self.option,
        ]

    def as_postgresql(self, compiler: Any, connection: Any, **context: Any) -> Any:
        data, _ = compiler.compile(self.source_expressions[0])
        return f"(({data} -> %s::text) ? %s)", [self.key, self.option]


def select_rows(
    table: List, filters: Iterable[tuple[str, str]], sort: str | None, order: str | None, habits: Habits
) -> QuerySet[Row]:
    """A filter is a name, `key` or `key.operator`, and a value. All must hold."""
    columns, rows = table.columns(), table.rows.all()
    for number, (name, text) in enumerate(filters):
        if number >= MOST_FILTERS:
            raise Invalid(f"There cannot be more than {MOST_FILTERS} filters")
        key, _, operator = (name, "", "eq") if name in columns else name.rpartition(".")
        if key not in columns or operator not in OPERATORS:
            raise Invalid(f"Cannot filter by {shown(name)}: the list has no such column, or operator")
        rows = rows.filter(condition(columns[key], operator, text, habits))
    if order not in (None, "", "asc", "desc"):
        raise Invalid("order must be asc or desc")
    if not sort:
        return rows.order_by(*(("-position", "-id") if order == "desc" else ("position", "id")))
    if sort not in columns:
        raise Invalid(f"Cannot sort by {shown(sort)}: the list has no such column")
    rank = _rank(columns[sort])
    return rows.order_by((rank.desc if order == "desc" else rank.asc)(nulls_last=True), "position", "id")


def fetched(some: QuerySet[Row]) -> list[Row]:
    """A slice of a selection. Sorting the ids alone spares the database from carrying every row's cells."""
    ids = list(some.values_list("id", flat=True))
    rows = Row.objects.in_bulk(ids)
    return [rows[row_id] for row_id in ids if row_id in rows]


def _rank(column: Column) -> Expression:
    cell = Cell(column)
    if column.type == "select":
        return Case(
            *(When(lookups.Exact(cell, name), then=n) for n, name in enumerate(column.options)), default=None
        )
    if column.type == "boolean":
        return Case(When(lookups.Exact(cell, True), then=1), default=0)
    return Folded(cell) if column.type in (*TEXTUAL, "multiselect") else cell


def condition(column: Column, operator: str, text: str, habits: Habits) -> Q:
    cell = Cell(column)
    empty = Q(lookups.IsNull(cell, True))
    if "\0" in text:
        raise Invalid("A filter cannot contain NUL characters")
    if operator == "empty":
        if (wanted := literals.read_boolean(text)) is None:
            raise Invalid(f"{column.key}.empty must be true or false")
        return empty if wanted else ~empty
    if operator == "ne":
        if column.type == "boolean" or not text.strip():
            return ~condition(column, "eq", text, habits)
        return empty | ~condition(column, "eq", text, habits)
    if operator == "contains" and column.type in (*TEXTUAL, "select"):
        return Q(lookups.GreaterThan(StrIndex(Folded(cell), Value(fold(text))), 0))
    if operator == "eq" and not text.strip():
        return empty
    if column.type == "multiselect" and operator in ("eq", "contains"):
        return Q(HasOption(column, text))
    if operator not in COMPARISONS or (
        operator != "eq" and column.type not in ("number", "date", "datetime")
    ):
        raise Invalid(f"Column {column} is of type {column.type}, which has no '{operator}' filter")
    return _comparison(column, operator, text, habits)


def _comparison(column: Column, operator: str, text: str, habits: Habits) -> Q:
    cell = Cell(column)
    value = text if column.type in TEXTUAL else column.read(text, habits)
    if value is None:
        raise Invalid(f"The filter on column {column} needs a value")
    if column.type == "boolean":  # A box that was never ticked is false.
        return Q(lookups.Exact(_rank(column), int(value)))
    if column.type == "datetime" and literals.read_date(text.strip(), habits.date_order) and value < "9999":
        start = datetime.fromisoformat(value).astimezone(habits.zone)  # A date alone means all of that day.
        before, after = (
            lookups.LessThan(cell, value),
            lookups.LessThan(cell, timestamp(start + timedelta(days=1))),
        )
        whole_day = {"eq": ~Q(before) & Q(after), "lt": Q(before), "lte": Q(after), "gte": ~Q(before)}
        return whole_day.get(operator, ~Q(after))
    return Q(COMPARISONS[operator](cell, value))
