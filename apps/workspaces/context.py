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
    """The one that is named, or else that the browser or the account remembers, while the actor is in it."""
    actor = actor_of(request)
    remembered = [] if workspace_id else [request.COOKIES.get(COOKIE), actor.last_workspace]
    for each in filter(None, remembered):
        with contextlib.suppress(NotFound):
            return chosen_workspace(actor, each)
    return chosen_workspace(actor, workspace_id)


def workspace_around(request: HttpRequest, workspace_id: str | None) -> Workspace:
    """For the screen of something in this workspace. A guest keeps their own sidebar."""
    with contextlib.suppress(NotFound):
        return workspace_on_screen(request, workspace_id)
    return workspace_on_screen(request)


def current_workspace(request: HttpRequest) -> dict[str, Any]:
    """The sidebar's workspace, for screens that do not name their own."""
    return {"workspace": SimpleLazyObject(lambda: workspace_on_screen(request))}
