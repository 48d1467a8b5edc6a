from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.access import actor_of
from apps.core.api import naming
from apps.core.api.views import ApiViewSet
from apps.core.events.hub import Stream
from apps.workspaces import live, services
from apps.workspaces.models import Workspace
from apps.workspaces.serializers import WorkspaceChangeSerializer, WorkspaceSerializer

WORKSPACE_PARAMETER = OpenApiParameter("workspace_id", str, description="Default: the first that you joined.")


def workspace_in_query(request: Request) -> Workspace:
    return services.chosen_workspace(actor_of(request), naming.named(request, "workspace_id"))


def follow(request: Request, stream: Stream) -> None:
    stream.topics.append(live.workspace_topic(workspace_in_query(request).pk))


@extend_schema(parameters=[WORKSPACE_PARAMETER])
class WorkspaceViewSet(ApiViewSet):
    """Your workspace. Its id is what the page routes take as the workspace's."""

    bodies = {"update": WorkspaceChangeSerializer}
    replies = {"retrieve": WorkspaceSerializer, "update": WorkspaceSerializer}

    def retrieve(self, request: Request) -> Response:
        return Response(WorkspaceSerializer(workspace_in_query(request)).data)

    def update(self, request: Request) -> Response:
        actor, changes = actor_of(request), self.body()
        named = {"workspace_id": naming.named(request, "workspace_id"), "id": changes.pop("id", None)}
        given = [(key, value) for key, value in named.items() if value]
        workspace = services.chosen_workspace(actor, naming.agreed(given) if given else None)
        workspace = services.update_workspace(actor=actor, workspace=workspace, changes=changes)
        return Response(WorkspaceSerializer(workspace).data)
