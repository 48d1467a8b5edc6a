import secrets
from datetime import datetime

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone

from apps.accounts.registration import INVITATION_LIFETIME
from apps.core.models import UlidModel
from apps.core.roles import Role


class Workspace(UlidModel):
    name = models.CharField(max_length=200)
    icon = models.CharField(max_length=64, null=True, blank=True)
    created_at = models.DateTimeField(default=timezone.now, editable=False)
    updated_at = models.DateTimeField(auto_now=True)

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("home", query={"workspace": self.pk})

    @property
    def address(self) -> str:
        return f"/workspace/{self.pk}"


class Membership(UlidModel):
    workspace = models.ForeignKey(Workspace, models.CASCADE, related_name="memberships")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="memberships")
    role = models.CharField(max_length=10, choices=Role)
    created_at = models.DateTimeField(default=timezone.now, editable=False)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["user", "workspace"], name="one_membership_per_workspace"),
            models.CheckConstraint(condition=models.Q(role__in=Role.values), name="membership_role_is_known"),
        ]

    def __str__(self) -> str:
        return f"{self.user} in {self.workspace}"


class Group(UlidModel):
    """Some of a workspace's members, who can be given access together."""

    workspace = models.ForeignKey(Workspace, models.CASCADE, related_name="groups", db_index=False)
    name = models.CharField(max_length=100)
    created_at = models.DateTimeField(default=timezone.now, editable=False)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["workspace", "name"], name="group_name_unique")]

    def __str__(self) -> str:
        return self.name


class GroupMember(UlidModel):
    group = models.ForeignKey(Group, models.CASCADE, related_name="members")
    #: Not the account, so that leaving a workspace is leaving its groups.
    membership = models.ForeignKey(Membership, models.CASCADE, related_name="+", db_index=False)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["membership", "group"], name="once_per_group")]

    def __str__(self) -> str:
        return f"{self.membership.user} in {self.group}"


# Invitations' defaults. Released migrations name them here.
def new_token() -> str:
    return secrets.token_hex(16)


def in_a_week() -> datetime:
    return timezone.now() + INVITATION_LIFETIME
