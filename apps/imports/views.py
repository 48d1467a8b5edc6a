from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from apps.accounts.access import actor_of
from apps.core.api.pagination import NEWEST_FIRST, batch
from apps.core.screens import screen
from apps.imports.access import access_import, own_imports
from apps.lists.access import own_lists
from apps.pages.access import access_page, visible_pages
from apps.workspaces.access import can_edit, visible_workspaces
from apps.workspaces.context import workspace_on_screen

ROWS = 30
FIGURES = {"pages": "Pages", "links": "Links", "attachments": "Attachments", "tags": "Tags", "lists": "Lists"}
NOTES = {
    "failed": "Failed",
    "warnings": "Warnings",
    "brokenLinks": "Links to things that are not in the zip",
    "skipped": "Skipped",
}


@screen
def imports(request: HttpRequest) -> HttpResponse:
    actor, parent_id = actor_of(request), request.GET.get("parent")
    parent = access_page(actor, parent_id) if parent_id else None
    workspace = workspace_on_screen(request, parent.workspace_id if parent else request.GET.get("workspace"))
    context = {
        "workspace": workspace,
        "parent": parent,
        "may_edit": can_edit(actor, workspace.pk),
        "imports": batch(own_imports(actor), NEWEST_FIRST, limit=ROWS, cursor=request.GET.get("cursor")),
    }
    return render(request, "imports/imports.html", context)


@screen
def report(request: HttpRequest, id: str) -> HttpResponse:
    actor = actor_of(request)
    job = access_import(actor, id)
    context = {
        "workspace": visible_workspaces(actor).filter(pk=job.workspace_id).first()
        or workspace_on_screen(request),
        "job": job,
        "figures": [(label, job.counts[kind]) for kind, label in FIGURES.items() if job.counts.get(kind)],
        "notes": [
            (kind, label, job.counts[kind], job.notes[kind])
            for kind, label in NOTES.items()
            if job.notes.get(kind)
        ],
        "pages": visible_pages(actor).filter(pk__in=job.page_ids[:ROWS]).order_by("position"),
        "lists": own_lists(actor).filter(pk__in=job.list_ids[:ROWS]).order_by("title"),
    }
    return render(request, "imports/report.html", context)
