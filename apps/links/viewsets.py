from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.access import actor_of
from apps.core.api import naming
from apps.core.api.credentials import is_read_only
from apps.core.api.fields import SuccessSerializer
from apps.core.api.schema import one
from apps.core.api.views import ApiViewSet, success
from apps.core.roles import allows
from apps.links import services
from apps.links.access import has_lost_its_purpose, is_withheld, link_address, link_to, maker_is_shut_out
from apps.links.kinds import Linkable
from apps.links.serializers import LinkSerializer, LinkStateSerializer, PublishingSerializer
from apps.things.access import access_thing, role_of
from apps.things.addresses import required_address
from apps.things.kinds import split

THING = OpenApiParameter("thing", str, required=True)


class LinkViewSet(ApiViewSet):
    """The public link of any thing."""

    needing_query = ("retrieve",)
    bodies = {"create": PublishingSerializer}
    replies = {
        "retrieve": LinkStateSerializer,
        "create": one("share", LinkSerializer),
        "destroy": SuccessSerializer,
    }

    @extend_schema(parameters=[THING])
    def retrieve(self, request: Request) -> Response:
        actor, address = actor_of(request), self._reachable(naming.named(request, "thing"))
        kind, key = split(address)
        if not isinstance(kind, Linkable):
            return Response({"share": None, "offer": None})
        link = link_to(address)
        offer = {
            "heading": kind.link_heading(key),
            "summary": kind.link_summary(key),
            "details": kind.link_details(actor, key),
            "is_form": kind.link_is_form(key),
            "has_calendar": kind.link_has_calendar(key),
            "is_behind_another_link": kind.is_behind_another_link(key),
            "can_allow_editing": kind.link_can_edit,
            "can_be_site": kind.link_can_be_site,
            "may_publish": kind.may_publish(actor, key),
            "may_stop": allows(role_of(actor, address), kind.link_stopped_by),
            "maker_is_shut_out": link is not None and maker_is_shut_out(link),
            "has_lost_its_purpose": link is not None and has_lost_its_purpose(link),
        }
        data = LinkStateSerializer({"share": link, "offer": offer}).data
        if link and is_withheld(link, actor, read_only=is_read_only(request)):
            data["share"].update(id=None, url=None)
        return Response(data)

    def create(self, request: Request) -> Response:
        """Give the thing a link, or change the options that are sent."""
        options = self.body()
        address = self._reachable(options.pop("thing"))
        link = services.publish(actor=actor_of(request), address=address, options=options)
        return Response({"share": LinkSerializer(link).data})

    @extend_schema(parameters=[THING])
    def destroy(self, request: Request) -> Response:
        services.unpublish(actor=actor_of(request), address=self._reachable(naming.named(request, "thing")))
        return success()

    def _reachable(self, thing: str | None) -> str:
        address = required_address(thing or "")
        access_thing(actor_of(self.request), address)
        return link_address(address)
