"""The routes under /api/workspaces: all of one's workspaces, and their members."""

from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.access import actor_of
from apps.core.api import naming
from apps.core.api.fields import CamelCase, OptionalText, SuccessSerializer, Text, Timestamp
from apps.core.api.schema import many, one
from apps.core.api.views import ApiViewSet, success
from apps.core.roles import Role
from apps.workspaces import members, services
from apps.workspaces.access import access_workspace, memberships
from apps.workspaces.models import Membership, Workspace


class WorkspaceRoleSerializer(CamelCase):
    role = serializers.ChoiceField(Role.choices)


class JoinedWorkspaceSerializer(WorkspaceRoleSerializer):
    """A workspace, with your role in it."""

    id = Text(source="workspace_id")
    name = Text(source="workspace.name")
    icon = Text(source="workspace.icon", allow_null=True)
    joined_at = Timestamp(source="created_at")


class CountedWorkspaceSerializer(JoinedWorkspaceSerializer):
    page_count = serializers.SerializerMethodField(
        "get_page_count", help_text="Those that you can open, with the trash"
    )
    member_count = serializers.IntegerField(source="workspace.memberships.count")

    def get_page_count(self, joined: Membership) -> int:
        return sum(count(joined.user, joined.workspace) for count in services.page_counters)


class NewWorkspaceSerializer(CamelCase):
    name = Text(max_length=200)
    icon = OptionalText(max_length=64)


class HeirSerializer(CamelCase):
    user_id = Text()


class WorkspaceMemberSerializer(WorkspaceRoleSerializer, HeirSerializer):
    name = Text(source="user.display_name")
    email = Text(source="user.email")
    joined_at = Timestamp(source="created_at")


class OneWorkspaceViewSet(ApiViewSet):
    def workspace(self) -> Workspace:
        workspace = access_workspace(actor_of(self.request), self.kwargs["id"])
        naming.confirm(self.request, workspace_id=workspace.pk)
        return workspace


class WorkspacesViewSet(OneWorkspaceViewSet):
    """Your workspaces, in the order that you joined them."""

    bodies = {"create": NewWorkspaceSerializer}
    replies = {
        "list": many("workspaces", JoinedWorkspaceSerializer),
        "create": one("workspace", JoinedWorkspaceSerializer),
        "retrieve": one("workspace", CountedWorkspaceSerializer),
        "enter": SuccessSerializer,
        "destroy": SuccessSerializer,
    }

    def list(self, request: Request) -> Response:
        joined = memberships(actor_of(request))
        return Response({"workspaces": JoinedWorkspaceSerializer(joined, many=True).data})

    def create(self, request: Request) -> Response:
        workspace = services.create_workspace(actor=actor_of(request), **self.body())
        return Response({"workspace": JoinedWorkspaceSerializer(workspace.memberships.get()).data})

    def retrieve(self, request: Request, id: str) -> Response:
        joined = self.workspace().memberships.get(user=actor_of(request))
        return Response({"workspace": CountedWorkspaceSerializer(joined).data})

    def enter(self, request: Request, id: str) -> Response:
        """Your screens will start in this workspace. The API's default stays the first that you joined."""
        services.enter_workspace(actor=actor_of(request), workspace_id=self.workspace().pk)
        return success()

    def destroy(self, request: Request, id: str) -> Response:
        """Delete a workspace and all its pages, for every member and for good."""
        workspace = self.workspace()
        naming.refuse(request, "user_id", "page_id", because="This deletes the whole workspace.")
        services.delete_workspace(actor=actor_of(request), workspace=workspace)
        return success()


class TeamViewSet(OneWorkspaceViewSet):
    """A workspace's members. Its last owner can neither leave nor step down (409)."""

    bodies = {"update": WorkspaceRoleSerializer, "hand_over": HeirSerializer}
    replies = {
        "list": many("members", WorkspaceMemberSerializer),
        "update": one("member", WorkspaceMemberSerializer),
        "hand_over": one("member", WorkspaceMemberSerializer),
        "destroy": SuccessSerializer,
    }

    def list(self, request: Request, id: str) -> Response:
        everyone = members.members_of(self.workspace().pk)
        return Response({"members": WorkspaceMemberSerializer(everyone, many=True).data})

    def update(self, request: Request, id: str, user_id: str) -> Response:
        workspace, body = self.workspace(), self.body()
        naming.confirm(request, user_id=user_id)
        member = members.change_role(actor=actor_of(request), workspace=workspace, user_id=user_id, **body)
        return Response({"member": WorkspaceMemberSerializer(member).data})

    def destroy(self, request: Request, id: str, user_id: str) -> Response:
        """Remove a member. With your own id, leave."""
        members.remove_member(actor=actor_of(request), workspace=self.workspace(), user_id=user_id)
        return success()

    def hand_over(self, request: Request, id: str) -> Response:
        """Make a member an owner, and become an editor."""
        heir = members.hand_over(actor=actor_of(request), workspace=self.workspace(), **self.body())
        return Response({"member": WorkspaceMemberSerializer(heir).data})
