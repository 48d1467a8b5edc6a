import functools
from collections.abc import Callable

from allauth.socialaccount import views as social_views
from allauth.socialaccount.providers.oauth2.views import OAuth2CallbackView, OAuth2LoginView
from django.conf import settings
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_POST

from apps.accounts.auditing import record_failed_login
from apps.core.errors import Unavailable
from apps.onboarding.sso.adapter import INVITATION, PROVIDER_ID
from apps.onboarding.sso.provider import Client, discovered


def _with_provider(view: Callable[[HttpRequest], HttpResponse]) -> Callable[..., HttpResponse]:
    @functools.wraps(view)
    def guarded(request: HttpRequest, provider_id: str = PROVIDER_ID) -> HttpResponse:
        if not settings.OIDC or provider_id != PROVIDER_ID:
            raise Http404
        try:
            return view(request)
        except Unavailable as error:
            discovered.clear()  # Its endpoints may have moved.
            page = "socialaccount/authentication_error.html"
            return render(request, page, {"reason": error.message}, status=error.status)

    return guarded


@_with_provider
@require_POST
def start(request: HttpRequest) -> HttpResponse:
    """Leaves by a page that refreshes: `form-action` would block a redirect, to whichever hosts follow."""
    # Someone who chose "Log in" on an invitation's screen has its token at the end of `next`.
    invitation = request.POST.get("invitation") or request.POST.get("next", "").rpartition("/")[2]
    request.session[INVITATION] = invitation[:1000]
    response = OAuth2LoginView.adapter_view(Client(request, PROVIDER_ID))(request)
    if "Location" not in response:
        return response
    return render(request, "socialaccount/leaving.html", {"address": response["Location"]})


@_with_provider
def callback(request: HttpRequest) -> HttpResponse:
    try:
        return OAuth2CallbackView.adapter_view(Client(request, PROVIDER_ID))(request)
    except Unavailable:
        record_failed_login("", method="sso", reason="no valid answer from the provider")
        raise


connections = _with_provider(social_views.connections)
