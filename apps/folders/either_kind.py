"""`/api/folders` serves both a project's folders and the folders that hold lists."""

from typing import Any

from drf_spectacular.utils import OpenApiParameter, PolymorphicProxySerializer, extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from apps.core.api import dialects, naming
from apps.core.api.views import ApiViewSet
from apps.core.ids import is_ulid
from apps.folders.api import ProjectFolderViewSet
from apps.lists.api.folders import ListFolderViewSet
from apps.projects.api import VERSION


def _either(name: str, of_lists: Any, of_projects: Any) -> Any:
    return PolymorphicProxySerializer(
        name, [of_lists, of_projects], resource_type_field_name=None, many=False
    )


def _is_of_project(key: str, value: Any) -> bool:
    """Lists are camelCase too, so there only an id can tell. Theirs are ULIDs."""
    return "_" in key or (bool(value) and not is_ulid(str(value)))


_LISTS, _PROJECTS = ListFolderViewSet.replies, ProjectFolderViewSet.replies


@extend_schema(parameters=[VERSION])
class FolderViewSet(ApiViewSet):
    dialect = dialects.PLAIN
    bodies = {**ProjectFolderViewSet.bodies, **ListFolderViewSet.bodies}
    replies = {
        "list": _either("AnyFolders", _LISTS["list"], _PROJECTS["list"]),
        "create": {201: _either("AnyCreatedFolder", _LISTS["create"][201], _PROJECTS["create"][201])},
        "retrieve": _either("AnyFolder", _LISTS["retrieve"], _PROJECTS["retrieve"]),
        "replace": _LISTS["replace"],
        "update": _PROJECTS["update"],
        "destroy": {200: _LISTS["destroy"], 204: None},
    }

    def _serve(self, *, in_project: bool) -> Response:
        kind = ProjectFolderViewSet if in_project else ListFolderViewSet
        view = kind(request=self.request, action=self.action, kwargs=self.kwargs)
        return getattr(view, self.action)(self.request, **self.kwargs)

    @extend_schema(parameters=[OpenApiParameter("project_id", str)])
    def list(self, request: Request) -> Response:
        """Your list folders, or with `project_id` that project's folders."""
        return self._serve(in_project=bool(naming.mentions(request, "project_id")))

    @extend_schema(request=_either("AnyNewFolder", bodies["create"], ProjectFolderViewSet.bodies["create"]))
    def create(self, request: Request) -> Response:
        """With a `project_id` or `folder_id` key, a project's folder. Otherwise a list folder."""
        found = naming.mentions(request, "project_id", "folder_id")
        return self._serve(in_project=any(_is_of_project(*mention) for mention in found))

    def retrieve(self, request: Request, id: str) -> Response:
        return self._serve(in_project=not is_ulid(id))

    def replace(self, request: Request, id: str) -> Response:
        """Rename or move a list folder, or both."""
        return self._serve(in_project=False)

    def update(self, request: Request, id: str) -> Response:
        """Rename or move a project's folder, or both."""
        return self._serve(in_project=True)

    def destroy(self, request: Request, id: str) -> Response:
        """A project's folder must be empty. Below a list folder, folders go too and lists move to the top."""
        return self._serve(in_project=not is_ulid(id))
