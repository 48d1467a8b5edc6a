from django.conf import settings
from django.db import models
from django.db.models import Q
from django.utils import timezone

from apps.accounts.models import User
from apps.core.models import UlidModel
from apps.core.roles import Role
from apps.things.addresses import AddressField
from apps.workspaces.models import Group, Workspace

GRANTEES = ("user", "group", "workspace")


def _only(grantee: str) -> Q:
    return Q(**{f"{each}__isnull": each != grantee for each in GRANTEES})


class Grant(UlidModel):
    """A role on a thing and on all that inherits from it, for a person, a group or a whole workspace."""

    thing = AddressField(db_index=True)
    user = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.CASCADE, null=True, blank=True, related_name="+", db_index=False
    )
    group = models.ForeignKey(Group, models.CASCADE, null=True, blank=True, related_name="+", db_index=False)
    workspace = models.ForeignKey(
        Workspace, models.CASCADE, null=True, blank=True, related_name="+", db_index=False
    )
    role = models.CharField(max_length=10, choices=Role)
    created_at = models.DateTimeField(default=timezone.now, editable=False)
    #: These two derive from where a thing is in a tree, and its room keeps them. They give no access: they
    #: spare a sidebar or a search from visiting each of the hundreds of things that a person has grants on.
    thing_workspace = models.CharField(max_length=26, default="", editable=False)
    #: All the members of that workspace can open the thing's parent.
    has_open_parent = models.BooleanField(default=False, editable=False)

    class Meta:
        constraints = [
            *(
                models.UniqueConstraint(fields=[each, "thing"], name=f"one_grant_per_{each}")
                for each in GRANTEES
            ),
            models.CheckConstraint(
                condition=_only("user") | _only("group") | _only("workspace"), name="grant_has_one_grantee"
            ),
            models.CheckConstraint(condition=Q(role__in=Role.values), name="grant_role_is_known"),
        ]

    def __str__(self) -> str:
        return f"{self.grantee} on {self.thing}"

    @property
    def email(self) -> str:
        return self.user.email if self.user else ""

    @property
    def grantee_type(self) -> str:
        return next(each for each in GRANTEES if getattr(self, f"{each}_id"))

    @property
    def grantee(self) -> User | Group | Workspace:
        return getattr(self, self.grantee_type)


class Restriction(models.Model):
    """The thing inherits nothing from what it is in."""

    thing = AddressField(primary_key=True)

    def __str__(self) -> str:
        return self.thing
