"""Asks the database's own index, FTS5 or GIN, which entries have which terms."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from django.db import connection
from django.db.models import QuerySet

from apps.search.terms import scope_term

#: Terms of which an entry must have one. A "*" at the end of one makes it a prefix.
Choice = list[str]
#: SQL about a row named `entry`, and its parameters.
Condition = tuple[str, Sequence[Any]]
#: Asked for fewer, PostgreSQL may read all the entries, newest first, to find a rare word.
LEAST_ASKED = 1000
#: It does that for a typo's hundreds of guesses too, unless they are kept from its planner.
MOST_WEIGHED = 50


def key_among(keys: QuerySet) -> Condition:
    statement, values = keys.query.sql_with_params()
    return f"entry.key IN ({statement})", values


@dataclass
class Lookup:
    scopes: list[str]
    #: Each must be in an entry's terms as it stands.
    phrases: list[str] = field(default_factory=list)
    #: Each binds the entries whose scope begins with its text.
    conditions: list[tuple[str, Condition]] = field(default_factory=list)

    def find(self, choices: list[Choice], limit: int, columns: str = "entry.id") -> list[tuple]:
        """The newest entries that satisfy every choice."""
        if not self.scopes:
            return []
        choices = [*choices, [scope_term(scope) for scope in self.scopes]]
        if connection.vendor == "sqlite":
            start = "search_terms CROSS JOIN search_entry entry ON entry.id = search_terms.rowid"
            conditions, order, has = ["search_terms MATCH %s"], "search_terms.rowid", "instr"
            values = [_expression(choices, '"{}"', "*", "OR", "AND")]
        else:
            query = (
                "(SELECT %s::tsquery)"
                if max(map(len, choices[:-1]), default=0) > MOST_WEIGHED
                else "%s::tsquery"
            )
            start, conditions, order, has = "search_entry entry", [f"vector @@ {query}"], "entry.id", "strpos"
            values = [_expression(choices, "'{}'", ":*", "|", "&")]
        conditions += ["NOT entry.hidden", *[f"{has}(entry.terms, %s) > 0"] * len(self.phrases)]
        values += self.phrases
        for head, (condition, more) in self.conditions:
            if any(scope.startswith(head) for scope in self.scopes):
                conditions.append(f"(substr(entry.scope, 1, {len(head)}) <> %s OR {condition})")
                values += [head, *more]
        statement = f"SELECT {columns} FROM {start} WHERE {' AND '.join(conditions)} ORDER BY {order} DESC"
        asked = limit if connection.vendor == "sqlite" else max(limit, LEAST_ASKED)
        with connection.cursor() as cursor:
            cursor.execute(f"{statement} LIMIT {asked:d}", values)
            return cursor.fetchmany(limit)

    def ids(self, choices: list[Choice], limit: int) -> list[int]:
        return [row[0] for row in self.find(choices, limit)]

    def narrowed(self, choices: list[Choice], most: int) -> "Lookup":
        """To the scopes that have any match. Planning the conditions of the others costs more than this."""
        found = replace(self, conditions=[]).find(choices, most, "entry.scope")
        return replace(self, scopes=sorted({scope for (scope,) in found})) if len(found) < most else self


def texts_of(ids: list[int]) -> list[tuple[int, str, str, str]]:
    """Each entry's id, scope, key and text."""
    with connection.cursor() as cursor:
        cursor.execute(
            f"SELECT id, scope, key, text FROM search_entry WHERE id IN (NULL{', %s' * len(ids)})", ids
        )
        return cursor.fetchall()


def _expression(choices: list[Choice], quoted: str, prefix: str, either: str, both: str) -> str:
    """Terms are letters, digits and marks, so none can hold a quote."""

    def written(term: str) -> str:
        return quoted.format(term.removesuffix("*")) + prefix * term.endswith("*")

    return f" {both} ".join("(" + f" {either} ".join(map(written, choice)) + ")" for choice in choices)
