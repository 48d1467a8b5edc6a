from django.urls import path

from apps.core.api.views import route
from apps.workspaces import views
from apps.workspaces.viewsets import WorkspaceViewSet

urlpatterns = [
    route("api/workspace", WorkspaceViewSet, get="retrieve", patch="update"),
    path("settings/workspace", views.workspace_settings, name="workspace-settings"),
]
