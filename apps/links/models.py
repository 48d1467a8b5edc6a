import secrets

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone

from apps.core.models import UlidModel
from apps.things.addresses import AddressField

#: The switches of a link. Each lets more people see, or do, more.
WIDENING = ("allow_editing", "include_subpages", "allow_indexing")


def new_token() -> str:
    return secrets.token_hex(16)


class Link(UlidModel):
    """Shows one thing to whoever has its address, with or without an account."""

    thing = AddressField()
    #: The API calls this the share's id. It is a credential, so it is not the key that the admin shows.
    token = models.CharField(max_length=32, unique=True, default=new_token, editable=False)
    allow_editing = models.BooleanField(default=False)
    #: The pages under a page are shown too, as a site.
    include_subpages = models.BooleanField(default=False, db_default=False)
    #: Search engines may list it, while it has no password.
    allow_indexing = models.BooleanField(default=False, db_default=False)
    #: It was made to take answers. It never shows what they are added to, and no other link takes any.
    is_form = models.BooleanField(default=False, db_default=False, editable=False)
    expires_at = models.DateTimeField(null=True)
    password_hash = models.CharField(max_length=200, default="", editable=False)
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        verbose_name = "share link"
        constraints = [models.UniqueConstraint(fields=["thing"], name="one_link_per_thing")]

    def __str__(self) -> str:
        return f"Link to {self.thing}"

    @property
    def key(self) -> str:
        return self.thing.rpartition("/")[2]

    @property
    def expired(self) -> bool:
        return self.expires_at is not None and self.expires_at <= timezone.now()

    @property
    def has_password(self) -> bool:
        return bool(self.password_hash)

    @property
    def is_indexed(self) -> bool:
        return self.allow_indexing and not self.has_password

    @property
    def path(self) -> str:
        return reverse("share", args=[self.token])

    @property
    def url(self) -> str:
        return settings.PUBLIC_URL + self.path

    @property
    def attachments_path(self) -> str:
        return f"{self.path}/attachments/"

    @property
    def answers_path(self) -> str:
        return f"{self.path}/answers"

    @property
    def calendar_path(self) -> str:
        return f"{self.path}/calendar.ics"
