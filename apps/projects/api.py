"""What the routes of both project contracts have in common, and the member routes."""

from typing import Any

from drf_spectacular.utils import OpenApiParameter
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.access import actor_of
from apps.core.api import dialects, naming
from apps.core.api.credentials import Credentials, is_read_only
from apps.core.api.fields import Email, Text, Timestamp, timestamp
from apps.core.api.views import ApiViewSet
from apps.core.errors import Invalid
from apps.core.roles import Role
from apps.projects import members
from apps.projects.access import access_project, role_in, version_of
from apps.projects.models import Project, Version
from apps.sharing.models import Invitation
from apps.things.models import Grant

VERSION = OpenApiParameter("version", int, description="Default: the project's highest-numbered version.")


class ProjectRoutes(ApiViewSet):
    """Routes under /api."""

    dialect = dialects.PLAIN

    def version_number(self) -> str | None:
        # A revision that is sent back whole says which version it was written in, not where it is to go.
        is_echo = naming.is_echo(naming.sent_fields(self.request))
        return naming.named(self.request, "version", *([] if is_echo else ["version_number"]))

    def project(self) -> Project:
        project = access_project(actor_of(self.request), self.kwargs["id"])
        naming.confirm(self.request, project_id=project.pk)
        return project

    def chosen_version(self) -> Version:
        return version_of(self.project(), self.version_number())


class VersionedRoutes(ApiViewSet):
    """Routes under /projects."""

    credentials = Credentials.KEY

    def project(self) -> Project:
        project = access_project(actor_of(self.request), self.kwargs["project_uuid"])
        naming.confirm(self.request, project_id=project.pk, project_uuid=project.pk)
        return project

    def chosen_version(self) -> Version:
        version = version_of(self.project(), self.kwargs["version_number"])
        naming.confirm(self.request, version=version.number, version_number=version.number)
        return version


class RoleSerializer(serializers.Serializer):
    role = serializers.ChoiceField(Role.choices)


class NewMemberSerializer(RoleSerializer):
    email = Email()


class MemberSerializer(NewMemberSerializer):
    status = Text(help_text="active or invited")
    invitation_url = Text(required=False, help_text="For the invited to open. Only owners see it.")
    expires_at = Timestamp(required=False, help_text="Of an invitation")


def _described(member: Grant | Invitation, *, with_link: bool = True) -> dict[str, Any]:
    described = {"email": member.email, "role": member.role, "status": "active"}
    if isinstance(member, Invitation):
        described |= {"status": "invited", "expires_at": timestamp(member.expires_at)}
        described |= {"invitation_url": member.url} if with_link else {}
    return described


class MemberViewSet(VersionedRoutes):
    """A project's members, and those who are invited."""

    bodies = {"create": NewMemberSerializer, "update": RoleSerializer}
    replies = {
        "list": MemberSerializer(many=True),
        "create": {201: MemberSerializer},
        "update": MemberSerializer,
        "destroy": {204: None},
    }

    def list(self, request: Request, project_uuid: str) -> Response:
        actor, project = actor_of(request), self.project()
        manages = role_in(actor, project) == Role.OWNER and not is_read_only(request)
        return Response(
            [_described(member, with_link=manages) for member in members.members_of(actor, project)]
        )

    def create(self, request: Request, project_uuid: str) -> Response:
        member = members.add_member(actor=actor_of(request), project=self.project(), **self.body())
        return Response(_described(member), status=201)

    def update(self, request: Request, project_uuid: str, email: str) -> Response:
        project, body = self.project(), self.body()
        if str(dict(request.data).get("email", email)).lower() != email.lower():
            raise Invalid("email: A member's address cannot be changed. Add the other, and remove this one.")
        member = members.change_role(actor=actor_of(request), project=project, email=email, **body)
        return Response(_described(member))

    def destroy(self, request: Request, project_uuid: str, email: str) -> Response:
        members.remove_member(actor=actor_of(request), project=self.project(), email=email)
        return Response(status=204)


class BrowserMemberViewSet(MemberViewSet):
    """A project's members, and those who are invited. Under /api these take the cookie too."""

    credentials = Credentials.ANY
    dialect = dialects.PLAIN
