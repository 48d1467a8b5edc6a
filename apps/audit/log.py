from typing import Any

from allauth.core import context
from django.http import HttpRequest

from apps.audit.models import Record, Via
from apps.core.ratelimit import client_address


def record(action: str, actor: Any, subject: object = "", **details: Any) -> None:
    """Call it in the transaction of what it records. `actor` is a user, or None. Pass no secret."""
    request = context.request  # Services are not given the request; allauth's middleware keeps it.
    via, key = _via(request, actor), getattr(request, "auth", None)
    if via == Via.ADMIN and actor != request.user:  # The admin calls services in the owner's name.
        details = {**details, "in_name_of": actor.email} if actor else details
        actor = request.user
    Record.objects.create(
        action=action,
        actor_id=actor.pk if actor else "",
        actor_email=actor.email if actor else "",
        via=via,
        api_key=f"{key} ({key.pk})" if key else "",
        address=client_address(request)[:45] if request else "",
        subject=str(subject)[:500],
        details=details,
    )


def _via(request: HttpRequest | None, actor: Any) -> Via:
    if request is None:
        return Via.SERVER
    if getattr(request, "auth", None):
        return Via.KEY
    if request.resolver_match and request.resolver_match.app_name == "admin" and request.user.is_staff:
        return Via.ADMIN
    return Via.LOGIN if actor else Via.VISITOR
