"""What the v1 and the internal page routes do alike."""

from typing import Any, cast

from django.db.models import QuerySet
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.access import actor_of, writer_of
from apps.core.api import naming, pagination
from apps.core.api.etags import IF_MATCH, if_match
from apps.core.api.pagination import NEWEST_FIRST
from apps.core.api.views import ApiViewSet, success
from apps.core.errors import NotFound
from apps.core.ids import is_ulid
from apps.core.lookup import find
from apps.core.prepared import Prepared
from apps.pages.access import access_page, pages_of, reached_workspaces, refuse_row_page, visible_pages
from apps.pages.api.filters import PageFilter
from apps.pages.api.summaries import Summary
from apps.pages.api.texts import with_content
from apps.pages.models import Page
from apps.pages.services import editing, trash
from apps.trash import undo
from apps.workspaces.access import access_workspace
from apps.workspaces.models import Workspace
from apps.workspaces.services import chosen_workspace

PERMANENT = OpenApiParameter("permanent", bool, description="Delete for good, not to the trash.")
TRASH = OpenApiParameter("trash", bool, description="Find the page even if it is in the trash.")


@Prepared
def _first_children(user_id: str, parent_id: str) -> QuerySet:
    """The commonest list, spared the filters' cost. It has one more row than any reply."""
    children = pagination.ordered(visible_pages(user_id).filter(parent=parent_id), "position")
    return children.values_list(*Summary._fields)[: pagination.MAX_LIMIT + 1]


def edit_from(request: Request, body: dict[str, Any], writer: str) -> editing.Edit:
    save = {name: body.pop(name) for name in ("base_revision", "editor_id", "save_number") if name in body}
    return editing.Edit(body, writer, if_match(request), **save)


def page_in(request: Request, page_id: str, *, or_trashed: bool = False) -> Page:
    """The page that a request is about. A write must name no other, and no other workspace."""
    page = access_page(actor_of(request), page_id, or_trashed=or_trashed)
    naming.confirm(request, page_id=page.pk, workspace_id=page.workspace_id or "")
    return page


def _workspace_of(parent: Page) -> Workspace:
    refuse_row_page(parent, "has no subpages")
    return cast(Workspace, parent.workspace)


class OnePageViewSet(ApiViewSet):
    synonyms = {"title": ("name",), "change_description": ("description", "message")}

    def page(self, *, or_trashed: bool = False) -> Page:
        """The page that the address names."""
        return page_in(self.request, self.kwargs["id"], or_trashed=or_trashed)

    def has_content(self, content: Any) -> bool:
        return "id" in self.kwargs and content == self.page().content


class PageRoutes(OnePageViewSet):
    filtersets = {"list": PageFilter}
    synonyms = {"title": ("name",), "parent_id": ("new_parent_id",), "new_parent_id": ("parent_id",)}

    def page_fields(self, page: Page | None = None) -> dict[str, Any]:
        """The body of a request that creates a page, or changes this one."""
        body = with_content(self.body(), page)
        if "content" not in body:
            naming.refuse(
                self.request,
                "blocks",
                "body",
                "html",
                "text",
                because="Send a page's text as content or markdown.",
            )
        return body

    def workspace_for(self, workspace_id: str | None, parent_id: str | None) -> Workspace:
        """Of a new page. A guest has no workspace to name, but may add to a page in one."""
        actor = actor_of(self.request)
        if parent_id and not workspace_id:
            return _workspace_of(access_page(actor, parent_id))
        try:
            return chosen_workspace(actor, workspace_id)
        except NotFound:
            parents = visible_pages(actor).filter(
                workspace=workspace_id if is_ulid(workspace_id or "") else None
            )
            return _workspace_of(find(parents, parent_id or "", "Workspace"))

    def listed(self, *, paged: bool) -> pagination.Batch:
        """The summaries of the pages that the query asks for."""
        actor, query = actor_of(self.request), self.request.query_params
        if workspace_id := naming.named(self.request, "workspace_id"):
            access_workspace(actor, workspace_id)
        if query.keys() <= {"parent_id", "limit"} and is_ulid(query.get("parent_id", "")):
            rows = list(map(Summary._make, _first_children(actor.pk, query["parent_id"])))
            if paged or len(rows) <= pagination.MAX_LIMIT:
                return pagination.cut(
                    rows, "position", pagination.limit_of(self.request) if paged else len(rows)
                )
        pages = pages_of(actor)
        if not workspace_id:
            pages = pages.filter(workspace__in=reached_workspaces(actor))
        pages = self.filtered(pages).values_list(*Summary._fields, named=True)
        order = "position" if naming.named(self.request, "parent_id") else NEWEST_FIRST
        if paged:
            return pagination.paginate(self.request, pages, order)
        return pagination.Batch(list(pagination.ordered(pages, order)))

    def read(self, id: str, *, with_content: bool = True) -> Page:
        return access_page(
            actor_of(self.request), id, or_trashed=self.flag("trash"), with_content=with_content
        )

    def save(self) -> editing.Saved:
        page = self.page()
        edit = edit_from(self.request, self.page_fields(page), writer_of(self.request))
        return editing.update_page(actor=actor_of(self.request), page=page, edit=edit)

    def bring_back(self) -> Page:
        page = self.page(or_trashed=True)
        naming.refuse(self.request, "version_id", because="Restore a version at its own address.")
        naming.refuse(
            self.request, "parent_id", because="A page returns to where it was. Move it afterwards."
        )
        return trash.restore_page(actor=actor_of(self.request), page=page)

    @extend_schema(parameters=[PERMANENT, IF_MATCH])
    def destroy(self, request: Request, id: str) -> Response:
        """Move a page and its subpages to the trash, or delete them for good."""
        actor, permanent = actor_of(request), self.flag("permanent")
        page = self.page(or_trashed=permanent)
        naming.refuse(request, "version", "version_id", because="This deletes the whole page.")
        if permanent:
            trash.delete_page(actor=actor, page=page, if_match=if_match(request))
            return success()
        return undo.offer(success(), trash.trash_page(actor=actor, page=page, if_match=if_match(request)))
