"""Lets instances on several ports of one host keep their own logins. Browsers share cookies across ports.

Django's cookies keep their names, which scripts know. Each has a twin that is named for the port.
"""

import copy
from collections.abc import Callable
from urllib.parse import urlsplit

from django.conf import settings
from django.http import HttpRequest, HttpResponseBase

from apps.accounts.sessions import is_live


class PortCookieMiddleware:
    """It stands outside Django's session and CSRF middleware."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        session, csrf, port = settings.SESSION_COOKIE_NAME, settings.CSRF_COOKIE_NAME, _port(request)
        shared, own = request.COOKIES.get(session), request.COOKIES.get(f"{session}-{port}")
        if own and own != shared and not (shared and is_live(shared)):
            request.COOKIES[session] = own
        if token := request.COOKIES.get(f"{csrf}-{port}"):
            request.COOKIES[csrf] = token

        response = self.get_response(request)

        for name in {session, csrf} & response.cookies.keys():
            twin = copy.copy(response.cookies[name])
            twin.set(f"{name}-{port}", twin.value, twin.coded_value)
            response.cookies[twin.key] = twin
        if shared and shared not in (own, getattr(request.session, "found_key", None)):
            response.cookies.pop(session, None)  # It may be another instance's login.
        return response


def _port(request: HttpRequest) -> str:
    port = request.META.get("HTTP_HOST", "").rpartition(":")[2]
    return port if port.isascii() and port.isdecimal() else str(urlsplit(settings.PUBLIC_URL).port or "main")
