"""Moves rows into the trash and out of it, for services that have locked the list and checked their actor."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

from django.db import connection
from django.db.models import Count, OuterRef, QuerySet, Subquery, TextField
from django.db.models.functions import Cast

from apps.accounts.models import User
from apps.core.bulk import batched, insert_many
from apps.core.errors import Conflict
from apps.core.ids import new_ulid
from apps.core.roles import Role
from apps.core.templatetags.ui import counted
from apps.lists.access import lists_of
from apps.lists.listening import tell_listeners
from apps.lists.models import List, Row, RowChange, RowDeletion, TrashedRow, row_title
from apps.lists.searching import unindex_rows
from apps.lists.services.refitting import refit
from apps.things.orphans import forget, readdress, referred_to
from apps.trash import services as trash
from apps.trash.models import Item

#: More rows than this, deleted at once, are one item in the trash.
MOST_LISTED_APART = 20
ID_IN_USE = "A row's id is in use in another list"


def items_for(deletions: QuerySet[RowDeletion]) -> Iterator[Item]:
    rows = TrashedRow.objects.filter(deletion=OuterRef("pk"))
    described = deletions.annotate(
        size=Subquery(rows.values("deletion").annotate(size=Count("pk")).values("size")),
        first=Subquery(rows.order_by("position", "id").values("data")[:1]),
    )
    for deletion in described.order_by("pk"):
        title, others = row_title(deletion.fields, deletion.first), deletion.size - 1
        yield Item(
            type="row",
            key=deletion.pk,
            thing=f"/list/{deletion.list_id}",
            title=f"{title} and {others:,} more" if others else title,
            contents=counted(others, "other row") if others else "",
            trashed_at=deletion.trashed_at,
        )


def trash_rows(actor: User | None, table: List, row_ids: Iterable[str]) -> Item | None:
    """Passes over the ids that the list does not have. Returns an item by which all can be brought back."""
    found: list[tuple[Any, ...]] = []
    for some in batched(dict.fromkeys(row_ids)):
        rows = table.rows.filter(pk__in=some)
        stored = rows.values_list("pk", "position", Cast("data", TextField()), "created_at", "updated_at")
        found += [(*row[:3], *map(connection.ops.adapt_datetimefield_value, row[3:])) for row in stored]
        rows.delete()
    if not found:
        return None
    groups = [found] if len(found) > MOST_LISTED_APART else [[row] for row in found]
    deletions = RowDeletion.objects.bulk_create(RowDeletion(list=table, fields=table.fields) for _ in groups)
    values = [(*row, deletion.pk) for deletion, rows in zip(deletions, groups, strict=True) for row in rows]
    insert_many(TrashedRow, ["id", "position", "data", "created_at", "updated_at", "deletion_id"], values)
    unindex_rows(table, (row[0] for row in found))
    tell_listeners(actor, table, "trashed", (row[0] for row in found))
    table.row_count -= len(found)
    items = items_for(RowDeletion.objects.filter(pk__in=[deletion.pk for deletion in deletions]))
    return trash.put_all(actor, list(items))[0]


def claim_ids(actor: User, table: List, row_ids: Iterable[str]) -> list[TrashedRow]:
    """For rows that are being added. Returns the list's own trashed rows that have these ids.

    A program may move a row to another list under its id. The trashed one then takes a new id, and its
    comments go with it, because the other list has other readers.
    """
    own = []
    for some in batched(row_ids):
        for row in TrashedRow.objects.filter(pk__in=some).prefetch_related("deletion"):
            if row.deletion.list_id == table.pk:
                own.append(row)
            else:
                _change_id(actor, row)
    return own


def _change_id(actor: User, row: TrashedRow) -> None:
    if not lists_of(actor, Role.EDITOR, trashed=None).filter(pk=row.deletion.list_id).exists():
        raise Conflict(ID_IN_USE)
    if TrashedRow.objects.filter(pk=row.pk).update(id=(new_id := new_ulid())):
        readdress(f"/row/{row.pk}", f"/row/{new_id}")
        RowChange.objects.filter(row_id=row.pk).update(row_id=new_id)


def refitted(table: List, trashed: list[TrashedRow]) -> tuple[list[Row], list[str]]:
    """As rows to insert, with what was done to the list's columns for them."""
    by_deletion = defaultdict(list)
    for row in trashed:
        by_deletion[row.deletion].append(row.data)
    notes = [note for deletion, rows in by_deletion.items() for note in refit(table, deletion.fields, rows)]
    rows = [
        Row(
            id=row.pk,
            list=table,
            position=row.position,
            data=row.data,
            created_at=row.created_at,
            updated_at=row.updated_at,
        )
        for row in trashed
    ]
    return rows, list(dict.fromkeys(notes))


def take_out(trashed: list[TrashedRow]) -> None:
    """Their ids are in the list again. The trash goes on listing the rest of what went with them."""
    for some in batched(trashed):
        TrashedRow.objects.filter(pk__in=[row.pk for row in some]).delete()
    for deletion_ids in batched({row.deletion_id for row in trashed}):
        touched = RowDeletion.objects.filter(pk__in=deletion_ids)
        emptied = list(touched.filter(rows=None).values_list("pk", flat=True))
        trash.drop("row", emptied)
        RowDeletion.objects.filter(pk__in=emptied).delete()
        for item in items_for(touched):
            Item.objects.filter(type="row", key=item.key).update(title=item.title, contents=item.contents)


def erase_deletions(deletion_ids: list[str]) -> None:
    rows = TrashedRow.objects.filter(deletion__in=deletion_ids)
    forget(referred_to("row", rows))
    RowChange.objects.filter(row_id__in=rows.values("pk")).delete()
    RowDeletion.objects.filter(pk__in=deletion_ids).only("pk").delete()
