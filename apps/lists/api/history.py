from datetime import tzinfo
from typing import Any

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.access import actor_of
from apps.core.api import pagination
from apps.core.api.fields import AnyValue, CamelCase, Flag, OptionalText, Text, Timestamp, timestamp
from apps.lists import history
from apps.lists.access import access_row
from apps.lists.api.base import ListRoutes
from apps.lists.api.rows import RowMessage
from apps.lists.api.serializers import shaped
from apps.lists.columns import REFERRING, Column
from apps.lists.models import List, RowChange
from apps.lists.presenting import describe, display, rows_as_json
from apps.lists.services import rows

GONE = "(deleted)"


class CellChangeSerializer(CamelCase):
    id = Text()
    key = Text()
    type = Text()
    before = AnyValue(help_text="Of a long list of ids, only those that were taken out")
    after = AnyValue(help_text="Likewise, only those that were added")
    before_text = Text()
    after_text = Text()
    by = shaped("CellChanger", id=Text(), name=Text())(allow_null=True)
    at = Timestamp()
    restorable = Flag()

    def get_fields(self) -> dict[str, Any]:
        return {**super().get_fields(), "label": Text()}


def _names_in(changes: list[RowChange]) -> dict[str, str]:
    wanted: dict[tuple[str, str], set[str]] = {}
    for change in changes:
        if change.field["type"] in REFERRING:
            ids = wanted.setdefault((change.field["type"], change.field.get("listId", "")), set())
            ids.update(change.before or (), change.after or ())
    homes = List.objects.in_bulk({home for _, home in wanted if home})
    return {
        each["id"]: each["name"]
        for (kind, home), ids in wanted.items()
        for each in describe(kind, homes.get(home), ids)
    }


def _as_json(change: RowChange, table: List, names: dict[str, str], zone: tzinfo) -> dict[str, Any]:
    column, author = Column.of(change.field), change.created_by

    def text(value: Any) -> str:
        is_ids = value and column.type in REFERRING
        return display(column, [names.get(pk, GONE) for pk in value] if is_ids else value, zone)

    return {
        "id": change.pk,
        "key": column.key,
        "label": column.label,
        "type": column.type,
        "before": change.before,
        "after": change.after,
        "beforeText": text(change.before),
        "afterText": text(change.after),
        "by": author and {"id": author.pk, "name": author.display_name},
        "at": timestamp(change.created_at),
        "restorable": history.is_restorable(change, table),
    }


class RowHistoryViewSet(ListRoutes):
    replies = {
        "list": shaped("CellChanges", changes=CellChangeSerializer(many=True), nextCursor=OptionalText()),
        "restore": RowMessage,
    }

    @extend_schema(parameters=[*pagination.PARAMETERS, OpenApiParameter("timeZone", str)])
    def list(self, request: Request, id: str, row_id: str) -> Response:
        """Who changed which cell, newest first."""
        table = self.table()
        changes = history.changes_of(actor_of(request), table, access_row(table, row_id).pk)
        batch = pagination.paginate(request, changes.select_related("created_by"), pagination.NEWEST_FIRST)
        zone, names = self.habits().zone, _names_in(batch.rows)
        found = [_as_json(change, table, names, zone) for change in batch.rows]
        return Response({"changes": found, "nextCursor": batch.next_cursor})

    def restore(self, request: Request, id: str, row_id: str, change_id: str) -> Response:
        """Gives the cell the value that it had before this change."""
        actor = actor_of(request)
        table, row = rows.undo_change(actor=actor, list_id=id, row_id=row_id, change_id=change_id)
        return Response({"message": "Row updated successfully", "data": rows_as_json(actor, table, [row])[0]})
