"""An address names a row of any table: that table's `address`, and then the row's id."""

from itertools import pairwise

from django.db import models
from django.db.models import Func, Value
from django.db.models.functions import Cast, Replace, Substr

#: Where the groups of a UUID's digits start, counting from 1.
_GROUPS = (1, 9, 13, 17, 21, 33)


class _Joined(Func):
    """Django's `Concat` nests a pair for each part, and SQLite's parser has room for only so many levels."""

    template, arg_joiner = "(%(expressions)s)", " || "


def address_in_sql(prefix: str, field: models.Field) -> Func:
    text = models.TextField()
    if not isinstance(field, models.UUIDField):
        return _Joined(Value(prefix), field.attname, output_field=text)
    # PostgreSQL gives a UUID with its dashes, and SQLite without.
    digits = Replace(Cast(field.attname, text), Value("-"), output_field=text)
    groups = [Substr(digits, start, end - start) for start, end in pairwise(_GROUPS)]
    dashed = [part for group in groups for part in (Value("-"), group)][1:]
    return _Joined(Value(prefix), *dashed, output_field=text)
