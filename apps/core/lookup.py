from typing import TypeVar

from django.db.models import Model, QuerySet

from apps.core.errors import NotFound
from apps.core.ids import is_ulid

M = TypeVar("M", bound=Model)


def find(visible: QuerySet[M], ulid: str, what: str) -> M:
    """The row with this id. A malformed id, a missing row and a hidden one all give the same error."""
    if is_ulid(ulid):
        for row in visible.filter(pk=ulid).order_by():
            return row
    raise NotFound(f"{what} not found")
