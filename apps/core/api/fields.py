"""Serializer parts. DRF's own fields coerce (5 becomes "5"); these refuse a value of the wrong type."""

import re
from datetime import UTC, datetime
from typing import Any

from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.validators import ProhibitSurrogateCharactersValidator


def timestamp(moment: datetime) -> str:
    return moment.astimezone(UTC).isoformat("T", "milliseconds")[:-6] + "Z"


def camel(name: str) -> str:
    return re.sub(r"_(\w)", lambda match: match[1].upper(), name)


class CamelCase(serializers.Serializer):
    """Renames a serializer's own fields. Users' JSON inside them, and `validated_data`, are untouched."""

    def get_fields(self) -> dict[str, serializers.Field]:
        fields = {}
        for name, field in super().get_fields().items():
            renamed = camel(name)
            if renamed != name and field.source is None:
                field.source = name
            fields[renamed] = field
        return fields


class Text(serializers.CharField):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        # It checks one character at a time, which is slow for a long text, and the JSON parser has done it.
        self.validators = [
            check for check in self.validators if not isinstance(check, ProhibitSurrogateCharactersValidator)
        ]

    def to_internal_value(self, data: Any) -> str:
        if not isinstance(data, str):
            raise serializers.ValidationError("Must be a string.")
        return super().to_internal_value(data)


class OptionalText(Text):
    """May be left out. An empty string means null."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(required=False, allow_null=True, allow_blank=True, **kwargs)

    def run_validation(self, data: Any = serializers.empty) -> Any:
        return super().run_validation(data) or None


class Email(serializers.EmailField):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(max_length=254, **kwargs)


class Flag(serializers.BooleanField):
    def to_internal_value(self, data: Any) -> bool:
        if not isinstance(data, bool):
            raise serializers.ValidationError("Must be true or false.")
        return data


class Whole(serializers.IntegerField):
    def to_internal_value(self, data: Any) -> int:
        if isinstance(data, bool | str):
            raise serializers.ValidationError("Must be a whole number.")
        return super().to_internal_value(data)


class Timestamp(serializers.DateTimeField):
    def to_representation(self, value: datetime) -> str:
        return timestamp(value)


@extend_schema_field({"type": "object", "additionalProperties": {}})
class Object(serializers.Field):
    """A user's JSON object, passed through as it is."""

    initial: Any = {}

    def to_internal_value(self, data: Any) -> dict[str, Any]:
        if not isinstance(data, dict):
            raise serializers.ValidationError("Must be an object.")
        return data

    def to_representation(self, value: Any) -> Any:
        return value


@extend_schema_field(OpenApiTypes.ANY)
class AnyValue(serializers.Field):
    """Any JSON at all, null included."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(allow_null=True, **kwargs)

    def to_internal_value(self, data: Any) -> Any:
        return data

    def to_representation(self, value: Any) -> Any:
        return value


class SuccessSerializer(serializers.Serializer):
    success = serializers.BooleanField()
