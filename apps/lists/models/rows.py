import json
from datetime import datetime
from typing import Any

from django.conf import settings
from django.db import models
from django.utils import timezone
from ulid import ULID

from apps.core.models import JSONTextField, UlidModel
from apps.lists.columns import LARGEST_INTEGER, TEXTUAL
from apps.lists.models.lists import List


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
    #: Null for a row of release 0.1.0, whose id tells when it was made.
    created_at = models.DateTimeField(null=True)
    updated_at = models.DateTimeField(null=True)
    #: Its list's, when it was last written. Computing a cell counts.
    revision = models.PositiveBigIntegerField(default=0, db_default=0)

    class Meta:
        indexes = [
            models.Index(fields=["list", "position", "id"], name="row_in_order"),
            models.Index(fields=["list", "revision"], name="row_by_revision"),
            models.Index(fields=["list", "id"], name="row_by_id"),
        ]

    def __str__(self) -> str:
        return self.pk

    def title(self) -> str:
        return row_title(self.list.fields, self.data)

    @property
    def created(self) -> datetime:
        return self.created_at or ULID.from_str(self.pk).datetime

    @property
    def updated(self) -> datetime:
        return self.updated_at or self.created


class RowChange(UlidModel):
    """What someone made of one cell. It stays while its row is in the trash."""

    list = models.ForeignKey(List, models.CASCADE, related_name="+")
    row_id = models.CharField(max_length=26)
    field = JSONTextField(help_text="The column at the time, without its options.")
    before = JSONTextField(null=True)
    after = JSONTextField(null=True)
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        indexes = [models.Index(fields=["row_id", "id"], name="changes_of_row")]

    def __str__(self) -> str:
        return f"{self.field['label']} of {self.row_id}"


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
    created_at = models.DateTimeField(null=True)
    updated_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return self.pk


def title_keys(fields: list[dict[str, Any]]) -> list[str]:
    """Of the columns that can name a row. A choice or a date does only where no column holds text."""
    written = [field["key"] for field in fields if field["type"] in TEXTUAL]
    return written or [field["key"] for field in fields if field["type"] in ("select", "date", "datetime")]


def row_title(fields: list[dict[str, Any]], data: dict[str, Any]) -> str:
    cells = (data.get(key) for key in title_keys(fields))
    return next((cell[:200] for cell in cells if isinstance(cell, str) and cell), "Untitled row")
