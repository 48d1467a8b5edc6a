from allauth.account.utils import perform_login
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.core.api.credentials import Credentials
from apps.core.api.fields import Email, OptionalText, SuccessSerializer, Text
from apps.core.api.views import ApiViewSet, success
from apps.onboarding.services import register


class RegistrationSerializer(serializers.Serializer):
    name = Text(max_length=150)
    email = Email()
    password = Text(trim_whitespace=False, max_length=4096, help_text="At least 6 characters")
    invitation = OptionalText(max_length=1000, help_text="From an invitation link, where one is needed")


class RegistrationViewSet(ApiViewSet):
    """Make an account with a workspace and demo pages, and log in."""

    credentials = Credentials.NONE
    bodies = {"register": RegistrationSerializer}
    replies = {"register": SuccessSerializer}

    def register(self, request: Request) -> Response:
        user = register(request._request, **self.body())
        perform_login(request._request, user, signup=True)
        return success()
