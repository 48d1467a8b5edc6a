"""Queries that are built and compiled once. For a small query, that is most of what the ORM costs."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any, Generic, TypeVar

from django.db import DEFAULT_DB_ALIAS, connection
from django.db.models import QuerySet
from django.db.models.query import ModelIterable

from apps.core.bulk import batched

T = TypeVar("T")
#: A string, or a list of them for `__in`.
Argument = str | Sequence[str]

_PLACE = "\x01argument {}"
LONGEST_LIST = 512


class Prepared(Generic[T]):
    """Decorates a function from strings to a QuerySet, of models or of `values_list` tuples.

    The function sees only placeholders, so it must not branch on them, read the clock, or `select_related`.
    """

    def __init__(self, build: Callable[..., QuerySet[Any, T]]) -> None:
        self._build = build
        self._compiled = lru_cache(maxsize=64)(self._compile)

    def __call__(self, *arguments: Argument) -> list[T]:
        """A long list is looked up in parts, so it must be the last argument, and rows keep no order."""
        *first, last = arguments
        if isinstance(last, str):
            return self._run(arguments)
        return [
            row for some in batched(dict.fromkeys(last), LONGEST_LIST) for row in self._run([*first, some])
        ]

    def first(self, *arguments: Argument) -> T | None:
        return next(iter(self(*arguments)), None)

    def _run(self, arguments: Sequence[Argument]) -> list[T]:
        values: list[str] = []
        lengths = []
        for argument in arguments:
            # A list is padded to a power of two, so that few forms of the query are needed.
            length = None if isinstance(argument, str) else 1 << (len(argument) - 1).bit_length()
            values += (
                [argument]
                if isinstance(argument, str)
                else [*argument, *[argument[0]] * ((length or 0) - len(argument))]
            )
            lengths.append(length)
        statement, parameters, make = self._compiled(tuple(lengths))
        with connection.cursor() as cursor:
            cursor.execute(statement, [fixed if at is None else values[at] for at, fixed in parameters])
            return make(cursor.fetchall())

    def _compile(self, lengths: tuple[int | None, ...]) -> tuple[str, list[tuple[int | None, Any]], Callable]:
        places: dict[str, int] = {}

        def place() -> str:
            places[name := _PLACE.format(len(places))] = len(places)
            return name

        rows: Any = self._build(*(place() if n is None else [place() for _ in range(n)] for n in lengths))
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
            [(places.get(each) if isinstance(each, str) else None, each) for each in parameters],
            make,
        )
