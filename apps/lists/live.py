"""Tells a person's open screens that their lists have changed."""

from rest_framework.request import Request

from apps.accounts.access import actor_of
from apps.core import events
from apps.core.events.hub import Stream
from apps.lists.models import List


def announce_tree(owner_id: str) -> None:
    events.publish((f"lists:{owner_id}", {"type": "lists"}))


def announce_content(table: List) -> None:
    events.publish((f"list:{table.owner_id}:{table.pk}", {"type": "list", "revision": table.revision}))


def follow(request: Request, stream: Stream) -> None:
    """The topics are named after the caller, so another person's list id brings nothing."""
    actor = actor_of(request)
    stream.topics.append(f"lists:{actor.pk}")
    if list_id := request.query_params.get("list_id"):
        stream.topics.append(f"list:{actor.pk}:{list_id[:26]}")
