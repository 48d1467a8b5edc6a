from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.access import actor_of
from apps.core.api import dialects, naming
from apps.core.api.credentials import Credentials
from apps.core.api.fields import OptionalText, Text, Timestamp, Whole
from apps.core.api.schema import many
from apps.documents.api.files import FileSerializer
from apps.documents.models import Document
from apps.documents.services import versions
from apps.documents.services.removing import delete_folder_with_contents
from apps.folders.models import Folder
from apps.projects.access import version_of
from apps.projects.api import VersionedRoutes
from apps.projects.services import tag_version
from apps.trash import undo


class VersionTagSerializer(serializers.Serializer):
    tag = Text(max_length=255, allow_null=True, allow_blank=True)


class BranchSerializer(serializers.Serializer):
    version_number = Whole(help_text="The version to start from")
    tag = OptionalText(max_length=255)


class ProjectVersionSerializer(VersionTagSerializer):
    version_number = serializers.IntegerField(source="number")
    updated_at = Timestamp()


class VersionFilesSerializer(ProjectVersionSerializer):
    files = FileSerializer(many=True)


class SideSerializer(serializers.Serializer):
    id = serializers.UUIDField()
    path = Text()
    word_count = serializers.IntegerField()


class DifferenceSerializer(serializers.Serializer):
    change = Text(help_text="added, removed, edited or moved")
    before = SideSerializer(allow_null=True)
    after = SideSerializer(allow_null=True)


class ProjectVersionViewSet(VersionedRoutes):
    """A project's numbered versions, which the screens call drafts."""

    bodies = {"create": BranchSerializer, "update": VersionTagSerializer}
    replies = {
        "list": ProjectVersionSerializer(many=True),
        "create": {201: ProjectVersionSerializer},
        "retrieve": VersionFilesSerializer,
        "update": ProjectVersionSerializer,
        "compare": many("differences", DifferenceSerializer),
        **{action: {204: None} for action in ("destroy", "destroy_folder")},
    }

    def list(self, request: Request, **path: str) -> Response:
        return Response(ProjectVersionSerializer(self.project().versions.all(), many=True).data)

    def create(self, request: Request, **path: str) -> Response:
        """Start a new version as a copy of another."""
        project, body = self.project(), self.body()
        naming.confirm(request, version=body["version_number"])
        version = versions.branch(
            actor=actor_of(request), source=version_of(project, body.pop("version_number")), **body
        )
        return Response(ProjectVersionSerializer(version).data, status=201)

    def retrieve(self, request: Request, **path: str) -> Response:
        version = self.chosen_version()
        items = [
            item
            for model in (Folder, Document)
            for item in model.objects.filter(tree=version.tree_id).order_by("name")
        ]
        files = FileSerializer(items, many=True, context={"version": version}).data
        return Response({**ProjectVersionSerializer(version).data, "files": files})

    def update(self, request: Request, **path: str) -> Response:
        version = tag_version(
            actor=actor_of(request), version=self.chosen_version(), tag=self.body()["tag"] or None
        )
        return Response(ProjectVersionSerializer(version).data)

    def destroy(self, request: Request, **path: str) -> Response:
        version = self.chosen_version()
        naming.refuse(
            request, "file_uuid", "document_id", "folder_id", because="This deletes the whole version."
        )
        item = versions.delete_version(actor=actor_of(request), version=version)
        return undo.offer(Response(status=204), item)


class DraftViewSet(ProjectVersionViewSet):
    """A project's numbered versions. Unlike the routes under /projects, these also take the login cookie."""

    credentials = Credentials.ANY
    dialect = dialects.PLAIN

    @extend_schema(
        parameters=[OpenApiParameter("with", int, required=True, description="The older version.")]
    )
    def compare(self, request: Request, **path: str) -> Response:
        """The documents that differ from another version's."""
        version = self.chosen_version()
        differences = versions.compare(
            version_of(version.project, request.query_params.get("with") or 0), version
        )
        return Response({"differences": DifferenceSerializer(differences, many=True).data})

    def destroy_folder(self, request: Request, id: str, **path: str) -> Response:
        """Delete a folder with all that is in it."""
        item = delete_folder_with_contents(actor=actor_of(request), version=self.chosen_version(), uuid=id)
        return undo.offer(Response(status=204), item)
