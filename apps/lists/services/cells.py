"""Checks the cells that a write gives, and merges them with those that a row has."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from django.utils import timezone

from apps.accounts.models import User
from apps.attachments.holding import readable
from apps.core.errors import Conflict, Invalid
from apps.lists.columns import DATES, REFERRING, Cells, Column, check_columns, column_for, shown
from apps.lists.computing.family import Family
from apps.lists.literals import Habits
from apps.lists.models import List
from apps.lists.periods import read_day
from apps.lists.related import columns_in
from apps.lists.services.naming import Names
from apps.things.access import people_of

MOST_IN_A_CELL = 200


@dataclass
class Edit:
    """Cells for the row with this id. Where there is none, it is added."""

    data: Cells
    id: str | None = None
    position: int | None = None
    #: Whether the cells that are not given are emptied.
    replaces: bool = False
    #: What its writer saw in some of these cells.
    was: Cells = field(default_factory=dict)


@dataclass(frozen=True)
class Reading:
    habits: Habits = field(default_factory=Habits)
    #: Whether strings are read as a person typed them, and may add options.
    from_text: bool = False
    #: Whether the id of a row in the trash means that row, with its cells, and not a new one in its place.
    from_trash: bool = False


class CellChecker:
    def __init__(self, actor: User, family: Family, table: List, reading: Reading) -> None:
        self.actor, self.table, self.grows = actor, table, table.grows
        self.columns = columns_in(family, actor, table.pk)
        self.habits, self.from_text = reading.habits, reading.from_text
        self.names = Names(actor, table, family.tables)
        #: What the writer cannot set stays as it is, even when the row is replaced.
        self.fixed = {key for key, column in self.columns.items() if column.is_computed or column.withheld}
        self.referring = [each for each in self.columns.values() if each.type in REFERRING]
        #: Those that the list must hold from now on.
        self.attachments: set[str] = set()

    def merged(self, stored: Cells | None, edit: Edit) -> Cells:
        """`stored` is None for a new row."""
        is_whole, stored = stored is None or edit.replaces, stored or {}
        cells = {key: self._cell(key, value) for key, value in edit.data.items() if self._sets(key, value)}
        for column in self.referring:
            if column.key in cells:
                cells[column.key] = self._references(column, cells[column.key], stored, edit.was)
        for key, column in self.columns.items():
            if (
                column.required
                and cells.get(key) is None
                and (is_whole or key in cells)
                and key not in self.fixed
            ):
                raise Invalid(f"Column {column} is required", column=key)
        kept = {key: stored[key] for key in self.fixed & stored.keys()} if is_whole else stored
        return {key: value for key, value in {**kept, **cells}.items() if value is not None}

    def refuse_unseen(self, stored: Cells, new: Cells, was: Cells) -> None:
        """An empty cell has nothing to lose, and one that has the new value has had this edit already."""
        for key in was.keys() & self.columns.keys() - self.fixed:
            column = self.columns[key]
            if column.type not in REFERRING and stored.get(key) not in (None, was[key], new.get(key)):
                message = f"Someone has meanwhile changed “{column.label}” to {shown(stored[key])}"
                raise Conflict(message, column=key)

    def fields(self) -> list[dict[str, Any]]:
        """With the columns and options that the cells have added."""
        fields = [column.as_json() for column in self.columns.values()]
        return [{name: value for name, value in each.items() if name != "withheld"} for each in fields]

    def _sets(self, key: str, value: Any) -> bool:
        if key in self.fixed and value and not self.columns[key].is_computed:
            raise Invalid(f"Column {self.columns[key]} links to a list that you cannot open", column=key)
        return key not in self.fixed

    def _cell(self, key: str, value: Any) -> Any:
        if key not in self.columns:
            if not self.grows:
                raise Invalid(f"The list has no column with the key {shown(key)}", column=key[:100])
            if value is None:
                return None
            self.columns[key] = column_for(key, value)
            check_columns(list(self.columns.values()))
        column = self.columns[key]
        if self.from_text and isinstance(value, str):
            value = self._typed(column, value)
        elif column.type == "datetime" and column.checked(value):
            value = column.reading(value, self.habits) or value  # One that names no zone is in the caller's.
        if self.from_text or self.grows:
            column.offer(value)
        return column.checked(value)

    def _typed(self, column: Column, text: str) -> Any:
        if column.type in REFERRING:
            return self.names.ids_in(column, text)
        if column.type in DATES:
            if (value := column.reading(text.strip(), self.habits)) is not None:
                return value
            today = timezone.now().astimezone(self.habits.zone).date()
            text = str(read_day(text, today, self.habits.date_order) or text)
        return column.read(text, self.habits)

    def _references(self, column: Column, ids: list[str] | None, stored: Cells, was: Cells) -> Any:
        """Whoever is there may stay. Related rows are checked as their own side is written."""
        ids, had = ids or [], stored.get(column.key, [])
        if column.key in was and isinstance(seen := was[column.key] or [], list):
            ids = _merged_ids(had, [each for each in seen if isinstance(each, str)], ids)
        if column.type != "relation" and (new := set(ids) - set(had)):
            if len(ids) > MOST_IN_A_CELL:
                raise Invalid(f"Column {column} takes at most {MOST_IN_A_CELL} in a cell", column=column.key)
            (self._check_people if column.type == "person" else self._check_attachments)(column, new)
        return ids or None

    @cached_property
    def _people(self) -> set[str]:
        return {self.actor.pk, *people_of(self.table.address)}

    def _check_people(self, column: Column, ids: set[str]) -> None:
        if strangers := ids - self._people:
            message = f"Column {column}: nobody who can open the list has the id {min(strangers)}"
            raise Invalid(message, column=column.key)

    def _check_attachments(self, column: Column, ids: set[str]) -> None:
        self.attachments |= readable(self.actor, ids - self.attachments)
        if unknown := ids - self.attachments:
            raise Invalid(
                f"Column {column}: there is no attachment with the id {min(unknown)}", column=column.key
            )


def _merged_ids(stored: list[str], seen: list[str], wanted: list[str]) -> list[str]:
    """What the writer added is added, and what they took out is taken out. Others' changes stand."""
    if stored == seen:
        return wanted
    removed, known = set(seen) - set(wanted), {*stored, *seen}
    return [pk for pk in stored if pk not in removed] + [pk for pk in wanted if pk not in known]
