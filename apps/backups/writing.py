"""Writes a person's backup, a row at a time."""

from collections.abc import Generator, Iterator
from itertools import accumulate, pairwise
from typing import Any

from django.utils import timezone

from apps.accounts.models import User
from apps.backups.format.blobs import BLOBS, blob_rows
from apps.backups.format.catalogue import TABLES, VERSION
from apps.backups.format.table import Scope, Table, owned_by
from apps.backups.snapshot import snapshot
from apps.core import jsontext
from apps.core.api.fields import timestamp
from apps.core.downloads import CHUNK


def backup(*, actor: User) -> Generator[bytes, None, None]:
    """It holds a transaction open, so close it, on the thread that reads it."""
    pending = bytearray()
    with snapshot():
        for piece in _pieces(owned_by(actor)):
            pending += piece
            if len(pending) >= CHUNK:
                yield bytes(pending)
                pending.clear()
    yield bytes(pending)


def _pieces(scope: Scope) -> Iterator[bytes]:
    digests = TABLES["attachments"].rows(scope).order_by("digest").values_list("digest", flat=True).distinct()
    sections = {name: _rows(table, scope) for name, table in TABLES.items()}
    sections[BLOBS] = blob_rows(digests.iterator())
    stats: dict[str, int] = {}
    yield jsontext.dumps({"version": VERSION, "exportedAt": timestamp(timezone.now())})[:-1] + b',"data":{'
    for name, rows in sections.items():
        yield b'%s\n"%s":[' % (b"," if stats else b"", name.encode())
        stats[name] = 0
        for row in rows:
            yield (b",\n" if stats[name] else b"\n") + jsontext.dumps(row)
            stats[name] += 1
        yield b"]"
    yield b'},\n"stats":' + jsontext.dumps(stats) + b"}\n"


def _rows(table: Table, scope: Scope) -> Iterator[dict[str, Any]]:
    lookups = [column.lookups(attname) for attname, _, column in table.written]
    spans = pairwise(accumulate(map(len, lookups), initial=0))
    writers = [
        (key, column.write, slice(*span)) for (_, key, column), span in zip(table.written, spans, strict=True)
    ]
    rows = table.rows(scope).filter(table.only).order_by(*table.order)
    selected = rows.values_list(*(lookup for some in lookups for lookup in some))
    user_id = scope.user.pk
    for values in selected.iterator(chunk_size=20 if table.bulky else 500):
        yield {key: write(values[span], user_id) for key, write, span in writers}
