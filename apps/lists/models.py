import json
from typing import Any

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.utils import timezone

from apps.attachments.models import Attachment
from apps.core.models import JSONTextField, UlidModel
from apps.lists.columns import LARGEST_INTEGER, Column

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
        return {field["key"]: Column(**field) for field in self.fields}


class ListAttachment(models.Model):
    list = models.ForeignKey(List, models.CASCADE, related_name="+", db_index=False)
    attachment = models.ForeignKey(Attachment, models.CASCADE, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["list", "attachment"], name="one_link_per_list")]

    def __str__(self) -> str:
        return f"{self.attachment_id} in {self.list_id}"


class CellsDecoder(json.JSONDecoder):
    """PostgreSQL gives 1e20 back as an integer, which no column would take."""

    def __init__(self) -> None:
        super().__init__(parse_int=self._number)

    @staticmethod
    def _number(text: str) -> int | float:
        return whole if abs(whole := int(text)) <= LARGEST_INTEGER else float(text)


class Row(UlidModel):
    list = models.ForeignKey(List, models.CASCADE, related_name="rows", db_index=False)
    position = models.BigIntegerField()
    #: By column key. An empty cell has no entry.
    data = models.JSONField(decoder=CellsDecoder)

    class Meta:
        indexes = [models.Index(fields=["list", "position", "id"], name="row_in_order")]

    def __str__(self) -> str:
        return self.pk

    def title(self) -> str:
        return row_title(self.list.fields, self.data)


class RowDeletion(UlidModel):
    """One item of the trash: a row, or the many that one request deleted."""

    list = models.ForeignKey(List, models.CASCADE, related_name="+")
    fields = JSONTextField(help_text="The list's columns at the time.")
    trashed_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.pk


class TrashedRow(UlidModel):
    """It has the id that it had in its list, where no row has that id meanwhile."""

    deletion = models.ForeignKey(RowDeletion, models.CASCADE, related_name="rows")
    position = models.BigIntegerField()
    data = models.JSONField(decoder=CellsDecoder)

    def __str__(self) -> str:
        return self.pk


def row_title(fields: list[dict[str, Any]], data: dict[str, Any]) -> str:
    """Its first cell that holds text."""
    cells = (data.get(field["key"]) for field in fields)
    return next((cell[:200] for cell in cells if isinstance(cell, str) and cell), "Untitled row")
