from allauth.account.adapter import get_adapter
from allauth.account.internal.flows.login import record_authentication
from allauth.account.internal.stagekit import clear_login
from allauth.account.models import EmailAddress
from django.contrib.auth import get_user, logout
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction
from django.http import HttpRequest

from apps.accounts.models import User
from apps.accounts.second_factor.services import SecondFactorRequired, check_code, has_second_factor
from apps.core.errors import Conflict, Invalid, Unauthorized

TAKEN = "An account with this email address already exists"


def new_account(*, name: str, email: str, password: str) -> User:
    """An unsaved account."""
    user = User(name=name, email=email.lower())
    set_new_password(user, password)
    return user


def set_new_password(user: User, password: str) -> None:
    """It does not save. Hashing is slow, so it happens before any transaction begins."""
    try:
        validate_password(password, user)
    except ValidationError as error:
        raise Invalid(" ".join(error.messages)) from error
    user.set_password(password)


def save_account(user: User) -> None:
    try:
        with transaction.atomic():
            user.save(force_insert=True)
            EmailAddress.objects.create(user=user, email=user.email, primary=True)
    except IntegrityError as error:
        raise Conflict(TAKEN) from error


def log_in(request: HttpRequest, *, email: str, password: str, code: str | None = None) -> None:
    adapter = get_adapter(request)
    user = adapter.authenticate(request, email=email, password=password)
    if user is None or not user.is_active:
        raise Unauthorized("The email address or password is wrong")
    clear_login(request)
    record_authentication(request, user, method="password")
    if has_second_factor(user):
        if not code:
            raise SecondFactorRequired("Send `code` too: from your authenticator app, or a recovery code")
        check_code(request, user, code)
    adapter.login(request, user)


def log_out(request: HttpRequest) -> None:
    request.user = get_user(request)  # The route takes no credentials, so DRF has blanked the user.
    logout(request)


def set_tour_seen(*, actor: User, has_seen_tour: bool = True) -> None:
    User.objects.filter(pk=actor.pk).update(has_seen_tour=has_seen_tour)
