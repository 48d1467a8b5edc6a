"""Which workspace a screen shows. The API never asks the browser: there, none means the first joined."""

import contextlib
from typing import Any

from django.http import HttpRequest
from django.utils.functional import SimpleLazyObject

from apps.accounts.access import actor_of
from apps.core.errors import NotFound
from apps.workspaces.models import Workspace
from apps.workspaces.services import chosen_workspace

COOKIE = "workspace"


def workspace_on_screen(request: HttpRequest, workspace_id: str | None = None) -> Workspace:
    """The one that is named, or else the one that the browser remembers, while the actor is in it."""
    actor = actor_of(request)
    if not workspace_id:
        with contextlib.suppress(NotFound):
            return chosen_workspace(actor, request.COOKIES.get(COOKIE))
    return chosen_workspace(actor, workspace_id)


def workspace_around(request: HttpRequest, workspace_id: str) -> Workspace:
    """For the screen of something in this workspace. A guest keeps their own sidebar."""
    with contextlib.suppress(NotFound):
        return workspace_on_screen(request, workspace_id)
    return workspace_on_screen(request)


def current_workspace(request: HttpRequest) -> dict[str, Any]:
    """The sidebar's workspace, for screens that do not name their own."""
    return {"workspace": SimpleLazyObject(lambda: workspace_on_screen(request))}
