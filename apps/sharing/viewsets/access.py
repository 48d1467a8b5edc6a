from typing import Any

from django.db.models import Q, QuerySet
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.access import actor_of
from apps.core.api import naming
from apps.core.api.fields import SuccessSerializer
from apps.core.api.schema import many, one
from apps.core.api.views import ApiViewSet, success
from apps.core.roles import Role
from apps.mail.services import sends_mail
from apps.sharing import invitations, readers, requests, serializers, services
from apps.sharing.access import (
    access_as_owner,
    access_group,
    colleagues,
    is_known,
    known_groups,
    takes_grants,
)
from apps.sharing.models import Invitation
from apps.sharing.roster import Roster, switch_inheritance
from apps.things.addresses import required_address
from apps.things.kinds import split
from apps.things.models import Grant
from apps.things.services import is_restricted
from apps.workspaces.access import access_workspace, visible_workspaces
from apps.workspaces.team_api import WorkspaceRoleSerializer

THING = OpenApiParameter("thing", str, required=True, description="A lasting address, like /page/<id>.")
READERS_OF = OpenApiParameter("readersOf", str, required=True, description="A lasting address.")
MOST_SUGGESTED = 8


def _in_query(request: Request, name: str) -> str:
    return required_address(naming.named(request, name) or "", name)


def _requests(roster: Roster) -> list[dict[str, Any]]:
    return [
        {
            "id": each.pk,
            "user": each.user,
            "created_at": each.created_at,
            "known": is_known(each.user, roster.reader),
        }
        for each in requests.waiting(roster.address)
    ]


def _described(roster: Roster) -> dict[str, Any]:
    address, kind = roster.address, split(roster.address)[0]
    shareable = takes_grants(address)
    manages = roster.role == Role.OWNER and shareable
    return {
        **vars(roster.place),
        "type": roster.place.type,
        "role": roster.role,
        "inherits": not is_restricted(address),
        "shareable": shareable,
        "restrictable": kind.restrictable and shareable,
        "public": roster.facts.public,
        "guest": roster.is_guest,
        "user_id": roster.reader.pk,
        "keeper_id": roster.facts.keeper if manages or not roster.is_guest else None,
        "follows": roster.follows,
        "grants": roster.grants,
        "people": roster.people,
        "invitations": invitations.pending(address) if manages else [],
        "requests": _requests(roster) if manages else [],
        "sends_mail": sends_mail(),
    }


class AccessViewSet(ApiViewSet):
    """Who has access to a page, a project, a list or a directory. Only its owners change that."""

    needing_query = ("retrieve",)
    bodies = {
        "create": serializers.NewGrantSerializer,
        "update": serializers.InheritsSerializer,
        "change_role": WorkspaceRoleSerializer,
    }
    replies = {
        "retrieve": one("access", serializers.AccessSerializer),
        "create": serializers.GrantedSerializer,
        "update": serializers.SwitchedSerializer,
        "change_role": one("grant", serializers.GrantSerializer),
        "destroy": SuccessSerializer,
    }

    def context(self) -> dict[str, Any]:
        actor = actor_of(self.request)
        teams = {team.pk for team in (*visible_workspaces(actor), *known_groups(actor))}
        return {"request": self.request, "teams": teams}

    @extend_schema(parameters=[THING])
    def retrieve(self, request: Request) -> Response:
        roster = Roster(actor_of(request), _in_query(request, "thing"))
        context = {"request": request, "teams": roster.teams}
        return Response({"access": serializers.AccessSerializer(_described(roster), context=context).data})

    def create(self, request: Request) -> Response:
        """Grant a role, or invite an address that is not known. Granting again changes the role."""
        actor, body = actor_of(request), self.body()
        naming.refuse(request, "expires_in", "expires_at", because="A grant lasts until it is removed.")
        address, role = body["thing"], body["role"]
        access_as_owner(actor, address)
        made: list[Grant | Invitation]
        if group_id := body.get("group_id"):
            made = [
                services.share(actor=actor, address=address, role=role, grantee=access_group(actor, group_id))
            ]
        elif workspace_id := body.get("workspace_id"):
            workspace = access_workspace(actor, workspace_id)
            made = [services.share(actor=actor, address=address, role=role, grantee=workspace)]
        else:
            emails = body.get("emails") or [body["email"]]
            made = services.share_with_addresses(actor=actor, address=address, role=role, emails=emails)
        reply: dict[str, Any] = {"grant": None, "invitation": None}
        reply["grant" if isinstance(made[0], Grant) else "invitation"] = made[0]
        if "emails" in body:
            reply["grants"] = [each for each in made if isinstance(each, Grant)]
            reply["invitations"] = [each for each in made if isinstance(each, Invitation)]
        return Response(serializers.GrantedSerializer(reply, context=self.context()).data)

    def update(self, request: Request) -> Response:
        """Cut a page off from what is above it, or join it again. The reply says who gains and who loses."""
        body = self.body()
        roster, gaining, losing = switch_inheritance(
            actor=actor_of(request), address=body.pop("thing"), **body
        )
        reply = {"access": _described(roster), "gaining": gaining, "losing": losing}
        return Response(serializers.SwitchedSerializer(reply, context=self.context()).data)

    def change_role(self, request: Request, grant_id: str) -> Response:
        grant = services.change_role(actor=actor_of(request), grant_id=grant_id, **self.body())
        return Response({"grant": serializers.GrantSerializer(grant, context=self.context()).data})

    def destroy(self, request: Request, grant_id: str) -> Response:
        """Remove a grant. Anyone may remove their own."""
        services.revoke(actor=actor_of(request), grant_id=grant_id)
        return success()


class GranteeViewSet(ApiViewSet):
    """Your workspaces, their groups and their members, by a part of a name or an address."""

    replies = {"list": many("grantees", serializers.GranteeSerializer)}

    @extend_schema(parameters=[OpenApiParameter("q", str)])
    def list(self, request: Request) -> Response:
        actor, text = actor_of(request), request.query_params.get("q", "").replace("\0", "").strip()[:254]
        named = Q(name__icontains=text)
        people = (
            colleagues(actor).filter(named | Q(email__icontains=text), is_active=True).exclude(pk=actor.pk)
        )
        teams = [known_groups(actor).filter(named), visible_workspaces(actor).filter(named)]
        sorts: list[QuerySet] = [people, *teams] if text else [*teams, people]
        found = [each for sort in sorts for each in sort.order_by("name", "pk")[:MOST_SUGGESTED]]
        return Response({"grantees": serializers.GranteeSerializer(found, many=True).data})


class ReadersViewSet(ApiViewSet):
    """Those who can read one thing and cannot open another, such as one that it mentions."""

    needing_query = ("retrieve",)
    bodies = {"create": serializers.ReadersSerializer}
    replies = {"retrieve": one("gap", serializers.GapSerializer), "create": SuccessSerializer}

    @extend_schema(parameters=[THING, READERS_OF])
    def retrieve(self, request: Request) -> Response:
        gap = readers.find_gap(
            actor_of(request), _in_query(request, "thing"), _in_query(request, "readersOf")
        )
        return Response({"gap": serializers.GapSerializer(gap).data})

    def create(self, request: Request) -> Response:
        """Make them its viewers."""
        body = self.body()
        readers.close_gap(actor=actor_of(request), address=body["thing"], readers_of=body["readers_of"])
        return success()


class AccessRequestViewSet(ApiViewSet):
    """Asking a thing's owners for access."""

    bodies = {"create": serializers.NamedThingSerializer, "admit": WorkspaceRoleSerializer}
    replies = dict.fromkeys(("create", "admit", "destroy"), SuccessSerializer)

    def create(self, request: Request) -> Response:
        """The reply is the same whether or not there is such a thing."""
        requests.ask(actor=actor_of(request), address=self.body()["thing"])
        return success()

    def admit(self, request: Request, request_id: str) -> Response:
        """For an owner, to give a role to the account that asked."""
        services.admit(actor=actor_of(request), request_id=request_id, role=self.body()["role"])
        return success()

    def destroy(self, request: Request, request_id: str) -> Response:
        """For an owner, to set a request aside."""
        requests.dismiss(actor=actor_of(request), request_id=request_id)
        return success()
