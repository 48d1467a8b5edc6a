import hashlib

from django.http import HttpRequest

from apps.accounts.models import User
from apps.core.errors import Unauthorized
from apps.core.prepared import Prepared

active_user = Prepared(lambda pk: User.objects.filter(pk=pk, is_active=True)).first


def actor_of(request: HttpRequest) -> User:
    if not isinstance(request.user, User):
        raise Unauthorized("Log in first")
    return request.user


def writer_of(request: HttpRequest) -> str:
    """Tells writers apart. Each API key and each login is one, even of the same person."""
    if key := getattr(request, "auth", None):
        return f"key:{key.pk}"
    return "login:" + hashlib.sha256((request.session.session_key or "").encode()).hexdigest()[:32]
