"""The steps that take a table of plain texts into the policy's care.

Two migrations are made of them, so they must not change.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

from django.db import migrations, models
from django.db.migrations.operations.base import Operation

from apps.history.fields import pack, unpack

#: A text may be 10 MB.
BATCH = 20


def packing(app: str, model: str, plain: models.Field, packed: type[models.Field]) -> list[Operation]:
    """Compresses `content`, and adds the notes. It ends up last, so SQLite reads those without reading it.

    `plain` is the field as it was, with a default for the way back.
    """
    table = f"{app}_{model}"
    return [
        migrations.AddField(model, "packed", packed(null=True)),
        migrations.RunPython(
            partial(_convert, table, "content", "packed", pack),
            partial(_convert, table, "packed", "content", unpack),
        ),
        migrations.SeparateDatabaseAndState([], [migrations.AlterField(model, "content", plain)]),
        migrations.RemoveField(model, "content"),
        migrations.AddField(model, "cause", models.CharField(max_length=12, default="")),
        migrations.AddField(model, "excerpt", models.TextField(default="")),
        migrations.AddField(model, "spent", models.PositiveIntegerField(default=0)),
        migrations.AddField(model, "reviews", models.PositiveSmallIntegerField(default=0)),
        migrations.AddField(model, "size", models.PositiveIntegerField(null=True)),
        migrations.AddField(model, "unshared", models.PositiveIntegerField(null=True)),
        migrations.RenameField(model, "packed", "content"),
        migrations.AlterField(model, "content", packed()),
    ]


def _convert(table: str, source: str, target: str, change: Callable, _: Any, editor: Any) -> None:
    with editor.connection.cursor() as cursor:
        if is_postgresql := editor.connection.vendor == "postgresql":
            cursor.execute("SET CONSTRAINTS ALL IMMEDIATE")  # A table with checks pending cannot be altered.
        after: list[Any] = []
        while True:
            rest = "WHERE id > %s" if after else ""
            cursor.execute(f"SELECT id, {source} FROM {table} {rest} ORDER BY id LIMIT {BATCH}", after)
            if not (rows := cursor.fetchall()):
                break
            cursor.executemany(
                f"UPDATE {table} SET {target} = %s, {source} = '' WHERE id = %s",
                [(change(value), pk) for pk, value in rows],
            )
            after = [rows[-1][0]]
        if is_postgresql:
            cursor.execute("SET CONSTRAINTS ALL DEFERRED")
