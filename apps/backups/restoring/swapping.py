"""Replaces a person's rows with a plan's. The caller holds a transaction."""

from collections.abc import Iterator, Sequence
from typing import Any

from django.db import connection
from django.db.models import Count, F, Sum

from apps.accounts.models import User
from apps.backups.counters import beyond
from apps.backups.format.catalogue import COUNTERS, TABLES
from apps.backups.format.columns import Counter, Label, LabelRef
from apps.backups.format.table import Scope, Table
from apps.backups.restoring.plan import Plan, inserted
from apps.core.bulk import batched, insert_many


def lock(plan: Plan) -> None:
    """Waits for saves that are under way, and keeps out new ones, and new members."""
    User.objects.select_for_update(no_key=True).filter(pk=plan.actor.pk).values_list("pk").get()
    for restorer in plan.restorers:
        restorer.lock()
    if connection.features.has_select_for_update:
        for table in TABLES.values():
            if table.locked:
                list(table.rows(plan.scope).select_for_update(of=["self"]).values_list("pk"))


def fingerprint(going: Scope) -> list[dict[str, Any]]:
    """Differs once anything has been added, removed or written in."""
    return [
        table.rows(going).aggregate(
            rows=Count("pk"), **({"saves": Sum(_low_bits(table))} if table.model in COUNTERS else {})
        )
        for table in TABLES.values()
        if not table.counted_by_parent
    ]


def _low_bits(table: Table) -> Any:
    return F(COUNTERS[table.model]) % 2**30  # SQLite refuses a sum past 64 bits.


def swap(plan: Plan) -> dict[str, int]:
    """Returns how many rows each table got."""
    going = plan.scope
    tables = [table for table in TABLES.values() if going.covers(table.name)]
    counter = beyond(
        *(each.rows(going) for each in tables if each.model in COUNTERS), floor=plan.counter_floor
    )
    for restorer in plan.restorers:
        restorer.before_swap()

    # Which rows of one table go may depend on those of another, so all are listed before any is deleted.
    keys = {
        table: list(table.rows(going).values_list("pk", flat=True))
        for table in tables
        if not table.goes_by_cascade(TABLES)
    }
    for table in reversed(keys):
        _delete(table.model, keys[table])
    for restorer in plan.restorers:
        restorer.midway()
    serials: dict[str, dict[str, int]] = {}
    for table in tables:
        _insert(plan, table, serials, counter)

    for restorer in plan.restorers:
        restorer.after_swap()
    for restorer in plan.restorers:
        restorer.settle()
    return plan.stats


def _delete(model: Any, keys: list[Any]) -> None:
    for some in batched(keys):
        model._base_manager.filter(pk__in=some).only("pk").delete()


def _insert(plan: Plan, table: Table, serials: dict[str, dict[str, int]], counter: int) -> None:
    names, labels = inserted(table), plan.index[table.name]
    if isinstance(table.columns.get("id"), Label):
        serials[table.name] = dict(zip(labels, _reserve(table, len(labels)), strict=True))
    open_values: dict[int, dict[Any, Any]] = {}
    for place, column in enumerate(table.columns[name] for name in names):
        if isinstance(column, Label):
            open_values[place] = {
                None: None,
                **serials[column.table if isinstance(column, LabelRef) else table.name],
            }
        elif isinstance(column, Counter):
            open_values[place] = {None: counter}

    def completed() -> Iterator[list[Any]]:
        for row in plan.ready[table]:
            for place, values in open_values.items():
                row[place] = values[row[place]]
            yield row

    for rows in batched(completed(), 50 if table.bulky else 2000):
        insert_many(table.model, [str(table.fields[name].column) for name in names], rows)


def _reserve(table: Table, count: int) -> Sequence[int]:
    """Serial numbers that no row has had."""
    name = table.model._meta.db_table
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":  # The transaction is the only writer.
            cursor.execute("SELECT coalesce(max(seq), 0) FROM sqlite_sequence WHERE name = %s", [name])
            last = cursor.fetchone()[0]
            return range(last + 1, last + 1 + count)
        cursor.execute(
            "SELECT nextval(pg_get_serial_sequence(%s, 'id')) FROM generate_series(1, %s)", [name, count]
        )
        return [number for (number,) in cursor.fetchall()]
