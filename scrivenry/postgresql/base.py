"""PostgreSQL, made to work the same whatever its locale, and behind a pooler in transaction mode."""

from functools import cached_property
from typing import Any

from django.core.exceptions import ImproperlyConfigured
from django.db.backends.postgresql import base

#: Collations that know the case of every letter, best first. The locale C knows only ASCII's.
COLLATIONS = ["und-x-icu", "pg_c_utf8", "C.utf8", "default"]
_USABLE = """
SELECT collname FROM pg_collation
WHERE collname = ANY(%(names)s) AND collencoding IN (-1, pg_char_to_encoding(getdatabaseencoding()))
ORDER BY array_position(%(names)s, collname::text) LIMIT 1
"""
_MOVE = "`scrivenry backup` and `restore` carry the data to a new one"


class DatabaseWrapper(base.DatabaseWrapper):
    @cached_property
    def case_collation(self) -> str:
        self.ensure_connection()
        with self.wrap_database_errors:
            return self.connection.execute(_USABLE, {"names": COLLATIONS}).fetchone()[0]

    def init_connection_state(self) -> None:
        """Access rules look so costly to the planner that it would spend 300 ms compiling a query of 5."""
        super().init_connection_state()
        with self.wrap_database_errors:
            self.connection.execute("SET jit = off")

    def chunked_cursor(self) -> Any:
        """Outside a transaction, a pooler may send the next fetch to a connection without the cursor."""
        return super().chunked_cursor() if self.in_atomic_block else self.cursor()

    def require_unicode(self) -> None:
        with self.cursor() as cursor:
            cursor.execute("SHOW server_encoding")
            if (encoding := cursor.fetchone()[0]) != "UTF8":
                raise ImproperlyConfigured(f"the database's encoding must be UTF8, not {encoding}. {_MOVE}.")
            cursor.execute(f'SELECT lower(%s::text COLLATE "{self.case_collation}")', ["Я"])
            if cursor.fetchone()[0] != "я":
                raise ImproperlyConfigured(f"the database needs a UTF-8 locale, such as C.UTF-8. {_MOVE}.")
