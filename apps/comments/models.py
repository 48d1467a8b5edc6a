from django.conf import settings
from django.db import models
from django.utils import timezone

from apps.core.models import UlidModel
from apps.pages.models import Page

LONGEST_BODY = 10_000
LONGEST_QUOTE = 1000
LONGEST_CONTEXT = 100


class Thread(UlidModel):
    """Comments on a page. It names its place by quoting it, so the page's content holds no trace of it."""

    page = models.ForeignKey(Page, models.CASCADE, related_name="threads")
    #: Empty for the whole page.
    quote = models.CharField(max_length=LONGEST_QUOTE, default="")
    #: The text on either side, which tells equal quotes apart.
    prefix = models.CharField(max_length=LONGEST_CONTEXT, default="")
    suffix = models.CharField(max_length=LONGEST_CONTEXT, default="")
    created_at = models.DateTimeField(default=timezone.now)
    resolved_at = models.DateTimeField(null=True)
    resolved_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")

    def __str__(self) -> str:
        return self.quote[:80] or "On the whole page"

    def get_absolute_url(self) -> str:
        return f"/page/{self.page_id}?thread={self.pk}"


class Comment(UlidModel):
    thread = models.ForeignKey(Thread, models.CASCADE, related_name="comments")
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    body = models.TextField(max_length=LONGEST_BODY)
    created_at = models.DateTimeField(default=timezone.now)
    edited_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["created_at", "id"]

    def __str__(self) -> str:
        return self.body[:80]
