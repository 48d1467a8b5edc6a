from django.urls import path
from django.views.generic import RedirectView

from apps.accounts.deferred import deferred
from apps.core.api.views import route
from apps.onboarding.viewsets import RegistrationViewSet

SSO = "apps.onboarding.sso.views"

urlpatterns = [
    route("api/auth/register", RegistrationViewSet, post="register"),
    path("accounts/oidc/<provider_id>/login/", deferred(f"{SSO}.start"), name="openid_connect_login"),
    path(
        "accounts/oidc/<provider_id>/login/callback/",
        deferred(f"{SSO}.callback"),
        name="openid_connect_callback",
    ),
    path("accounts/sso/", deferred(f"{SSO}.connections"), name="socialaccount_connections"),
    path(
        "accounts/sso/cancelled/",
        RedirectView.as_view(pattern_name="account_login"),
        name="socialaccount_login_cancelled",
    ),
]
