from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from apps.accounts.access import actor_of
from apps.core.screens import screen
from apps.home import access
from apps.workspaces.context import workspace_on_screen


@screen
def home(request: HttpRequest) -> HttpResponse:
    actor = actor_of(request)
    workspace = workspace_on_screen(request, request.GET.get("workspace"))
    context = {
        "workspace": workspace,
        "opened": access.recently_opened(actor),
        "shared": access.recently_shared(actor),
        "changed": access.recently_changed(actor, workspace.pk),
    }
    return render(request, "home/home.html", context)
