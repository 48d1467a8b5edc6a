"""Fits rows from the trash to the columns that their list has now. It grows, so that no value is lost."""

from dataclasses import replace
from typing import Any

from django.conf import settings

from apps.core.errors import Conflict
from apps.lists.columns import LONGEST_LABEL, PLAIN_TYPES, Cells, Column, as_text, key_for
from apps.lists.literals import Habits
from apps.lists.models import List
from apps.lists.services.converting import Change
from apps.lists.services.views import detach_filters, hide_like

MARK = " (restored)"


def refit(table: List, fields_then: list[dict[str, Any]], rows: list[Cells]) -> list[str]:
    """Changes the rows, and the list's `fields`. Returns a sentence for each thing that the list gained."""
    columns, notes = table.columns(), []
    for old in (Column.of(field) for field in fields_then):
        if not (holding := [cells for cells in rows if old.key in cells]):
            continue
        new, known = columns.get(old.key), set(columns)
        if old.is_computed or (old.type == "relation" and not (new and new.list_id == old.list_id)):
            for cells in holding:  # A deleted relation has taken its links along.
                del cells[old.key]
        elif new and new.type != old.type and not {old.type, new.type} <= set(PLAIN_TYPES):
            notes.append(_move_aside(old, holding, columns, rows))
        elif new:
            notes += _offer_options(old, new, holding)
            notes += _convert(old, new, holding, columns)
        else:
            columns[old.key] = replace(old, required=False)
            notes.append(f"The column “{old.label}” had been deleted, and is back.")
        for key in columns.keys() - known - {old.key}:
            hide_like(table, old.key, key)
    if len(columns) > max(settings.MAX_LIST_COLUMNS, len(table.fields)):
        raise Conflict(
            f"Its values need columns that the list no longer has, and a list cannot have more than "
            f"{settings.MAX_LIST_COLUMNS}. Delete a column first"
        )
    detach_filters(table, columns.keys() - table.columns().keys())
    table.fields = [column.as_json() for column in columns.values()]
    return notes


def _move_aside(old: Column, holding: list[Cells], columns: dict[str, Column], rows: list[Cells]) -> str:
    spare = _spare_column(old, columns, rows, old.type)
    for cells in holding:
        cells[spare.key] = cells.pop(old.key)
        spare.offer(cells[spare.key])
    return f"What no longer fits “{columns[old.key].label}” is in the column “{spare.label}”."


def _offer_options(old: Column, new: Column, rows: list[Cells]) -> list[str]:
    known = len(new.options)
    for cells in rows if old.has_options else ():
        new.offer(cells[old.key])
    return [f"The option “{option}” is back in “{new.label}”." for option in new.options[known:]]


def _convert(old: Column, new: Column, rows: list[Cells], columns: dict[str, Column]) -> list[str]:
    change = Change(old, new, renamed={}, gathers=False, habits=Habits())
    if not change.touches_cells():
        return []
    change.study(cells[old.key] for cells in rows)
    unfit = []
    for cells in rows:
        lost, value = change.lost, cells.pop(old.key)
        if (converted := change.apply(value)) is not None:
            cells[old.key] = converted
        if change.lost > lost:
            unfit.append((cells, as_text(value)))
    if not unfit:
        return []
    spare = _spare_column(new, columns, rows)
    for cells, text in unfit:
        cells[spare.key] = text
    return [f"What no longer fits “{new.label}” is in the column “{spare.label}”."]


def _spare_column(
    beside: Column, columns: dict[str, Column], rows: list[Cells], kind: str = "text"
) -> Column:
    """One that an earlier restore made is used again, if these rows have nothing in it."""
    label = beside.label[: LONGEST_LABEL - len(MARK)] + MARK
    used = {key for cells in rows for key in cells}
    for column in columns.values():
        if (column.label, column.type) == (label, kind) and column.key not in used:
            return column
    key = key_for(label, {*columns, *used})
    return columns.setdefault(key, Column(key, label, kind))
