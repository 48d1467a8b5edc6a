from typing import Any
from urllib.parse import urlsplit

from allauth.account.adapter import DefaultAccountAdapter
from allauth.account.models import EmailAddress
from django.conf import settings
from django.http import HttpRequest

from apps.accounts import registration
from apps.accounts.auditing import record_failed_login, record_login
from apps.accounts.models import User
from apps.accounts.profile import require_free
from apps.core import ratelimit
from apps.core.errors import Forbidden, Unauthorized
from apps.mail.services import queue_mail

QUIET_MESSAGES = (
    "account/messages/logged_in.txt",
    "account/messages/logged_out.txt",
    "mfa/messages/recovery_codes_generated.txt",
)


class AccountAdapter(DefaultAccountAdapter):
    def is_open_for_signup(self, request: HttpRequest) -> bool:
        return registration.is_open(request.GET.get("invitation"))

    def authenticate(self, request: HttpRequest, **credentials: Any) -> User | None:
        """Every password login comes through here: the form, the JSON route and the admin."""
        email = credentials.get("email", "").lower()
        try:
            with ratelimit.password_attempt(request, email):
                if not (user := super().authenticate(request, **credentials)):
                    raise Unauthorized("Wrong password")
        except Unauthorized:
            record_failed_login(email, method="password", reason="wrong address or password")
            return None
        if not user.is_active:
            record_failed_login(email, method="password", reason="blocked account")
        return user

    def get_login_stages(self) -> list[str]:
        return [
            "allauth.account.stages.EmailVerificationStage",
            "apps.accounts.second_factor.stages.CodeStage",
        ]

    def login(self, request: HttpRequest, user: User) -> None:
        record_login(request, user)
        super().login(request, user)

    def is_reauthentication_required(self, *, app: str, **kwargs: Any) -> bool:
        """Someone who came by single sign-on may have neither a password nor a code to give."""
        return super().is_reauthentication_required(app=app, **kwargs) and bool(
            self.get_reauthentication_methods(self.request.user)
        )

    def confirm_email(self, request: HttpRequest, email_address: EmailAddress) -> bool:
        """Else a careless click would vouch for a stranger who had signed up with one's address."""
        if request.user.pk != email_address.user_id:
            raise Forbidden("This link is for another account. Log in to that one, and open it again.")
        require_free(email_address.user, email_address.email)
        return super().confirm_email(request, email_address)

    def send_mail(self, template_prefix: str, email: str, context: dict[str, Any]) -> None:
        """The worker sends it, so a slow mail server neither holds a request nor shows who has an account."""
        message = self.render_mail(template_prefix, email, {**context, "public_url": settings.PUBLIC_URL})
        queue_mail(to=email, subject=message.subject, body=message.body)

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
