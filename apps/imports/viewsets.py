from django.conf import settings
from django.db.models import QuerySet
from django.http import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.access import actor_of
from apps.core.api import pagination
from apps.core.api.bodies import MULTIPART_OVERHEAD
from apps.core.api.schema import one
from apps.core.api.views import ApiViewSet
from apps.core.downloads import built_response, download_headers, safe_filename
from apps.imports import serializers
from apps.imports.access import access_import, own_imports
from apps.imports.exporting import export_zip
from apps.imports.serializers import ImportDetailSerializer
from apps.imports.services import queue
from apps.pages.access import access_page, open_to
from apps.pages.models import Page
from apps.pages.services.tree import subtree
from apps.workspaces.services import chosen_workspace
from apps.workspaces.viewsets import WORKSPACE_PARAMETER, workspace_in_query


class ImportViewSet(ApiViewSet):
    """Your imports into pages: a Notion export, an Obsidian vault, or any zip of Markdown."""

    parser_classes = [MultiPartParser]
    bodies = {"create": serializers.ImportUploadSerializer}
    replies = {
        "list": serializers.ImportListSerializer,
        "create": {202: serializers.StartedImportSerializer},
        "retrieve": one("import", ImportDetailSerializer),
        "cancel": one("import", ImportDetailSerializer),
    }

    def body_limit(self) -> int:
        return settings.MAX_ZIP_BYTES + MULTIPART_OVERHEAD

    @extend_schema(parameters=pagination.PARAMETERS)
    def list(self, request: Request) -> Response:
        found = pagination.paginate(request, own_imports(actor_of(request)), pagination.NEWEST_FIRST)
        listed = {"imports": found.rows, "has_more": found.has_more, "next_cursor": found.next_cursor}
        return Response(serializers.ImportListSerializer(listed).data)

    def create(self, request: Request) -> Response:
        """Start an import. It runs in the background, and a notification says when it ends."""
        actor, body = actor_of(request), self.body()
        workspace_id, parent_id = body.get("workspace_id"), body.get("parent_id")
        if parent_id and not workspace_id:
            workspace_id = access_page(actor, parent_id).workspace_id
        job, repeated = queue.start_import(
            actor=actor,
            workspace=chosen_workspace(actor, workspace_id),
            parent_id=parent_id,
            file=body["file"],
        )
        return Response({"import": ImportDetailSerializer(job).data, "repeated": repeated}, status=202)

    def retrieve(self, request: Request, id: str) -> Response:
        return Response({"import": ImportDetailSerializer(access_import(actor_of(request), id)).data})

    def cancel(self, request: Request, id: str) -> Response:
        """Stop an import that has not ended. None of its pages stay."""
        job = queue.cancel_import(actor=actor_of(request), import_id=id)
        return Response({"import": ImportDetailSerializer(job).data})


class ZipExportViewSet(ApiViewSet):
    """Pages as a zip of Markdown with attachments, which imports back to the same tree."""

    replies = {action: {(200, "application/zip"): OpenApiTypes.BINARY} for action in ("page", "workspace")}

    def page(self, request: Request, id: str) -> HttpResponseBase:
        """A page and its subpages."""
        page = access_page(actor_of(request), id)
        return _zip_reply(request, subtree(page), page.title)

    @extend_schema(parameters=[WORKSPACE_PARAMETER])
    def workspace(self, request: Request) -> HttpResponseBase:
        """Every page outside the trash."""
        workspace = workspace_in_query(request)
        return _zip_reply(request, workspace.pages.all(), workspace.name)


def _zip_reply(request: Request, pages: QuerySet[Page], title: str) -> HttpResponseBase:
    pages = pages.filter(open_to(actor_of(request)))
    headers = {**download_headers(safe_filename(title, ".zip")), "Content-Type": "application/zip"}
    return built_response(request, lambda file: export_zip(actor_of(request), pages, file), headers)
