"""Writes without the cost of building and compiling an SQL expression for each value."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Any, TypeVar

from django.db import DEFAULT_DB_ALIAS, connection, connections
from django.db.models import Model, QuerySet

T = TypeVar("T")
M = TypeVar("M", bound=Model)


def batched(things: Iterable[T], size: int = 500) -> Iterator[list[T]]:
    rest = iter(things)
    while some := list(islice(rest, size)):
        yield some


def in_batches(rows: QuerySet[M], size: int = 200) -> Iterator[M]:
    """Holds no cursor open between batches, so the caller may write and commit as it goes."""
    for ids in batched(list(rows.order_by().values_list("pk", flat=True)), size):
        yield from rows.filter(pk__in=ids)


def insert_many(model: type[Model], columns: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
    """The values are as the database takes them: JSON as text, for one."""
    target = f"{model._meta.db_table} ({', '.join(map(connection.ops.quote_name, columns))})"
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.executemany(f"INSERT INTO {target} VALUES ({', '.join(['%s'] * len(columns))})", rows)
            return
        with connection.wrap_database_errors, cursor.copy(f"COPY {target} FROM STDIN") as copy:
            for row in rows:
                copy.write_row(row)


def update_many(model: type[Model], columns: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
    """Each row is the columns' values, and then its id."""
    settings = ", ".join(f"{connection.ops.quote_name(column)} = %s" for column in columns)
    with connection.cursor() as cursor:
        cursor.executemany(f"UPDATE {model._meta.db_table} SET {settings} WHERE id = %s", rows)


def _stored(row: Model, fields: Sequence[Any]) -> list[Any]:
    database = connections[DEFAULT_DB_ALIAS]
    return [field.get_db_prep_save(getattr(row, field.attname), database) for field in fields]


def insert(*rows: Model) -> None:
    """Rows of one model. A serial id is not read back."""
    if rows:
        options = rows[0]._meta
        fields = [field for field in options.concrete_fields if field is not options.auto_field]
        columns, places = ", ".join(f'"{field.column}"' for field in fields), ", ".join(["%s"] * len(fields))
        with connection.cursor() as cursor:
            for row in rows:
                cursor.execute(
                    f"INSERT INTO {options.db_table} ({columns}) VALUES ({places})", _stored(row, fields)
                )
                row._state.adding, row._state.db = False, DEFAULT_DB_ALIAS


def update(row: Model, names: Iterable[str]) -> None:
    """Like `save(update_fields=names)`."""
    fields: list[Any] = [row._meta.get_field(name) for name in names]
    update_many(type(row), [field.column for field in fields], [[*_stored(row, fields), row.pk]])
