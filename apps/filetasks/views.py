from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from apps.accounts.access import actor_of
from apps.core.screens import screen
from apps.filetasks.places import Storage


@screen
def files_screen(request: HttpRequest, path: str = "") -> HttpResponse:
    storage = Storage(actor_of(request))
    path = storage.locate(path).path if path else ""
    data = {"path": path, "writable": {alias: root.writable for alias, root in storage.roots.items()}}
    return render(request, "files/screen.html", {"data": data, "open_root": path.partition("/")[0]})
