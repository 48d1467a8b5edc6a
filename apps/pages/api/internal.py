from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.access import actor_of, writer_of
from apps.core.api import naming, pagination
from apps.core.api.etags import IF_MATCH, etag, if_match
from apps.core.api.fields import SuccessSerializer
from apps.core.api.schema import one
from apps.core.api.views import success
from apps.core.errors import Invalid
from apps.pages.access import access_page
from apps.pages.api import serializers
from apps.pages.api.base import TRASH, PageRoutes, page_in
from apps.pages.api.summaries import CAMEL_CASE, summary
from apps.pages.models import Page
from apps.pages.services import editing, moving, trash, tree
from apps.workspaces.services import chosen_workspace
from apps.workspaces.viewsets import WORKSPACE_PARAMETER

ONE_PAGE = one("page", serializers.InternalPageSerializer)


def page_reply(page: Page, **more: bool) -> Response:
    data = {**summary(page, CAMEL_CASE), "content": page.content}
    return Response({"page": data, **more}, headers=etag(page.revision))


class PageViewSet(PageRoutes):
    """Pages, as the browser uses them."""

    bodies = {
        "create": serializers.InternalNewPageSerializer,
        "update": serializers.InternalPageChangeSerializer,
        "move": serializers.InternalMoveSerializer,
        "reorder": serializers.ReorderSerializer,
        "set_properties": serializers.PropertiesSerializer,
    }
    replies = {
        "list": serializers.InternalPageListSerializer,
        "update": serializers.InternalSavedSerializer,
        **dict.fromkeys(["create", "retrieve", "restore", "set_properties"], ONE_PAGE),
        **dict.fromkeys(["destroy", "move", "reorder", "empty_trash"], SuccessSerializer),
    }

    @extend_schema(parameters=pagination.PARAMETERS)
    def list(self, request: Request) -> Response:
        """Pages without their content. All of them, unless `limit` or `cursor` is given."""
        batch = self.listed(paged=bool(request.query_params.keys() & {"limit", "cursor"}))
        pages = [summary(page, CAMEL_CASE) for page in batch.rows]
        return Response({"pages": pages, "hasMore": batch.has_more, "nextCursor": batch.next_cursor})

    def create(self, request: Request) -> Response:
        actor, body = actor_of(request), self.page_fields()
        workspace = self.workspace_for(body.pop("workspace_id", None), body.get("parent_id"))
        return page_reply(
            tree.create_page(actor=actor, workspace=workspace, writer=writer_of(request), **body)
        )

    @extend_schema(parameters=[TRASH])
    def retrieve(self, request: Request, id: str) -> Response:
        return page_reply(self.read(id))

    @extend_schema(parameters=[IF_MATCH])
    def update(self, request: Request, id: str) -> Response:
        """Change the fields that are sent."""
        saved = self.save()
        return page_reply(saved.page, merged=saved.merged)

    @extend_schema(parameters=[IF_MATCH])
    def move(self, request: Request) -> Response:
        actor, body = actor_of(request), self.body()
        moving.move_page(
            actor=actor,
            page=page_in(request, body["page_id"]),
            parent_id=body.get("new_parent_id"),
            before_id=body.get("before_id"),
            to_workspace_id=body.get("to_workspace_id"),
            if_match=if_match(request),
        )
        return success()

    @extend_schema(parameters=[IF_MATCH])
    def set_properties(self, request: Request, id: str) -> Response:
        """Set the properties that are sent, remove those sent as null, and leave the rest."""
        actor, page, values = actor_of(request), self.page(), self.body()["properties"]
        naming.refuse(request, "title", "icon", "cover", because="This route sets only properties.")
        return page_reply(
            editing.set_properties(
                actor=actor, page=page, values=values, writer=writer_of(request), if_match=if_match(request)
            )
        )

    def reorder(self, request: Request) -> Response:
        """Put siblings in this order. Those that are not listed follow."""
        actor, page_ids = actor_of(request), self.body()["page_ids"]
        if page_ids and naming.mentions(request, "workspace_id", "parent_id"):
            first = access_page(actor, page_ids[0])
            naming.confirm(request, workspace_id=first.workspace_id, parent_id=first.parent_id)
        tree.reorder_pages(actor=actor, page_ids=page_ids)
        return success()

    def restore(self, request: Request, id: str) -> Response:
        """Bring a page back from the trash."""
        return page_reply(self.bring_back())

    @extend_schema(parameters=[WORKSPACE_PARAMETER])
    def empty_trash(self, request: Request) -> Response:
        """Delete every page in the workspace's trash, for good. The body may name it, as `workspaceId`."""
        actor, names = actor_of(request), ("workspace_id", "workspace", "id")
        naming.refuse(
            request, "page_id", "page_ids", "ids", "parent_id", because="This empties the whole trash."
        )
        workspace_id = naming.named(request, *names)
        if workspace_id is None and (empty := naming.mentions(request, *names)):
            raise Invalid(f"{empty[0][0]}: Must name a workspace, or be left out.")
        trash.empty_trash(actor=actor, workspace=chosen_workspace(actor, workspace_id))
        return success()
