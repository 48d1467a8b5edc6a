"""All that the apps have declared. It is filled at start-up."""

from collections.abc import Callable, Collection, Iterator
from typing import Any

from django.core.exceptions import ImproperlyConfigured
from django.db import models
from django.db.models import Func

from apps.backups.format.columns import Counter, Label, LabelRef, Me, Ref
from apps.backups.format.table import Scope, Table

#: Raise the second number when a release adds a table or a field, so that older ones say why they refuse.
VERSION = "2.3.0"

#: By name. A table comes after those that it refers to.
TABLES: dict[str, Table] = {}
#: By app or by model, with the reason.
LEFT_OUT: dict[str, str] = {}
#: Lists under `data` that are no model's rows. Each is called with the tables, and read after the database
#: has been let go.
APPENDICES: dict[str, Callable[[Scope], Iterator[dict[str, Any]]]] = {}
#: The name of each model's `Counter`.
COUNTERS: dict[type[models.Model], str] = {}


def set_tables(declared: Collection[Table]) -> None:
    by_name = {table.name: table for table in declared}
    if len(by_name) < len(declared):
        raise ImproperlyConfigured("Two tables of a backup have the same name.")
    for table in declared:
        _complete_references(table, declared)
        if not (table.within or table.parent(by_name) or table.having(Me)):
            raise ImproperlyConfigured(f"Nothing says whose the rows of {table.name} are. Give it `within`.")
    ordered: dict[str, Table] = {}
    for table in declared:
        _place(table, by_name, ordered, ())
    TABLES.clear()
    TABLES.update(ordered)
    COUNTERS.clear()
    COUNTERS.update({table.model: attname for table in declared for attname in table.having(Counter)})


def with_dependents(names: Collection[str]) -> frozenset[str]:
    """These tables, and those whose rows cannot outlast theirs."""
    found: set[str] = set()
    for name, table in TABLES.items():
        parent = table.parent(TABLES)
        if name in names or (parent and found.intersection(table.targets(parent, TABLES))):
            found.add(name)
    return frozenset(found)


def _complete_references(table: Table, declared: Collection[Table]) -> None:
    """One that names no table is to that of its field's model."""
    for attname, column in table.columns.items():
        if not isinstance(column, Ref | LabelRef):
            continue
        field = table.fields[attname]
        for target in declared:
            if target.name == column.table or (not column.table and target.model is field.related_model):
                break
        else:
            raise ImproperlyConfigured(f"{table.name}.{attname} refers to nothing that is in a backup.")
        column.table = target.name
        if isinstance(column, LabelRef) and not column.parts:
            label = target.columns["id"]
            if not (isinstance(label, Label) and all(isinstance(part, str | Func) for part in label.parts)):
                raise ImproperlyConfigured(f"{table.name}.{attname} must give the parts of its label.")
            through = f"{field.name}__"
            column.parts = tuple(
                through + part if isinstance(part, str) else part.prefix_references(through)
                for part in label.parts
            )


def _place(table: Table, by_name: dict[str, Table], ordered: dict[str, Table], way: tuple[str, ...]) -> None:
    if table.name in way:
        raise ImproperlyConfigured(f"These tables refer to each other in a ring: {', '.join(way)}.")
    if table.name not in ordered:
        for attname in table.columns:
            for name in table.targets(attname, by_name):
                _place(by_name[name], by_name, ordered, (*way, table.name))
        ordered[table.name] = table
