from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.access import actor_of
from apps.core.api.credentials import Credentials, is_read_only
from apps.core.api.etags import IF_MATCH, etag
from apps.core.api.fields import (
    CamelCase,
    Flag,
    Object,
    OptionalText,
    SuccessSerializer,
    Text,
    Timestamp,
    Whole,
)
from apps.core.api.schema import one
from apps.core.api.views import ApiViewSet, success
from apps.core.ids import new_ulid
from apps.pages.access import can_edit
from apps.pages.api.base import OnePageViewSet, edit_from
from apps.pages.api.fields import Document, Title
from apps.pages.api.serializers import InternalSaveSerializer
from apps.pages.models import Share
from apps.pages.services import sharing
from apps.pages.services.editing import Saved

CENTURY_SECONDS = 100 * 365 * 24 * 3600
NOT_INDEXED = {"X-Robots-Tag": "noindex, nofollow"}


class ShareOptionsSerializer(CamelCase):
    allow_editing = Flag(required=False)
    expires_in = Whole(
        min_value=1,
        max_value=CENTURY_SECONDS,
        required=False,
        allow_null=True,
        help_text="Seconds; null for never",
    )
    expires_at = Timestamp(required=False, allow_null=True, help_text="In place of expiresIn")
    password = OptionalText(max_length=1000, trim_whitespace=False, help_text="null for none")
    has_password = Flag(required=False, help_text="Without password, it must be as it is")


class PublicShareSerializer(CamelCase):
    id = Text(
        source="token", allow_null=True, help_text="If it allows editing, null for those who may not edit"
    )
    allow_editing = Flag()
    expires_at = Timestamp(allow_null=True)


class ShareSerializer(PublicShareSerializer):
    page_id = Text()
    url = Text(allow_null=True)
    has_password = Flag()
    created_at = Timestamp()


class PublicPageSerializer(CamelCase):
    id = Text()
    title = Text()
    icon = Text(allow_null=True)
    cover = Text(allow_null=True)
    content = Object()
    revision = serializers.IntegerField()
    created_at = Timestamp()
    updated_at = Timestamp()


class PublicReplySerializer(serializers.Serializer):
    page = PublicPageSerializer()
    share = PublicShareSerializer()
    merged = Flag(required=False)


class PublicChangeSerializer(InternalSaveSerializer):
    title = Title()
    content = Document(required=False)


class ShareViewSet(OnePageViewSet):
    """A page's public link."""

    bodies = {"create": ShareOptionsSerializer}
    replies = {
        "retrieve": one("share", ShareSerializer, allow_null=True),
        "create": one("share", ShareSerializer),
        "destroy": SuccessSerializer,
    }

    def retrieve(self, request: Request, id: str) -> Response:
        page = self.page()
        if (share := Share.objects.filter(page=page).first()) is None:
            return Response({"share": None})
        data = ShareSerializer(share).data
        if share.allow_editing and (is_read_only(request) or not can_edit(actor_of(request), page)):
            data.update(id=None, url=None)
        return Response({"share": data})

    def create(self, request: Request, id: str) -> Response:
        """Share the page, or change the options that are sent."""
        share = sharing.share_page(actor=actor_of(request), page=self.page(), options=self.body())
        return Response({"share": ShareSerializer(share).data})

    def destroy(self, request: Request, id: str) -> Response:
        sharing.unshare_page(actor=actor_of(request), page=self.page())
        return success()


@extend_schema(parameters=[OpenApiParameter("X-Share-Password", str, "header")])
class PublicPageViewSet(ApiViewSet):
    """A shared page. Needs no account. An expired link is 410."""

    credentials = Credentials.NONE
    bodies = {"update": PublicChangeSerializer}
    replies = dict.fromkeys(["retrieve", "update"], PublicReplySerializer)

    def retrieve(self, request: Request, share_id: str) -> Response:
        share = sharing.access_share(request, share_id)
        return _public_reply(share, Saved(share.page))

    @extend_schema(parameters=[IF_MATCH])
    def update(self, request: Request, share_id: str) -> Response:
        share, body = sharing.access_share(request, share_id), self.body()
        # Visitors cannot be told apart, so a write from no editor counts as a new writer's.
        writer = f"guest:{body['editor_id'][:50]}" if "editor_id" in body else f"guest:{new_ulid()}"
        return _public_reply(
            share, sharing.edit_shared_page(share=share, edit=edit_from(request, body, writer))
        )


def _public_reply(share: Share, saved: Saved) -> Response:
    data = PublicReplySerializer({"page": saved.page, "share": share, "merged": saved.merged}).data
    data["page"].update(
        content=sharing.public_content(share, saved.page), cover=sharing.public_cover(share, saved.page)
    )
    return Response(data, headers=etag(saved.page.revision) | NOT_INDEXED)
