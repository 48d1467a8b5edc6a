"""What the public link of a file or a directory shows."""

import contextlib
import os
import stat
from datetime import UTC, datetime
from typing import Any
from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render

from apps.core.errors import AppError, NotFound
from apps.core.names import natural_order
from apps.filetasks import errors, serving
from apps.filetasks.access import upwards
from apps.filetasks.links import place_alone
from apps.filetasks.listing import LAST_SECOND_OF_9999
from apps.filetasks.models import FileLink
from apps.filetasks.names import on_disk, shown
from apps.filetasks.places import Place, names_in
from apps.filetasks.walking import entries
from apps.links.access import links_to, visit_by
from apps.links.kinds import Linkable, Visit
from apps.links.models import Link
from apps.links.screens import page_of
from apps.richtext.privacy import without_private


class FileLinks(Linkable):
    def link_titles(self, keys: list[str]) -> dict[str, str]:
        return dict(FileLink.objects.filter(pk__in=keys).values_list("pk", "path"))

    def link_summary(self, key: str) -> str:
        if (place := place_alone(key)) and not place.parts:
            return "Visitors can browse and download all that is in this folder, apart from hidden files."
        return "Visitors can look at this file and download it. The link follows it when it is renamed."

    def is_behind_another_link(self, key: str) -> bool:
        own = FileLink.objects.filter(pk=key).first()
        above = upwards(own.path)[1:] if own else []
        around = FileLink.objects.filter(scope=own.scope if own else "", path__in=above, trashed=None)
        return any(not link.expired and visit_by(link) for link in links_to(self.name, around))

    def published(self, link: Link) -> Place | None:
        return place_alone(link.key)

    def visitor_screen(self, request: HttpRequest, visit: Visit) -> HttpResponseBase:
        with contextlib.suppress(AppError):  # Its message may name what is above the link.
            return _Browser(visit.link, visit.subject).answer(request)
        raise NotFound("There is no such file behind this link")


def _is_shown(names: str, facts: os.stat_result) -> bool:
    """A symbolic link never is: even one that stays inside may lead to a hidden file."""
    is_plain = stat.S_ISDIR(facts.st_mode) or stat.S_ISREG(facts.st_mode)
    return is_plain and not any(name.startswith(".") for name in names.split("/"))


class _Browser:
    def __init__(self, link: Link, top: Place) -> None:
        self.link, self.top = link, top

    def answer(self, request: HttpRequest) -> HttpResponseBase:
        names = names_in(request.GET.get("path", ""))
        below = on_disk("/".join(names))
        place = self.top.below(below)  # It is opened a name at a time, following no link.
        if not _is_shown(below, facts := place.facts()):
            raise errors.PathNotFound(place.path)
        is_directory = stat.S_ISDIR(facts.st_mode)
        if wanted := request.GET.get("download"):
            if is_directory:
                return serving.download_zip(place, lambda found: _is_shown(found.names, found.facts))
            return self._download(request, place, inline=wanted == "inline")
        labels = [self.top.label, *names]
        context = {
            "title": labels[-1],
            "trail": [(label, self._url(place.path, depth)) for depth, label in enumerate(labels[:-1])],
            "download_url": self._url(place.path, download="true"),
        }
        if is_directory:
            return render(request, "files/share_directory.html", context | self._listing(request, place))
        context |= _about(facts) | self._preview(place)
        self._confirm()
        return render(request, "files/share_file.html", context)

    def _download(self, request: HttpRequest, place: Place, *, inline: bool) -> HttpResponseBase:
        file, facts = serving.open_file(place)
        with contextlib.ExitStack() as unless_sent:
            unless_sent.enter_context(file)
            self._confirm()
            unless_sent.pop_all()
        return serving.download_file(request, place, file, facts, inline=inline)

    def _confirm(self) -> None:
        """Once a file has been opened: another may have taken its name since the link was followed."""
        if place_alone(self.link.key) != self.top:
            raise errors.PathNotFound(self.top.path)

    def _url(self, path: str, depth: int | None = None, **more: str) -> str:
        """Of a `Place`'s path, or of its first names below the top. Empty for one that is outside."""
        if not f"{path}/".startswith(f"{self.top.path}/"):
            return ""
        below = "/".join(path.removeprefix(self.top.path).split("/")[1:][:depth])
        query = urlencode({"path": below, **more} if below else more, safe="/")
        return f"{self.link.path}?{query}" if query else self.link.path

    def _listing(self, request: HttpRequest, directory: Place) -> dict[str, Any]:
        found = [(shown(name), facts) for name, facts in entries(directory) if _is_shown(name, facts)]
        found.sort(key=lambda entry: (stat.S_ISREG(entry[1].st_mode), natural_order(entry[0])))
        page = page_of(request, found)
        rows = [
            {
                "name": name,
                "url": self._url(f"{directory.path}/{name}"),
                "download_url": self._url(f"{directory.path}/{name}", download="true"),
                **_about(facts),
            }
            for name, facts in page
        ]
        return {"rows": rows, "pager": page}

    def _preview(self, place: Place) -> dict[str, Any]:
        if (media_type := serving.media_type(place.label)) != "application/octet-stream":
            medium = "pdf" if media_type.endswith("/pdf") else media_type.partition("/")[0]
            return {"medium": medium, "source": self._url(place.path, download="inline")}
        with contextlib.suppress(errors.TypeConflict):
            return {
                "medium": "text",
                **serving.preview(place, lambda at: self._url(at, download="true"), without_private),
            }
        return {}


def _about(facts: os.stat_result) -> dict[str, Any]:
    return {
        "is_directory": stat.S_ISDIR(facts.st_mode),
        "size": facts.st_size,
        "modified": datetime.fromtimestamp(min(max(facts.st_mtime, 0), LAST_SECOND_OF_9999), UTC),
    }
