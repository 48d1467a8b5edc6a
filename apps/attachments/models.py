from django.conf import settings
from django.db import models
from django.utils import timezone

from apps.core.models import UlidModel


class Attachment(UlidModel):
    """An uploaded file. Whatever uses it, such as a page, holds a link to it and decides who may read it."""

    filename = models.CharField(max_length=255)
    content_type = models.CharField(max_length=100)
    size = models.PositiveBigIntegerField()
    #: The SHA-256 of its bytes, which names them in storage. Equal files share one copy.
    digest = models.CharField(max_length=64, db_index=True)
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)
    #: False on one from an earlier release, until every text has been read for its address.
    surveyed = models.BooleanField(default=True)

    def __str__(self) -> str:
        return self.filename

    @property
    def url(self) -> str:
        return f"/api/attachments/{self.pk}"

    @property
    def stored_name(self) -> str:
        return f"{self.digest[:2]}/{self.digest}"


class PersonalLink(models.Model):
    """Holds an attachment for one person, for as long as they can open the thing that names it."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    attachment = models.ForeignKey(Attachment, models.CASCADE, related_name="+")
    kind = models.CharField(max_length=20)
    key = models.CharField(max_length=36)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["kind", "key", "user", "attachment"], name="one_personal_link")
        ]

    def __str__(self) -> str:
        return f"{self.attachment_id} in {self.kind} {self.key}"
