from django.urls import path

from apps.core.api.views import route
from apps.sharing import views
from apps.sharing.viewsets.access import AccessRequestViewSet, AccessViewSet, GranteeViewSet, ReadersViewSet
from apps.sharing.viewsets.groups import GroupsViewSet, GroupViewSet
from apps.sharing.viewsets.invitations import InvitationViewSet, WorkspaceInvitationViewSet

urlpatterns = [
    route("api/access", AccessViewSet, get="retrieve", post="create", patch="update"),
    route("api/access/grantees", GranteeViewSet, get="list"),
    route("api/access/readers", ReadersViewSet, get="retrieve", post="create"),
    route("api/access/requests", AccessRequestViewSet, post="create"),
    route("api/access/requests/<request_id>", AccessRequestViewSet, post="admit", delete="destroy"),
    route("api/access/<grant_id>", AccessViewSet, patch="change_role", delete="destroy"),
    route("api/workspaces/<id>/groups", GroupsViewSet, get="list", post="create"),
    route("api/groups/<id>", GroupViewSet, patch="update", delete="destroy"),
    route("api/groups/<id>/members/<user_id>", GroupViewSet, put="add_member", delete="remove_member"),
    route("api/workspaces/<id>/invitations", WorkspaceInvitationViewSet, get="list", post="create"),
    route("api/workspaces/<id>/invitations/<invitation_id>", WorkspaceInvitationViewSet, delete="destroy"),
    route("api/invitations/accept", InvitationViewSet, post="accept"),
    route("api/invitations/<invitation_id>", InvitationViewSet, delete="destroy"),
    path("settings/workspace", views.workspace_settings, name="workspace-settings"),
    path("invitation/<slug:token>", views.invitation, name="invitation"),
]
