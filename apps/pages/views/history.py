from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.safestring import mark_safe

from apps.accounts.access import actor_of
from apps.core.api.pagination import DEFAULT_LIMIT, NEWEST_FIRST, batch, ordered
from apps.core.screens import screen
from apps.history.finding import versions_with
from apps.history.screens import VIEWS
from apps.pages.access import access_page, ancestors, can_edit
from apps.pages.mentions import mentioned_things, with_names
from apps.pages.models import Page, PageVersion
from apps.pages.services.history import version_in
from apps.pages.services.snapshots import PageHistory, versions_of
from apps.richtext.diff import marked_changes
from apps.richtext.document import Node, empty_document, with_title
from apps.richtext.to_html import to_html
from apps.workspaces.context import workspace_around


@screen
def history_screen(request: HttpRequest, id: str) -> HttpResponse:
    actor = actor_of(request)
    page = access_page(actor, id)
    listed = ordered(versions_of(page.pk), NEWEST_FIRST).select_related("created_by").defer("content")
    if found := versions_with(request.GET, listed, PageHistory(page.pk).words):
        listed = listed.filter(pk__in=found.ids)
    versions = batch(listed, NEWEST_FIRST, limit=DEFAULT_LIMIT, cursor=request.GET.get("cursor"))
    chosen = (
        version_in(page, wanted)
        if (wanted := request.GET.get("version"))
        else next(iter(versions.rows), None)
    )
    view = asked if (asked := request.GET.get("view")) in VIEWS else "since"
    context = {
        "workspace": workspace_around(request, page.workspace_id),
        "page": page,
        "ancestors": ancestors(actor, page),
        "may_edit": can_edit(actor, page),
        "versions": versions,
        "found": found,
        "q": request.GET["q"] if found else "",
        "chosen": chosen,
        "views": VIEWS,
        "view": view,
    }
    if chosen:
        old, new = _pair(page, chosen, view)
        changes = marked_changes(old, new)
        context |= {
            "html": mark_safe(to_html(with_names(changes, mentioned_things(actor, changes)))),
            "same": view != "text" and old == new,
        }
    return render(request, "pages/history.html", context)


def _pair(page: Page, version: PageVersion, view: str) -> tuple[Node, Node]:
    if view != "before":
        return _titled(version), _titled(page if view == "since" else version)
    earlier = Q(created_at__lt=version.created_at) | Q(created_at=version.created_at, pk__lt=version.pk)
    previous = ordered(versions_of(page.pk).filter(earlier), NEWEST_FIRST).first()
    return _titled(previous) if previous else empty_document(), _titled(version)


def _titled(text: Page | PageVersion) -> Node:
    return with_title(text.title, text.content)
