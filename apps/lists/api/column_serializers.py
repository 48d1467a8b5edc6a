from typing import Any
from zoneinfo import ZoneInfo

from rest_framework import serializers

from apps.core.api.fields import Flag, Text, Whole
from apps.lists import formats
from apps.lists.columns import COLORS, LONGEST_LABEL, MOST_OPTIONS, TYPES, WITH_OPTIONS
from apps.lists.computing.rollups import FUNCTIONS
from apps.lists.services.defining import FORMATTED

#: The types that each detail is for. On any other it is the client's own business.
OWN_DETAILS = {
    "format": FORMATTED,
    "colors": WITH_OPTIONS,
    **dict.fromkeys(["listId", "reverseLabel"], ("relation",)),
    **dict.fromkeys(["relation", "field", "function"], ("rollup",)),
    **dict.fromkeys(["formula", "timeZone"], ("formula",)),
}
#: Not marked read-only, since the API's schema would then say that every column has them.
SET_BY_THE_SERVER = ("reverse", "today", "result", "withheld")


class Zone(Text):
    def to_internal_value(self, data: Any) -> Any:
        try:
            return ZoneInfo(super().to_internal_value(data))
        except (KeyError, ValueError, OSError) as error:
            raise serializers.ValidationError("Must be a time zone like Europe/Berlin.") from error


class NumberFormatSerializer(serializers.Serializer):
    symbol = Text(required=False, allow_blank=True, max_length=formats.LONGEST_SYMBOL)
    decimals = Whole(required=False, allow_null=True, min_value=0, max_value=formats.MOST_DECIMALS)

    def get_fields(self) -> dict[str, Any]:
        return {"style": serializers.ChoiceField(formats.STYLES), **super().get_fields()}

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        return {name: value for name, value in attrs.items() if value not in (None, "")}


class ColumnSerializer(serializers.Serializer):
    key = Text(required=False, help_text="Made from the label if it is left out")
    type = serializers.ChoiceField(list(TYPES))
    options = serializers.ListField(
        child=Text(max_length=LONGEST_LABEL), max_length=MOST_OPTIONS, required=False
    )
    renamed = serializers.DictField(
        child=Text(max_length=LONGEST_LABEL), required=False, write_only=True, help_text="Old options to new"
    )

    def get_fields(self) -> dict[str, Any]:
        """As attributes, some of these would hide DRF's own."""
        return {
            **super().get_fields(),
            "label": Text(max_length=LONGEST_LABEL, required=False),
            "required": Flag(required=False),
            "format": NumberFormatSerializer(required=False, allow_null=True),
            "colors": serializers.DictField(
                child=serializers.ChoiceField(COLORS), required=False, allow_null=True, help_text="By option"
            ),
            "listId": Text(max_length=26, required=False, help_text="A relation's other list"),
            "reverseLabel": Text(
                max_length=LONGEST_LABEL,
                required=False,
                allow_blank=True,
                write_only=True,
                help_text="For the column that a new relation adds to the other list",
            ),
            "reverse": Text(required=False, help_text="The key of that column"),
            "relation": Text(max_length=64, required=False, help_text="The key of a rollup's relation"),
            "field": Text(
                max_length=64,
                required=False,
                allow_blank=True,
                allow_null=True,
                help_text="The key that it reads there",
            ),
            "function": serializers.ChoiceField(FUNCTIONS, required=False),
            "formula": Text(required=False, help_text="As in Excel, with columns as [key]"),
            "timeZone": Zone(required=False, help_text="In which a formula's days begin"),
            "today": Text(required=False, help_text="What TODAY() is in its cells"),
            "result": Text(required=False, help_text="The type of a computed column's values"),
            "withheld": Flag(required=False, help_text="It draws on a list that you cannot open"),
        }

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, dict):
            data = {name: value for name, value in data.items() if _is_read(name, value, data.get("type"))}
        return super().to_internal_value(data)


def _is_read(name: str, value: Any, kind: Any) -> bool:
    if name in SET_BY_THE_SERVER:
        return False
    if name in ("format", "colors") and not (value is None or (value and isinstance(value, dict))):
        return False
    return name not in OWN_DETAILS or kind in OWN_DETAILS[name]


class ListSchemaSerializer(serializers.Serializer):
    def get_fields(self) -> dict[str, Any]:
        return {"fields": ColumnSerializer(many=True, max_length=10_000)}  # type: ignore[call-arg]
