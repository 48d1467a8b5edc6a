from allauth.account.views import confirm_email
from django.contrib.auth.decorators import login_required
from django.urls import include, path, re_path
from django.views.generic import RedirectView

from apps.accounts import views
from apps.accounts.viewsets import SessionViewSet, TourViewSet, UserViewSet
from apps.core.api.views import route

urlpatterns = [
    route("api/auth/login", SessionViewSet, post="login"),
    route("api/auth/logout", SessionViewSet, post="logout"),
    route("api/user", UserViewSet, get="retrieve", patch="update"),
    route("api/user/tour", TourViewSet, get="retrieve", post="finish"),
    re_path(r"^accounts/confirm-email/(?P<key>[-:\w]+)/$", login_required(confirm_email)),
    path("accounts/email/", views.AddressView.as_view(), name="account_email"),
    path("accounts/", include("allauth.account.urls")),
    path("accounts/2fa/", include("apps.accounts.second_factor.urls")),
    path("login", RedirectView.as_view(pattern_name="account_login", query_string=True)),
    path("register", RedirectView.as_view(pattern_name="account_signup", query_string=True)),
    path("settings", views.profile, name="settings"),
]
