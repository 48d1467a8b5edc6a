from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.access import actor_of
from apps.core.api.fields import CamelCase, SuccessSerializer, Text, Timestamp
from apps.core.api.schema import many, one
from apps.core.api.views import ApiViewSet, success
from apps.core.errors import Invalid, NotFound
from apps.core.ids import is_ulid
from apps.home import services
from apps.pages import marks
from apps.pages.api.serializers import InternalPageSummarySerializer
from apps.things.addresses import required_address


class MarkSerializer(CamelCase):
    page_id = Text(max_length=100, required=False)
    thing = Text(max_length=2000, required=False, help_text="Instead of pageId: the address of any thing")


class FavoriteSerializer(CamelCase):
    id = Text()
    user_id = Text()
    page_id = Text(allow_blank=True, help_text="Empty for a thing that is no page")
    thing = Text()
    created_at = Timestamp()


class PageLabelSerializer(serializers.Serializer):
    id = Text()
    title = Text()
    icon = Text(allow_null=True)


class RecentViewSerializer(CamelCase):
    id = Text()
    viewed_at = Timestamp()
    page = PageLabelSerializer()


def _address(body: dict[str, str]) -> str:
    if "page_id" not in body:
        if "thing" not in body:
            raise Invalid("pageId: This field is required, unless you send thing.")
        return required_address(body["thing"])
    address = f"/page/{body['page_id']}"
    if "thing" in body and required_address(body["thing"]) != address:
        raise Invalid("pageId and thing disagree. Send one of them.")
    if not is_ulid(body["page_id"]):
        raise NotFound("Page not found")
    return address


class FavoriteViewSet(ApiViewSet):
    """Your favourites. This lists only the pages among them. Adding or removing one twice is fine."""

    bodies = dict.fromkeys(["create", "destroy"], MarkSerializer)
    replies = {
        "list": many("favorites", InternalPageSummarySerializer),
        "create": one("favorite", FavoriteSerializer),
        "destroy": SuccessSerializer,
    }

    def list(self, request: Request) -> Response:
        pages = marks.favorite_pages(actor_of(request))
        return Response({"favorites": InternalPageSummarySerializer(pages, many=True).data})

    def create(self, request: Request) -> Response:
        favorite = services.add_favorite(actor=actor_of(request), address=_address(self.body()))
        _, kind, key = favorite.thing.split("/")
        fields = {**vars(favorite), "page_id": key if kind == "page" else ""}
        return Response({"favorite": FavoriteSerializer(fields).data})

    def destroy(self, request: Request) -> Response:
        services.remove_favorite(actor=actor_of(request), address=_address(self.body()))
        return success()


class RecentViewSet(ApiViewSet):
    """What you opened last. This lists the ten latest pages."""

    bodies = {"create": MarkSerializer}
    replies = {"list": many("recentPages", RecentViewSerializer), "create": SuccessSerializer}

    def list(self, request: Request) -> Response:
        views = [{**vars(view), "page": page} for view, page in marks.recent_views(actor_of(request))]
        return Response({"recentPages": RecentViewSerializer(views, many=True).data})

    def create(self, request: Request) -> Response:
        services.record_view(actor=actor_of(request), address=_address(self.body()))
        return success()
