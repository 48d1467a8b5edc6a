from typing import TypeVar

from django.http.response import HttpResponseBase

from apps.trash.models import Item

R = TypeVar("R", bound=HttpResponseBase)
HEADER = "X-Trash-Id"


def offer(response: R, item: Item | None) -> R:
    """The contracts fix a delete's body, so what `POST /api/trash/:id/undo` takes goes in a header."""
    if item:
        response[HEADER] = item.batch
    return response
