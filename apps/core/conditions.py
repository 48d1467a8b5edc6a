"""A filter written once as SQL. Building its subqueries each time would cost more than running them."""

import re
from typing import Any

from django.db.models import BooleanField, Func

#: Ends an EXISTS that an index answers. PostgreSQL would plan it two ways, and those nested in it four.
ROW_BY_ROW = "LIMIT 1 OFFSET 0"


class SqlCondition(Func):
    """`sql` has a `{name}` for each of the columns and values that are given, as often as it needs them."""

    output_field = BooleanField()

    def __init__(self, sql: str, **parts: Any) -> None:
        super().__init__(*parts.values())
        self.sql, self.names = sql, list(parts)

    def as_sql(
        self, compiler: Any, connection: Any, *args: Any, **options: Any
    ) -> tuple[str, tuple[Any, ...]]:
        parts = map(compiler.compile, self.get_source_expressions())
        return filled(self.sql, **dict(zip(self.names, parts, strict=True)))


def filled(sql: str, **parts: tuple[str, Any]) -> tuple[str, tuple[Any, ...]]:
    """Each part is SQL and its parameters."""
    values = tuple(value for name in re.findall(r"\{(\w+)\}", sql) for value in parts[name][1])
    return f"({sql.format(**{name: text for name, (text, _) in parts.items()})})", values
