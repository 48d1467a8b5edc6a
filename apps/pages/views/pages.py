import json
from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.safestring import mark_safe

from apps.accounts.access import actor_of
from apps.accounts.models import User
from apps.core.prepared import Prepared
from apps.core.roles import Role, allows
from apps.core.screens import screen
from apps.core.trees import open_rows
from apps.home.sections import Section
from apps.lists.access import access_list
from apps.pages.access import access_page, ancestors, role_on, visible_pages
from apps.pages.embeds import as_read_by
from apps.pages.list_views import with_tables
from apps.pages.mentions import mentioned_page_ids, mentioned_things, with_names
from apps.pages.models import Page
from apps.pages.publishing.site import is_in_a_site
from apps.pages.services.tags import tags_on
from apps.pages.sidebar import children_of, more_of_section
from apps.richtext.document import text_attr
from apps.richtext.markdown.tidy_inline import make
from apps.richtext.to_html import to_html
from apps.workspaces.context import workspace_around, workspace_on_screen

MOST_SUBPAGES = 200

_children = Prepared(
    lambda user_id, parent_id: (
        visible_pages(user_id)
        .filter(parent=parent_id)
        .only("title", "icon")
        .order_by("position", "id")[:MOST_SUBPAGES]
    )
)


@screen
def page_screen(request: HttpRequest, id: str) -> HttpResponse:
    actor = actor_of(request)
    page = access_page(actor, id, or_trashed=True, with_content=True)
    if page.row_id and not page.trashed_at:
        query = urlencode({**request.GET.dict(), "row": page.row_id})
        return redirect(f"/list/{page.row_list_id}?{query}")
    role = role_on(actor, page)
    may_edit = allows(role, Role.EDITOR) and not page.row_id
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
        "is_in_a_site": is_in_a_site(page),
        "subpages": _subpages(actor, page),
    }
    # A redraw leaves an open editor alone, so it needs no text.
    if not request.headers.get("X-Has-Editor"):
        context["html"] = mark_safe(to_html(as_read_by(actor, with_names(page.content, mentioned))))
    return render(request, "pages/page.html", context)


def _subpages(actor: User, page: Page) -> list[tuple[Page, str]]:
    """Those that its text does not name already."""
    children = _children(actor.pk, page.pk)
    named = mentioned_page_ids(page.content) if children else set()
    return [(each, each.address) for each in children if each.pk not in named]


@screen
def embed(request: HttpRequest) -> HttpResponse:
    """What an embed of a `page`, or of its `section`, shows to this reader."""
    node = make("pageEmbed", pageId=request.GET.get("page"), section=request.GET.get("section"))
    actor = actor_of(request)
    access_page(actor, text_attr(node, "pageId"))
    return HttpResponse(to_html(as_read_by(actor, make("doc", [node])), key="embed"))


@screen
def view_as_table(request: HttpRequest) -> HttpResponse:
    """A `view` of a `list` as it is printed."""
    actor, list_id = actor_of(request), request.GET.get("list", "")
    access_list(actor, list_id)
    node = make("listView", listId=list_id, viewId=request.GET.get("view"))
    return HttpResponse(to_html(with_tables(actor, make("doc", [node]))))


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
