from typing import Any

from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.access import actor_of
from apps.core.api import naming
from apps.core.api.fields import OptionalText, Text, Timestamp
from apps.core.api.schema import many
from apps.core.errors import Invalid
from apps.folders import services
from apps.folders.access import folder_in, folder_paths, path_of
from apps.folders.models import Folder, TreeItem
from apps.projects.access import chosen_project, version_holding, version_of
from apps.projects.api import ProjectRoutes
from apps.projects.models import Version
from apps.trash import undo

LONGEST_PATH = 30_000


class FolderSerializer(serializers.Serializer):
    id = serializers.UUIDField(source="uuid")
    project_id = serializers.SerializerMethodField()
    folder_id = serializers.UUIDField(allow_null=True)
    name = Text()
    path = serializers.SerializerMethodField()
    created_at = Timestamp()
    updated_at = Timestamp()

    def get_project_id(self, item: TreeItem) -> str:
        return str(self.context["version"].project_id)

    def get_path(self, item: TreeItem) -> str:
        known = self.context.get("paths")
        return known[item.parent] + item.name if known else path_of(item)


class NewFolderSerializer(serializers.Serializer):
    project_id = OptionalText(help_text="Default: that of folder_id, or else your only project")
    folder_id = OptionalText(help_text="Empty, null or left out for the top")
    name = Text(max_length=LONGEST_PATH, help_text="A name, or a path like a/b/c or /a/b/c")


class FolderChangeSerializer(serializers.Serializer):
    name = Text(max_length=LONGEST_PATH, required=False)
    folder_id = Text(
        required=False, allow_null=True, allow_blank=True, help_text="Empty for the top. null is no change."
    )


class TreeItemRoutes(ProjectRoutes):
    synonyms = {
        "folder_id": ("parent_id", "parent_uuid"),
        "name": ("title",),
        "content": ("markdown",),
    }

    def body(self) -> dict[str, Any]:
        body = super().body()
        if body.get("content") is None:
            naming.refuse(self.request, "body", "text", because="Send a document's text as content.")
        return body

    def version_of_item(self, model: type[TreeItem], uuid: str, what: str) -> Version:
        rows = model._default_manager.all()
        version = version_holding(actor_of(self.request), rows, uuid, self.version_number(), what)
        naming.confirm(self.request, project_id=version.project_id)
        return version

    def version_to_create_in(self, body: dict[str, Any]) -> Version:
        actor, project_id = actor_of(self.request), body.pop("project_id", None)
        if not (body.get("folder_id") or body.get("folder_path") or "/" in body["name"]):
            naming.refuse(
                self.request, "path", "folder_path", because="Put the path in the name, like a/b/c."
            )
        if not project_id and body.get("folder_id"):
            return version_holding(
                actor, Folder.objects.all(), body["folder_id"], self.version_number(), "folder"
            )
        return version_of(chosen_project(actor, project_id), self.version_number())

    def changes(self) -> dict[str, Any]:
        changes = self.body()
        if changes.get("folder_id") is None:
            naming.refuse(self.request, "path", "folder_path", because="Move it with folder_id.")
        if not any(changes.get(name) is not None for name in ("name", "folder_id", "content")):
            raise Invalid("at least one field to change must be provided")
        return changes


class ProjectFolderViewSet(TreeItemRoutes):
    """A project's folders."""

    bodies = {"create": NewFolderSerializer, "update": FolderChangeSerializer}
    replies = {
        "list": many("folders", FolderSerializer),
        "create": {201: FolderSerializer},
        "destroy": {204: None},
        **dict.fromkeys(["retrieve", "update"], FolderSerializer),
    }

    def version_with(self, id: str) -> Version:
        return self.version_of_item(Folder, id, "folder")

    def reply(self, version: Version, folder: Folder, status: int = 200) -> Response:
        return Response(FolderSerializer(folder, context={"version": version}).data, status=status)

    def list(self, request: Request) -> Response:
        project = chosen_project(actor_of(request), naming.named(request, "project_id"))
        version = version_of(project, self.version_number())
        paths = folder_paths(version.tree_id)
        folders = [folder for folder in Folder.objects.filter(tree=version.tree_id) if folder.parent in paths]
        listed = FolderSerializer(folders, many=True, context={"version": version, "paths": paths}).data
        return Response({"folders": sorted(listed, key=lambda folder: folder["path"].split("/"))})

    def create(self, request: Request) -> Response:
        body = self.body()
        version = self.version_to_create_in(body)
        return self.reply(
            version, services.create_folder(actor=actor_of(request), version=version, **body), 201
        )

    def retrieve(self, request: Request, id: str) -> Response:
        version = self.version_with(id)
        return self.reply(version, folder_in(version, id))

    def update(self, request: Request, id: str) -> Response:
        """Rename or move a folder, or both."""
        version = self.version_with(id)
        return self.reply(
            version,
            services.update_folder(actor=actor_of(request), version=version, uuid=id, **self.changes()),
        )

    def destroy(self, request: Request, id: str) -> Response:
        """Delete a folder that is empty."""
        item = services.delete_empty_folder(actor=actor_of(request), version=self.version_with(id), uuid=id)
        return undo.offer(Response(status=204), item)
