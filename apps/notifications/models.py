from datetime import datetime

from django.conf import settings
from django.db import models
from django.utils import timezone

from apps.core.models import JSONTextField, UlidModel
from apps.things.addresses import AddressField


class Status(models.TextChoices):
    UNREAD = "unread"
    READ = "read"
    SNOOZED = "snoozed"
    ACCEPTED = "accepted"
    ARCHIVED = "archived"


class Notification(UlidModel):
    user = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.CASCADE, related_name="notifications", db_index=False
    )
    #: Never "archived": `archived_at` says that, so the status before is still here to return to.
    state = models.CharField(max_length=10, choices=Status, default=Status.UNREAD)
    snoozed_until = models.DateTimeField(null=True, db_index=True)
    created_at = models.DateTimeField(default=timezone.now)
    read_at = models.DateTimeField(null=True)
    archived_at = models.DateTimeField(null=True)
    type = models.CharField(max_length=100, default="custom")
    page_id = models.CharField(max_length=100, null=True)
    title = models.TextField()
    message = models.TextField(null=True)
    image_url = models.TextField(null=True)
    video_url = models.TextField(null=True)
    link_url = models.TextField(null=True)
    link_text = models.TextField(null=True)
    metadata = JSONTextField(default=dict)
    #: What it is about. It is hidden while its recipient cannot open that.
    thing = AddressField(null=True, db_index=True)
    #: When to mail it, should it be unread then. Null if it is not for mailing, or has had its turn.
    mail_at = models.DateTimeField(null=True, db_index=True)

    class Meta:
        indexes = [
            models.Index(fields=["user", "created_at", "id"], name="notification_newest"),
            models.Index(fields=["user", "state", "archived_at"], name="notification_state"),
        ]

    def __str__(self) -> str:
        return self.title

    @property
    def asleep_until(self) -> datetime | None:
        return self.snoozed_until if self.snoozed_until and self.snoozed_until > timezone.now() else None

    @property
    def status(self) -> str:
        if self.archived_at:
            return Status.ARCHIVED
        return Status.UNREAD if self.state == Status.SNOOZED and not self.asleep_until else self.state


class Preferences(UlidModel):
    """Someone without a row has the defaults."""

    user = models.OneToOneField(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    #: Mail what stays unread.
    mail = models.BooleanField(default=True)

    class Meta:
        verbose_name_plural = "preferences"

    def __str__(self) -> str:
        return f"Preferences of {self.user_id}"
