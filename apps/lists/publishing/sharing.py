"""What a view lets its visitors know."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.db.models import Q

from apps.attachments.models import Attachment
from apps.core.errors import NotFound
from apps.core.ids import is_ulid
from apps.lists.columns import DATES, PLAIN_TYPES, Column
from apps.lists.expressions import HasAny
from apps.lists.filtering import any_of
from apps.lists.literals import Habits
from apps.lists.models import List, ListAttachment, View
from apps.lists.querying import Selection
from apps.lists.related import columns_for
from apps.lists.view_settings import Columns, Settings, fitted_view, shown_columns


@dataclass
class SharedView:
    table: List
    id: str
    stored: Settings

    @classmethod
    def find(cls, view_id: str) -> "SharedView | None":
        """None while it or its list is in the trash. A list's first view has the list's id."""
        lists = List.objects.filter(trashed_at=None, staged=False)
        if table := lists.filter(pk=view_id).first():
            return cls(table, view_id, table.view)
        view = View.objects.filter(pk=view_id, trashed_at=None, list__in=lists).select_related("list").first()
        return cls(view.list, view_id, view.settings) if view else None

    @cached_property
    def all_columns(self) -> Columns:
        return columns_for(None, self.table)

    @cached_property
    def view(self) -> Settings:
        """As the list's members have it."""
        return fitted_view(self.stored, self.table.columns())

    @property
    def is_form(self) -> bool:
        return self.stored.get("layout") == "form"

    @property
    def is_first(self) -> bool:
        return self.id == self.table.pk

    @cached_property
    def columns(self) -> Columns:
        """Those that visitors know of."""
        return shown_columns(self.view, self.all_columns)

    @property
    def asked(self) -> list[Column]:
        """By a form. The other types would show people or rows to choose from, or take files."""
        return [column for column in self.columns.values() if column.type in PLAIN_TYPES]

    @property
    def presets(self) -> dict[str, str | bool]:
        """What a form's filters put in the selects and checkboxes that it does not ask for."""
        cells: dict[str, str | bool] = {}
        for each in self.view["filters"]:
            column, value = self.all_columns[each["key"]], each["value"]
            if each["operator"] != "eq" or column.key not in self.view["hidden"]:
                continue
            if column.type == "boolean" and value in ("true", "false"):
                cells.setdefault(column.key, value == "true")
            elif column.type == "select" and value in column.options:
                cells.setdefault(column.key, value)
        return cells

    def chosen(self, setting: str) -> Column | None:
        """The column that a setting names, if it is shown. Lanes, days and covers all tell what it holds."""
        return self.columns.get(self.view[setting])

    @property
    def layout(self) -> str:
        if self.view["layout"] == "board" and not self.chosen("group"):
            return "gallery"
        if self.view["layout"] == "calendar" and not self.chosen("dateKey"):
            return "table"
        return self.view["layout"]

    @property
    def feed_column(self) -> Column | None:
        dated = (column for column in self.columns.values() if column.value_type in DATES)
        return None if self.is_form else self.chosen("dateKey") or next(dated, None)

    @property
    def sorts(self) -> list[dict[str, str]]:
        """An order tells which of two cells is the greater."""
        return [each for each in self.view["sorts"] if each["key"] in self.columns]

    def selection(self, *, search: str = "", filters: Any = (), **instead: Any) -> Selection:
        """The view's filters still apply to its hidden columns. Nothing else does."""
        if self.is_form:
            raise NotFound("A form shows no rows")
        group = self.chosen("tableGroup")
        settings = self.view | {
            "sorts": self.sorts,
            "tableGroup": group and group.key,
            "totals": {key: name for key, name in self.view["totals"].items() if key in self.columns},
        }
        return Selection(None, self.table, self.all_columns, settings | instead, Habits(), search, filters)

    def attachment(self, attachment_id: str) -> Attachment:
        """One that the list holds, in a cell that is shown."""
        columns = [column for column in self.columns.values() if column.value_type == "attachment"]
        held = ListAttachment.objects.filter(list=self.table).select_related("attachment")
        found = held.filter(attachment=attachment_id).first() if is_ulid(attachment_id) else None
        if found and columns and not self.is_form:
            naming = any_of([Q(HasAny(column, [attachment_id])) for column in columns])
            if self.selection().unordered().filter(naming).exists():
                return found.attachment
        raise NotFound("Attachment not found")
