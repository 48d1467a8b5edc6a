from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.access import actor_of
from apps.core.api import naming
from apps.core.api.fields import CamelCase, OptionalText, SuccessSerializer, Text, Timestamp
from apps.core.api.schema import many, one
from apps.core.api.views import ApiViewSet, success
from apps.pages.access import access_tag
from apps.pages.api.base import OnePageViewSet
from apps.pages.covers import is_hex_colour
from apps.pages.models import Tag
from apps.pages.services import tags
from apps.workspaces.services import chosen_workspace
from apps.workspaces.viewsets import WORKSPACE_PARAMETER, workspace_in_query


class TagSerializer(CamelCase):
    id = Text()
    workspace_id = Text()
    name = Text()
    color = Text()
    created_at = Timestamp()


class TagChangeSerializer(CamelCase):
    name = Text(max_length=100, required=False)
    color = OptionalText(help_text="Like #ef4444")

    def validate_color(self, color: str | None) -> str | None:
        if color and not is_hex_colour(color):
            raise serializers.ValidationError("Must be a hex colour, like #ef4444.")
        return color


class NewTagSerializer(TagChangeSerializer):
    name = Text(max_length=100)
    workspace_id = OptionalText(max_length=100)


class TagIdSerializer(CamelCase):
    tag_id = Text(max_length=100)


class PageTagSerializer(CamelCase):
    id = Text()
    page_id = Text()
    tag_id = Text()
    created_at = Timestamp()


class TagViewSet(ApiViewSet):
    """A workspace's tags. `GET /api/pages?tag_id=` lists the pages that have one."""

    bodies = {"create": NewTagSerializer, "update": TagChangeSerializer, "destroy": TagIdSerializer}
    replies = {
        "list": many("tags", TagSerializer),
        "destroy": SuccessSerializer,
        **dict.fromkeys(["create", "update"], one("tag", TagSerializer)),
    }

    def tag(self, tag_id: str) -> Tag:
        tag = access_tag(actor_of(self.request), tag_id)
        naming.confirm(self.request, tag_id=tag.pk, workspace_id=tag.workspace_id)
        return tag

    @extend_schema(parameters=[WORKSPACE_PARAMETER])
    def list(self, request: Request) -> Response:
        return Response({"tags": TagSerializer(workspace_in_query(request).tags.all(), many=True).data})

    def create(self, request: Request) -> Response:
        actor, body = actor_of(request), self.body()
        naming.refuse(request, "page_id", because="Make the tag, and then add it at /api/pages/:id/tags.")
        workspace = chosen_workspace(actor, body.pop("workspace_id", None))
        return Response(
            {"tag": TagSerializer(tags.create_tag(actor=actor, workspace=workspace, **body)).data}
        )

    def update(self, request: Request, id: str) -> Response:
        tag = tags.update_tag(actor=actor_of(request), tag=self.tag(id), **self.body())
        return Response({"tag": TagSerializer(tag).data})

    def destroy(self, request: Request) -> Response:
        """Delete a tag, and take it off every page."""
        tag = self.tag(self.body()["tag_id"])
        naming.refuse(request, "page_id", because="This deletes the tag everywhere. Use /api/pages/:id/tags.")
        tags.delete_tag(actor=actor_of(request), tag=tag)
        return success()


class PageTagViewSet(OnePageViewSet):
    """The tags on a page. Adding or removing one twice is fine."""

    bodies = dict.fromkeys(["create", "destroy"], TagIdSerializer)
    replies = {
        "list": many("tags", TagSerializer),
        "create": one("pageTag", PageTagSerializer),
        "destroy": SuccessSerializer,
    }

    def list(self, request: Request, id: str) -> Response:
        return Response({"tags": TagSerializer(tags.tags_on(self.page()), many=True).data})

    def create(self, request: Request, id: str) -> Response:
        link = tags.tag_page(actor=actor_of(request), page=self.page(), **self.body())
        return Response({"pageTag": PageTagSerializer(link).data})

    def destroy(self, request: Request, id: str) -> Response:
        tags.untag_page(actor=actor_of(request), page=self.page(), **self.body())
        return success()
