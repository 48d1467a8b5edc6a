from collections.abc import Iterator
from typing import Any

from django.db.models import Exists, OuterRef, Q

from apps.attachments.access import holders
from apps.attachments.backup.blobs import BLOBS, blob_rows
from apps.attachments.backup.restoring import AttachmentRestorer, attachment
from apps.attachments.models import Attachment, PersonalLink
from apps.backups.format.columns import AUTHOR, DERIVED, LOCAL, PLAIN, Id, Ref, Value, matching
from apps.backups.format.table import Scope, Table

LEFT_OUT = {"attachments.PersonalLink": "A restore derives it from the texts"}


def _held(scope: Scope) -> Q:
    links = (
        table.rows(scope).filter(table.only).values(attname)
        for table in scope.tables.values()
        for attname in table.having(Ref)
        if "attachments" in table.targets(attname, scope.tables)
    )
    personal = PersonalLink.objects.filter(user=scope.user).values("attachment")
    return Q(*(Q(pk__in=ids) for ids in (*links, personal)), _connector=Q.OR)


def _going(scope: Scope) -> Q:
    """The person's own, and those of what is replaced, unless something that stays also shows them."""
    tables = {table.model: table for table in scope.tables.values()}
    going = _held(scope) | Q(created_by=scope.user)
    for holder in holders:
        links = holder.links().filter(attachment=OuterRef("pk"))
        if table := tables.get(links.model):
            links = links.exclude(Exists(table.rows(scope).filter(pk=OuterRef("pk"))))
        going &= ~Q(Exists(links))
    return going


def _blobs(scope: Scope) -> Iterator[dict[str, Any]]:
    digests = scope.rows("attachments").order_by("digest").values_list("digest", flat=True).distinct()
    return blob_rows(list(digests))


RESTORER = AttachmentRestorer
APPENDICES = {BLOBS: _blobs}
# fmt: off
TABLES = [
    Table(
        "attachments", Attachment,
        {
            "id": Id(), "filename": Value(matching(r"[^/\\\x00-\x1f]+", "a file's name")), "digest": PLAIN,
            "created_by_id": AUTHOR, "created_at": PLAIN, "size": DERIVED, "content_type": DERIVED,
            "surveyed": LOCAL,
        },
        within=lambda scope: _going(scope) if scope.replacing else _held(scope),
        linked_as="/attachments/", finish=attachment, held=True, required=True,
    ),
]
# fmt: on
