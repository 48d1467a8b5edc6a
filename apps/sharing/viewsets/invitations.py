from typing import Any

from drf_spectacular.utils import PolymorphicProxySerializer
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.access import actor_of
from apps.core.api import naming
from apps.core.api.fields import SuccessSerializer
from apps.core.api.schema import many
from apps.core.api.views import ApiViewSet, success
from apps.sharing import invitations, serializers, services, teams
from apps.sharing.models import Invitation
from apps.sharing.roster import Place
from apps.things.access import WORKSPACE
from apps.workspaces.access import require_owner
from apps.workspaces.models import Membership
from apps.workspaces.team_api import OneWorkspaceViewSet


class WorkspaceInvitationViewSet(OneWorkspaceViewSet):
    """A workspace's invitations, for its owners."""

    bodies = {"create": serializers.NewInvitationSerializer}
    replies = {
        "list": many("invitations", serializers.InvitationSerializer),
        "create": serializers.InvitedSerializer,
        "destroy": SuccessSerializer,
    }

    def list(self, request: Request, id: str) -> Response:
        workspace = self.workspace()
        require_owner(actor_of(request), workspace.pk)
        pending = invitations.pending(workspace.address)
        shown = serializers.InvitationSerializer(pending, many=True, context={"request": request})
        return Response({"invitations": shown.data})

    def create(self, request: Request, id: str) -> Response:
        actor, workspace = actor_of(request), self.workspace()
        naming.refuse(request, "expires_in", because="An invitation always lasts 7 days.")
        # Ignoring these would make a link that anyone can use.
        naming.refuse(
            request, "email_address", "to", because="Send one address as email, or several as emails."
        )
        naming.refuse_in(request.query_params, "emails", because="Send them in the body.")
        body = self.body()
        reply: dict[str, Any] = {"member": None, "invitation": None}
        if "emails" in body:
            made = teams.invite_several(actor=actor, workspace=workspace, **body)
            reply["members"] = [each for each in made if isinstance(each, Membership)]
            reply["invitations"] = [each for each in made if isinstance(each, Invitation)]
        else:
            made = [teams.invite(actor=actor, workspace=workspace, **body)]
        reply["member" if isinstance(made[0], Membership) else "invitation"] = made[0]
        return Response(serializers.InvitedSerializer(reply, context={"request": request}).data)

    def destroy(self, request: Request, id: str, invitation_id: str) -> Response:
        actor, workspace = actor_of(request), self.workspace()
        require_owner(actor, workspace.pk)
        own = invitations.invitations_to(workspace.address)
        invitations.withdraw(actor=actor, invitation_id=invitation_id, among=own)
        return success()


class InvitationViewSet(ApiViewSet):
    """An invitation to a workspace or to a thing."""

    bodies = {"accept": serializers.InvitationTokenSerializer}
    replies = {
        "accept": PolymorphicProxySerializer(
            "InvitationAccepted", [serializers.JoinedSerializer, serializers.AdmittedSerializer], None
        ),
        "destroy": SuccessSerializer,
    }

    def accept(self, request: Request) -> Response:
        """Join the workspace that you are invited to, or take the thing that is shared with you."""
        actor, token = actor_of(request), self.body()["token"]
        address = invitations.open_invitation(token)[0].thing
        if address.startswith(WORKSPACE):
            joined = teams.join(actor=actor, token=token)
            return Response(serializers.JoinedSerializer({"workspace": joined}).data)
        shared = Place(address, services.accept(actor=actor, token=token))
        return Response(serializers.AdmittedSerializer({"shared": shared}).data)

    def destroy(self, request: Request, invitation_id: str) -> Response:
        """Withdraw it."""
        invitations.withdraw(
            actor=actor_of(request), invitation_id=invitation_id, among=Invitation.objects.all()
        )
        return success()
