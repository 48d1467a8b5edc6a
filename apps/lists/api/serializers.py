from collections.abc import Sequence
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from apps.accounts.models import User
from apps.core.api.fields import CamelCase, Flag, Object, OptionalText, Text, Timestamp, Whole
from apps.core.roles import Role
from apps.lists.access import folder_id_for, role_on, roles_on
from apps.lists.api.column_serializers import ListSchemaSerializer, Zone
from apps.lists.api.view_serializers import ListViewSerializer, ViewSerializer, ViewSettingsSerializer
from apps.lists.computing.filling import progress_of
from apps.lists.literals import Habits
from apps.lists.models import List
from apps.lists.related import fields_by_list
from apps.lists.starters import STARTERS
from apps.lists.view_settings import RELEASED, views_by_list


class Refusing(serializers.Serializer):
    """Refuses fields that callers expect here, and whose values would not be stored."""

    #: Each with the field that does that work, and advice.
    misplaced: dict[str, tuple[str | None, str]] = {}

    def to_internal_value(self, data: Any) -> Any:
        for name, (proper, advice) in self.misplaced.items():
            if isinstance(data, dict) and data.get(name) and proper not in data:
                raise serializers.ValidationError({name: [f"It would not be stored. {advice}."]})
        return super().to_internal_value(data)


class HabitsSerializer(CamelCase):
    decimal = serializers.ChoiceField([".", ","], required=False, help_text="For numbers read from text")
    date_order = serializers.ChoiceField(
        ["dmy", "mdy"], required=False, help_text="For dates like 01/02/2025"
    )
    time_zone = Zone(required=False, help_text="For times that name none. Default: UTC")


def take_habits(body: dict[str, Any]) -> Habits:
    """Removes the fields of HabitsSerializer from a validated body."""
    return Habits(body.pop("decimal", None), body.pop("date_order", None), body.pop("time_zone", Habits.zone))


class NewListSerializer(Refusing, CamelCase):
    misplaced = {
        **dict.fromkeys(["fields", "columns"], ("schema", "Columns go in schema.fields")),
        **dict.fromkeys(["rows", "data"], (None, "Rows go to /api/lists/:id/data")),
        "name": ("title", "A list has a title"),
        "parentId": ("folderId", "A list has a folderId"),
    }

    title = Text()
    description = OptionalText(max_length=100_000)
    folder_id = OptionalText()
    schema = ListSchemaSerializer(required=False, allow_null=True, help_text="Without one, rows add columns")
    view = ViewSettingsSerializer(required=False, help_text="Settings of its first view")
    time_zone = Zone(required=False, help_text="For formulas that name none. Default: UTC")
    starter: Any = serializers.ChoiceField(list(STARTERS), required=False, help_text="In place of a schema")


class ListChangeSerializer(NewListSerializer, HabitsSerializer):
    starter = None
    title = Text(required=False)
    allow_loss = Flag(required=False, help_text="Change the schema even though values would be lost")
    background = Flag(required=False, help_text="Answer before a long list's computed columns are filled in")

    def to_internal_value(self, data: Any) -> Any:
        """A list may come back in the `data` that it was read from."""
        inner = data.get("data")
        if isinstance(inner, dict) and "schema" in inner:
            data = {**inner, **data, "data": None}
        return super().to_internal_value(data)


class ComputingSerializer(serializers.Serializer):
    keys = serializers.ListField(child=Text())
    done = Whole()
    total = Whole()


class ListSerializer(CamelCase):
    id = Text()
    title = Text()
    description = serializers.SerializerMethodField()
    folder_id = serializers.SerializerMethodField(
        "get_folder_id", help_text="null for a list that is shared with you"
    )
    role = serializers.SerializerMethodField(help_text="Yours")
    schema = serializers.SerializerMethodField()
    view = serializers.SerializerMethodField(help_text="Some of the settings of its first view")
    views = serializers.SerializerMethodField()
    row_count = Whole()
    revision = Whole(help_text="Rises with every change but those of its views")
    computing = serializers.SerializerMethodField(help_text="While columns are being filled in")
    created_at = Timestamp()
    updated_at = Timestamp()
    trashed_at = Timestamp(allow_null=True)

    @extend_schema_field(ComputingSerializer(allow_null=True))
    def get_computing(self, table: List) -> dict[str, Any] | None:
        return progress_of(table)

    def get_description(self, table: List) -> str | None:
        return table.description or None

    def get_folder_id(self, table: List) -> str | None:
        return folder_id_for(self.context["reader"], table)

    @extend_schema_field(serializers.ChoiceField(Role.choices))
    def get_role(self, table: List) -> str:
        return self.context["roles"][table.pk]

    @extend_schema_field(ListSchemaSerializer)
    def get_schema(self, table: List) -> dict[str, Any]:
        return {"fields": self.context["fields"][table.pk]}

    @extend_schema_field(ListViewSerializer)
    def get_view(self, table: List) -> dict[str, Any]:
        return {name: self.get_views(table)[0][name] for name in RELEASED}

    @extend_schema_field(ViewSerializer(many=True))
    def get_views(self, table: List) -> list[dict[str, Any]]:
        return self.context["views"][table.pk]


def _context(reader: User, tables: Sequence[List], roles: dict[str, str | None]) -> dict[str, Any]:
    return {
        "reader": reader,
        "roles": roles,
        "views": views_by_list(tables),
        "fields": fields_by_list(reader, tables),
    }


def lists_as_json(reader: User, tables: Sequence[List]) -> list[dict[str, Any]]:
    return list(
        ListSerializer(tables, many=True, context=_context(reader, tables, roles_on(reader, tables))).data
    )


def list_as_json(reader: User, table: List) -> dict[str, Any]:
    return ListSerializer(table, context=_context(reader, [table], {table.pk: role_on(reader, table)})).data


class RowReferenceSerializer(CamelCase):
    id = Text()
    name = Text()
    url = Text(required=False)
    content_type = Text(required=False)


class RowSerializer(CamelCase):
    id = Text()
    position = Whole()
    row_data = Object(help_text="By column key. An empty cell has no entry.")
    created_at = Timestamp()
    updated_at = Timestamp()
    references = serializers.DictField(
        child=RowReferenceSerializer(many=True),
        required=False,
        help_text="By column key, what the first ids in a cell stand for",
    )
    page_id = Text(required=False, help_text="If the row has a page")


class OffsetsSerializer(CamelCase):
    total = Whole()
    limit = Whole()
    offset = Whole()
    has_more = Flag()


class MessageSerializer(serializers.Serializer):
    message = Text()


def told(name: str, **fields: Any) -> type[serializers.Serializer]:
    """Describes `{message, ...}`."""
    return type(f"{name}Message", (MessageSerializer,), fields)


def shaped(name: str, /, **fields: Any) -> type[serializers.Serializer]:
    return type(name, (serializers.Serializer,), fields)
