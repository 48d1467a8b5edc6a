"""What is attached to a page without being part of its text."""

from django.db import models
from django.utils import timezone

from apps.attachments.models import Attachment
from apps.core.models import UlidModel
from apps.links.models import new_token  # noqa: F401  A released migration names it here.
from apps.pages.models.page import Page
from apps.workspaces.models import Workspace


class Tag(UlidModel):
    workspace = models.ForeignKey(Workspace, models.CASCADE, related_name="tags", db_index=False)
    name = models.CharField(max_length=100)
    color = models.CharField(max_length=9, default="#6b7280")
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["name"]
        constraints = [models.UniqueConstraint(fields=["workspace", "name"], name="tag_name_unique")]

    def __str__(self) -> str:
        return self.name


class PageTag(UlidModel):
    page = models.ForeignKey(Page, models.CASCADE, related_name="page_tags", db_index=False)
    tag = models.ForeignKey(Tag, models.CASCADE, related_name="page_tags")
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["page", "tag"], name="tag_once_per_page")]

    def __str__(self) -> str:
        return f"{self.tag_id} on {self.page_id}"


class PageAttachment(UlidModel):
    """Lasts as long as the page, even when its text no longer shows the file: its history may."""

    page = models.ForeignKey(Page, models.CASCADE, related_name="attachment_links", db_index=False)
    attachment = models.ForeignKey(Attachment, models.CASCADE, related_name="page_links")

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["page", "attachment"], name="attachment_once_per_page")
        ]

    def __str__(self) -> str:
        return f"{self.attachment_id} in {self.page_id}"
