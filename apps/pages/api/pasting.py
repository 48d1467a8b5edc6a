from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.access import actor_of
from apps.core.api.credentials import Credentials
from apps.core.api.fields import Object, Text
from apps.core.api.views import ApiViewSet
from apps.core.errors import Forbidden
from apps.links.access import access_link, count_visit
from apps.pages.api.base import OnePageViewSet
from apps.pages.pasting import pasted

LONGEST = 1_000_000


class PastedTextSerializer(serializers.Serializer):
    markdown = Text(max_length=LONGEST, allow_blank=True, trim_whitespace=False)


class PastedSerializer(serializers.Serializer):
    content = Object()


class PasteViewSet(OnePageViewSet):
    bodies = {"create": PastedTextSerializer}
    replies = {"create": PastedSerializer}

    def create(self, request: Request, id: str) -> Response:
        """What this text becomes when it is pasted into the page. Nothing is saved."""
        workspace_id = self.page().workspace_id
        return Response({"content": pasted(self.body()["markdown"], actor_of(request), workspace_id)})


class PublicPasteViewSet(ApiViewSet):
    credentials = Credentials.NONE
    bodies = {"create": PastedTextSerializer}
    replies = {"create": PastedSerializer}

    def create(self, request: Request, share_id: str) -> Response:
        """What this text becomes when a visitor pastes it into the shared page. Nothing is saved."""
        if not access_link(request, share_id, only="page").link.allow_editing:
            raise Forbidden("This link is for reading only")
        count_visit(request)
        return Response({"content": pasted(self.body()["markdown"])})
