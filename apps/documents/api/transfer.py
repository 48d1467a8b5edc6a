from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.http import HttpResponse, HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.access import actor_of
from apps.attachments.viewsets import AttachmentSerializer, UploadSerializer
from apps.core.api import naming
from apps.core.api.bodies import MULTIPART_OVERHEAD
from apps.core.api.fields import Flag, Text
from apps.core.downloads import built_response, download_headers, safe_filename
from apps.core.errors import Invalid
from apps.documents.api.documents import write_by
from apps.documents.services.assets import add_asset
from apps.documents.transfer.compiling import Manuscript
from apps.documents.transfer.exporting import export_zip
from apps.documents.transfer.importing import merge_import, replace_import
from apps.documents.transfer.report import Report
from apps.projects.access import chosen_project, version_of
from apps.projects.api import VERSION, ProjectRoutes
from apps.trash import undo

MANUSCRIPTS = {"markdown": (".md", Manuscript.markdown), "html": (".html", Manuscript.html)}


def _rows(help_text: str) -> serializers.ListField:
    return serializers.ListField(child=serializers.DictField(child=Text()), help_text=help_text)


class ZipsSerializer(serializers.Serializer):
    files = serializers.ListField(child=serializers.FileField())
    project_id = Text(required=False, help_text="Here or in the query. Default: your only project.")


class ImportReportSerializer(serializers.Serializer):
    success = Flag()
    summary = serializers.DictField(
        child=serializers.IntegerField(), help_text="created, updated, skipped, failed, total_files"
    )
    documents = _rows("id, path, name, action")
    skipped_files = _rows("file, reason")
    warnings = _rows("file, warning")

    def get_fields(self) -> dict[str, Any]:
        return {
            **super().get_fields(),
            "errors": _rows("file, error"),
        }  # As an attribute it would hide DRF's own.


class AssetSerializer(serializers.Serializer):
    path = Text(help_text="What a document links to it by")
    attachment = AttachmentSerializer()


@extend_schema(parameters=[VERSION, OpenApiParameter("project_id", str)])
class ImportViewSet(ProjectRoutes):
    parser_classes = [MultiPartParser]
    bodies = dict.fromkeys(["merge", "replace"], ZipsSerializer)
    replies = dict.fromkeys(["merge", "replace"], ImportReportSerializer)

    def body_limit(self) -> int:
        return settings.MAX_ZIP_BYTES + MULTIPART_OVERHEAD

    def merge(self, request: Request) -> Response:
        """Add the zips' documents, and update those that have the same name and folder."""
        return self._run(request, merge_import)

    def replace(self, request: Request) -> Response:
        """Replace everything in the version with the zips' documents. If anything fails, nothing changes."""
        return self._run(request, replace_import)

    def _run(self, request: Request, importer: Callable[..., Report]) -> Response:
        if not request.content_type.startswith("multipart/"):
            raise Invalid("no files provided: send zips as multipart/form-data, in the field 'files'")
        project = chosen_project(actor_of(request), naming.named(request, "project_id", "project_uuid"))
        version = version_of(project, self.version_number())
        naming.refuse(
            request, "folder_id", "folder_path", "path", because="An import acts on the whole version."
        )
        if "files" in request.FILES and (others := sorted(request.FILES.keys() - {"files"})):
            raise Invalid(f"{others[0][:100]}: Send every zip in the field 'files'.")
        report = importer(write_by(request, version), request.FILES.getlist("files"))
        return undo.offer(Response(report.as_json()), report.replaced)


@extend_schema(parameters=[VERSION])
class ProjectFileViewSet(ProjectRoutes):
    parser_classes = [MultiPartParser]
    bodies = {"attach": UploadSerializer}
    replies = {
        "export": {(200, "application/zip"): OpenApiTypes.BINARY},
        "compile": {(200, "text/*"): OpenApiTypes.STR},
        "attach": {201: AssetSerializer},
    }

    def body_limit(self) -> int:
        return settings.MAX_ATTACHMENT_BYTES + MULTIPART_OVERHEAD

    def export(self, request: Request, id: str) -> HttpResponseBase:
        """A zip that imports back to the same tree."""
        version = self.chosen_version()
        headers = download_headers(safe_filename(version.project.name, ".zip"))
        headers["Content-Type"] = "application/zip"
        return built_response(request, lambda file: export_zip(version, file), headers)

    @extend_schema(
        parameters=[
            OpenApiParameter("folder_id", str, description="Default: the whole project."),
            OpenApiParameter("format", str, enum=list(MANUSCRIPTS), default="markdown"),
            OpenApiParameter("no_headings", bool, description="Do not make headings of names."),
        ]
    )
    def compile(self, request: Request, id: str) -> HttpResponse:
        """A folder's Markdown documents as one manuscript."""
        version, format = self.chosen_version(), request.query_params.get("format") or "markdown"
        if format not in MANUSCRIPTS:
            raise Invalid("format must be markdown or html")
        extension, write = MANUSCRIPTS[format]
        manuscript = Manuscript(
            version, naming.named(request, "folder_id"), headings=not self.flag("no_headings")
        )
        headers = download_headers(safe_filename(manuscript.title, extension))
        return HttpResponse(write(manuscript), content_type=f"text/{format}; charset=utf-8", headers=headers)

    def attach(self, request: Request, id: str) -> Response:
        """Add a picture or another file for documents to link to."""
        asset = add_asset(actor=actor_of(request), version=self.chosen_version(), **self.body())
        return Response(AssetSerializer(asset).data, status=201)
