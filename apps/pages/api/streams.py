from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request

from apps.accounts.access import actor_of
from apps.accounts.rights import credential_rights
from apps.comments.live import comments_topic
from apps.core.events.following import followers
from apps.core.events.hub import Stream
from apps.core.events.sse import stream_response
from apps.core.ids import is_ulid
from apps.notifications.services import inbox_topic
from apps.pages.access import access_page, pages_of
from apps.pages.api.base import OnePageViewSet
from apps.pages.services import live
from apps.richtext.anchors import MOST_EMBEDS
from apps.things.access import role_right
from apps.workspaces.access import membership_right
from apps.workspaces.viewsets import WORKSPACE_PARAMETER, workspace_in_query


class StreamViewSet(OnePageViewSet):
    replies = {action: {(200, "text/event-stream"): OpenApiTypes.STR} for action in ("subscribe", "follow")}

    def subscribe(self, request: Request, id: str) -> HttpResponse:
        """Server-sent events: `connected`, then an `update` for every write to the page."""
        page = self.page()
        rights = [*credential_rights(request), role_right(actor_of(request), page.address, or_gone=True)]
        stream = Stream([live.page_topic(page.pk)], rights, needs=[live.while_live(page)])
        return stream_response(request, stream, {"type": "connected", "pageId": page.pk})

    @extend_schema(
        parameters=[
            WORKSPACE_PARAMETER,
            OpenApiParameter("page_id", str),
            OpenApiParameter("embedded", str, description="More pages' ids, with commas between."),
            OpenApiParameter("project_id", str),
            OpenApiParameter("list_id", str),
            OpenApiParameter("thing", str, description="Also the `comments` events of this address."),
            OpenApiParameter("files", bool, description="Also your `task` and `files` events."),
        ]
    )
    def follow(self, request: Request) -> HttpResponse:
        """Server-sent events for a whole screen: `inbox`, `tree`, one page's `update`, one `project`."""
        actor, workspace = actor_of(request), workspace_in_query(request)
        rights = [*credential_rights(request), membership_right(actor, workspace.pk)]
        stream = Stream([inbox_topic(actor.pk), live.tree_topic(workspace.pk)], rights)
        first: dict[str, object] = {"type": "connected"}
        if page_id := request.query_params.get("page_id"):
            page = access_page(actor, page_id, or_trashed=True)
            stream.topics += [live.page_topic(page.pk), comments_topic(page.address)]
            stream.rights.append(role_right(actor, page.address, or_gone=True))
            first |= {"pageId": page.pk, "revision": page.revision}
        if ids := [*filter(is_ulid, request.query_params.get("embedded", "").split(","))][:MOST_EMBEDS]:
            for embedded in pages_of(actor).filter(pk__in=ids).exclude(pk=page_id):
                stream.topics.append(live.page_topic(embedded.pk))
                stream.rights.append(role_right(actor, embedded.address, or_gone=True))
        for follow in followers:
            follow(request, stream)
        if page_id:  # A row of a list in the page opens with its comments.
            lists = [topic.removeprefix("list:") for topic in stream.topics if topic.startswith("list:")]
            stream.topics += [comments_topic(f"/list/{list_id}") for list_id in lists]
        return stream_response(request, stream, first)
