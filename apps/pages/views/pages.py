import json

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.safestring import mark_safe

from apps.accounts.access import actor_of
from apps.core.roles import Role, allows
from apps.core.screens import screen
from apps.core.trees import open_rows
from apps.home.sections import Section
from apps.pages.access import access_page, ancestors, role_on
from apps.pages.mentions import mentioned_things, with_names
from apps.pages.services.tags import tags_on
from apps.pages.sidebar import children_of, more_of_section
from apps.richtext.to_html import to_html
from apps.workspaces.context import workspace_around, workspace_on_screen


@screen
def page_screen(request: HttpRequest, id: str) -> HttpResponse:
    actor = actor_of(request)
    page = access_page(actor, id, or_trashed=True, with_content=True)
    role = role_on(actor, page)
    may_edit = allows(role, Role.EDITOR)
    editable = may_edit and page.trashed_at is None
    mentioned = mentioned_things(actor, page.content)
    context = {
        "mention_names": json.dumps(
            {at: f"{it.icon or ''} {it.title}".strip() for at, it in mentioned.items()}
        ),
        "workspace": workspace_around(request, page.workspace_id),
        "page": page,
        "ancestors": ancestors(actor, page),
        "tags": tags_on(page),
        "page_role": role,
        "may_edit": may_edit,
        "editable": editable,
    }
    # A redraw leaves an open editor alone, so it needs no text.
    if not request.headers.get("X-Has-Editor"):
        context["html"] = mark_safe(to_html(with_names(page.content, mentioned)))
        context["editor_data"] = {"largestFile": settings.MAX_ATTACHMENT_BYTES}
    return render(request, "pages/page.html", context)


@screen
def tree_rows(request: HttpRequest) -> HttpResponse:
    """The children of `parent`, or the top of a `section` of `workspace`, for the sidebar to swap in."""
    actor, open_ids, cursor = actor_of(request), open_rows(request, "pages"), request.GET.get("cursor")
    if parent_id := request.GET.get("parent"):
        parent = access_page(actor, parent_id)
        workspace = workspace_around(request, parent.workspace_id)
        level = children_of(actor, parent, open_ids, cursor)
    else:
        workspace = workspace_on_screen(request, request.GET.get("workspace"))
        section = next((each for each in Section if each == request.GET.get("section")), Section.WORKSPACE)
        level = more_of_section(actor, workspace.pk, section, open_ids, cursor)
    return render(request, "pages/tree_rows.html", {"workspace": workspace, "level": level})
