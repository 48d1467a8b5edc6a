from typing import Any

from django.http import HttpRequest
from django.utils.functional import SimpleLazyObject

from apps.accounts.access import actor_of
from apps.workspaces.services import chosen_workspace


def current_workspace(request: HttpRequest) -> dict[str, Any]:
    """The sidebar's workspace, for screens that do not name their own."""
    return {"workspace": SimpleLazyObject(lambda: chosen_workspace(actor_of(request)))}
