from collections.abc import Sequence
from typing import Any
from zoneinfo import ZoneInfo

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from apps.accounts.models import User
from apps.core.api.fields import CamelCase, Flag, Object, OptionalText, Text, Timestamp, Whole
from apps.core.roles import Role
from apps.lists.access import folder_id_for, role_on, roles_on
from apps.lists.api.view_serializers import ListViewSerializer, ViewSerializer, ViewSettingsSerializer
from apps.lists.columns import LONGEST_LABEL, MOST_OPTIONS, PLAIN_TYPES
from apps.lists.literals import Habits
from apps.lists.models import List
from apps.lists.related import fields_for
from apps.lists.view_settings import RELEASED, views_by_list

COLUMN_TYPES = PLAIN_TYPES


class Zone(Text):
    def to_internal_value(self, data: Any) -> Any:
        try:
            return ZoneInfo(super().to_internal_value(data))
        except (KeyError, ValueError, OSError) as error:
            raise serializers.ValidationError("Must be a time zone like Europe/Berlin.") from error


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


class ColumnSerializer(serializers.Serializer):
    key = Text(required=False, help_text="Made from the label if it is left out")
    type = serializers.ChoiceField(COLUMN_TYPES)
    options = serializers.ListField(
        child=Text(max_length=LONGEST_LABEL), max_length=MOST_OPTIONS, required=False
    )
    renamed = serializers.DictField(
        child=Text(max_length=LONGEST_LABEL), required=False, write_only=True, help_text="Old options to new"
    )

    def get_fields(self) -> dict[str, Any]:
        """As attributes, these would hide DRF's own."""
        more = {"label": Text(max_length=LONGEST_LABEL, required=False), "required": Flag(required=False)}
        return {**super().get_fields(), **more}


class ListSchemaSerializer(serializers.Serializer):
    def get_fields(self) -> dict[str, Any]:
        return {"fields": ColumnSerializer(many=True, max_length=10_000)}  # type: ignore[call-arg]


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


class ListChangeSerializer(NewListSerializer, HabitsSerializer):
    title = Text(required=False)
    allow_loss = Flag(required=False, help_text="Change the schema even though values would be lost")

    def to_internal_value(self, data: Any) -> Any:
        """A list may come back in the `data` that it was read from."""
        inner = data.get("data")
        if isinstance(inner, dict) and "schema" in inner:
            data = {**inner, **data, "data": None}
        return super().to_internal_value(data)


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
    created_at = Timestamp()
    updated_at = Timestamp()
    trashed_at = Timestamp(allow_null=True)

    def get_description(self, table: List) -> str | None:
        return table.description or None

    def get_folder_id(self, table: List) -> str | None:
        return folder_id_for(self.context["reader"], table)

    @extend_schema_field(serializers.ChoiceField(Role.choices))
    def get_role(self, table: List) -> str:
        return self.context["roles"][table.pk]

    @extend_schema_field(ListSchemaSerializer)
    def get_schema(self, table: List) -> dict[str, Any]:
        return {"fields": fields_for(self.context["reader"], table)}

    @extend_schema_field(ListViewSerializer)
    def get_view(self, table: List) -> dict[str, Any]:
        return {name: self.get_views(table)[0][name] for name in RELEASED}

    @extend_schema_field(ViewSerializer(many=True))
    def get_views(self, table: List) -> list[dict[str, Any]]:
        return self.context["views"][table.pk]


def lists_as_json(reader: User, tables: Sequence[List]) -> list[dict[str, Any]]:
    context = {"reader": reader, "roles": roles_on(reader, tables), "views": views_by_list(tables)}
    return list(ListSerializer(tables, many=True, context=context).data)


def list_as_json(reader: User, table: List) -> dict[str, Any]:
    context = {"reader": reader, "roles": {table.pk: role_on(reader, table)}, "views": views_by_list([table])}
    return ListSerializer(table, context=context).data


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


def shaped(name: str, **fields: Any) -> type[serializers.Serializer]:
    return type(name, (serializers.Serializer,), fields)
