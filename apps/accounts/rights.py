"""What keeps a request's credentials good, for streams that outlast the request."""

from collections.abc import Iterable

from django.contrib.sessions.models import Session
from django.http import HttpRequest
from django.utils import timezone

from apps.accounts.access import actor_of
from apps.accounts.models import User
from apps.core.events.rights import Right


def credential_rights(request: HttpRequest) -> list[Right]:
    if key := getattr(request, "auth", None):
        return [key.right]
    actor = actor_of(request)
    return [
        Right(_live_sessions, request.session.session_key),
        Right(_same_accounts, (actor.pk, actor.password)),
    ]


def _live_sessions(keys: list[str]) -> Iterable[str]:
    return Session.objects.filter(pk__in=keys, expire_date__gt=timezone.now()).values_list("pk", flat=True)


def _same_accounts(accounts: list[tuple[str, str]]) -> Iterable[tuple[str, str]]:
    """A new password ends other logins."""
    return User.objects.filter(pk__in={pk for pk, _ in accounts}, is_active=True).values_list(
        "pk", "password"
    )
