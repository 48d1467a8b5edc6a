"""Keyset cursors: a cursor holds the sort key of the last row sent, so added rows shift nothing."""

import base64
import json
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Q, QuerySet
from drf_spectacular.utils import OpenApiParameter
from rest_framework.request import Request

from apps.core.errors import Invalid
from apps.core.ids import is_ulid

DEFAULT_LIMIT = 50
MAX_LIMIT = 100
NEWEST_FIRST = "-created_at"
PARAMETERS = [
    OpenApiParameter("limit", int, description=f"Rows in one reply; capped at {MAX_LIMIT}."),
    OpenApiParameter("cursor", str, description="The cursor that the previous reply gave."),
]


@dataclass(frozen=True)
class Batch:
    rows: list[Any]
    next_cursor: str | None = None

    @property
    def has_more(self) -> bool:
        return self.next_cursor is not None


def paginate(request: Request, rows: QuerySet, order: str, most: int = MAX_LIMIT) -> Batch:
    return batch(rows, order, limit=limit_of(request, most), cursor=request.query_params.get("cursor"))


def batch(rows: QuerySet, order: str, *, limit: int, cursor: str | None) -> Batch:
    """`order` is a field's name, with "-" for descending. The ULID breaks ties."""
    return cut(list(ordered(after(rows, order, cursor), order)[: limit + 1]), order, limit)


def after(rows: QuerySet, order: str, cursor: str | None) -> QuerySet:
    if not cursor:
        return rows
    field, beyond = order.removeprefix("-"), "lt" if order.startswith("-") else "gt"
    value, last_id = _decode(cursor, rows, field)
    # The first condition alone lets the database seek in its index.
    return rows.filter(**{f"{field}__{beyond}e": value}).filter(
        Q(**{f"{field}__{beyond}": value}) | Q(**{f"id__{beyond}": last_id})
    )


def cut(found: list[Any], order: str, limit: int) -> Batch:
    return Batch(found[:limit], cursor_after(found[limit - 1], order) if len(found) > limit else None)


def ordered(rows: QuerySet, order: str) -> QuerySet:
    return rows.order_by(order, "-id" if order.startswith("-") else "id")


def cursor_after(row: Any, order: str) -> str:
    value = getattr(row, order.removeprefix("-"))
    key = [value.isoformat() if isinstance(value, datetime) else value, row.id]
    return base64.urlsafe_b64encode(json.dumps(key).encode()).decode().rstrip("=")


def _decode(cursor: str, rows: QuerySet, field: str) -> tuple[Any, str]:
    try:
        value, last_id = json.loads(base64.urlsafe_b64decode(cursor[:200] + "=="))
        value = rows.model._meta.get_field(field).clean(value, None)
        usable = value.tzinfo == UTC if isinstance(value, datetime) else value is not None
        if usable and is_ulid(last_id):
            return value, last_id
    except (ValueError, TypeError, AttributeError, OverflowError, ValidationError):
        pass
    raise Invalid("cursor: Not a cursor that this list gave.")


def limit_of(request: Request, most: int = MAX_LIMIT) -> int:
    limit = request.query_params.get("limit") or str(DEFAULT_LIMIT)
    if not limit.isdecimal() or len(limit) > 30 or int(limit) < 1:
        raise Invalid("limit: Must be a whole number, 1 or more.")
    return min(int(limit), most)
