from collections import defaultdict

from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from apps.accounts.access import actor_of
from apps.core.api.pagination import batch
from apps.core.screens import screen
from apps.core.templatetags.ui import counted
from apps.trash import listing
from apps.trash.access import PURGE, items_of
from apps.trash.kinds import trashables
from apps.workspaces.context import workspace_on_screen

ROWS = 100


def _rooms() -> dict[str, list[str]]:
    """The types that each has."""
    rooms = defaultdict(list)
    for kind in trashables().values():
        rooms[kind.room].append(kind.name)
    return dict(sorted(rooms.items()))


@screen
def trash(request: HttpRequest) -> HttpResponse:
    actor, rooms = actor_of(request), _rooms()
    room, words = request.GET.get("room", ""), request.GET.get("q", "").replace("\0", "").strip()[:200]
    types = rooms.get(room)
    items = items_of(actor, types=types).filter(title__icontains=words).select_related("trashed_by")
    found = batch(items, listing.NEWEST_FIRST, limit=ROWS, cursor=request.GET.get("cursor"))
    purgeable = items_of(actor, PURGE, types).filter(title__icontains=words).values_list("type")
    counts = purgeable.annotate(count=Count("pk")).order_by("type")
    context = {
        "workspace": workspace_on_screen(request, request.GET.get("workspace")),
        "rooms": list(rooms),
        "room": room if types else "",
        "types": ",".join(types or ()),
        "q": words,
        "batch": found,
        "shown": listing.shown(actor, found.rows),
        "going": [counted(count, trashables()[name].noun) for name, count in counts],
    }
    return render(request, "trash/trash.html", context)
