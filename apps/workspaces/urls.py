from apps.core.api.views import route
from apps.workspaces.team_api import TeamViewSet, WorkspacesViewSet
from apps.workspaces.viewsets import WorkspaceViewSet

urlpatterns = [
    route("api/workspace", WorkspaceViewSet, get="retrieve", patch="update"),
    route("api/workspaces", WorkspacesViewSet, get="list", post="create"),
    route("api/workspaces/<id>", WorkspacesViewSet, get="retrieve", delete="destroy"),
    route("api/workspaces/<id>/enter", WorkspacesViewSet, post="enter"),
    route("api/workspaces/<id>/members", TeamViewSet, get="list"),
    route("api/workspaces/<id>/members/<user_id>", TeamViewSet, patch="update", delete="destroy"),
    route("api/workspaces/<id>/hand-over", TeamViewSet, post="hand_over"),
]
