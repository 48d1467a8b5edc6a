"""Files that go into a list's cells."""

from django.conf import settings
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.access import actor_of
from apps.attachments.viewsets import AttachmentSerializer, UploadSerializer
from apps.core.api.bodies import MULTIPART_OVERHEAD
from apps.lists.api.base import ListRoutes
from apps.lists.api.serializers import shaped
from apps.lists.services.uploading import attach_file


class ListAttachmentViewSet(ListRoutes):
    parser_classes = [MultiPartParser]
    bodies = {"create": UploadSerializer}
    replies = {"create": {201: shaped("ListAttachment", attachment=AttachmentSerializer())}}

    def body_limit(self) -> int:
        return settings.MAX_ATTACHMENT_BYTES + MULTIPART_OVERHEAD

    def create(self, request: Request, id: str) -> Response:
        """Stores a file that the list's readers can open. To show it, put its `id` in an attachment cell."""
        table = self.table()
        attachment = attach_file(actor=actor_of(request), list_id=table.pk, **self.body())
        return Response({"attachment": AttachmentSerializer(attachment).data}, status=201)
