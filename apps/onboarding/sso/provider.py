"""allauth's OpenID client, with a cache, checks of the provider's answers, and the address to return to."""

import hashlib
import time
from typing import Any

from allauth.socialaccount.models import SocialApp, SocialLogin, SocialToken
from allauth.socialaccount.providers.oauth2.client import OAuth2Error
from allauth.socialaccount.providers.openid_connect.provider import OpenIDConnectProvider
from allauth.socialaccount.providers.openid_connect.views import OpenIDConnectOAuth2Adapter
from django.conf import settings
from django.http import HttpRequest

from apps.onboarding.sso.calls import ProviderSession, nonsense

DISCOVERY_SECONDS = 600
#: A stored id has 191 characters, of which the issuer takes 9. OpenID allows a subject 255.
LONGEST_SUBJECT = 182

#: By address: when it was fetched, and the provider's configuration.
discovered: dict[str, tuple[float, dict[str, Any]]] = {}


def _discover(url: str) -> dict[str, Any]:
    if url not in discovered or time.monotonic() - discovered[url][0] > DISCOVERY_SECONDS:
        with ProviderSession() as session:
            discovered[url] = (time.monotonic(), _configuration(session.get(url).json()))
    return discovered[url][1]


def _configuration(given: dict[str, Any]) -> dict[str, Any]:
    endpoints = ["authorization_endpoint", "token_endpoint"]
    endpoints += ["userinfo_endpoint"] if given.get("userinfo_endpoint") else []
    for name in endpoints:
        if not _text(given.get(name)).lower().startswith(("https://", "http://")):
            raise nonsense(f"Its configuration has no usable {name}")
    if not _text(given.get("issuer")):
        raise nonsense("Its configuration names no issuer")
    methods = given.get("token_endpoint_auth_methods_supported")
    return {
        **{name: given[name] for name in (*endpoints, "issuer")},
        "token_endpoint_auth_methods_supported": methods if isinstance(methods, list) else [],
        # The ID token comes straight from the provider, over TLS, so no keys are needed to check it.
        "jwks_uri": None,
    }


def _text(value: object) -> str:
    """Empty for what is no text, or none that a database can hold."""
    usable = isinstance(value, str) and not any(
        each == "\0" or "\ud800" <= each <= "\udfff" for each in value
    )
    return str(value) if usable else ""


def _subject(claims: dict[str, Any]) -> str:
    given = claims.get("sub")
    if not (subject := str(given) if type(given) is int else _text(given)):
        raise OAuth2Error("The provider named no subject")
    return subject if len(subject) <= LONGEST_SUBJECT else hashlib.sha256(subject.encode()).hexdigest()


def merged_claims(*sources: dict[str, Any]) -> dict[str, Any]:
    """What the first says, and where that is silent, the next. All must speak of one person."""
    subjects = {_subject(source) for source in sources}
    if len(subjects) != 1:
        raise OAuth2Error("The userinfo and the ID token do not name one subject")
    claims: dict[str, Any] = {"sub": subjects.pop()}
    for name in ("email", "name", "preferred_username"):
        claims[name] = next(filter(None, (_text(source.get(name)) for source in sources)), "")
    # The mark holds only for the address that it came with.
    marks = [
        source["email_verified"]
        for source in sources
        if _text(source.get("email")).lower() == claims["email"].lower() and "email_verified" in source
    ]
    claims["email_verified"] = bool(marks) and str(marks[0]).lower() == "true"
    return claims


class Client(OpenIDConnectOAuth2Adapter):
    @property
    def openid_config(self) -> dict[str, Any]:
        return _discover(self.get_provider().server_url)

    def get_callback_url(self, request: HttpRequest, app: SocialApp) -> str:
        """Behind a proxy, the request may not show the scheme and host that the browser used."""
        if not settings.OIDC["site"]:
            return super().get_callback_url(request, app)
        return settings.OIDC["site"] + self.get_provider().get_callback_url()

    def parse_token(self, data: dict[str, Any]) -> SocialToken:
        if not _text(data["access_token"]):
            raise nonsense("Its access token is no text")
        return SocialToken(token=data["access_token"])

    def complete_login(
        self, request: HttpRequest, app: SocialApp, token: SocialToken, **kwargs: Any
    ) -> SocialLogin:
        sources = []
        if id_token := kwargs["response"].get("id_token"):
            try:
                sources.append(self._decode_id_token(app, id_token))
            except (TypeError, ValueError, OverflowError, RecursionError) as error:
                raise OAuth2Error("The ID token has a claim of the wrong type") from error
        if "userinfo_endpoint" in self.openid_config and (userinfo := self._fetch_user_info(token.token)):
            sources.insert(0, userinfo)
        return self.get_provider().sociallogin_from_response(request, {"userinfo": merged_claims(*sources)})


class Provider(OpenIDConnectProvider):
    oauth2_adapter_class = Client
