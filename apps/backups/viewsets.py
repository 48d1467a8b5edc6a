from collections.abc import Iterator
from datetime import datetime
from typing import IO

from django.conf import settings
from django.http import HttpResponseBase
from django.utils import timezone
from drf_spectacular.types import OpenApiTypes
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.access import actor_of
from apps.audit.log import record
from apps.backups import safety, services
from apps.backups.writing import write_backup
from apps.core.api import naming
from apps.core.api.credentials import Credentials
from apps.core.api.fields import CamelCase, Flag, Object, SuccessSerializer, Text, Timestamp, Whole
from apps.core.api.schema import many
from apps.core.api.views import ApiViewSet, success
from apps.core.downloads import built_response, download_headers, file_response
from apps.core.errors import UnsupportedMediaType

JSON = "application/json"
PARTS = ("workspace_id", "project_id", "page_id", "list_id", "user_id")
ALL_OR_NOTHING = "A restore replaces all of your own data, not a part of it."


class BackupSerializer(CamelCase):
    version = Text()
    exported_at = Timestamp(required=False)
    stats = serializers.DictField(child=Whole(), required=False, help_text="How many rows each table has")

    def get_fields(self) -> dict[str, serializers.Field]:
        """As an attribute, `data` would hide DRF's own."""
        return {
            **super().get_fields(),
            "data": serializers.DictField(child=serializers.ListField(child=Object())),
        }


class SafetyCopySerializer(CamelCase):
    id = Text()
    url = Text()
    size = Whole()
    created_at = Timestamp()
    expires_at = Timestamp()


class RestoredSerializer(CamelCase):
    success = Flag(default=True)
    stats = serializers.DictField(child=Whole(), help_text="How many rows each table got")
    warnings = serializers.ListField(child=Text())
    safety_copy = SafetyCopySerializer()


def _headers(name: str, moment: datetime) -> dict[str, str]:
    return {**download_headers(f"scrivenry-{name}-{moment:%Y-%m-%d-%H%M%S}.json"), "Content-Type": JSON}


class BackupViewSet(ApiViewSet):
    """All that you own, but for storage roots and secrets, as one JSON file."""

    replies = {"retrieve": BackupSerializer}

    def retrieve(self, request: Request) -> HttpResponseBase:
        def build(file: IO[bytes]) -> Iterator[bytes]:
            return write_backup(file, actor=actor_of(request))

        response = built_response(request, build, _headers("backup", timezone.now()))
        record("backup.downloaded", request.user, request.user)
        return response


class RestoreViewSet(ApiViewSet):
    """Replaces your data with a backup's, after keeping a safety copy. It needs the login cookie."""

    credentials = Credentials.COOKIE
    bodies = {"create": BackupSerializer}
    replies = {"create": RestoredSerializer}

    def body_limit(self) -> int:
        return settings.MAX_RESTORE_BYTES

    def create(self, request: Request) -> Response:
        body = request._request
        if body.content_type != JSON:
            raise UnsupportedMediaType(f"Send the backup itself as the body, with Content-Type: {JSON}.")
        naming.refuse_in(request.query_params, *PARTS, because=ALL_OR_NOTHING)
        restored = services.restore(actor=actor_of(request), read=body.read)
        return Response(RestoredSerializer(restored).data)


class SafetyCopyViewSet(ApiViewSet):
    """Your data as it was before each recent restore. These routes need the login cookie."""

    credentials = Credentials.COOKIE
    replies = {
        "list": many("safetyCopies", SafetyCopySerializer),
        "retrieve": {(200, JSON): OpenApiTypes.BINARY},
        "restore": RestoredSerializer,
        "destroy": SuccessSerializer,
    }

    def list(self, request: Request) -> Response:
        return Response(
            {"safetyCopies": SafetyCopySerializer(safety.copies_of(actor_of(request)), many=True).data}
        )

    def retrieve(self, request: Request, id: str) -> HttpResponseBase:
        copy = safety.access_copy(actor_of(request), id)
        record("backup.downloaded", request.user, request.user, safety_copy=copy.id)
        headers = {**_headers("safety-copy", copy.created_at), "ETag": f'"{copy.id}"'}
        return file_response(request, copy.path.open("rb"), copy.size, headers)

    def restore(self, request: Request, id: str) -> Response:
        naming.refuse(request, *PARTS, because=ALL_OR_NOTHING)
        return Response(
            RestoredSerializer(services.restore_safety_copy(actor=actor_of(request), copy_id=id)).data
        )

    def destroy(self, request: Request, id: str) -> Response:
        safety.delete_copy(actor=actor_of(request), copy_id=id)
        return success()
