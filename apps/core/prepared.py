"""Queries that are built and compiled once. For a small query, that is most of what the ORM costs."""

from collections.abc import Callable, Sequence
from datetime import UTC, datetime
from functools import lru_cache
from typing import Any, Generic, TypeVar

from django.db import DEFAULT_DB_ALIAS, connection
from django.db.models import QuerySet
from django.db.models.query import ModelIterable

from apps.core.bulk import batched

T = TypeVar("T")
#: A string, a time, or a list of strings for `__in`.
Argument = str | datetime | Sequence[str]

LONGEST_LIST = 512


class Prepared(Generic[T]):
    """Decorates a function from such arguments to a QuerySet, of models or of `values_list` tuples.

    The function sees only placeholders, so it must not branch on them, read the clock, or `select_related`.
    """

    def __init__(self, build: Callable[..., QuerySet[Any, T]]) -> None:
        self._build = build
        self._compiled = lru_cache(maxsize=64)(self._compile)

    def __call__(self, *arguments: Argument) -> list[T]:
        """A list must be the last argument. A long one is looked up in parts, each in its own order."""
        *first, last = arguments
        if isinstance(last, str | datetime):
            return self._run(arguments, 0)
        rows = []
        for some in batched(dict.fromkeys(last), LONGEST_LIST):
            length = 1 << (len(some) - 1).bit_length()  # Padded, so that few forms of the query are needed.
            rows += self._run([*first, *some, *some[:1] * (length - len(some))], length)
        return rows

    def first(self, *arguments: Argument) -> T | None:
        return next(iter(self(*arguments)), None)

    def sql(self, *arguments: str) -> tuple[str, list[Any]]:
        """The statement and its parameters, to be part of another."""
        statement, parameters, _ = self._compiled((False,) * len(arguments), 0)
        return statement, [fixed if at is None else arguments[at] for at, fixed in parameters]

    def _run(self, values: Sequence[Any], listed: int) -> list[T]:
        statement, parameters, make = self._compiled(
            tuple(isinstance(each, datetime) for each in values), listed
        )
        with connection.cursor() as cursor:
            cursor.execute(
                statement, [fixed if at is None else _sent(values[at]) for at, fixed in parameters]
            )
            return make(cursor.fetchall())

    def _compile(
        self, are_times: tuple[bool, ...], listed: int
    ) -> tuple[str, list[tuple[Any, Any]], Callable]:
        stand_ins = [
            datetime(1001 + at, 2, 3, tzinfo=UTC) if is_time else f"\x01argument {at}"
            for at, is_time in enumerate(are_times)
        ]
        places = {_sent(each): at for at, each in enumerate(stand_ins)}
        rows: Any = self._build(*([*stand_ins[:-listed], stand_ins[-listed:]] if listed else stand_ins))
        compiler = rows.query.get_compiler(DEFAULT_DB_ALIAS)
        statement, parameters = compiler.as_sql()
        columns = [column for column, _, _ in compiler.select]
        converters = compiler.get_converters(columns)
        names = (
            [column.target.attname for column in columns] if rows._iterable_class is ModelIterable else None
        )

        def make(found: list[Any]) -> list[Any]:
            converted = compiler.apply_converters(found, converters) if converters else found
            if names:
                return [rows.model.from_db(DEFAULT_DB_ALIAS, names, row) for row in converted]
            return list(map(tuple, converted))

        return (
            statement,
            [(places.get(each), each) for each in parameters],
            make,
        )


def _sent(value: Any) -> Any:
    return connection.ops.adapt_datetimefield_value(value) if isinstance(value, datetime) else value
