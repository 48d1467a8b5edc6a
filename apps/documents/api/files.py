"""The same tree as /api/folders and /api/documents serve, seen as versioned files."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.access import actor_of
from apps.core import jsontext
from apps.core.api.etags import IF_MATCH, etag
from apps.core.api.fields import AnyValue, OptionalText, Text, Timestamp
from apps.core.errors import Duplicate, Forbidden, Invalid, NotFound
from apps.core.ids import parse_uuid, ulid_as_uuid
from apps.core.names import clean_name
from apps.documents.access import document_in
from apps.documents.api.documents import write_by
from apps.documents.models import Document, Format
from apps.documents.services import editing, json_files
from apps.documents.services.removing import delete_folder_with_contents
from apps.folders import services as folders
from apps.folders.models import Folder, TreeItem
from apps.projects.access import live_projects, require_editor, visible_projects
from apps.projects.api import VersionedRoutes
from apps.projects.models import Project, Version
from apps.trash import undo

MOST_UPDATES = 100_000


class FileSerializer(serializers.Serializer):
    uuid = serializers.UUIDField(format="hex")
    name = Text()
    type = serializers.SerializerMethodField()
    parent_uuid = serializers.UUIDField(source="folder_id", format="hex", allow_null=True)
    project_uuid = serializers.SerializerMethodField()
    user_uuid = serializers.SerializerMethodField()
    created_at = Timestamp()
    updated_at = Timestamp()

    def get_type(self, item: TreeItem) -> str:
        return "folder" if isinstance(item, Folder) else "file"

    def get_project_uuid(self, item: TreeItem) -> str:
        return self.context["version"].project_id.hex

    def get_user_uuid(self, item: TreeItem) -> str:
        return ulid_as_uuid(item.created_by_id or self.context["version"].project.owner_id).hex


class FileChangeSerializer(serializers.Serializer):
    name = Text(max_length=2000, required=False)
    parent_uuid = OptionalText(help_text="null for the top")


class NewFileSerializer(FileChangeSerializer):
    name = Text(max_length=2000)
    type = serializers.ChoiceField(["file", "folder"])
    content = AnyValue(required=False, help_text="Default: {}")


class ContentSerializer(serializers.Serializer):
    content = AnyValue()


class FileContentSerializer(ContentSerializer):
    file_uuid = serializers.UUIDField(format="hex")
    created_at = Timestamp()
    updated_at = Timestamp()


class UpdateSerializer(serializers.Serializer):
    path = serializers.ListField(child=AnyValue(), allow_empty=False, max_length=1000)
    value = AnyValue()


class UpdatesSerializer(serializers.Serializer):
    updates = serializers.ListField(child=UpdateSerializer(), allow_empty=False, max_length=MOST_UPDATES)


class UpdatedSerializer(UpdatesSerializer):
    updated_at = Timestamp()


class FileViewSet(VersionedRoutes):
    """Files and folders in one version of a project. A new file is a JSON document."""

    bodies = {
        "create": NewFileSerializer,
        "update": FileChangeSerializer,
        "replace_content": ContentSerializer,
        "update_content": UpdatesSerializer,
    }
    replies = {
        "create": {201: FileSerializer},
        "retrieve": FileContentSerializer,
        "update": FileSerializer,
        "destroy": {204: None},
        "replace_content": ContentSerializer,
        "update_content": UpdatedSerializer,
    }
    synonyms = {"parent_uuid": ("parent_id", "folder_id")}
    #: The contract gives an outsider 403 on these, where everything else says 404.
    frank_actions = ("retrieve", "update", "destroy")

    def handle_exception(self, exc: Exception) -> Response:
        return super().handle_exception(Invalid(exc.message) if isinstance(exc, Duplicate) else exc)

    def project(self) -> Project:
        try:
            return super().project()
        except NotFound:
            if (
                self.action in self.frank_actions
                and live_projects().filter(pk=parse_uuid(self.kwargs["project_uuid"])).exists()
            ):
                raise Forbidden("This project is private") from None
            raise

    def item(self) -> tuple[Version, Folder | Document]:
        version, uuid = self.chosen_version(), parse_uuid(self.kwargs["file_uuid"])
        for model in (Document, Folder):
            if item := model.objects.filter(tree=version.tree_id, uuid=uuid).first():
                return version, item
        others = visible_projects(actor_of(self.request)).exclude(pk=version.project_id)
        if self.action in self.frank_actions and any(
            model.objects.filter(uuid=uuid, tree__version__project__in=others).exists()
            for model in (Document, Folder)
        ):
            raise Forbidden("The file does not belong to this project")
        raise NotFound("File not found")

    def has_content(self, content: Any) -> bool:
        version, item = self.item()
        return isinstance(item, Document) and content == json_files.value_of(
            document_in(version, item.uuid.hex)
        )

    def document_write(self) -> editing.Write:
        version, item = self.item()
        require_editor(actor_of(self.request), version.project)
        if isinstance(item, Folder):
            raise Invalid("A folder has no content")
        return write_by(self.request, version)

    def reply(self, version: Version, item: TreeItem, status: int = 200) -> Response:
        return Response(
            FileSerializer(item, context={"version": version}).data, status=status, headers=_etag(item)
        )

    def create(self, request: Request, **path: str) -> Response:
        version, body = self.chosen_version(), self.body()
        place: dict[str, Any] = {
            "name": clean_name(body["name"], body["type"]),
            "folder_id": body.get("parent_uuid"),
        }
        if body["type"] == "folder":
            if body.get("content"):
                raise Invalid("content: A folder has none.")
            return self.reply(
                version, folders.create_folder(actor=actor_of(request), version=version, **place), 201
            )
        if body.get("content") is not None:
            place["content"] = jsontext.dumps(body["content"]).decode()
        return self.reply(
            version, editing.create_document(write_by(request, version), format=Format.JSON, **place), 201
        )

    def retrieve(self, request: Request, file_uuid: str, **path: str) -> Response:
        """A Markdown document's content is a string, and a folder's is null."""
        version, item = self.item()
        content = (
            None if isinstance(item, Folder) else json_files.value_of(item := document_in(version, file_uuid))
        )
        data = {
            "file_uuid": item.uuid,
            "content": content,
            "created_at": item.created_at,
            "updated_at": item.updated_at,
        }
        return Response(FileContentSerializer(data).data, headers=_etag(item))

    @extend_schema(parameters=[IF_MATCH])
    def update(self, request: Request, file_uuid: str, **path: str) -> Response:
        """Rename or move."""
        (version, item), body = self.item(), self.body()
        place: dict[str, Any] = {
            "name": body.get("name"),
            "folder_id": body["parent_uuid"] or "" if "parent_uuid" in body else None,
        }
        if isinstance(item, Folder):
            return self.reply(
                version,
                folders.update_folder(actor=actor_of(request), version=version, uuid=file_uuid, **place),
            )
        return self.reply(version, editing.update_document(write_by(request, version), file_uuid, **place))

    @extend_schema(parameters=[IF_MATCH])
    def destroy(self, request: Request, file_uuid: str, **path: str) -> Response:
        """A folder goes with all that is in it."""
        version, item = self.item()
        if isinstance(item, Folder):
            trashed = delete_folder_with_contents(actor=actor_of(request), version=version, uuid=file_uuid)
        else:
            trashed = editing.delete_document(write_by(request, version), file_uuid)
        return undo.offer(Response(status=204), trashed)

    @extend_schema(parameters=[IF_MATCH])
    def replace_content(self, request: Request, file_uuid: str, **path: str) -> Response:
        write, body = self.document_write(), self.body()
        return Response(body, headers=_etag(json_files.replace_content(write, file_uuid, body["content"])))

    @extend_schema(parameters=[IF_MATCH])
    def update_content(self, request: Request, file_uuid: str, **path: str) -> Response:
        """Set values at paths, all or none. An index equal to a list's length appends."""
        write, body = self.document_write(), self.body()
        document = json_files.apply_updates(write, file_uuid, body["updates"])
        return Response(
            {**body, "updated_at": Timestamp().to_representation(document.updated_at)},
            headers=_etag(document),
        )


def _etag(item: TreeItem) -> dict[str, str]:
    return etag(item.clock) if isinstance(item, Document) else {}
