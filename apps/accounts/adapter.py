from typing import Any
from urllib.parse import urlsplit

from allauth.account.adapter import DefaultAccountAdapter
from django.conf import settings
from django.db import transaction
from django.http import HttpRequest

from apps.accounts import registration
from apps.accounts.models import User
from apps.core import ratelimit
from apps.core.errors import Unauthorized
from apps.core.tasks import send_mail

QUIET_MESSAGES = ("account/messages/logged_in.txt", "account/messages/logged_out.txt")


class AccountAdapter(DefaultAccountAdapter):
    def is_open_for_signup(self, request: HttpRequest) -> bool:
        return registration.is_open(request.GET.get("invitation"))

    def authenticate(self, request: HttpRequest, **credentials: Any) -> User | None:
        """Every password login comes through here: the form, the JSON route and the admin."""
        try:
            with ratelimit.password_attempt(request, credentials.get("email", "").lower()):
                if user := super().authenticate(request, **credentials):
                    return user
                raise Unauthorized("Wrong password")
        except Unauthorized:
            return None

    def send_mail(self, template_prefix: str, email: str, context: dict[str, Any]) -> None:
        """The worker sends it, so a slow mail server neither holds a request nor shows who has an account."""
        message = self.render_mail(template_prefix, email, {**context, "public_url": settings.PUBLIC_URL})
        transaction.on_commit(
            lambda: send_mail.delay(to=email, subject=message.subject, body=message.body), robust=True
        )

    def get_reset_password_from_key_url(self, key: str) -> str:
        return _public(super().get_reset_password_from_key_url(key))

    def get_email_confirmation_url(self, request: HttpRequest, emailconfirmation: Any) -> str:
        return _public(super().get_email_confirmation_url(request, emailconfirmation))

    def add_message(
        self, request: HttpRequest, level: int, message_template: Any = None, *args: Any, **kwargs: Any
    ) -> None:
        if message_template not in QUIET_MESSAGES:
            super().add_message(request, level, message_template, *args, **kwargs)


def _public(url: str) -> str:
    """A link in mail takes its host from the settings, never from the request."""
    return settings.PUBLIC_URL + urlsplit(url).path
