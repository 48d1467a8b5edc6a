from dataclasses import dataclass, field
from typing import Any, NamedTuple

from django.conf import settings
from django.db import IntegrityError, transaction
from django.db.models import Max

from apps.accounts.models import User
from apps.core import jsontext
from apps.core.bulk import batched, insert_many, update_many
from apps.core.errors import Conflict, Invalid, TooMany
from apps.core.ids import new_ulid
from apps.core.roles import Role
from apps.lists.access import access_row, locked_list
from apps.lists.attaching import hold_named
from apps.lists.columns import Column, check_columns, column_for, shown
from apps.lists.literals import Habits
from apps.lists.models import List, Row, TrashedRow
from apps.lists.searching import index_rows
from apps.lists.services import trashed_rows
from apps.lists.services.lists import record_change
from apps.trash.models import Item


@dataclass
class Edit:
    """Cells for the row with this id. Where there is none, it is added."""

    data: dict[str, Any]
    id: str | None = None
    position: int | None = None
    #: Whether the cells that are not given are emptied.
    replaces: bool = False
    #: What its writer saw in some of these cells.
    was: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Reading:
    habits: Habits = field(default_factory=Habits)
    #: Whether strings are read as a person typed them, and may add options.
    from_text: bool = False
    #: Whether the id of a row in the trash means that row, with its cells, and not a new one in its place.
    from_trash: bool = False


AS_SENT = Reading()


class Written(NamedTuple):
    table: List
    #: Those that were edited, in that order.
    rows: list[Row]
    #: By which those that were deleted can be brought back.
    trashed: Item | None


class CellChecker:
    def __init__(self, table: List, reading: Reading) -> None:
        self.columns, self.grows = table.columns(), table.grows
        self.habits, self.from_text = reading.habits, reading.from_text

    def merged(self, before: dict[str, Any] | None, given: dict[str, Any]) -> dict[str, Any]:
        """`before` is None for a whole row."""
        cells = {key: self._cell(key, value) for key, value in given.items()}
        for column in self.columns.values():
            if column.required and cells.get(column.key) is None and (before is None or column.key in cells):
                raise Invalid(f"Column {column} is required", column=column.key)
        return {key: value for key, value in {**(before or {}), **cells}.items() if value is not None}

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
            value = column.read(value, self.habits)
        elif column.type == "datetime" and column.checked(value):
            value = column.reading(value, self.habits) or value  # One that names no zone is in the caller's.
        if self.from_text or self.grows:
            column.offer(value)
        return column.checked(value)


@transaction.atomic
def write_rows(
    *, actor: User, list_id: str, edits: list[Edit], delete: list[str], reading: Reading = AS_SENT
) -> Written:
    """All or nothing."""
    table = locked_list(actor, list_id, Role.EDITOR)
    named = {edit.id for edit in edits if edit.id}
    stored = {row.pk: row for some in batched(named) for row in table.rows.filter(pk__in=some)}
    trashed = trashed_rows.claim_ids(actor, table, named - stored.keys())
    returning = trashed_rows.refitted(table, trashed)[0] if reading.from_trash else []
    known = stored | {row.pk: row for row in returning}
    before = [row.data for row in known.values()]
    rows = _edited(table, known, edits, reading)
    trashed_rows.take_out(trashed)
    _store(table, [row for row in known.values() if row.pk not in stored], list(stored.values()))
    hold_named(actor=actor, table=table, written=[row.data for row in rows], before=before)
    item = trashed_rows.trash_rows(actor, table, delete)
    record_change(actor, table)
    return Written(table, rows, item)


def _edited(table: List, known: dict[str, Row], edits: list[Edit], reading: Reading) -> list[Row]:
    """Adds the new rows to `known`, and the new columns and options to the list. It saves nothing."""
    checker, rows = CellChecker(table, reading), []
    last = table.rows.aggregate(last=Max("position"))["last"] or 0
    for number, edit in enumerate(edits, start=1):
        row = known.get(edit.id or "")
        try:
            data = checker.merged(row.data if row and not edit.replaces else None, edit.data)
        except Invalid as error:
            if len(edits) == 1:
                raise
            raise Invalid(f"Row {number}: {error.message}", **error.details, row=number) from error
        if row is None:
            row = Row(id=edit.id or new_ulid(), list=table, position=(last := last + 1))
        else:
            _refuse_unseen(checker.columns, row.data, data, edit.was)
        row.data, row.position = data, row.position if edit.position is None else edit.position
        rows.append(known.setdefault(row.pk, row))
    table.fields = [column.as_json() for column in checker.columns.values()]
    return rows


def _refuse_unseen(columns: dict[str, Column], stored: dict, new: dict, was: dict[str, Any]) -> None:
    """An empty cell has nothing to lose, and one that has the new value has had this edit already."""
    for key in was.keys() & columns.keys():
        if stored.get(key) not in (None, was[key], new.get(key)):
            label = columns[key].label
            raise Conflict(f"Someone has meanwhile changed “{label}” to {shown(stored[key])}", column=key)


def _store(table: List, new: list[Row], changed: list[Row]) -> None:
    check_row_count(table.row_count + len(new))
    try:
        insert_rows(table, [(row.pk, row.position, row.data) for row in new])
    except IntegrityError as error:
        raise Conflict(trashed_rows.ID_IN_USE) from error
    update_many(
        Row, ["position", "data"], [(r.position, jsontext.dumps(r.data).decode(), r.pk) for r in changed]
    )
    index_rows(table, [(row.pk, row.data) for row in changed])
    table.row_count += len(new)


def check_row_count(count: int) -> None:
    if count > settings.MAX_LIST_ROWS:
        raise TooMany(f"A list cannot have more than {settings.MAX_LIST_ROWS:,} rows")


def insert_rows(table: List, rows: list[tuple[str, int, dict[str, Any]]]) -> None:
    """Each is an id, a position, and cells that have been checked."""
    values = [(row_id, table.pk, position, jsontext.dumps(data).decode()) for row_id, position, data in rows]
    insert_many(Row, ["id", "list_id", "position", "data"], values)
    index_rows(table, [(row_id, data) for row_id, _, data in rows])


@transaction.atomic
def update_row(*, actor: User, list_id: str, edit: Edit, reading: Reading) -> tuple[List, Row]:
    access_row(locked_list(actor, list_id, Role.EDITOR), edit.id or "")
    table, [row], _ = write_rows(actor=actor, list_id=list_id, edits=[edit], delete=[], reading=reading)
    return table, row


@transaction.atomic
def delete_row(*, actor: User, list_id: str, row_id: str) -> Item | None:
    access_row(locked_list(actor, list_id, Role.EDITOR), row_id)
    return write_rows(actor=actor, list_id=list_id, edits=[], delete=[row_id]).trashed


@transaction.atomic
def restore_rows(*, actor: User, list_id: str, deletion_ids: list[str]) -> tuple[list[Row], list[str]]:
    """Returns the rows, and sentences on the columns and options that came back for them."""
    table = locked_list(actor, list_id, Role.EDITOR, trashed=None)
    if table.trashed_at:
        raise Conflict(f"The list “{table.title}” is in the trash. An owner of it must restore it first")
    found = TrashedRow.objects.filter(deletion__in=deletion_ids, deletion__list=table)
    trashed = list(found.prefetch_related("deletion"))
    rows, notes = trashed_rows.refitted(table, trashed)
    trashed_rows.take_out(trashed)
    _store(table, rows, [])
    record_change(actor, table)
    return rows, notes
