from allauth.account.models import EmailAddress
from allauth.socialaccount.models import SocialAccount
from django.conf import settings
from django.db import transaction
from django.http import HttpRequest

from apps.accounts import registration
from apps.accounts.models import User
from apps.accounts.services import new_account, save_account
from apps.apikeys.services import revoke_key
from apps.audit.log import record
from apps.core import ratelimit
from apps.onboarding.demo_pages import create_demo_pages
from apps.workspaces.services import create_workspace


def register(
    request: HttpRequest, *, name: str, email: str, password: str, invitation: str | None = None
) -> User:
    """Make an account with a workspace and demo pages."""
    registration.require_open(email, invitation)
    ratelimit.count("signup", ratelimit.client_address(request))
    user = new_account(name=name, email=email, password=password)
    open_account(user)
    return user


@transaction.atomic
def open_account(user: User) -> None:
    save_account(user)
    create_demo_pages(actor=user, workspace=create_workspace(actor=user))


@transaction.atomic
def shut_out_earlier_holder(*, actor: User) -> None:
    """At a reset by mail. If the address was never confirmed, a stranger may have signed up with it."""
    addresses = EmailAddress.objects.filter(user=actor)
    if settings.ACCOUNT_EMAIL_VERIFICATION == "none" or addresses.filter(verified=True).exists():
        return
    addresses.exclude(email=actor.email).delete()
    for key in actor.api_keys.all():
        revoke_key(actor=actor, key_id=key.pk)
    if SocialAccount.objects.filter(user=actor).delete()[0]:
        record("sso.disconnected", actor, actor)
