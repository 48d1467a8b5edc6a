"""What the v1 and the internal page routes do alike."""

from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.access import actor_of, writer_of
from apps.core.api.etags import IF_MATCH, if_match
from apps.core.api.pagination import NEWEST_FIRST
from apps.core.api.views import ApiViewSet, success
from apps.pages.access import access_page, pages_of
from apps.pages.api.filters import PageFilter
from apps.pages.models import Page
from apps.pages.services import editing, trash
from apps.workspaces.access import access_workspace

PERMANENT = OpenApiParameter("permanent", bool, description="Delete for good, not to the trash.")
TRASH = OpenApiParameter("trash", bool, description="Find the page even if it is in the trash.")


def edit_from(request: Request, body: dict[str, Any], writer: str) -> editing.Edit:
    save = {name: body.pop(name) for name in ("base_revision", "editor_id", "save_number") if name in body}
    return editing.Edit(body, writer, if_match(request), **save)


class OnePageViewSet(ApiViewSet):
    def page(self) -> Page:
        """The live page that the address names."""
        return access_page(actor_of(self.request), self.kwargs["id"])


class PageRoutes(ApiViewSet):
    filtersets = {"list": PageFilter}

    def listed(self) -> tuple[QuerySet[Page], str]:
        """The pages that the query asks for, and their order."""
        actor, query = actor_of(self.request), self.request.query_params
        if workspace_id := query.get("workspace_id"):
            access_workspace(actor, workspace_id)
        return self.filtered(pages_of(actor)), "position" if query.get("parent_id") else NEWEST_FIRST

    def read(self, id: str) -> Page:
        return access_page(actor_of(self.request), id, or_trashed=self.flag("trash"))

    def save(self, id: str) -> editing.Saved:
        actor = actor_of(self.request)
        page = access_page(actor, id)
        edit = edit_from(self.request, self.body(), writer_of(self.request))
        return editing.update_page(actor=actor, page=page, edit=edit)

    @extend_schema(parameters=[PERMANENT, IF_MATCH])
    def destroy(self, request: Request, id: str) -> Response:
        """Move a page and its subpages to the trash, or delete them for good."""
        actor, permanent = actor_of(request), self.flag("permanent")
        remove = trash.delete_page if permanent else trash.trash_page
        remove(actor=actor, page=access_page(actor, id, or_trashed=permanent), if_match=if_match(request))
        return success()
