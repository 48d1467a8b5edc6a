import functools
import logging
from collections.abc import Callable

from allauth.socialaccount import views as social_views
from allauth.socialaccount.providers.openid_connect import views as oidc_views
from django.conf import settings
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_POST
from requests import RequestException

from apps.onboarding.sso.adapter import INVITATION, PROVIDER_ID

logger = logging.getLogger(__name__)


def _with_provider(view: Callable[[HttpRequest], HttpResponse]) -> Callable[..., HttpResponse]:
    @functools.wraps(view)
    def guarded(request: HttpRequest, provider_id: str = PROVIDER_ID) -> HttpResponse:
        if not settings.OIDC or provider_id != PROVIDER_ID:
            raise Http404
        try:
            return view(request)
        except RequestException as error:
            logger.warning("Cannot read the OpenID configuration of SCRIVENRY_OIDC_ISSUER: %s", error)
            reason = f"There is no answer from {settings.OIDC['name']}. Try again shortly"
            page = "socialaccount/authentication_error.html"
            return render(request, page, {"reason": reason}, status=503)

    return guarded


@_with_provider
@require_POST
def start(request: HttpRequest) -> HttpResponse:
    """Leaves by a page that refreshes: `form-action` would block a redirect, to whichever hosts follow."""
    request.session[INVITATION] = request.POST.get("invitation", "")[:1000]
    response = oidc_views.login(request, PROVIDER_ID)
    if "Location" not in response:
        return response
    return render(request, "socialaccount/leaving.html", {"address": response["Location"]})


@_with_provider
def callback(request: HttpRequest) -> HttpResponse:
    return oidc_views.callback(request, PROVIDER_ID)


connections = _with_provider(social_views.connections)
