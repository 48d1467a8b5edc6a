from django.db import transaction
from django.http import HttpRequest

from apps.accounts import registration
from apps.accounts.models import User
from apps.accounts.services import new_account, save_account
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
    with transaction.atomic():
        save_account(user)
        create_demo_pages(actor=user, workspace=create_workspace(actor=user))
    return user
