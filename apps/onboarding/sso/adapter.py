import hashlib
import logging
from typing import Any

from allauth.core.exceptions import ImmediateHttpResponse
from allauth.socialaccount.adapter import DefaultSocialAccountAdapter
from allauth.socialaccount.models import SocialApp, SocialLogin
from allauth.socialaccount.providers import registry
from django.conf import settings
from django.db import transaction
from django.http import HttpRequest
from django.shortcuts import render

from apps.accounts.auditing import record_failed_login
from apps.accounts.models import User
from apps.core.errors import AppError
from apps.onboarding.sso.services import Identity, account_for

logger = logging.getLogger(__name__)

PROVIDER_ID = "sso"
INVITATION = "sso_invitation"


class ProviderAdapter(DefaultSocialAccountAdapter):
    def list_apps(self, request: HttpRequest, provider: Any = None, client_id: Any = None) -> list[SocialApp]:
        """The environment is the only source of providers."""
        if not (oidc := settings.OIDC):
            return []
        app = SocialApp(
            provider="openid_connect",
            provider_id=PROVIDER_ID,
            name=oidc["name"],
            client_id=oidc["client_id"],
            secret=oidc["client_secret"],
            settings={
                "server_url": oidc["issuer"],
                "oauth_pkce_enabled": True,
                "verified_email": oidc["trust_email"],
            },
        )
        return [app]

    def get_provider(self, request: HttpRequest, provider: str, client_id: str | None = None) -> Any:
        # As an installed app it would load its OAuth code into every server, used or not.
        from apps.onboarding.sso.provider import Provider

        registry.register(Provider)
        return super().get_provider(request, provider, client_id)

    def get_requests_session(self) -> Any:
        from apps.onboarding.sso.calls import ProviderSession

        return ProviderSession()

    def populate_user(self, request: HttpRequest, sociallogin: SocialLogin, data: dict[str, Any]) -> User:
        sociallogin.account.uid = _issuer_prefix() + sociallogin.account.uid
        sociallogin.user.name = str(data.get("name") or data.get("username") or "")[:150]
        return sociallogin.user

    def pre_social_login(self, request: HttpRequest, sociallogin: SocialLogin) -> None:
        """Gives a newcomer an account. allauth then logs them in as it does anyone, second factor and all."""
        invitation = request.session.pop(INVITATION, None)
        if sociallogin.is_existing or sociallogin.state.get("process") == "connect":
            return
        address = next(iter(sociallogin.email_addresses), None)
        email, verified = (address.email.lower(), address.verified) if address else ("", False)
        identity = Identity(_issuer_prefix(), sociallogin.user.name, email, verified)
        try:
            with transaction.atomic():
                sociallogin.connect(request, account_for(identity, invitation))
        except AppError as error:
            record_failed_login(email, method="sso", reason=error.details.get("reason", error.message))
            page = "socialaccount/authentication_error.html"
            raise ImmediateHttpResponse(
                render(request, page, {"reason": error.message}, status=error.status)
            ) from error

    def on_authentication_error(
        self, request: HttpRequest, provider: Any, error: Any = None, exception: Any = None, **_: Any
    ) -> None:
        # Without an exception it is a cancelled or stale attempt, of which anyone can make any number.
        if exception:
            logger.warning("Single sign-on failed: %s (%r)", exception, exception.__cause__)
            record_failed_login("", method="sso", reason="no valid answer from the provider")


def _issuer_prefix() -> str:
    """A subject is unique only to its issuer: another provider's "42" must not get this one's account."""
    return hashlib.sha256(settings.OIDC["issuer"].encode()).hexdigest()[:8] + ":"
