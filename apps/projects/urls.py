from django.urls import path

from apps.core.api.views import route
from apps.projects import views
from apps.projects.api import BrowserMemberViewSet, MemberViewSet

urlpatterns = [
    route("projects/<project_uuid>/members", MemberViewSet, get="list", post="create"),
    route("projects/<project_uuid>/members/<email>", MemberViewSet, patch="update", delete="destroy"),
    route("api/projects/<project_uuid>/members", BrowserMemberViewSet, get="list", post="create"),
    route(
        "api/projects/<project_uuid>/members/<email>", BrowserMemberViewSet, patch="update", delete="destroy"
    ),
    path("project/<id>/members", views.members_screen, name="project-members"),
    path("project-invitation/<slug:token>", views.open_invitation, name="project-invitation"),
]
