from django.http import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from rest_framework import serializers
from rest_framework.request import Request

from apps.accounts.access import actor_of
from apps.attachments.access import access_attachment
from apps.attachments.services import attachment_response
from apps.core.api.fields import CamelCase, Text, Timestamp
from apps.core.api.views import ApiViewSet


class AttachmentSerializer(CamelCase):
    id = Text()
    url = Text(help_text="Use it as an image's src, a file block's url, a link or a cover")
    filename = Text()
    filesize = serializers.IntegerField(source="size")
    filetype = Text(source="content_type")
    created_at = Timestamp()


class UploadSerializer(serializers.Serializer):
    file = serializers.FileField(allow_empty_file=True)


class AttachmentViewSet(ApiViewSet):
    """An attachment's bytes, for those who can see something that holds it. Takes a Range header."""

    replies = {"retrieve": {(200, "*/*"): OpenApiTypes.BINARY}}

    def retrieve(self, request: Request, id: str) -> HttpResponseBase:
        return attachment_response(request, access_attachment(actor_of(request), id))
