from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.safestring import mark_safe

from apps.accounts.access import actor_of
from apps.core.api.pagination import batch
from apps.core.screens import screen
from apps.core.trees import open_rows
from apps.pages.access import access_page, ancestors, visible_pages
from apps.pages.services.trash import trashed_pages
from apps.pages.sidebar import tree_level
from apps.richtext.to_html import to_html
from apps.workspaces.access import can_edit
from apps.workspaces.services import chosen_workspace

TRASH_ROWS = 100


@screen
def home(request: HttpRequest) -> HttpResponse:
    actor = actor_of(request)
    workspace = chosen_workspace(actor)
    edited = visible_pages(actor).filter(workspace=workspace).order_by("-updated_at")[:10]
    return render(request, "pages/home.html", {"workspace": workspace, "edited": edited})


@screen
def page_screen(request: HttpRequest, id: str) -> HttpResponse:
    actor = actor_of(request)
    page = access_page(actor, id, or_trashed=True)
    may_edit = can_edit(actor, page.workspace_id)
    context = {
        "workspace": page.workspace,
        "page": page,
        "ancestors": ancestors(page),
        "html": mark_safe(to_html(page.content)),
        "may_edit": may_edit,
        "editable": may_edit and page.trashed_at is None,
        "editor_data": {
            "id": page.pk,
            "revision": page.revision,
            "title": page.title,
            "content": page.content,
        },
    }
    return render(request, "pages/page.html", context)


@screen
def trash_screen(request: HttpRequest) -> HttpResponse:
    workspace = chosen_workspace(actor_of(request), request.GET.get("workspace"))
    trashed = batch(
        trashed_pages(workspace), "-trashed_at", limit=TRASH_ROWS, cursor=request.GET.get("cursor")
    )
    return render(request, "pages/trash.html", {"workspace": workspace, "trashed": trashed})


@screen
def tree_rows(request: HttpRequest) -> HttpResponse:
    """The children of `parent`, or the top level of `workspace`, for the sidebar to swap in."""
    actor, parent_id = actor_of(request), request.GET.get("parent") or None
    workspace_id = access_page(actor, parent_id).workspace_id if parent_id else request.GET.get("workspace")
    workspace = chosen_workspace(actor, workspace_id)
    level = tree_level(workspace.pk, parent_id, open_rows(request, "pages"), request.GET.get("cursor"))
    return render(request, "pages/tree_rows.html", {"workspace": workspace, "level": level})
