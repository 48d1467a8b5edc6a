"""Brings deleted columns back from the trash, with their cells and links."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from django.conf import settings
from django.db import transaction

from apps.accounts.models import User
from apps.core.bulk import batched
from apps.core.errors import Conflict
from apps.core.roles import Role
from apps.lists.access import list_to_restore_into, lists_of
from apps.lists.columns import LONGEST_LABEL, Column, key_for
from apps.lists.computing import filling
from apps.lists.computing.cells import RowSet
from apps.lists.computing.family import Family, Place, related_ids, with_relatives
from apps.lists.listening import tell_listeners
from apps.lists.models import List, TrashedColumn, TrashedRow
from apps.lists.searching import index_list, index_rows
from apps.lists.services import relations
from apps.lists.services.lists import record_change, trash_columns
from apps.lists.services.refitting import MARK
from apps.lists.services.reverting import make_way
from apps.lists.services.views import hide_like


@transaction.atomic
def restore_columns(*, actor: User, list_id: str, column_ids: list[str]) -> dict[str, str]:
    """Returns a sentence, by id, for each that has not simply come back."""
    trashed = list(TrashedColumn.objects.filter(pk__in=column_ids, list=list_id).order_by("place"))
    others = related_ids(each.field for each in trashed)
    table = list_to_restore_into(actor, list_id, others)
    notes = {}
    for kept in trashed:
        is_changed = kept.renamed is not None and kept.field["key"] in table.columns()
        if is_changed and trash_columns(actor, make_way(actor, table, kept)):
            notes[kept.pk] = "The column as it had become is in the trash, with what does not fit this one."
    tables = with_relatives([table], others)
    before = Family(tables)
    back = [(kept, _put_back(actor, tables, kept)) for kept in trashed]
    working = RowSet(after := Family(tables))
    rewritten: list[Place] = []
    for kept, column in back:
        rewritten.append(place := (table.pk, column.key))
        if column.type == "relation":
            relations.link(working, place, [(pk, other) for pk, ids in kept.cells.items() for other in ids])
        else:
            _put_cells(working, table, column, kept.cells)
    index_rows(table, [(row.pk, row.data) for row in working.unsaved[table.pk].values()])
    touched = working.save() | filling.restart(before, after, rewritten) | others
    record_change(actor, table)
    filling.save_lists(after, touched - {table.pk})
    for pk in others:
        index_list(tables[pk])
    TrashedColumn.objects.filter(pk__in=column_ids, list=table).delete()
    tell_listeners(actor, table, "titles changed")
    filling.begin(after)
    moved = {kept.pk: column.label for kept, column in back if column.key != kept.field["key"]}
    return notes | {
        pk: f"Another column has its place, so it is back as “{label}”." for pk, label in moved.items()
    }


def _put_back(actor: User, tables: dict[str, List], kept: TrashedColumn) -> Column:
    table, column = tables[kept.list_id], Column.of(kept.field)
    if (present := table.columns().get(column.key)) and _can_share(table, present, column, kept.cells):
        return present
    twin_is_before = kept.twin and column.list_id == table.pk and kept.twin["place"] < kept.place
    column = _insert(table, column, kept.place - bool(twin_is_before))
    if kept.twin:
        if not lists_of(actor, Role.EDITOR).filter(pk=column.list_id).exists():
            raise Conflict(
                f"“{column.label}” links to a list that has been deleted, or that you cannot edit. "
                "It can come back only with its column there"
            )
        twin = replace(Column.of(kept.twin["field"]), reverse=column.key)
        column.reverse = _insert(tables[column.list_id], twin, kept.twin["place"]).key
        table.fields = [column.as_json() if each["key"] == column.key else each for each in table.fields]
    return column


def _can_share(table: List, present: Column, column: Column, cells: dict[str, Any]) -> bool:
    """A row that came back first may have brought the column along."""
    if column.type == "relation" or column.is_computed:
        return False
    if (present.type, present.label) != (column.type, column.label) or set(column.options) - set(
        present.options
    ):
        return False
    stored = (
        each for some in batched(cells) for each in table.rows.filter(pk__in=some).values_list("pk", "data")
    )
    return all(data.get(column.key, cells[pk]) == cells[pk] for pk, data in stored)


def _insert(table: List, column: Column, place: int) -> Column:
    if len(table.fields) >= settings.MAX_LIST_COLUMNS:
        raise Conflict(f"“{table.title}” has as many columns as a list can. Delete one first")
    if column.key in (taken := table.columns()):
        former, column = column.key, _renamed(column, taken)
        hide_like(table, former, column.key)
        place += 1
    table.fields = [*table.fields[:place], column.as_json(), *table.fields[place:]]
    return column


def _renamed(column: Column, taken: Iterable[str]) -> Column:
    label = column.label[: LONGEST_LABEL - len(MARK)] + MARK
    return replace(column, key=key_for(label, taken), label=label, required=False)


def _put_cells(working: RowSet, table: List, column: Column, cells: dict[str, Any]) -> None:
    """Also into the rows that have gone to the trash since."""
    rows = working.load(table.pk, cells)
    for row in rows:
        working.put(row, column.key, cells[row.pk])
    for some in batched(cells.keys() - {row.pk for row in rows}):
        for gone in TrashedRow.objects.filter(pk__in=some, deletion__list=table).prefetch_related("deletion"):
            then = {field["key"]: Column.of(field) for field in gone.deletion.fields}
            if (fitting := _column_then(then, column, gone)).key not in then:
                gone.deletion.fields.append(fitting.as_json())
                gone.deletion.save(update_fields=["fields"])
            gone.data[fitting.key] = cells[gone.pk]
            gone.save(update_fields=["data"])


def _column_then(then: dict[str, Column], column: Column, row: TrashedRow) -> Column:
    """The one for this column's values, among those that a row had when it was deleted."""
    while (other := then.get(column.key)) and (other.as_json() != column.as_json() or column.key in row.data):
        column = replace(_renamed(column, then), key=key_for(column.label, then))
    return column
