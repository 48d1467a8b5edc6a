"""Puts logins, and changes to the ways of logging in, into the audit log."""

from typing import Any

from allauth.account.authentication import get_authentication_records
from allauth.account.signals import email_changed
from allauth.core import context
from allauth.mfa import signals as mfa
from allauth.mfa.models import Authenticator
from allauth.socialaccount import signals as social
from django.contrib.auth.signals import user_logged_out
from django.db.models.signals import post_save
from django.dispatch import receiver
from django.http import HttpRequest

from apps.accounts.models import User
from apps.audit.log import record

METHODS = {"password": "password", "socialaccount": "sso"}


def record_login(request: HttpRequest, user: User) -> None:
    steps = get_authentication_records(request, user)
    methods = [METHODS[step["method"]] for step in steps if step["method"] in METHODS]
    factor = {"second_factor": steps[-1]["type"]} if steps and steps[-1]["method"] == "mfa" else {}
    record("login.succeeded", user, user, method=methods[-1] if methods else "signup", **factor)


def record_failed_login(email: str, *, method: str, reason: str) -> None:
    """An unknown address is not kept: it may be a password typed in the wrong field."""
    known = User.objects.filter(email=email.lower()).first()
    record("login.failed", None, known or "(no such account)", method=method, reason=reason)


@receiver(user_logged_out)
def _logged_out(user: User | None, **_: Any) -> None:
    if user:
        record("logout", user, user)


@receiver(post_save, sender=User)
def _password_changed(instance: User, created: bool, **_: Any) -> None:
    """allauth's forms, the admin and `changepassword` have only the save in common."""
    if not created and getattr(instance, "_password", None) is not None:
        request = context.request
        actor = request.user if request and request.user.is_authenticated else None
        record("password.reset" if request and not actor else "password.changed", actor, instance)


@receiver(email_changed)
def _email_changed(user: User, from_email_address: Any, to_email_address: Any, **_: Any) -> None:
    if from_email_address:
        record("email.changed", user, to_email_address.email, before=from_email_address.email)


@receiver([mfa.authenticator_added, mfa.authenticator_removed])
def _second_factor_switched(signal: Any, user: User, authenticator: Authenticator, **_: Any) -> None:
    if authenticator.type == Authenticator.Type.TOTP:
        record(f"second_factor.{'added' if signal is mfa.authenticator_added else 'removed'}", user, user)


@receiver(mfa.authenticator_reset)
def _recovery_codes_replaced(user: User, **_: Any) -> None:
    record("second_factor.codes_replaced", user, user)


@receiver(social.social_account_added)
def _connected(sociallogin: Any, **_: Any) -> None:
    record("sso.connected", sociallogin.user, sociallogin.user, identity=sociallogin.account.uid)


@receiver(social.social_account_removed)
def _disconnected(socialaccount: Any, **_: Any) -> None:
    record("sso.disconnected", socialaccount.user, socialaccount.user, identity=socialaccount.uid)
