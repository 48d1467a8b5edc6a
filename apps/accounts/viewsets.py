from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts import services
from apps.accounts.access import actor_of
from apps.accounts.profile import update_profile
from apps.accounts.serializers import (
    LoginSerializer,
    ProfileSerializer,
    TourChangeSerializer,
    TourSerializer,
    UserSerializer,
)
from apps.core.api import naming
from apps.core.api.credentials import Credentials
from apps.core.api.fields import SuccessSerializer
from apps.core.api.schema import one
from apps.core.api.views import ApiViewSet, success


class SessionViewSet(ApiViewSet):
    """Start or end a cookie session."""

    credentials = Credentials.NONE
    bodies = {"login": LoginSerializer}
    replies = {"login": SuccessSerializer, "logout": SuccessSerializer}

    def login(self, request: Request) -> Response:
        """For an account with a second factor: 401 `second_factor_required` until `code` is right."""
        services.log_in(request._request, **self.body())
        return success()

    def logout(self, request: Request) -> Response:
        services.log_out(request._request)
        return success()


class UserViewSet(ApiViewSet):
    """Your account. A key can read it; changing it needs the login cookie."""

    cookie_actions = ("update",)
    bodies = {"update": ProfileSerializer}
    replies = {"retrieve": one("user", UserSerializer), "update": SuccessSerializer}

    def retrieve(self, request: Request) -> Response:
        return Response({"user": UserSerializer(actor_of(request)).data})

    def update(self, request: Request) -> Response:
        """A new `email` or `password` needs `currentPassword`. A new password ends your other logins."""
        naming.refuse(request, "new_password", because="Send it as password.")
        update_profile(request._request, **self.body())
        return success()


class TourViewSet(ApiViewSet):
    """Whether you have taken, or skipped, the welcome tour."""

    bodies = {"finish": TourChangeSerializer}
    replies = {"retrieve": TourSerializer, "finish": SuccessSerializer}

    def retrieve(self, request: Request) -> Response:
        return Response(TourSerializer(actor_of(request)).data)

    def finish(self, request: Request) -> Response:
        # It needs no body, so one that is no JSON object is not refused.
        has_fields = request.content_type.startswith("application/json") and isinstance(request.data, dict)
        services.set_tour_seen(actor=actor_of(request), **(self.body() if has_fields else {}))
        return success()
