from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.access import actor_of
from apps.core.api.views import ApiViewSet
from apps.core.errors import Invalid
from apps.core.events.hub import Stream
from apps.workspaces import live, services
from apps.workspaces.models import Workspace
from apps.workspaces.serializers import WorkspaceChangeSerializer, WorkspaceSerializer

WORKSPACE_PARAMETER = OpenApiParameter("workspace_id", str, description="Default: the first that you joined.")


def workspace_in_query(request: Request, *also_named: str | None) -> Workspace:
    """The first that the actor joined only if none is named, in either spelling or by `also_named`."""
    query = request.query_params
    named = set(filter(None, [*query.getlist("workspace_id"), *query.getlist("workspaceId"), *also_named]))
    if len(named) > 1:
        raise Invalid("The request names more than one workspace")
    return services.chosen_workspace(actor_of(request), next(iter(named), None))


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
        changes = self.body()
        named = workspace_in_query(request, changes.pop("id", None), changes.pop("workspace_id", None))
        workspace = services.update_workspace(actor=actor_of(request), workspace=named, changes=changes)
        return Response(WorkspaceSerializer(workspace).data)
