"""Tells a person's open file screens to look again."""

from collections import defaultdict
from collections.abc import Collection

from rest_framework.request import Request

from apps.accounts.access import actor_of
from apps.core import events
from apps.core.events.hub import Stream
from apps.filetasks.access import shared_around
from apps.filetasks.places import Place
from apps.things.access import holdings


def announce(user_id: str, **data: str) -> None:
    events.publish((f"files:{user_id}", data))


def announce_directories(directories: Collection[Place]) -> None:
    """To all who can open them, each by the path that they know. The places are in homes or mounted roots."""
    shared = shared_around([(place.root.scope, place.key) for place in directories])
    told: set[tuple[str, str]] = set()
    paths: dict[str, set[str]] = defaultdict(set)
    for place in directories:
        if place.root.keeper:
            told.add((place.root.keeper, place.path))
        if place.root.address:
            paths[place.root.address].add(place.path)
        for link in shared[place.root.scope, place.key]:
            inside = place.key.removeprefix(link.path).strip("/")
            paths[link.address].add(f"{link.alias}/{inside}".removesuffix("/"))
    told |= (
        {(each.user_id, path) for each in holdings(paths) for path in paths[each.source]} if paths else set()
    )
    if told:
        events.publish(*((f"files:{user_id}", {"type": "files", "path": path}) for user_id, path in told))


def follow(request: Request, stream: Stream) -> None:
    if request.query_params.get("files") == "true":
        stream.topics.append(f"files:{actor_of(request).pk}")
