"""What a restore does with a value that it cannot use, and that is not worth refusing the whole file for."""

import json
from collections import Counter
from collections.abc import Callable
from typing import Any, NamedTuple

from django.db import models
from django.utils import timezone

from apps.backups.format.columns import Author, Value
from apps.projects.models import Visibility

#: Of one kind. The rest are counted.
MOST_WARNINGS = 5


class Remedy(NamedTuple):
    outcome: str
    #: Takes the file's value and the field, and gives what to store.
    value: Callable[[Any, models.Field], Any]


def _default(value: Any, field: models.Field) -> Any:
    return field.get_default()


def _as_text(value: Any, field: models.Field) -> str:
    text = value if isinstance(value, str) else "" if value is None else json.dumps(value, ensure_ascii=False)
    return text[: field.max_length] or "Untitled"


LEFT_OUT = Remedy("It was left out", _default)
RESET = Remedy("It was reset", _default)
NOW = Remedy("The present time was put in its place", lambda value, field: timezone.now())
AS_TEXT = Remedy("It was made into a text that fits", _as_text)
ZERO = Remedy("It was reset", lambda value, field: 0)

#: By table and attribute. Nothing here holds a person's text, or says what belongs to what.
REMEDIES: dict[str, dict[str, Remedy]] = {
    "workspaces": {"icon": LEFT_OUT, "name": AS_TEXT},
    "pages": {"cover": LEFT_OUT, "icon": LEFT_OUT, "position": RESET, "is_template": RESET, "title": AS_TEXT},
    "pageVersions": {
        "title": AS_TEXT,
        "change_description": AS_TEXT,
        "automatic": Remedy("The version will not be thinned", lambda value, field: False),
    },
    "tags": {"color": RESET, "name": AS_TEXT},
    "publicShares": {"allow_editing": Remedy("It does not allow editing", lambda value, field: False)},
    "projects": {"visibility": Remedy("The project is private", lambda value, field: Visibility.PRIVATE)},
    "projectVersions": {"tag": AS_TEXT},
    "documentRevisions": {"word_count": ZERO},
    "documents": {"extension": RESET, "former_names": LEFT_OUT},
    "lists": {"view": RESET},
    "notifications": {"state": RESET, "type": AS_TEXT},
}


def remedy_for(table: str, attname: str, column: Value, field: models.Field) -> Remedy | None:
    if isinstance(column, Author):
        return LEFT_OUT
    if isinstance(field, models.DateTimeField):  # So what was trashed, resolved or archived still is.
        return NOW
    return REMEDIES.get(table, {}).get(attname)


class Warnings:
    """A file may have the same fault in thousands of rows."""

    def __init__(self) -> None:
        self.said: list[str] = []
        self.counts: Counter[tuple[str, str]] = Counter()

    def add(self, table: str, number: int, row: dict[str, Any], key: str, outcome: str) -> None:
        self.counts[table, key] += 1
        if self.counts[table, key] <= MOST_WARNINGS:
            name = row.get("title") or row.get("name")
            where = f"data.{table}[{number}]"
            whose = f"“{name[:60]}” ({where})" if isinstance(name, str) else where
            value = json.dumps(row.get(key), ensure_ascii=False)
            shown = value if len(value) <= 60 else f"{value[:60]}…"
            self.said.append(f"The {key} of {whose} cannot be used: {shown}. {outcome}.")

    def all(self) -> list[str]:
        return self.said + [
            f"Nor can the {key} of {count - MOST_WARNINGS:,} more in data.{table}."
            for (table, key), count in self.counts.items()
            if count > MOST_WARNINGS
        ]
