from django.conf import settings
from django.db import models
from django.db.models import Q
from django.utils import timezone

from apps.attachments.models import Attachment
from apps.core.models import JSONTextField, UlidModel
from apps.lists.columns import Column

LONGEST_FOLDER_NAME = 80


class ListFolder(UlidModel):
    owner = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    # Rows go only with their owner. Django follows a cascade by recursion, and there is no depth limit.
    parent = models.ForeignKey("self", models.DO_NOTHING, null=True, related_name="+")
    name = models.CharField(max_length=LONGEST_FOLDER_NAME)
    created_at = models.DateTimeField(default=timezone.now)
    deleted_at = models.DateTimeField(null=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["parent", "name"], condition=Q(deleted_at=None), name="list_folder_name_in_parent"
            ),
            models.UniqueConstraint(
                fields=["owner", "name"],
                condition=Q(deleted_at=None, parent=None),
                name="list_folder_name_at_top",
            ),
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return f"/lists/{self.pk}"


class List(UlidModel):
    owner = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    folder = models.ForeignKey(ListFolder, models.SET_NULL, null=True, related_name="+")
    title = models.CharField(max_length=255)
    description = models.TextField(blank=True)
    fields = JSONTextField(default=list)
    grows = models.BooleanField(default=False, help_text="It has been given no schema, so rows add columns.")
    view = JSONTextField(default=dict)
    row_count = models.PositiveIntegerField(default=0)
    revision = models.PositiveBigIntegerField(default=0)
    #: The columns that are being filled in: the last row that is done (`after`), how many are (`done`),
    #: and the lists that the other rows' old values may show something of (`sources`).
    unfinished = JSONTextField(default=dict)
    #: When the worker must next look at it: to go on with those, or because `TODAY()` is another day.
    compute_at = models.DateTimeField(null=True, db_index=True)
    staged = models.BooleanField(default=False, help_text="An import is filling it, and nobody sees it yet.")
    created_at = models.DateTimeField(default=timezone.now)
    updated_at = models.DateTimeField(default=timezone.now)
    updated_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    trashed_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return self.address

    @property
    def address(self) -> str:
        return f"/list/{self.pk}"

    def columns(self) -> dict[str, Column]:
        return {field["key"]: Column.of(field) for field in self.fields}


class ListAttachment(models.Model):
    list = models.ForeignKey(List, models.CASCADE, related_name="+", db_index=False)
    attachment = models.ForeignKey(Attachment, models.CASCADE, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["list", "attachment"], name="one_link_per_list")]

    def __str__(self) -> str:
        return f"{self.attachment_id} in {self.list_id}"


class TrashedColumn(UlidModel):
    """A deleted column with its cells, or one as it was before a change that lost some of them."""

    list = models.ForeignKey(List, models.CASCADE, related_name="+")
    field = JSONTextField()
    place = models.PositiveIntegerField(help_text="Among the list's columns.")
    cells = JSONTextField(default=dict, help_text="By row id.")
    #: A relation's column in the other list, which went with it.
    twin = JSONTextField(null=True)
    #: The options that such a change renamed, old to new. Null for a deleted column.
    renamed = JSONTextField(null=True)
    trashed_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.field["label"]
