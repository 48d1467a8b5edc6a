from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.access import actor_of
from apps.core.api.schema import many
from apps.core.api.views import ApiViewSet
from apps.home import access
from apps.home.serializers import MarkedThingSerializer


class MarkViewSet(ApiViewSet):
    replies = dict.fromkeys(["favorites", "recent"], many("things", MarkedThingSerializer))

    def favorites(self, request: Request) -> Response:
        """Your favourites of every kind, oldest first."""
        entries = access.favorites(actor_of(request))
        return Response({"things": MarkedThingSerializer(entries, many=True).data})

    def recent(self, request: Request) -> Response:
        """The ten things of any kind that you opened last."""
        entries = access.recently_opened(actor_of(request))
        return Response({"things": MarkedThingSerializer(entries, many=True).data})
