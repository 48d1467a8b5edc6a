"""Files that go into a page, and files that pages become."""

from django.conf import settings
from django.http import HttpResponse, HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.access import actor_of
from apps.attachments.viewsets import AttachmentSerializer, UploadSerializer
from apps.core.api.bodies import MULTIPART_OVERHEAD
from apps.core.api.fields import CamelCase, Text, Timestamp
from apps.core.api.schema import many, one
from apps.core.api.views import ApiViewSet
from apps.core.downloads import built_response, download_headers, safe_filename
from apps.core.errors import Invalid
from apps.pages import exporting
from apps.pages.access import open_to
from apps.pages.api.base import OnePageViewSet
from apps.pages.api.serializers import InternalPageSerializer
from apps.pages.embeds import as_read_by
from apps.pages.list_views import with_tables
from apps.pages.mentions import mentioned_things, with_names
from apps.pages.services import attaching
from apps.workspaces.serializers import WorkspaceSerializer
from apps.workspaces.viewsets import WORKSPACE_PARAMETER, workspace_in_query


class WorkspaceExportSerializer(CamelCase):
    version = Text()
    exported_at = Timestamp()
    workspace = WorkspaceSerializer()
    pages = InternalPageSerializer(many=True)


class PageAttachmentViewSet(OnePageViewSet):
    """A page's attachments. To show one, put its `url` in the page's content."""

    parser_classes = [MultiPartParser]
    bodies = {"create": UploadSerializer}
    replies = {
        "list": many("attachments", AttachmentSerializer),
        "create": one("attachment", AttachmentSerializer),
    }

    def body_limit(self) -> int:
        return settings.MAX_ATTACHMENT_BYTES + MULTIPART_OVERHEAD

    def list(self, request: Request, id: str) -> Response:
        return Response(
            {"attachments": AttachmentSerializer(attaching.attachments_of(self.page()), many=True).data}
        )

    def create(self, request: Request, id: str) -> Response:
        attachment = attaching.attach_file(actor=actor_of(request), page=self.page(), **self.body())
        return Response({"attachment": AttachmentSerializer(attachment).data})


class PageExportViewSet(OnePageViewSet):
    """A page as a file to download."""

    replies = {"retrieve": {(200, "text/*"): OpenApiTypes.STR}}

    @extend_schema(
        parameters=[OpenApiParameter("format", str, enum=list(exporting.FORMATS), default="markdown")]
    )
    def retrieve(self, request: Request, id: str) -> HttpResponse:
        page = self.page()
        chosen = exporting.FORMATS.get(request.query_params.get("format") or "markdown")
        if chosen is None:
            raise Invalid(f"format: Must be one of {', '.join(exporting.FORMATS)}.")
        page.content = with_names(page.content, mentioned_things(actor_of(request), page.content))
        page.content = with_tables(actor_of(request), page.content)
        if chosen.shows_embeds:
            page.content = as_read_by(actor_of(request), page.content)
        headers = download_headers(safe_filename(page.title, chosen.extension))
        return HttpResponse(
            chosen.write(page), content_type=f"{chosen.media_type}; charset=utf-8", headers=headers
        )


class WorkspaceExportViewSet(ApiViewSet):
    """Every page that you can open outside the trash, with its content, parents first."""

    replies = {"retrieve": WorkspaceExportSerializer}

    @extend_schema(parameters=[WORKSPACE_PARAMETER])
    def retrieve(self, request: Request) -> HttpResponseBase:
        workspace = workspace_in_query(request)
        pages = (
            workspace.pages.filter(open_to(actor_of(request)), trashed_at=None)
            .order_by("depth", "position", "id")
            .iterator(chunk_size=50)
        )
        rows = map(InternalPageSerializer().to_representation, pages)
        chunks = exporting.workspace_json(WorkspaceSerializer(workspace).data, rows)
        headers = download_headers(safe_filename(workspace.name, ".json"))
        headers["Content-Type"] = "application/json"
        return built_response(request, lambda file: file.writelines(chunks), headers)
