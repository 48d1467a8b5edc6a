"""A shared view's rows, on a screen of their own."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from apps.links import access
from apps.links.models import Link
from apps.links.screens import PAGE_SIZE
from apps.lists.publishing.layouts import Screen
from apps.lists.publishing.sharing import SharedView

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
