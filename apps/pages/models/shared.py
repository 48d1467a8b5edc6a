"""A page's text as the Yjs document that its open editors share. The page itself stays the truth."""

from django.conf import settings
from django.db import models
from django.utils import timezone

from apps.core.ids import new_ulid
from apps.core.models import JSONTextField
from apps.pages.models.page import Page


class SharedText(models.Model):
    page = models.OneToOneField(Page, models.CASCADE, primary_key=True, related_name="+")
    #: Names this seeding. Updates to another would double the text, or never apply.
    epoch = models.CharField(max_length=26, default=new_ulid)
    #: The numbers of the latest entry, of the latest that is an edit, and of the last that `state` holds.
    last = models.PositiveBigIntegerField(default=0)
    last_edit = models.PositiveBigIntegerField(default=0)
    folded = models.PositiveBigIntegerField(default=0)
    #: In bytes: the state as it was seeded; and the state now, with the edits since.
    seeded_size = models.PositiveBigIntegerField()
    size = models.PositiveBigIntegerField()
    used_at = models.DateTimeField(default=timezone.now)
    state = models.BinaryField()

    def __str__(self) -> str:
        return f"Shared text of {self.page_id}"


class SharedEntry(models.Model):
    """An edit or a caret, on its way to the other editors. Every web process reads these in order."""

    shared = models.ForeignKey(SharedText, models.CASCADE, related_name="entries", db_index=False)
    number = models.PositiveBigIntegerField()
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)
    presence = JSONTextField(null=True)
    update = models.BinaryField(null=True)

    class Meta:
        verbose_name_plural = "shared entries"
        constraints = [models.UniqueConstraint(fields=["shared", "number"], name="shared_entry_in_order")]

    def __str__(self) -> str:
        return f"Entry {self.number} of {self.shared_id}"
