from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.access import actor_of
from apps.apikeys import services
from apps.apikeys.serializers import ApiKeySerializer, CreatedApiKeySerializer, NewApiKeySerializer
from apps.core.api import naming
from apps.core.api.credentials import Credentials
from apps.core.api.fields import SuccessSerializer
from apps.core.api.schema import many
from apps.core.api.views import ApiViewSet, success


class ApiKeyViewSet(ApiViewSet):
    """Your API keys. These routes need the login cookie."""

    credentials = Credentials.COOKIE
    bodies = {"create": NewApiKeySerializer}
    replies = {
        "list": many("keys", ApiKeySerializer),
        "create": CreatedApiKeySerializer,
        "destroy": SuccessSerializer,
    }

    def list(self, request: Request) -> Response:
        return Response({"keys": ApiKeySerializer(actor_of(request).api_keys.all(), many=True).data})

    def create(self, request: Request) -> Response:
        naming.refuse(request, "read_only", "scopes", because='Send "scope": "read" or "write".')
        key, secret = services.create_key(actor=actor_of(request), **self.body())
        return Response(CreatedApiKeySerializer({"key": secret, "api_key": key}).data)

    def destroy(self, request: Request, id: str) -> Response:
        services.revoke_key(actor=actor_of(request), key_id=id)
        return success()
