from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone

from apps.core.models import UlidModel
from apps.core.roles import Role
from apps.sharing.kinds import Inviting
from apps.things.addresses import AddressField
from apps.things.kinds import split
from apps.workspaces.models import in_a_week, new_token


class Invitation(UlidModel):
    """A secret link that gives a role in a workspace, or on any thing that can be shared."""

    thing = AddressField(db_index=True)
    #: Empty for a workspace's open link, which any number of people can use.
    email = models.EmailField(blank=True)
    role = models.CharField(max_length=10, choices=Role)
    token = models.CharField(max_length=32, unique=True, default=new_token, editable=False)
    #: Null where it is not known.
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, null=True, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)
    expires_at = models.DateTimeField(default=in_a_week)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["thing", "email"], condition=~models.Q(email=""), name="invited_once_per_thing"
            ),
            models.CheckConstraint(
                condition=~models.Q(email="", role=Role.OWNER), name="open_link_makes_no_owner"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.email or 'Anyone with the link'} to {self.thing}"

    @property
    def expired(self) -> bool:
        return self.expires_at <= timezone.now()

    @property
    def url(self) -> str:
        kind = split(self.thing)[0]
        route = kind.invitation_route if isinstance(kind, Inviting) else "invitation"
        return settings.PUBLIC_URL + reverse(route, args=[self.token])


class AccessRequest(UlidModel):
    """Someone met a link to a thing that they cannot open, and asked its owners."""

    thing = AddressField(db_index=True)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+", db_index=False)
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "thing"], name="asked_once_per_thing")]

    def __str__(self) -> str:
        return f"{self.user} asks for {self.thing}"
