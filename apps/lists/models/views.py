from django.db import models
from django.utils import timezone

from apps.core.models import JSONTextField, UlidModel
from apps.lists.models.lists import List


class View(UlidModel):
    """One of a list's further views. Its first is `List.view`."""

    list = models.ForeignKey(List, models.CASCADE, related_name="views")
    position = models.PositiveIntegerField()
    #: As they were set, so they may name columns that have gone. `view_settings` reads them.
    settings = JSONTextField(default=dict)
    created_at = models.DateTimeField(default=timezone.now)
    trashed_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return self.settings.get("name", "View")

    def get_absolute_url(self) -> str:
        return self.address

    @property
    def address(self) -> str:
        return f"/view/{self.pk}"


class RowRemoval(models.Model):
    """Tells the results that server processes keep which rows have left a list. Old ones are pruned."""

    list = models.ForeignKey(List, models.CASCADE, related_name="+", db_index=False)
    #: The list's first revision without them.
    revision = models.PositiveBigIntegerField()
    #: Null if there are too many to name.
    row_ids = JSONTextField(null=True)

    class Meta:
        indexes = [models.Index(fields=["list", "revision"], name="removal_by_revision")]

    def __str__(self) -> str:
        return f"{self.list_id} at {self.revision}"
