from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.access import actor_of
from apps.core.api import naming
from apps.core.api.fields import SuccessSerializer
from apps.core.api.schema import many, one
from apps.core.api.views import ApiViewSet, success
from apps.sharing import groups
from apps.sharing.access import access_group
from apps.sharing.serializers import GroupNameSerializer, GroupSerializer
from apps.workspaces.models import Group
from apps.workspaces.team_api import OneWorkspaceViewSet


class GroupsViewSet(OneWorkspaceViewSet):
    """A workspace's groups. Its members read them, and its owners change them."""

    bodies = {"create": GroupNameSerializer}
    replies = {"list": many("groups", GroupSerializer), "create": one("group", GroupSerializer)}

    def list(self, request: Request, id: str) -> Response:
        return Response({"groups": GroupSerializer(groups.groups_of(self.workspace()), many=True).data})

    def create(self, request: Request, id: str) -> Response:
        workspace, body = self.workspace(), self.body()
        naming.refuse(
            request, "members", "user_ids", because="Add each with PUT /api/groups/:id/members/:userId."
        )
        group = groups.create_group(actor=actor_of(request), workspace=workspace, **body)
        return Response({"group": GroupSerializer(group).data})


class GroupViewSet(ApiViewSet):
    """One group, for its workspace's owners."""

    bodies = {"update": GroupNameSerializer}
    replies = {
        "update": one("group", GroupSerializer),
        **dict.fromkeys(("destroy", "add_member", "remove_member"), SuccessSerializer),
    }

    def group(self) -> Group:
        return access_group(actor_of(self.request), self.kwargs["id"])

    def update(self, request: Request, id: str) -> Response:
        group = self.group()
        groups.rename_group(actor=actor_of(request), group=group, **self.body())
        return Response({"group": GroupSerializer(groups.groups_of(group.workspace).get(pk=group.pk)).data})

    def destroy(self, request: Request, id: str) -> Response:
        """Its members lose what was shared with it."""
        group = self.group()
        naming.refuse(request, "user_id", because="This deletes the whole group.")
        groups.delete_group(actor=actor_of(request), group=group)
        return success()

    def add_member(self, request: Request, id: str, user_id: str) -> Response:
        groups.add_to_group(actor=actor_of(request), group=self.group(), user_id=user_id)
        return success()

    def remove_member(self, request: Request, id: str, user_id: str) -> Response:
        groups.remove_from_group(actor=actor_of(request), group=self.group(), user_id=user_id)
        return success()
