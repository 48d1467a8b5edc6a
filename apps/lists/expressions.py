"""A row's cells as SQL, for SQLite and PostgreSQL."""

import json
import re
from collections.abc import Sequence
from datetime import datetime
from typing import Any, cast
from zoneinfo import ZoneInfo

from django.db.models import BooleanField, Expression, FloatField, Func, QuerySet, TextField

from apps.core.folding import Folded, define, fold
from apps.lists.columns import REFERRING, Column

#: The value types whose cells are arrays.
MANY = ("multiselect", "values", *REFERRING)
#: Texts sort and group by this many of their first characters.
LONGEST_RANK = 255
#: Runs of digits are padded to this width, so that they sort as numbers.
DIGITS = 18
_NUMERAL = re.compile("[0-9]+")
#: JSON's types as PostgreSQL names them, and as SQLite does.
_SQLITE_TYPES = {
    "number": "'integer', 'real'",
    "boolean": "'true', 'false'",
    "array": "'array'",
    "string": "'text'",
}

Sql = tuple[str, list[Any]]


class Cell(Func):
    """A column's value, or the JSON text of an array. Null if it is empty, withheld or an error.

    Django's own key lookups take a key of digits for an array index.
    """

    def __init__(self, column: Column, data: Any = "data") -> None:
        self.column = column
        kinds = {"number": FloatField, "boolean": BooleanField}
        super().__init__(data, output_field=kinds.get(column.value_type, TextField)())

    @property
    def json_type(self) -> str:
        kind = self.column.value_type
        return kind if kind in ("number", "boolean") else "array" if kind in MANY else "string"

    def _data(self, compiler: Any, nothing: str) -> str:
        return nothing if self.column.withheld else compiler.compile(self.source_expressions[0])[0]

    def as_sqlite(self, compiler: Any, connection: Any, **context: Any) -> Any:
        data, path = self._data(compiler, "NULL"), f'$."{self.column.key}"'
        value = f"json_extract({data}, %s)"
        if not self.column.is_computed:
            return value, [path]
        fits = f"json_type({data}, %s) IN ({_SQLITE_TYPES[self.json_type]})"
        return f"(CASE WHEN {fits} THEN {value} END)", [path, path]

    def as_postgresql(self, compiler: Any, connection: Any, **context: Any) -> Any:
        kind = {"number": "float8", "boolean": "boolean"}.get(self.json_type, "text")
        sql, params = self.jsonb(compiler, "->>")
        return f"({sql}::{kind})", params

    def jsonb(self, compiler: Any, operator: str = "->") -> Sql:
        data, key = self._data(compiler, "NULL::jsonb"), self.column.key
        value = f"({data} {operator} %s::text)"
        if not self.column.is_computed:
            return value, [key]
        fits = f"jsonb_typeof({data} -> %s::text) = '{self.json_type}'"
        return f"(CASE WHEN {fits} THEN {value} END)", [key, key]


class _OfArray(Func):
    @property
    def cell(self) -> Cell:
        return cast("Cell", self.source_expressions[0])


class First(_OfArray):
    """The first item of a `Cell` that is an array, as text."""

    output_field = TextField()

    def as_sqlite(self, compiler: Any, connection: Any, **context: Any) -> Any:
        cell, params = compiler.compile(self.cell)
        return f"json_extract({cell}, '$[0]')", params

    def as_postgresql(self, compiler: Any, connection: Any, **context: Any) -> Any:
        cell, params = self.cell.jsonb(compiler)
        return f"({cell} ->> 0)", params


class Item(Expression):
    """Within `AnyItem`, the item at hand, as text."""

    output_field = TextField()

    def as_sqlite(self, compiler: Any, connection: Any) -> Any:
        return "(CASE WHEN item.type IN ('true', 'false') THEN item.type ELSE item.value || '' END)", []

    def as_postgresql(self, compiler: Any, connection: Any) -> Any:
        return "item.value", []


class AnyItem(_OfArray):
    """Whether a condition on `Item` holds for any item of an array."""

    output_field = BooleanField()

    def __init__(self, column: Column, condition: Any) -> None:
        super().__init__(Cell(column), condition)

    def as_sqlite(self, compiler: Any, connection: Any, **context: Any) -> Any:
        cell, params = compiler.compile(self.cell)
        return self._exists(compiler, f"json_each({cell}) item", params)

    def as_postgresql(self, compiler: Any, connection: Any, **context: Any) -> Any:
        cell, params = self.cell.jsonb(compiler)
        return self._exists(compiler, f"jsonb_array_elements_text({cell}) item(value)", params)

    def _exists(self, compiler: Any, items: str, params: Sequence[Any]) -> Sql:
        condition, more = compiler.compile(self.source_expressions[1])
        return f"EXISTS (SELECT 1 FROM {items} WHERE {condition})", [*params, *more]


class ItemAmong(Expression):
    """Whether the `Item` is one of these objects' ids."""

    output_field = BooleanField()

    def __init__(self, objects: QuerySet) -> None:
        super().__init__()
        self.objects = objects.values("pk")

    def as_sql(self, compiler: Any, connection: Any) -> Any:
        ids, params = self.objects.query.get_compiler(connection=connection).as_sql()
        return f"item.value IN ({ids})", list(params)


class HasAny(_OfArray):
    """Whether an array has one of these texts, numbers or truth values."""

    output_field = BooleanField()

    def __init__(self, column: Column, wanted: Sequence[Any]) -> None:
        self.wanted = wanted
        super().__init__(Cell(column))

    def as_sqlite(self, compiler: Any, connection: Any, **context: Any) -> Any:
        cell, params = compiler.compile(self.cell)
        item = "CASE WHEN type IN ('true', 'false') THEN type ELSE value END"  # Or true would be 1.
        values = [str(each).lower() if isinstance(each, bool) else each for each in self.wanted]
        places = ", ".join(["%s"] * len(values))
        return f"EXISTS (SELECT 1 FROM json_each({cell}) WHERE {item} IN ({places}))", [*params, *values]

    def as_postgresql(self, compiler: Any, connection: Any, **context: Any) -> Any:
        cell, params = self.cell.jsonb(compiler)
        arrays = [json.dumps([each]) for each in self.wanted]
        return f"COALESCE({cell} @> ANY (%s::jsonb[]), false)", [*params, arrays]


def natural_key(text: str) -> str:
    """Folded, and with Box 2 before Box 10."""
    return _NUMERAL.sub(lambda digits: digits[0].lstrip("0").zfill(DIGITS), fold(text[:LONGEST_RANK]))


class Natural(Func):
    """`natural_key`"""

    output_field = TextField()

    def as_sqlite(self, compiler: Any, connection: Any, **context: Any) -> Any:
        define(connection, natural_key)
        return self.as_sql(compiler, connection, function="natural_key", **context)

    def as_postgresql(self, compiler: Any, connection: Any, **context: Any) -> Any:
        start = Func(self.source_expressions[0], template=f"left(%(expressions)s, {LONGEST_RANK})")
        folded, params = compiler.compile(Folded(start))
        padded = f"regexp_replace({folded}, '([0-9]+)', %s, 'g')"
        trimmed = f"regexp_replace({padded}, '0*([0-9]{{{DIGITS},}})', %s, 'g')"
        return f'({trimmed} COLLATE "C")', [*params, "0" * DIGITS + r"\1", r"\1"]


class ByCodePoint(Func):
    """A text that sorts as it would in Python, whatever the database's locale."""

    output_field = TextField()
    template = "%(expressions)s"

    def as_postgresql(self, compiler: Any, connection: Any, **context: Any) -> Any:
        return self.as_sql(compiler, connection, template='(%(expressions)s COLLATE "C")', **context)


class Joined(Func):
    """Texts, each on a line. Django's own Concat nests, a level for each."""

    output_field = TextField()
    template = "(COALESCE(%(expressions)s, ''))"
    arg_joiner = ", '') || '\n' || COALESCE("


def local_day(moment: str, zone: str) -> str:
    try:
        return datetime.fromisoformat(moment).astimezone(ZoneInfo(zone)).date().isoformat()
    except (OverflowError, ValueError):
        return moment[:10]


class LocalDay(Func):
    """The date of a time, in the zone of that name."""

    output_field = TextField()

    def as_sqlite(self, compiler: Any, connection: Any, **context: Any) -> Any:
        define(connection, local_day)
        return self.as_sql(compiler, connection, function="local_day", **context)

    def as_postgresql(self, compiler: Any, connection: Any, **context: Any) -> Any:
        template = "to_char(%(expressions)s, 'YYYY-MM-DD')"
        joiner = "::timestamptz AT TIME ZONE "
        return self.as_sql(compiler, connection, template=template, arg_joiner=joiner, **context)
