"""Writes a person's backup, a row at a time."""

from collections.abc import Iterable, Iterator
from itertools import accumulate, pairwise
from typing import IO, Any

from django.utils import timezone

from apps.accounts.models import User
from apps.backups.format.catalogue import APPENDICES, TABLES, VERSION
from apps.backups.format.table import Scope, Table
from apps.core import jsontext
from apps.core.api.fields import timestamp
from apps.core.snapshot import snapshot


def write_backup(file: IO[bytes], *, actor: User) -> Iterator[bytes]:
    """Writes the tables, and returns the rest: the appendices above all, which need no database."""
    scope, stats = Scope(actor, TABLES), dict[str, int]()
    head = jsontext.dumps({"version": VERSION, "exportedAt": timestamp(timezone.now())})
    file.write(head[:-1] + b',"data":{')
    with snapshot():
        for name, table in TABLES.items():
            file.writelines(_section(name, table.rewrite(scope, _rows(table, scope)), stats))
        appendices = {name: rows(scope) for name, rows in APPENDICES.items()}
    return _ending(appendices, stats)


def _ending(appendices: dict[str, Iterator[dict[str, Any]]], stats: dict[str, int]) -> Iterator[bytes]:
    for name, rows in appendices.items():
        yield from _section(name, rows, stats)
    yield b'},\n"stats":' + jsontext.dumps(stats) + b"}\n"


def _section(name: str, rows: Iterable[dict[str, Any]], stats: dict[str, int]) -> Iterator[bytes]:
    yield b'%s\n"%s":[' % (b"," if stats else b"", name.encode())
    stats[name] = 0
    for row in rows:
        yield (b",\n" if stats[name] else b"\n") + jsontext.dumps(row)
        stats[name] += 1
    yield b"]"


def _rows(table: Table, scope: Scope) -> Iterator[dict[str, Any]]:
    lookups = [column.lookups(attname) for attname, _, column in table.written]
    spans = pairwise(accumulate(map(len, lookups), initial=0))
    writers = [
        (key, column.write, slice(*span)) for (_, key, column), span in zip(table.written, spans, strict=True)
    ]
    rows = table.rows(scope).order_by(*table.order)
    selected = rows.values_list(*(lookup for some in lookups for lookup in some))
    user_id = scope.user.pk
    for values in selected.iterator(chunk_size=20 if table.bulky else 500):
        row = {key: write(values[span], user_id) for key, write, span in writers}
        yield table.former_key.added_to(row) if table.former_key else row
