"""Tells a person's open file screens to look again."""

from rest_framework.request import Request

from apps.accounts.access import actor_of
from apps.core import events
from apps.core.events.hub import Stream


def announce(user_id: str, **data: str) -> None:
    events.publish((f"files:{user_id}", data))


def follow(request: Request, stream: Stream) -> None:
    if request.query_params.get("files") == "true":
        stream.topics.append(f"files:{actor_of(request).pk}")
