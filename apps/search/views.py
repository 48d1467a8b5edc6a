from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from apps.accounts.access import actor_of
from apps.core.errors import NotFound
from apps.core.screens import screen
from apps.search.finding import search
from apps.search.query import LONGEST
from apps.search.sources import types
from apps.things.addresses import address_in, resolve

PER_SCREEN = 30


@screen
def results(request: HttpRequest) -> HttpResponse:
    text, room, start = (request.GET.get(name, "") for name in ("q", "room", "start"))
    offset = int(start[:4]) if start.isascii() and start.isdecimal() else 0
    found = search(
        actor_of(request),
        text[:LONGEST],
        types=[room] if room in types() else types(),
        tag_id=request.GET.get("tag"),
        limit=PER_SCREEN,
        offset=offset,
    )
    following = offset + PER_SCREEN if offset + PER_SCREEN < found.total else None
    context = {"q": text, "room": room, "rooms": types(), "found": found, "following": following}
    return render(request, "search/results.html", context)


@screen
def follow(request: HttpRequest, id: str) -> HttpResponse:
    """Leads from a lasting address to where the thing is now."""
    for thing in resolve(actor_of(request), filter(None, [address_in(request.path)])).values():
        return redirect(thing.url)
    raise NotFound("It has been deleted, or is not yours to open")
