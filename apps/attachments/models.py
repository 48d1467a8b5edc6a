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

    def __str__(self) -> str:
        return self.filename

    @property
    def url(self) -> str:
        return f"/api/attachments/{self.pk}"

    @property
    def stored_name(self) -> str:
        return f"{self.digest[:2]}/{self.digest}"
