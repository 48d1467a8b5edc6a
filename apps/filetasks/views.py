from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from apps.accounts.access import actor_of
from apps.core.screens import screen
from apps.filetasks import links, listing
from apps.filetasks.places import Storage


@screen
def files_screen(request: HttpRequest, path: str = "") -> HttpResponse:
    storage = Storage(actor_of(request))
    place = storage.locate(path) if path else None
    context = {
        "data": {"path": place.path if place else "", "storage": listing.roots(storage)},
        "title": "/".join(place.labels) if place else "Files",
        "address": links.address_at(place) if place else None,
        "open_root": place.root.alias if place else "",
    }
    return render(request, "files/screen.html", context)
