"""Finds the remedy for a value that cannot be used, and tells of it."""

import json
from collections import Counter
from typing import Any

from django.db import models

from apps.backups.format.columns import Author
from apps.backups.format.remedies import NOW, OMITTED, Remedy
from apps.backups.format.table import Table

#: Of one kind. The rest are counted.
MOST_WARNINGS = 5


def remedy_for(table: Table, attname: str) -> Remedy | None:
    if isinstance(table.columns[attname], Author):
        return OMITTED
    if isinstance(table.fields[attname], models.DateTimeField):
        return NOW  # So what was trashed, resolved or archived still is.
    return table.remedies.get(attname)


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
