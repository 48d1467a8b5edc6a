"""Tells a page's open screens that its comments have changed. A script that follows its text is not told."""

from rest_framework.request import Request

from apps.core import events
from apps.core.events.hub import Stream
from apps.pages.services.live import page_topic


def announce(page_id: str) -> None:
    events.publish((f"comments:{page_id}", {"type": "comments", "pageId": page_id}))


def follow(request: Request, stream: Stream) -> None:
    """A stream that follows the page has the right to these too."""
    if page_topic(page_id := request.query_params.get("page_id", "")) in stream.topics:
        stream.topics.append(f"comments:{page_id}")
