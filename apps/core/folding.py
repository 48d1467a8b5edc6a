"""Text without its case and accents, the same in Python and in both databases."""

import re
import unicodedata
from typing import Any

from django.db.models import Func, TextField

_ACCENTS = re.compile("[\u0300-\u036f]+")


def fold(text: str) -> str:
    return text.lower() if text.isascii() else _ACCENTS.sub("", unicodedata.normalize("NFKD", text)).lower()


class Folded(Func):
    """SQLite's own `lower` knows only ASCII, and PostgreSQL's order would depend on its locale."""

    output_field = TextField()

    def as_sqlite(self, compiler: Any, connection: Any, **context: Any) -> Any:
        connection.ensure_connection()
        if getattr(connection, "folds_on", None) is not connection.connection:
            connection.connection.create_function("fold", 1, _fold_or_null, deterministic=True)
            connection.folds_on = connection.connection
        return self.as_sql(compiler, connection, function="fold", **context)

    def as_postgresql(self, compiler: Any, connection: Any, **context: Any) -> Any:
        bare = f"regexp_replace(normalize(%(expressions)s, NFKD), '{_ACCENTS.pattern}', '', 'g')"
        return self.as_sql(compiler, connection, template=f'(lower({bare}) COLLATE "C")', **context)


def _fold_or_null(text: str | None) -> str | None:
    return None if text is None else fold(text)
