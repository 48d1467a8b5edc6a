"""Changing one's own name, address and password."""

from allauth.account.models import EmailAddress
from django.conf import settings
from django.contrib.auth import update_session_auth_hash
from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.db import IntegrityError, transaction
from django.http import HttpRequest
from django.utils import timezone

from apps.accounts.access import actor_of
from apps.accounts.auditing import record_failed_login
from apps.accounts.models import User
from apps.accounts.services import TAKEN, set_new_password
from apps.audit.log import record
from apps.core import ratelimit
from apps.core.errors import Conflict, Invalid


def update_profile(
    request: HttpRequest,
    *,
    name: str | None = None,
    email: str | None = None,
    password: str | None = None,
    current_password: str | None = None,
) -> None:
    """All of it or none. A new password ends the other logins, and this one stays."""
    actor = actor_of(request)
    user = User.objects.get(pk=actor.pk)  # A refusal must leave the request's own user as it was.
    changed = []
    if name is not None and name != user.name:
        if not name:
            raise Invalid("name: This field may not be blank.")
        user.name = name
        changed.append("name")
    new_email = _checked_email(email) if email is not None and email.lower() != user.email else None
    if new_email or password is not None:
        require_password(request, current_password)
    if new_email:
        require_free(actor, new_email)
        user.email, user.email_changed_at = new_email, timezone.now()
        changed += ["email", "email_changed_at"]
    if password is not None:
        set_new_password(user, password)
        changed.append("password")
    if new_email and confirms_addresses():
        count_confirmation(actor)
    if changed:
        _save(request, user, changed)
    if password is not None:
        request.user = user
        update_session_auth_hash(request, user)


def confirms_addresses() -> bool:
    return settings.ACCOUNT_EMAIL_VERIFICATION != "none"


def count_confirmation(actor: User) -> None:
    """Like invitations, because anyone can have mail sent to any address this way."""
    ratelimit.count("signup", f"addresses of {actor.pk}")


def require_password(request: HttpRequest, password: str | None) -> None:
    """Guesses count as failed logins do. An account that has no password takes the empty string."""
    actor = actor_of(request)
    if not actor.has_usable_password():
        if password != "":
            raise Invalid('This account has no password yet, so send "currentPassword": ""')
        return
    if not password:
        raise Invalid("To change the email address or the password, send currentPassword too")
    stored = actor.password
    with ratelimit.password_attempt(request, actor.email):
        if not actor.check_password(password):
            record_failed_login(actor.email, method="password", reason="wrong current password")
            raise Invalid("The current password is wrong")
    if actor.password != stored:  # The check has replaced an outdated hash.
        update_session_auth_hash(request, actor)


def require_free(actor: User, email: str) -> None:
    if User.objects.filter(email=email).exclude(pk=actor.pk).exists():
        raise Conflict(TAKEN)


def replace_addresses(user: User) -> EmailAddress:
    """Leaves only its present address, unconfirmed. An old one would still log in and get reset mail."""
    EmailAddress.objects.filter(user=user).delete()
    return EmailAddress.objects.create(user=user, email=user.email, primary=True)


def _checked_email(email: str) -> str:
    try:
        validate_email(email)
    except ValidationError as error:
        raise Invalid(f"email: {error.messages[0]}") from error
    return email.lower()


@transaction.atomic
def _save(request: HttpRequest, user: User, changed: list[str]) -> None:
    actor = actor_of(request)
    if not User.objects.select_for_update(no_key=True).filter(pk=actor.pk, password=actor.password).exists():
        raise Conflict("The password has just been changed elsewhere. Log in again.")
    try:
        user.save(update_fields=changed)
    except IntegrityError as error:
        raise Conflict(TAKEN) from error
    if "email" in changed:
        address = replace_addresses(user)
        record("email.changed", user, user.email, before=actor.email)
        if confirms_addresses():
            address.send_confirmation(request)
