"""WebSockets.

A handshake goes through Django as an ordinary GET, so the host, credentials and access are checked as
everywhere else. Its view then names what is to serve the socket, on the event loop.
"""

from collections.abc import Awaitable, Callable
from typing import Any

from django.http import HttpResponse
from rest_framework.request import Request

from apps.core.api.credentials import is_cross_origin
from apps.core.errors import Forbidden, Invalid

_SERVER = "scrivenry.socket"
#: Takes ASGI's `receive` and `send`.
Server = Callable[[Any, Any], Awaitable[None]]


def socket_response(request: Request, server: Server) -> HttpResponse:
    if not request.auth and is_cross_origin(request):  # Browsers send cookies with any site's sockets.
        raise Forbidden("Requests from other sites are refused")
    if _SERVER not in (scope := request.META.get("asgi.scope", {})):
        raise Invalid("This route takes a WebSocket")
    scope[_SERVER] = server
    return HttpResponse(status=204)


class WithSockets:
    def __init__(self, application: Any) -> None:
        self.application = application

    async def __call__(self, scope: dict[str, Any], receive: Any, send: Any) -> None:
        if scope["type"] != "websocket":
            await self.application(scope, receive, send)
            return

        async def no_body() -> dict[str, Any]:
            return {"type": "http.disconnect"}  # A reply that is a download then stops at once.

        async def discard(message: dict[str, Any]) -> None:
            pass

        scheme = "https" if scope["scheme"] == "wss" else "http"
        request: dict[str, Any] = {**scope, "type": "http", "method": "GET", "scheme": scheme, _SERVER: None}
        await receive()
        await self.application(request, no_body, discard)
        if server := request[_SERVER]:
            await send({"type": "websocket.accept"})
            await server(receive, send)
        else:
            await send({"type": "websocket.close"})
