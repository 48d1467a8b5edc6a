"""A shared view's rows: on a screen of their own, and inside a public page."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils.safestring import SafeString

from apps.accounts.models import User
from apps.core.ids import is_ulid
from apps.links import access
from apps.links.models import Link
from apps.links.screens import PAGE_SIZE
from apps.lists.publishing.layouts import Screen
from apps.lists.publishing.sharing import SharedView
from apps.things.access import role_of

LONGEST_SEARCH, MOST_WORDS = 200, 8
#: Each of these makes a selection that the server may not have kept.
NARROWING = ("q", "month", "day")


def rows_screen(request: HttpRequest, link: Link, shared: SharedView) -> HttpResponse:
    query = {name: request.GET.get(name, "") for name in (*NARROWING, "page", "lane")}
    query["q"] = " ".join(query["q"][:LONGEST_SEARCH].replace("\0", "").split()[:MOST_WORDS])
    if any(query[name] for name in NARROWING):
        access.count_visit(request)
    context = {
        "title": shared.table.title,
        "view_name": "" if shared.is_first else shared.view["name"],
        "description": shared.table.description,
        "search": query["q"],
        "month": query["month"],
        "feed": link.calendar_path if shared.feed_column else "",
    }
    return render(request, "lists/share.html", context | Screen(shared, link, PAGE_SIZE, query).context())


def shared_view_html(list_id: str, view_id: str, publisher: User | None) -> SafeString | None:
    """For a public page that `publisher` has shared. None unless the view's own link is open to all.

    Anyone can put any view's id in a page. So a publisher who cannot open the list shows nothing of it, and
    one who is not told its link shows the first rows without it.
    """
    if not (publisher and is_ulid(list_id) and is_ulid(view_id)):
        return None
    link = access.link_to(f"/list/{list_id}" if view_id == list_id else f"/view/{view_id}")
    if not link or link.has_password or link.expired or not role_of(publisher, link.thing):
        return None
    visit = access.visit_by(link)
    if not visit or visit.subject.table.pk != list_id:
        return None
    shared: SharedView = visit.subject
    told = None if access.is_withheld(link, publisher, read_only=False) else link
    if link.is_form:
        context = {"title": shared.view["form"].get("title") or shared.table.title, "link": told}
        return render_to_string("lists/shared/embedded.html", context) if told else None
    title = shared.table.title if shared.is_first else f"{shared.table.title}: {shared.view['name']}"
    context = {"title": title, "link": told, **Screen(shared, told, PAGE_SIZE).context()}
    return render_to_string("lists/shared/embedded.html", context)
