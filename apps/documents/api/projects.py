from typing import Any

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.access import actor_of
from apps.core.api import naming
from apps.core.api.fields import Text, Timestamp, timestamp
from apps.core.errors import Invalid
from apps.core.ids import ulid_as_uuid
from apps.documents.outline import Branch, Leaf, Outline
from apps.documents.services.removing import delete_project
from apps.folders.models import ROOT
from apps.projects import services
from apps.projects.access import joined_projects
from apps.projects.api import VERSION, ProjectRoutes
from apps.projects.models import Project, Visibility
from apps.trash import undo


class NewProjectSerializer(serializers.Serializer):
    name = Text(max_length=2000, help_text="Up to 255 characters")
    visibility = serializers.ChoiceField(Visibility.choices, required=False, help_text="Default: private")


class ProjectChangeSerializer(serializers.Serializer):
    name = Text(max_length=2000, required=False)
    visibility = serializers.ChoiceField(
        Visibility.choices, required=False, help_text="public: anyone signed in can read"
    )


class ProjectSerializer(ProjectChangeSerializer):
    id = serializers.UUIDField()
    user_id = serializers.SerializerMethodField()
    created_at = Timestamp()
    updated_at = Timestamp()

    def get_user_id(self, project: Project) -> str:
        return str(ulid_as_uuid(project.owner_id))


class TreeDocumentSerializer(serializers.Serializer):
    id = serializers.UUIDField()
    name = Text()
    folder_id = serializers.UUIDField(allow_null=True)
    format = Text()
    word_count = serializers.IntegerField()
    updated_at = Timestamp()


class TreeSerializer(serializers.Serializer):
    folders = serializers.ListField(
        child=serializers.DictField(),
        help_text="Each has id, name, folder_id, created_at, word_count, folders and documents",
    )
    documents = TreeDocumentSerializer(many=True)


def _contents(branch: Branch) -> dict[str, Any]:
    """Written by hand, because serializers take several times as long over 10,000 rows."""
    folder_id = None if branch.uuid == ROOT else str(branch.uuid)
    contents: dict[str, list[Any]] = {"folders": [], "documents": []}
    for child in branch.children():
        row = {
            "id": str(child.uuid),
            "name": child.name,
            "folder_id": folder_id,
            "word_count": child.word_count,
        }
        if isinstance(child, Leaf):
            contents["documents"].append(
                {**row, "format": child.format, "updated_at": timestamp(child.updated_at)}
            )
        elif child.created_at:
            contents["folders"].append({**row, "created_at": timestamp(child.created_at), **_contents(child)})
    return contents


class ProjectViewSet(ProjectRoutes):
    """Writing projects."""

    bodies = {"create": NewProjectSerializer, "update": ProjectChangeSerializer}
    replies = {
        "list": ProjectSerializer(many=True),
        "create": {201: ProjectSerializer},
        "destroy": {204: None},
        "tree": TreeSerializer,
        **dict.fromkeys(["retrieve", "update"], ProjectSerializer),
    }

    def list(self, request: Request) -> Response:
        """Those that you belong to, most recently changed first."""
        return Response(ProjectSerializer(joined_projects(actor_of(request)), many=True).data)

    def create(self, request: Request) -> Response:
        project = services.create_project(actor=actor_of(request), **self.body())
        return Response(ProjectSerializer(project).data, status=201)

    def retrieve(self, request: Request, id: str) -> Response:
        return Response(ProjectSerializer(self.project()).data)

    def update(self, request: Request, id: str) -> Response:
        project = self.project()
        if not (changes := self.body()):
            raise Invalid("name or visibility is required")
        project = services.update_project(actor=actor_of(request), project=project, changes=changes)
        return Response(ProjectSerializer(project).data)

    @extend_schema(parameters=[OpenApiParameter("trash", bool, description="Take its documents along.")])
    def destroy(self, request: Request, id: str) -> Response:
        """Move a project to the trash. Without `trash`, it must have no documents in any version."""
        project = self.project()
        naming.refuse(
            request, "version", "version_number", "folder_id", because="This deletes the whole project."
        )
        item = delete_project(actor=actor_of(request), project=project, with_documents=self.flag("trash"))
        return undo.offer(Response(status=204), item)

    @extend_schema(parameters=[VERSION])
    def tree(self, request: Request, id: str) -> Response:
        """Folders and documents, nested and by name, without their content."""
        return Response(_contents(Outline(self.chosen_version().tree_id).top))
