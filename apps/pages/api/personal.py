from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.access import actor_of
from apps.core.api.fields import CamelCase, SuccessSerializer, Text, Timestamp
from apps.core.api.schema import many, one
from apps.core.api.views import ApiViewSet, success
from apps.pages.access import access_page
from apps.pages.api.serializers import InternalPageSummarySerializer
from apps.pages.services import personal


class PageIdSerializer(CamelCase):
    page_id = Text(max_length=100)


class FavoriteSerializer(CamelCase):
    id = Text()
    user_id = Text()
    page_id = Text()
    created_at = Timestamp()


class PageLabelSerializer(serializers.Serializer):
    id = Text()
    title = Text()
    icon = Text(allow_null=True)


class RecentViewSerializer(CamelCase):
    id = Text()
    viewed_at = Timestamp()
    page = PageLabelSerializer()


class FavoriteViewSet(ApiViewSet):
    """Your favourite pages. Adding or removing one twice is fine."""

    bodies = dict.fromkeys(["create", "destroy"], PageIdSerializer)
    replies = {
        "list": many("favorites", InternalPageSummarySerializer),
        "create": one("favorite", FavoriteSerializer),
        "destroy": SuccessSerializer,
    }

    def list(self, request: Request) -> Response:
        pages = personal.favorite_pages(actor_of(request))
        return Response({"favorites": InternalPageSummarySerializer(pages, many=True).data})

    def create(self, request: Request) -> Response:
        actor = actor_of(request)
        favorite = personal.add_favorite(actor=actor, page=access_page(actor, self.body()["page_id"]))
        return Response({"favorite": FavoriteSerializer(favorite).data})

    def destroy(self, request: Request) -> Response:
        actor = actor_of(request)
        personal.remove_favorite(
            actor=actor, page=access_page(actor, self.body()["page_id"], or_trashed=True)
        )
        return success()


class RecentViewSet(ApiViewSet):
    """The ten pages that you opened last."""

    bodies = {"create": PageIdSerializer}
    replies = {"list": many("recentPages", RecentViewSerializer), "create": SuccessSerializer}

    def list(self, request: Request) -> Response:
        views = personal.recent_views(actor_of(request))
        return Response({"recentPages": RecentViewSerializer(views, many=True).data})

    def create(self, request: Request) -> Response:
        actor = actor_of(request)
        personal.record_view(actor=actor, page=access_page(actor, self.body()["page_id"]))
        return success()
