from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.access import actor_of
from apps.core.api.fields import AnyValue, Flag, Object, Text, Whole
from apps.core.errors import Invalid
from apps.core.ids import is_ulid
from apps.lists.access import access_row
from apps.lists.api.base import OFFSETS, SELECTION, SUMMARY, ListRoutes, pagination
from apps.lists.api.serializers import (
    HabitsSerializer,
    ListSerializer,
    MessageSerializer,
    OffsetsSerializer,
    Refusing,
    RowSerializer,
    list_as_json,
    shaped,
    take_habits,
    told,
)
from apps.lists.api.view_serializers import RowSummarySerializer
from apps.lists.columns import LARGEST_INTEGER
from apps.lists.portions import portion
from apps.lists.presenting import rows_as_json
from apps.lists.services import rows
from apps.lists.services.placing import write_and_place
from apps.lists.services.rows import Edit, Reading
from apps.trash import undo


class RowId(Text):
    def to_internal_value(self, data: Any) -> str:
        if not is_ulid(text := super().to_internal_value(data)):
            raise serializers.ValidationError("Must be a ULID.")
        return text


class TypingSerializer(HabitsSerializer):
    from_text = Flag(
        required=False, help_text="Read strings as a person would type them, and add new options"
    )


class CellsSerializer(serializers.Serializer):
    position = Whole(required=False, min_value=-LARGEST_INTEGER, max_value=LARGEST_INTEGER)

    def get_fields(self) -> dict[str, Any]:
        return {**super().get_fields(), "data": Object()}

    def to_internal_value(self, data: Any) -> Any:
        """A row may come back as it was read, with its cells in `rowData`."""
        if isinstance(data, dict) and "rowData" in data:
            data = {"data": data["rowData"], **data}
        return super().to_internal_value(data)


class RowChangeSerializer(CellsSerializer, TypingSerializer):
    pass


class NewRowsSerializer(TypingSerializer):
    bulk = Flag(required=False, help_text="Whether data is an array of rows")

    def get_fields(self) -> dict[str, Any]:
        return {**super().get_fields(), "data": AnyValue()}


class RowEditSerializer(CellsSerializer):
    id = RowId(required=False, help_text="If the list has no such row, it is added")
    before = RowId(required=False, allow_null=True, help_text="The row to put it before. null is last")
    was = Object(required=False, help_text="Cells as you read them. 409 if one has another value by now")

    def to_internal_value(self, data: Any) -> Any:
        """A row that is only moved needs no cells."""
        if isinstance(data, dict) and "before" in data and "rowData" not in data:
            data = {"data": {}, **data}
        return super().to_internal_value(data)


class RowBatchSerializer(Refusing, TypingSerializer):
    misplaced = dict.fromkeys(["data", "rowData"], (None, "Send rows: [{id, data}]"))

    rows = RowEditSerializer(many=True, required=False)
    delete = serializers.ListField(child=RowId(), required=False, help_text="They go to the trash")
    from_trash = Flag(
        required=False, help_text="The id of a row in the trash brings it back with its other cells"
    )


def _reading(body: dict[str, Any]) -> Reading:
    return Reading(take_habits(body), body.get("from_text", False), body.get("from_trash", False))


RowMessage = told("Row", data=RowSerializer())


class RowViewSet(ListRoutes):
    bodies = {
        "create": NewRowsSerializer,
        "change_many": RowBatchSerializer,
        **dict.fromkeys(["replace", "update"], RowChangeSerializer),
    }
    replies = {
        "list": shaped(
            "Rows",
            rows=RowSerializer(many=True),
            pagination=OffsetsSerializer(),
            summary=RowSummarySerializer(required=False),
        ),
        "create": {201: told("NewRows", data=RowSerializer(required=False), count=Whole(required=False))},
        "change_many": told("Rows", rows=RowSerializer(many=True), list=ListSerializer()),
        "retrieve": shaped("RowReply", data=RowSerializer()),
        **dict.fromkeys(["replace", "update"], RowMessage),
        "destroy": MessageSerializer,
    }

    @extend_schema(parameters=[*OFFSETS, *SELECTION, SUMMARY])
    def list(self, request: Request, id: str) -> Response:
        """Filter with `key=value` or `key.operator=value`.

        The operators are eq, ne, gt, gte, lt, lte, contains, empty, in and notIn.
        """
        selection = self.selection(table := self.table())
        offset, limit = self.window()
        found = portion(selection, offset, limit, summed=self.wants_summary(table))
        reply = {
            "rows": rows_as_json(actor_of(request), table, found.rows),
            "pagination": pagination(offset, limit, found.total),
        }
        return Response({**reply, "summary": found.summary} if found.summary else reply)

    def create(self, request: Request, id: str) -> Response:
        """One row, or with `bulk` many: all of them or none."""
        body = self.body()
        given = body["data"] if body.get("bulk") else [body["data"]]
        if not isinstance(given, list) or not all(isinstance(cells, dict) for cells in given):
            raise Invalid("data must be an object, or with bulk: true an array of objects")
        edits = [Edit(cells) for cells in given]
        table, made, _ = rows.write_rows(
            actor=actor_of(request), list_id=id, edits=edits, delete=[], reading=_reading(body)
        )
        if body.get("bulk"):
            return Response({"message": "Rows created successfully", "count": len(made)}, status=201)
        return Response(
            {
                "message": "Row created successfully",
                "data": rows_as_json(actor_of(self.request), table, made)[0],
            },
            status=201,
        )

    def change_many(self, request: Request, id: str) -> Response:
        """Sets cells, adds rows and deletes rows: all of it or none. With ids, it is safe to send twice."""
        body = self.body()
        given = body.get("rows", [])
        before = {at: edit.pop("before") for at, edit in enumerate(given) if "before" in edit}
        table, written, trashed = write_and_place(
            actor=actor_of(request),
            list_id=id,
            edits=[Edit(**edit) for edit in given],
            delete=body.get("delete", []),
            reading=_reading(body),
            before=before,
        )
        reply = {
            "rows": rows_as_json(actor_of(self.request), table, written),
            "list": list_as_json(actor_of(request), table),
        }
        return undo.offer(Response({"message": "Rows updated successfully", **reply}), trashed)

    def retrieve(self, request: Request, id: str, row_id: str) -> Response:
        table = self.table()
        return Response({"data": rows_as_json(actor_of(self.request), table, [access_row(table, row_id)])[0]})

    def replace(self, request: Request, id: str, row_id: str) -> Response:
        """Replaces the whole row."""
        return self._change(id, row_id, replaces=True)

    def update(self, request: Request, id: str, row_id: str) -> Response:
        """Sets the cells that are sent. `null` empties one."""
        return self._change(id, row_id, replaces=False)

    def _change(self, list_id: str, row_id: str, *, replaces: bool) -> Response:
        body = self.body()
        edit = Edit(body["data"], row_id, body.get("position"), replaces=replaces)
        table, row = rows.update_row(
            actor=actor_of(self.request), list_id=list_id, edit=edit, reading=_reading(body)
        )
        return Response(
            {
                "message": "Row updated successfully",
                "data": rows_as_json(actor_of(self.request), table, [row])[0],
            }
        )

    def destroy(self, request: Request, id: str, row_id: str) -> Response:
        """Moves it to the trash."""
        trashed = rows.delete_row(actor=actor_of(request), list_id=id, row_id=row_id)
        return undo.offer(Response({"message": "Row deleted successfully"}), trashed)
