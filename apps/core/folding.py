"""Text without its case and accents, the same in Python and in both databases."""

import re
import unicodedata
from collections.abc import Callable
from typing import Any

from django.db.models import Func, Lookup, TextField, Value
from django.db.models.functions import StrIndex

_ACCENTS = re.compile("[\u0300-\u036f]+")


def fold(text: str) -> str:
    return text.lower() if text.isascii() else _ACCENTS.sub("", unicodedata.normalize("NFKD", text)).lower()


class Folded(Func):
    """SQLite's own `lower` knows only ASCII, and PostgreSQL's order would depend on its locale."""

    output_field = TextField()

    def as_sqlite(self, compiler: Any, connection: Any, **context: Any) -> Any:
        define(connection, fold)
        return self.as_sql(compiler, connection, function="fold", **context)

    def as_postgresql(self, compiler: Any, connection: Any, **context: Any) -> Any:
        bare = f"regexp_replace(normalize(%(expressions)s, NFKD), '{_ACCENTS.pattern}', '', 'g')"
        lowered = f'lower({bare} COLLATE "{connection.case_collation}")'
        return self.as_sql(compiler, connection, template=f'({lowered} COLLATE "C")', **context)


def capitals(text: str) -> str:
    return text.upper()


class Capitals(Func):
    output_field = TextField()

    def as_sqlite(self, compiler: Any, connection: Any, **context: Any) -> Any:
        define(connection, capitals)
        return self.as_sql(compiler, connection, function="capitals", **context)

    def as_postgresql(self, compiler: Any, connection: Any, **context: Any) -> Any:
        template = f'upper((%(expressions)s)::text COLLATE "{connection.case_collation}")'
        return self.as_sql(compiler, connection, template=template, **context)


class ContainsInAnyCase(Lookup):
    """Replaces Django's `icontains`, which knows only ASCII's case on SQLite and in PostgreSQL's locale C."""

    lookup_name = "icontains"
    prepare_rhs = False

    def as_sql(self, compiler: Any, connection: Any) -> Any:
        part = self.rhs if hasattr(self.rhs, "as_sql") else Value(str(self.rhs))
        place, parameters = compiler.compile(StrIndex(Capitals(self.lhs), Capitals(part)))
        return f"{place} > 0", parameters


def define(connection: Any, function: Callable[..., str]) -> None:
    """Once for each SQLite connection."""
    connection.ensure_connection()
    name, mark = function.__name__, f"{function.__name__}_defined_on"
    if getattr(connection, mark, None) is not connection.connection:
        connection.connection.create_function(
            name, -1, lambda text, *more: None if text is None else function(text, *more), deterministic=True
        )
        setattr(connection, mark, connection.connection)
