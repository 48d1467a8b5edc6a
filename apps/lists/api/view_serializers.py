"""A view's settings have the same names when they are stored as in the API."""

from typing import Any

from rest_framework import serializers

from apps.core.api.fields import AnyValue, CamelCase, Flag, Object, OptionalText, Text, Whole, camel
from apps.lists.filtering import MOST_FILTERS, OPERATORS
from apps.lists.querying import MOST_SORTS
from apps.lists.totals import FUNCTIONS
from apps.lists.view_settings import LAYOUTS, LONGEST_NAME

ORDERS = ["asc", "desc"]


def _keys(**options: Any) -> serializers.ListField:
    return serializers.ListField(child=Text(max_length=64), max_length=10_000, required=False, **options)


class RowFilterSerializer(serializers.Serializer):
    key = Text(max_length=64)
    operator = serializers.ChoiceField(OPERATORS)
    value = Text(allow_blank=True, max_length=6000)


class RowSortSerializer(serializers.Serializer):
    key = Text(max_length=64)
    order = serializers.ChoiceField(ORDERS, default="asc")


class ViewFormSerializer(serializers.Serializer):
    title = Text(allow_blank=True, max_length=255, required=False)
    description = Text(allow_blank=True, max_length=5000, required=False)
    button = Text(allow_blank=True, max_length=100, required=False)
    thanks = Text(allow_blank=True, max_length=2000, required=False)

    def get_fields(self) -> dict[str, Any]:
        """As an attribute, it would hide DRF's own."""
        return {**super().get_fields(), "required": _keys()}


class ListViewSerializer(serializers.Serializer):
    layout = serializers.ChoiceField(LAYOUTS, required=False)
    group = OptionalText(help_text="The select, person or checkbox column that a board is grouped by")
    sort = OptionalText(help_text="The key of the first sort")
    order = serializers.ChoiceField(ORDERS, required=False)
    filters = serializers.ListField(child=RowFilterSerializer(), max_length=MOST_FILTERS - 1, required=False)
    widths = serializers.DictField(child=Whole(min_value=40, max_value=2000), required=False)


class ViewSettingsSerializer(ListViewSerializer):
    name = Text(max_length=LONGEST_NAME, required=False)
    match = serializers.ChoiceField(["all", "any"], required=False, help_text="Of the filters")
    lost_filters = serializers.ListField(
        child=RowFilterSerializer(),
        max_length=MOST_FILTERS - 1,
        required=False,
        help_text="Those whose column has gone or changed. Send [] without `filters` to drop them",
    )
    sorts = serializers.ListField(child=RowSortSerializer(), max_length=MOST_SORTS, required=False)
    table_group = OptionalText(help_text="The column that a table is grouped by")
    totals = serializers.DictField(child=serializers.ChoiceField(FUNCTIONS), required=False)
    hidden = _keys()
    frozen = Flag(required=False, help_text="Whether a table's first column stays in sight")
    date_key = OptionalText(help_text="The column that places rows on a calendar")
    cover_key = OptionalText(help_text="The attachment column that a gallery shows")
    form = ViewFormSerializer(required=False)

    def get_fields(self) -> dict[str, Any]:
        return {camel(name): field for name, field in super().get_fields().items()}


class ViewChangeSerializer(ViewSettingsSerializer):
    position = Whole(
        min_value=0, max_value=10_000, required=False, help_text="Its index among the list's views"
    )


class ViewSerializer(ViewSettingsSerializer):
    id = Text()


class RowGroupSerializer(serializers.Serializer):
    value = AnyValue(help_text="What its rows have in the cell. Of a time, the day")
    count = Whole()
    totals = Object()

    def get_fields(self) -> dict[str, Any]:
        return {**super().get_fields(), "label": Text(allow_blank=True)}


class RowSummarySerializer(CamelCase):
    totals = Object(help_text="By column key")
    groups = RowGroupSerializer(many=True)
    ungrouped = Whole(help_text="How many rows follow the last group that is listed")
