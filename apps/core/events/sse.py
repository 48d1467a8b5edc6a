"""Server-sent events.

A stream starts as an ordinary request, so the host, credentials and access are checked as everywhere
else. Its view then hands the connection over to the event loop, and frees its thread.
"""

import asyncio
from typing import Any

import orjson
from django.http import HttpRequest, HttpResponse

from apps.core.events.hub import Stream, hub

HEARTBEAT_SECONDS = 30
_HANDED_OVER = "scrivenry.stream"


def frame(data: dict[str, Any]) -> bytes:
    return b"data: %s\n\n" % orjson.dumps(data)


def stream_response(request: HttpRequest, stream: Stream, first: dict[str, Any]) -> HttpResponse:
    scope = request.META.get("asgi.scope")
    if request.method == "GET" and scope and "subprotocols" not in scope:  # Else it is a socket's handshake.
        scope[_HANDED_OVER] = stream
    headers = {"Cache-Control": "no-store, no-transform", "X-Accel-Buffering": "no"}
    return HttpResponse(frame(first), content_type="text/event-stream", headers=headers)


class WithStreams:
    """Wraps the ASGI application, and keeps open the responses that were handed over."""

    def __init__(self, application: Any) -> None:
        self.application = application

    async def __call__(self, scope: dict[str, Any], receive: Any, send: Any) -> None:
        held = []

        async def send_or_hold(message: dict[str, Any]) -> None:
            if _HANDED_OVER in scope:
                held.append(message)
            else:
                await send(message)

        await self.application(scope, receive, send_or_hold)
        if stream := scope.pop(_HANDED_OVER, None):
            await _serve(stream, held, receive, send)


async def _serve(stream: Stream, response: list[dict[str, Any]], receive: Any, send: Any) -> None:
    async def end_on_disconnect() -> None:
        while (await receive())["type"] != "http.disconnect":
            pass
        hub.end(stream)

    start, *body = response
    chunk: bytes | None = b"".join(part.get("body", b"") for part in body)
    watcher = asyncio.create_task(end_on_disconnect())
    try:
        await hub.add(stream)
        await send({**start, "headers": [pair for pair in start["headers"] if pair[0] != b"content-length"]})
        while chunk is not None:
            await send({"type": "http.response.body", "body": chunk, "more_body": True})
            chunk = await _next_chunk(stream)
        await send({"type": "http.response.body"})
    finally:
        watcher.cancel()
        hub.end(stream)


async def _next_chunk(stream: Stream) -> bytes | None:
    try:
        async with asyncio.timeout(HEARTBEAT_SECONDS):
            data = await stream.queue.get()
    except TimeoutError:
        return b": heartbeat\n\n"
    return None if data is None else frame(data)
