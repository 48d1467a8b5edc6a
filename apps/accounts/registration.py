"""Who may sign up, as SCRIVENRY_REGISTRATION has it."""

from collections.abc import Callable
from datetime import timedelta

from django.conf import settings
from django.core import signing
from django.urls import reverse

from apps.core.errors import Forbidden

INVITATION_LIFETIME = timedelta(days=7)
_SALT = "accounts.invitation"

#: Apps with invitations of their own register here. Each answers as `invited_email` does.
inviters: list[Callable[[str], str | None]] = []


def invitation_url(email: str) -> str:
    token = signing.dumps(email.lower(), salt=_SALT)
    return settings.PUBLIC_URL + reverse("account_signup", query={"invitation": token})


def invited_email(invitation: str | None) -> str | None:
    """The address that it is for: empty if for any, and None if it is no live invitation."""
    try:
        return signing.loads(invitation or "", salt=_SALT, max_age=INVITATION_LIFETIME)
    except signing.BadSignature:
        answers = (inviter(invitation or "") for inviter in inviters)
        return next((email for email in answers if email is not None), None)


def is_open(invitation: str | None) -> bool:
    return settings.REGISTRATION == "open" or (
        settings.REGISTRATION == "invite" and invited_email(invitation) is not None
    )


def require_open(email: str, invitation: str | None) -> None:
    if settings.REGISTRATION == "closed":
        raise Forbidden("Registration is closed on this server")
    if settings.REGISTRATION == "invite" and invited_email(invitation) not in ("", email.lower()):
        raise Forbidden("Registration needs an invitation to this email address")
