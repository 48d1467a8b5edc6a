"""Finds or makes the account of someone whom the provider sends for the first time."""

from dataclasses import dataclass

from allauth.account.models import EmailAddress
from allauth.socialaccount.models import SocialAccount
from django.conf import settings

from apps.accounts import registration
from apps.accounts.models import User
from apps.core.errors import Conflict, Forbidden
from apps.onboarding.services import open_account


@dataclass(frozen=True)
class Identity:
    #: Starts the uid of everyone from this provider.
    prefix: str
    name: str
    email: str
    verified: bool


def account_for(identity: Identity, invitation: str | None) -> User:
    """Sign-ups are not counted by the client's address: a whole office may come at once."""
    if not identity.email:
        raise Forbidden(f"No email address came from {settings.OIDC['name']}")
    if user := User.objects.filter(email=identity.email).first():
        _require_same_person(user, identity)
        return user
    if settings.OIDC["signup"] != "open":
        _require_admitted(identity, invitation)
    user = User(name=identity.name, email=identity.email)
    user.set_unusable_password()
    open_account(user)
    EmailAddress.objects.filter(user=user).update(verified=identity.verified)
    return user


def _require_admitted(identity: Identity, invitation: str | None) -> None:
    """An invitation's secret is proof enough here, as it is with a password."""
    invited = registration.invited_email(invitation)
    if settings.REGISTRATION == "invite" and invited and invited != identity.email:
        raise Forbidden(
            f"The invitation is for {invited}, but {settings.OIDC['name']} knows you as {identity.email}",
            reason="invited with another address",  # The log keeps no address that has no account.
        )
    registration.require_open(identity.email, invitation)


def _require_same_person(user: User, identity: Identity) -> None:
    """Anyone may have typed this address, here or at the provider, so both sides must have checked it."""
    confirmed = EmailAddress.objects.filter(user=user, email=user.email, verified=True).exists()
    # A provider may give a leaver's address to someone new.
    taken = SocialAccount.objects.filter(user=user, uid__startswith=identity.prefix).exists()
    advice = (
        "An account with this email address already exists. "
        f"Log in to it, then connect {settings.OIDC['name']} in Settings"
    )
    if taken or not (confirmed and user.is_active):
        raise Conflict(advice)
    if not identity.verified:
        raise Conflict(
            f"{advice}. It is not connected for you because {settings.OIDC['name']} does not say that it has "
            "verified the address. If it does verify addresses, whoever runs this server can set "
            "SCRIVENRY_OIDC_TRUST_EMAIL"
        )
