"""Tells each person's open screens that what they can see has changed. Nobody else hears of it."""

from collections.abc import Iterable

from rest_framework.request import Request

from apps.accounts.access import actor_of
from apps.core import events
from apps.core.events.hub import Stream
from apps.things.access import people_of


def announce_to(user_ids: Iterable[str]) -> None:
    if messages := [(f"things:{user_id}", {"type": "things"}) for user_id in set(user_ids)]:
        events.publish(*messages)


def announce(address: str) -> None:
    """To everyone who has access to it now."""
    announce_to(people_of(address))


def follow(request: Request, stream: Stream) -> None:
    stream.topics.append(f"things:{actor_of(request).pk}")
