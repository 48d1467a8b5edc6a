from typing import Any, NamedTuple

from django.conf import settings
from django.db import IntegrityError, transaction
from django.db.models import Max
from django.utils import timezone

from apps.accounts.models import User
from apps.core import jsontext
from apps.core.bulk import insert_many
from apps.core.errors import Conflict, Invalid, TooMany
from apps.core.ids import new_ulid
from apps.core.lookup import find
from apps.core.roles import Role
from apps.lists import attaching, history
from apps.lists.access import access_row, list_to_restore_into, locked_list
from apps.lists.columns import PLAIN_TYPES, Cells, shown
from apps.lists.computing import filling
from apps.lists.computing.cells import RowSet, same
from apps.lists.computing.family import Family
from apps.lists.listening import tell_listeners
from apps.lists.locks import lock_family
from apps.lists.models import List, Row, TrashedRow, row_title
from apps.lists.models.rows import title_keys
from apps.lists.people import tell_assigned
from apps.lists.searching import index_rows
from apps.lists.services import relations, trashed_rows
from apps.lists.services.cells import CellChecker, Edit, Reading
from apps.lists.services.lists import record_change
from apps.trash.models import Item

AS_SENT = Reading()


class Written(NamedTuple):
    table: List
    #: Those that were edited, in that order.
    rows: list[Row]
    #: By which those that were deleted can be brought back.
    trashed: Item | None


class _Write:
    """One request's changes to a locked list's rows, and to the rows that are related to them."""

    def __init__(self, actor: User | None, table: List) -> None:
        self.actor, self.table, self.working = actor, table, RowSet(Family.of(table))
        self._named_by = title_keys(table.fields)
        self.returned: list[Row] = []
        self.added: list[Row] = []
        self.edited: list[Row] = []
        #: The cells that the edited rows had, by id. A new row has no entry.
        self.before: dict[str, Cells] = {}
        #: The other lists that show something new without any cell of theirs being written.
        self.touched: set[str] = set()

    @property
    def family(self) -> Family:
        return self.working.family

    def bring_back(self, trashed: list[TrashedRow]) -> list[str]:
        """It comes first, since the list may gain columns. Returns a sentence for each."""
        self.returned, notes = trashed_rows.refitted(self.table, trashed)
        if notes:
            before, self.working = self.family, RowSet(Family(self.family.tables))
            self.touched |= filling.restart(before, self.family)
        self._include(self.returned)
        relations.relink(self.working, self.table.pk, self.returned)
        return notes

    def _include(self, rows: list[Row]) -> None:
        self.working.include(rows)
        for row in rows:
            self.working.mark(row, row.data)

    def add(self, row_id: str | None, position: int, cells: Cells) -> Row:
        row = Row(id=row_id or new_ulid(), list=self.table, position=position, data=cells)
        row.created_at = row.updated_at = timezone.now()
        self.added.append(row)
        self.edited.append(row)
        self._include([row])
        return row

    def edit(self, checker: CellChecker, edits: list[Edit]) -> list[Row]:
        known, rows, last = self.working.rows[self.table.pk], [], _last_position(self.table)
        self.before = {edit.id: known[edit.id].data for edit in edits if edit.id in known}
        for number, edit in enumerate(edits, start=1):
            row = known.get(edit.id or "")
            try:
                cells = checker.merged(row.data if row else None, edit)
            except Invalid as error:
                if len(edits) == 1:
                    raise
                raise Invalid(f"Row {number}: {error.message}", **error.details, row=number) from error
            if row is None:
                row = self.add(edit.id, last := last + 1, cells)
            else:
                checker.refuse_unseen(row.data, cells, edit.was)
                self._change(row, cells)
            row.position = row.position if edit.position is None else edit.position
            rows.append(row)
        self.edited = list({row.pk: row for row in self.edited}.values())
        self.table.fields = checker.fields()
        relations.mirror(self.working, self.table.pk, self.edited, self.before)
        return rows

    def _change(self, row: Row, cells: Cells) -> None:
        changed = [key for key in {*row.data, *cells} if not same(row.data.get(key), cells.get(key))]
        if changed:
            row.updated_at = timezone.now()
            self.edited.append(row)
            self._note_renaming(row.data, cells)
        row.data = cells
        self.working.mark(row, changed)

    def _note_renaming(self, old: Cells, new: Cells) -> None:
        linked = [each for each in relations.relations_of(self.family, self.table.pk) if each.key in new]
        if linked and row_title(self.table.fields, old) != row_title(self.table.fields, new):
            self.touched.update(column.list_id for column in linked)

    def finish(self, delete: list[str]) -> Item | None:
        table, new = self.table, [*self.returned, *self.added]
        check_row_count(table.row_count + len(new))
        relations.unlink(self.working, table.pk, delete)
        self.working.propagate(self.edited, new)
        try:
            self.touched |= self.working.save()
        except IntegrityError as error:
            raise Conflict(trashed_rows.ID_IN_USE) from error
        table.row_count += len(new)
        index_rows(table, {row.pk: row.data for row in [*self.returned, *self.edited]}.items())
        tell_listeners(self.actor, table, "restored", (row.pk for row in self.returned))
        tell_listeners(self.actor, table, "written", (row.pk for row in self.edited))
        if title_keys(table.fields)[: len(self._named_by)] != self._named_by:
            tell_listeners(self.actor, table, "titles changed")
        item = trashed_rows.trash_rows(self.actor, table, delete)
        record_change(self.actor, table)
        filling.save_lists(self.family, self.touched - {table.pk})
        if self.returned:
            filling.begin(Family(self.family.tables))
        return item


def _last_position(table: List) -> int:
    return table.rows.aggregate(last=Max("position"))["last"] or 0


@transaction.atomic
def write_rows(
    *, actor: User, list_id: str, edits: list[Edit], delete: list[str], reading: Reading = AS_SENT
) -> Written:
    """All or nothing."""
    write = _Write(actor, table := locked_list(actor, list_id, Role.EDITOR))
    named = {edit.id for edit in edits if edit.id}
    stored = write.working.load(table.pk, named)
    trashed = trashed_rows.claim_ids(actor, table, named - {row.pk for row in stored})
    if reading.from_trash and trashed:
        write.bring_back(trashed)
        write.working.load(table.pk, named)
    checker = CellChecker(actor, write.family, table, reading)
    rows = write.edit(checker, edits)
    trashed_rows.take_out(trashed)
    cells = [row.data for row in write.edited]
    attaching.hold_named(actor=actor, table=table, written=cells, before=list(write.before.values()))
    attaching.link(table.pk, checker.attachments)
    history.record_changes(actor, table, write.edited, write.before)
    item = write.finish(delete)
    going = set(delete)
    tell_assigned(actor, table, (row for row in write.edited if row.pk not in going), write.before)
    if not reading.from_trash:
        tell_listeners(actor, table, "restored", (row.pk for row in trashed if row.pk not in going))
    return Written(table, rows, item)


@transaction.atomic
def add_row_from_form(list_id: str, cells: Cells, row_id: str | None = None) -> Row | None:
    """For a visitor, whose link the caller has checked. None if a row has had this id: it was sent twice."""
    lock_family(list_id)
    table = find(List.objects.filter(trashed_at=None, staged=False), list_id, "List")
    if row_id and any(model.objects.filter(pk=row_id).exists() for model in (Row, TrashedRow)):
        return None
    columns, checked = table.columns(), {}
    for key, value in cells.items():
        if key not in columns or columns[key].type not in PLAIN_TYPES:
            raise Invalid(f"The form has no question with the key {shown(key)}", column=key[:100])
        if (stored := columns[key].checked(value)) is not None:
            checked[key] = stored
    write = _Write(None, table)
    row = write.add(row_id, _last_position(table) + 1, checked)
    write.finish([])
    return row


def check_row_count(count: int) -> None:
    if count > settings.MAX_LIST_ROWS:
        raise TooMany(f"A list cannot have more than {settings.MAX_LIST_ROWS:,} rows")


def insert_rows(table: List, rows: list[tuple[str, int, dict[str, Any]]]) -> None:
    """For a list with no relation or computed column yet. Each is an id, a position, and checked cells."""
    values = [(row_id, table.pk, position, jsontext.dumps(data).decode()) for row_id, position, data in rows]
    insert_many(Row, ["id", "list_id", "position", "data"], values)
    index_rows(table, [(row_id, data) for row_id, _, data in rows])


@transaction.atomic
def update_row(*, actor: User, list_id: str, edit: Edit, reading: Reading) -> tuple[List, Row]:
    access_row(locked_list(actor, list_id, Role.EDITOR), edit.id or "")
    table, [row], _ = write_rows(actor=actor, list_id=list_id, edits=[edit], delete=[], reading=reading)
    return table, row


@transaction.atomic
def undo_change(*, actor: User, list_id: str, row_id: str, change_id: str) -> tuple[List, Row]:
    """Gives a cell the value that it had before this change. That is a change too."""
    table = locked_list(actor, list_id, Role.EDITOR)
    access_row(table, row_id)
    change = find(history.changes_of(actor, table, row_id), change_id, "Change")
    if not history.is_restorable(change, table):
        raise Conflict(f"The column “{change.field['label']}” has been deleted since, or has another type")
    key, value = change.field["key"], change.before
    if other_id := change.field.get("listId"):
        value = [row.pk for row in RowSet(Family.of(table)).load(other_id, value or ())]
    edit = Edit({key: value}, row_id, was={key: change.after} if change.field.get("partial") else {})
    return update_row(actor=actor, list_id=list_id, edit=edit, reading=Reading(from_text=True))


@transaction.atomic
def delete_row(*, actor: User, list_id: str, row_id: str) -> Item | None:
    access_row(locked_list(actor, list_id, Role.EDITOR), row_id)
    return write_rows(actor=actor, list_id=list_id, edits=[], delete=[row_id]).trashed


@transaction.atomic
def restore_rows(*, actor: User, list_id: str, deletion_ids: list[str]) -> tuple[list[Row], list[str]]:
    """Returns the rows, and sentences on the columns and options that came back for them."""
    write = _Write(actor, table := list_to_restore_into(actor, list_id))
    found = TrashedRow.objects.filter(deletion__in=deletion_ids, deletion__list=table)
    trashed = list(found.prefetch_related("deletion"))
    notes = write.bring_back(trashed)
    trashed_rows.take_out(trashed)
    write.finish([])
    return write.returned, notes
