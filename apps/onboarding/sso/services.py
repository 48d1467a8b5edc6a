"""Finds or makes the account of someone whom the provider sends for the first time."""

from dataclasses import dataclass

from allauth.account.models import EmailAddress
from allauth.socialaccount.models import SocialAccount
from django.conf import settings
from django.http import HttpRequest

from apps.accounts import registration
from apps.accounts.models import User
from apps.core import ratelimit
from apps.core.errors import Conflict, Forbidden
from apps.onboarding.services import open_account


@dataclass(frozen=True)
class Identity:
    #: Starts the uid of everyone from this provider.
    prefix: str
    name: str
    email: str
    verified: bool


def account_for(request: HttpRequest, identity: Identity, invitation: str | None) -> User:
    if not identity.email:
        raise Forbidden(f"No email address came from {settings.OIDC['name']}")
    if user := User.objects.filter(email=identity.email).first():
        _require_same_person(user, identity)
        return user
    if settings.OIDC["signup"] != "open":
        registration.require_open(identity.email, invitation if identity.verified else None)
    ratelimit.count("signup", ratelimit.client_address(request))
    user = User(name=identity.name, email=identity.email)
    user.set_unusable_password()
    open_account(user)
    EmailAddress.objects.filter(user=user).update(verified=identity.verified)
    return user


def _require_same_person(user: User, identity: Identity) -> None:
    """Anyone may have typed this address, here or at the provider, so both sides must have checked it."""
    confirmed = EmailAddress.objects.filter(user=user, email=user.email, verified=True).exists()
    # A provider may give a leaver's address to someone new.
    taken = SocialAccount.objects.filter(user=user, uid__startswith=identity.prefix).exists()
    if not (identity.verified and confirmed and user.is_active) or taken:
        raise Conflict(
            "An account with this email address already exists. "
            f"Log in to it, then connect {settings.OIDC['name']} in Settings"
        )
