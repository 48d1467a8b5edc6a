"""Who changed which cell of a row, and from what."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import timedelta
from os.path import commonprefix
from typing import Any

from django.db import connection
from django.db.models import Count, Q, QuerySet
from django.utils import timezone

from apps.accounts.models import User
from apps.core import jsontext
from apps.core.bulk import batched, insert_many
from apps.core.ids import new_ulids
from apps.lists.access import lists_of
from apps.lists.columns import REFERRING, TEXTUAL, Column, as_text
from apps.lists.computing.cells import same
from apps.lists.models import List, Row, RowChange

KEPT_FOR_A_ROW = 200
#: Of a longer list of ids, only those that came and went are kept.
MOST_IDS = 50
#: A cell is saved as it is typed. What follows so soon, and takes back so little, is the same change.
TYPING, CORRECTED_CHARACTERS = timedelta(minutes=1), 20
TYPED = (*TEXTUAL, "number")


def record_changes(
    actor: User, table: List, rows: Sequence[Row], before: Mapping[str, dict[str, Any]]
) -> None:
    """Of the rows that were there before."""
    changes = list(_changes(table, rows, before))
    if not changes or (len(changes) == 1 and _continued(actor, *changes[0])):
        return
    now = connection.ops.adapt_datetimefield_value(timezone.now())
    values = [
        (pk, table.pk, row_id, *map(_text, rest), actor.pk, now)
        for pk, (row_id, *rest) in zip(new_ulids(), changes, strict=False)
    ]
    columns = ["id", "list_id", "row_id", "field", "before", "after", "created_by_id", "created_at"]
    insert_many(RowChange, columns, values)


def _text(value: Any) -> str | None:
    return None if value is None else jsontext.dumps(value).decode()


def _changes(table: List, rows: Sequence[Row], before: Mapping[str, dict[str, Any]]) -> Iterator[tuple]:
    fields = {key: _described(column) for key, column in table.columns().items() if not column.is_computed}
    for row in rows:
        for key, field in fields.items() if row.pk in before else ():
            old, new = before[row.pk].get(key), row.data.get(key)
            if same(old, new):
                continue
            if field["type"] in REFERRING and len(old or ()) + len(new or ()) > MOST_IDS:
                yield row.pk, {**field, "partial": True}, _without(old, new), _without(new, old)
            else:
                yield row.pk, field, old, new


def _described(column: Column) -> dict[str, Any]:
    kept = ("key", "label", "type", "format", "listId")
    return {name: value for name, value in column.as_json().items() if name in kept}


def _without(ids: list[str] | None, others: list[str] | None) -> list[str] | None:
    excluded = set(others or ())
    return [pk for pk in ids or () if pk not in excluded] or None


def _continued(actor: User, row_id: str, field: dict[str, Any], old: Any, new: Any) -> bool:
    if field["type"] not in TYPED or old is None or new is None:
        return False
    most = min(CORRECTED_CHARACTERS, len(as_text(old)) // 2) if field["type"] != "number" else 0
    if _taken_back(as_text(old), as_text(new)) > most:
        return False
    last = RowChange.objects.filter(row_id=row_id).order_by("-created_at", "-pk").first()
    if not last or (last.created_by_id, last.field, last.after) != (actor.pk, field, old):
        return False
    if last.created_at < timezone.now() - TYPING or last.before == new:
        return False
    last.after = new
    last.save(update_fields=["after"])
    return True


def _taken_back(old: str, new: str) -> int:
    start = len(commonprefix([old, new]))  # noqa: RUF071
    return len(old) - start - len(commonprefix([old[start:][::-1], new[start:][::-1]]))  # noqa: RUF071


def changes_of(reader: User, table: List, row_id: str) -> QuerySet[RowChange]:
    """Without those of relations to lists that the reader cannot open."""
    changes = RowChange.objects.filter(list=table, row_id=row_id)
    linked = {field["listId"] for field in changes.values_list("field", flat=True) if "listId" in field}
    closed = linked - set(lists_of(reader).filter(pk__in=linked).values_list("pk", flat=True))
    return changes.exclude(Q(*(Q(field__contains=f'"listId":"{pk}"') for pk in closed), _connector=Q.OR))


def is_restorable(change: RowChange, table: List) -> bool:
    then, now = Column.of(change.field), table.columns().get(change.field["key"])
    return now is not None and now.is_same_kind(then)


def thin() -> None:
    counts = RowChange.objects.values("row_id").annotate(count=Count("pk")).filter(count__gt=KEPT_FOR_A_ROW)
    for row_id in list(counts.values_list("row_id", flat=True)):
        changes = RowChange.objects.filter(row_id=row_id).order_by("-created_at", "-pk")
        for some in batched(list(changes.values_list("pk", flat=True)[KEPT_FOR_A_ROW:])):
            RowChange.objects.filter(pk__in=some).delete()
