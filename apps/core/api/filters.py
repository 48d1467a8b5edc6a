"""django-filter's own filters ignore or choke on some bad values. These refuse them."""

from datetime import UTC, datetime
from typing import Any

import django_filters as filters
from django import forms
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema_field

BOOLEANS = {"true": True, "1": True, "false": False, "0": False, "": None}


class StrictBooleanField(forms.Field):
    def to_python(self, value: Any) -> bool | None:
        if (text := (value or "").lower()) not in BOOLEANS:
            raise forms.ValidationError("Must be true or false.")
        return BOOLEANS[text]


class MomentField(filters.fields.IsoDateTimeField):
    def to_python(self, value: Any) -> datetime | None:
        try:
            return (moment := super().to_python(value)) and moment.astimezone(UTC)
        except OverflowError as error:
            raise forms.ValidationError("That time is out of range.") from error


@extend_schema_field(OpenApiTypes.BOOL)
class StrictBooleanFilter(filters.Filter):
    field_class = StrictBooleanField


class MomentFilter(filters.IsoDateTimeFilter):
    field_class = MomentField
