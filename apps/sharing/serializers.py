from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from apps.accounts.models import User
from apps.core.api.credentials import is_read_only
from apps.core.api.fields import CamelCase, Email, Flag, OptionalText, Text, Timestamp
from apps.core.errors import Invalid
from apps.sharing.models import Invitation
from apps.things.addresses import required_address
from apps.things.models import Grant
from apps.workspaces.models import Group, Workspace
from apps.workspaces.team_api import (
    JoinedWorkspaceSerializer,
    WorkspaceMemberSerializer,
    WorkspaceRoleSerializer,
)

MOST_ADDRESSES = 100


class Address(Text):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**{"help_text": "A lasting address, like /page/<id>", **kwargs})

    def to_internal_value(self, data: Any) -> str:
        return required_address(super().to_internal_value(data), self.field_name or "thing")


class Emails(serializers.ListField):
    def __init__(self) -> None:
        help_text = "Several addresses, in place of email. If one is malformed, none is used."
        super().__init__(
            child=Email(), required=False, allow_empty=False, max_length=MOST_ADDRESSES, help_text=help_text
        )

    def run_child_validation(self, data: list[Any]) -> list[str]:
        emails = []
        for each in data:
            try:
                emails.append(self.child.run_validation(each))
            except serializers.ValidationError as error:
                raise Invalid(f"emails: “{str(each)[:100]}” is not an email address.") from error
        return emails


# Requests


class NamedThingSerializer(CamelCase):
    thing = Address()


class NewGrantSerializer(NamedThingSerializer, WorkspaceRoleSerializer):
    """Name one of email, emails, groupId and workspaceId."""

    email = Email(required=False, allow_null=True)
    emails = Emails()
    group_id = OptionalText()
    workspace_id = OptionalText()

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if sum(bool(attrs.get(name)) for name in ("email", "emails", "group_id", "workspace_id")) != 1:
            raise Invalid("Say whom to share with, in exactly one of email, emails, groupId and workspaceId.")
        return attrs


class InheritsSerializer(NamedThingSerializer):
    inherits = Flag()
    preview = Flag(default=False, help_text="Only say who would gain and lose access")


class ReadersSerializer(NamedThingSerializer):
    readers_of = Address(help_text="The thing whose readers should be able to open it")


class NewInvitationSerializer(WorkspaceRoleSerializer):
    email = Email(required=False, help_text="Leave it out for a link that anyone can use")
    emails = Emails()

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if {"email", "emails"} <= attrs.keys():
            raise Invalid("Send email or emails, and not both.")
        return attrs


class InvitationTokenSerializer(CamelCase):
    token = Text(max_length=100, help_text="The last part of the invitation's link")


class GroupNameSerializer(CamelCase):
    name = Text(max_length=100)


# Replies


class InvitationSerializer(WorkspaceRoleSerializer):
    id = Text()
    email = serializers.SerializerMethodField(help_text="Null for an open link")
    url = Text(required=False, help_text="A secret. A read-only key does not get it.")
    created_at = Timestamp()
    expires_at = Timestamp()

    def get_email(self, invitation: Invitation) -> str | None:
        return invitation.email or None

    def to_representation(self, instance: Invitation) -> dict[str, Any]:
        shown = super().to_representation(instance)
        if is_read_only(self.context["request"]):
            del shown["url"]
        return shown


class InvitedSerializer(CamelCase):
    invitation = InvitationSerializer(allow_null=True)
    member = WorkspaceMemberSerializer(allow_null=True, help_text="For a verified address, in its place")
    invitations = InvitationSerializer(many=True, required=False, help_text="For emails")
    members = WorkspaceMemberSerializer(many=True, required=False, help_text="For emails")


class PlaceSerializer(CamelCase):
    thing = Text(source="address")
    type = Text()
    title = Text(source="thing.title")
    url = Text(source="thing.url")


class JoinedSerializer(CamelCase):
    workspace = JoinedWorkspaceSerializer()


class AdmittedSerializer(CamelCase):
    shared = PlaceSerializer()


class AccountSerializer(CamelCase):
    user_id = Text(source="user.pk")
    name = Text(source="user.display_name")
    email = Text(source="user.email")


class GrantSerializer(WorkspaceRoleSerializer):
    id = Text()
    type = Text(source="grantee_type", help_text="user, group or workspace")
    name = serializers.SerializerMethodField(
        help_text="Null for a workspace that you are not in, or its group"
    )
    email = serializers.SerializerMethodField()
    user_id = Text(allow_null=True)
    group_id = Text(allow_null=True)
    workspace_id = Text(allow_null=True)
    created_at = Timestamp()

    def get_name(self, grant: Grant) -> str | None:
        if grant.user:
            return grant.user.display_name
        return str(grant.grantee) if grant.grantee.pk in self.context["teams"] else None

    def get_email(self, grant: Grant) -> str | None:
        return grant.email or None


class GrantedSerializer(CamelCase):
    grant = GrantSerializer(allow_null=True)
    invitation = InvitationSerializer(allow_null=True)
    grants = GrantSerializer(many=True, required=False, help_text="For emails")
    invitations = InvitationSerializer(many=True, required=False, help_text="For emails")


class ReasonSerializer(WorkspaceRoleSerializer):
    via = Text(help_text="creator; a grant to a user, group or workspace; or membership of its workspace")
    id = Text(source="through.pk", allow_null=True, help_text="Of the group or workspace")
    name = Text(source="through.name", allow_null=True)
    inherited = serializers.BooleanField(help_text="Granted on something that the thing is in")
    source = PlaceSerializer(allow_null=True, help_text="That something, if you can open it")  # type: ignore[assignment]


class PersonWithAccessSerializer(AccountSerializer, WorkspaceRoleSerializer):
    guest = serializers.BooleanField()
    reasons = ReasonSerializer(many=True)


class AccessRequestSerializer(AccountSerializer):
    id = Text()
    known = serializers.BooleanField(help_text="A colleague, or an account whose address is confirmed")
    created_at = Timestamp()


class AccessSerializer(PlaceSerializer, WorkspaceRoleSerializer):
    inherits = serializers.BooleanField()
    shareable = serializers.BooleanField()
    restrictable = serializers.BooleanField()
    public = serializers.BooleanField(help_text="Anyone signed in can read it")
    guest = serializers.BooleanField(help_text="You are a guest")
    user_id = Text(help_text="Yours")
    keeper_id = Text(allow_null=True, help_text="An owner who cannot be removed")
    follows = PlaceSerializer(allow_null=True, help_text="For a thing that takes no grants of its own")
    grants = GrantSerializer(many=True, help_text="Those made on the thing itself")
    people = PersonWithAccessSerializer(many=True, help_text="As far as you may know them")
    invitations = InvitationSerializer(many=True, help_text="For owners")
    requests = AccessRequestSerializer(many=True, help_text="For owners")
    sends_mail = serializers.BooleanField(help_text="Invitations are mailed")


class CrowdSerializer(CamelCase):
    count = serializers.IntegerField()
    people = AccountSerializer(many=True, help_text="As far as you may know them")


class SwitchedSerializer(CamelCase):
    access = AccessSerializer()
    gaining = CrowdSerializer()
    losing = CrowdSerializer()


class GranteeSerializer(CamelCase):
    id = Text(source="pk")
    type = serializers.SerializerMethodField(help_text="user, group or workspace")
    name = serializers.SerializerMethodField()
    detail = serializers.SerializerMethodField(help_text="A person's address, or a group's workspace")

    def get_type(self, grantee: User | Group | Workspace) -> str:
        return str(grantee._meta.model_name)

    def get_name(self, grantee: User | Group | Workspace) -> str:
        return grantee.display_name if isinstance(grantee, User) else grantee.name

    def get_detail(self, grantee: User | Group | Workspace) -> str:
        if isinstance(grantee, Group):
            return grantee.workspace.name
        return grantee.email if isinstance(grantee, User) else ""


class GapSerializer(CamelCase):
    shared = PlaceSerializer(source="place", help_text="The thing, or the one whose access it follows")
    count = serializers.SerializerMethodField(help_text="Of the readers who cannot open it")
    can_share = serializers.BooleanField()
    people = serializers.SerializerMethodField(help_text="For its owners")
    grantees = serializers.SerializerMethodField(help_text="For its owners: whom a POST would make viewers")

    def get_count(self, gap: Any) -> int:
        return len(gap.people)

    @extend_schema_field(AccountSerializer(many=True))
    def get_people(self, gap: Any) -> Any:
        return AccountSerializer(gap.people if gap.can_share else [], many=True).data

    @extend_schema_field(GranteeSerializer(many=True))
    def get_grantees(self, gap: Any) -> Any:
        return GranteeSerializer(gap.grantees if gap.can_share else [], many=True).data


class GroupSeatSerializer(CamelCase):
    user_id = Text(source="membership.user_id")
    name = Text(source="membership.user.display_name")
    email = Text(source="membership.user.email")


class GroupSerializer(CamelCase):
    id = Text()
    name = Text()
    workspace_id = Text()
    members = GroupSeatSerializer(many=True)
    created_at = Timestamp()
