"""Which credentials a route takes, and the cross-origin rule that stands in for CSRF tokens."""

import enum
from typing import Any

from django.conf import settings
from rest_framework.authentication import SessionAuthentication
from rest_framework.permissions import SAFE_METHODS, BasePermission
from rest_framework.request import Request

from apps.core.errors import Forbidden, Unauthorized


class Credentials(enum.Enum):
    ANY = enum.auto()
    KEY = enum.auto()
    COOKIE = enum.auto()
    NONE = enum.auto()


class CookieAuthentication(SessionAuthentication):
    def enforce_csrf(self, request: Request) -> None:
        """Scripts that log in send no token. CredentialRule checks the origin instead."""


class CredentialRule(BasePermission):
    def has_permission(self, request: Request, view: Any) -> bool:
        wanted = view.wanted_credentials()
        key = request.auth
        if wanted is not Credentials.NONE and not request.user.is_authenticated:
            raise Unauthorized("Log in, or send an API key as 'Authorization: Bearer nf_sk_...'")
        if wanted is Credentials.KEY and not key and not _is_browsing(request):
            raise Unauthorized("This route needs an API key, as 'Authorization: Bearer nf_sk_...'")
        if wanted is Credentials.COOKIE and key:
            raise Forbidden("An API key cannot do this. Log in instead.")
        if request.method not in SAFE_METHODS:
            if is_read_only(request):
                raise Forbidden("This API key is read-only")
            if not key and is_cross_origin(request):
                raise Forbidden("Requests from other sites are refused")
        return True


def is_read_only(request: Request) -> bool:
    return getattr(request.auth, "read_only", False)


def _is_browsing(request: Request) -> bool:
    return request.accepted_renderer.format == "api"


def is_cross_origin(request: Request) -> bool:
    if request.headers.get("Sec-Fetch-Site", "none") not in ("same-origin", "none"):
        return True
    origin = request.headers.get("Origin")
    return origin not in (None, settings.PUBLIC_URL, f"{request.scheme}://{request.get_host()}")
