"""Screens that list pages."""

from django.db.models import Count, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from apps.accounts.access import actor_of
from apps.core.api.pagination import batch
from apps.core.screens import screen
from apps.pages.access import access_tag, visible_pages
from apps.pages.builtin_templates import builtin_templates
from apps.workspaces.access import can_edit
from apps.workspaces.context import workspace_on_screen

ROWS = 100


@screen
def tags(request: HttpRequest) -> HttpResponse:
    workspace = workspace_on_screen(request, request.GET.get("workspace"))
    pages = visible_pages(actor_of(request)).filter(workspace=workspace)
    counted = workspace.tags.annotate(
        uses=Count("page_tags", filter=Q(page_tags__page__in=pages.values("pk")))
    )
    return render(request, "pages/tags.html", {"workspace": workspace, "tags": counted.order_by("name")})


@screen
def tag(request: HttpRequest, id: str) -> HttpResponse:
    actor = actor_of(request)
    found = access_tag(actor, id)
    tagged = visible_pages(actor).filter(page_tags__tag=found)
    context = {
        "workspace": found.workspace,
        "tag": found,
        "may_edit": can_edit(actor, found.workspace_id),
        "tagged": batch(tagged, "-updated_at", limit=ROWS, cursor=request.GET.get("cursor")),
    }
    return render(request, "pages/tag.html", context)


@screen
def templates(request: HttpRequest) -> HttpResponse:
    actor = actor_of(request)
    workspace = workspace_on_screen(request, request.GET.get("workspace"))
    own = visible_pages(actor).filter(workspace=workspace, is_template=True).order_by("title")
    return render(
        request, "pages/templates.html", {"workspace": workspace, "own": own, "builtin": builtin_templates()}
    )


@screen
def all_pages(request: HttpRequest) -> HttpResponse:
    workspace = workspace_on_screen(request, request.GET.get("workspace"))
    pages = visible_pages(actor_of(request)).filter(workspace=workspace)
    listed = batch(pages, "-updated_at", limit=ROWS, cursor=request.GET.get("cursor"))
    return render(request, "pages/all.html", {"workspace": workspace, "listed": listed})
