"""Makes room for a column as it was before a change, and keeps what has been written in it since."""

from typing import Any

from apps.accounts.models import User
from apps.lists.columns import PLAIN_TYPES, Column
from apps.lists.literals import Habits
from apps.lists.models import List, RowChange, TrashedColumn
from apps.lists.services import views
from apps.lists.services.converting import Change
from apps.lists.services.reshaping import Reshaping


def make_way(actor: User, table: List, kept: TrashedColumn) -> list[TrashedColumn]:
    """Takes the present column out of a locked list, and gives `kept` its later values.

    Returns it for the trash, unless all of those fit.
    """
    present, former = table.columns()[kept.field["key"]], Column.of(kept.field)
    names = {new: old for old, new in kept.renamed.items()}
    former.offer([names.get(option, option) for option in present.options] if former.has_options else [])
    all_fit = _carry_over(kept, Change(present, former, names, True, Habits()), _written_since(table, kept))
    kept.field, kept.place = former.as_json(), list(table.columns()).index(present.key)
    others = [field for field in table.fields if field["key"] != present.key]
    reshaping = Reshaping(actor, table, others, Habits())
    reshaping.renamed[present.key] = names
    reshaping.carry_out(allow_loss=True)
    views.follow_renamed_options(table, [{"key": present.key, "renamed": names}])
    views.attach_filters(table, present.key)
    return [] if all_fit and present.type != "relation" else reshaping.trashed


def _written_since(table: List, kept: TrashedColumn) -> dict[str, Any]:
    """By row id. None is a cell that has been emptied."""
    key = kept.field["key"]
    if table.columns()[key].is_computed:
        return {}
    changes = RowChange.objects.filter(list=table, created_at__gte=kept.trashed_at)
    edited = {row_id for row_id, field in changes.values_list("row_id", "field") if field["key"] == key}
    return {
        pk: data.get(key)
        for pk, data in table.rows.values_list("pk", "data")
        if pk in edited or (key in data and pk not in kept.cells)
    }


def _carry_over(kept: TrashedColumn, change: Change, values: dict[str, Any]) -> bool:
    assert change.new
    is_same = change.old.is_same_kind(change.new)
    converts = {change.old.type, change.new.type} <= set(PLAIN_TYPES)
    change.study(value for value in values.values() if value is not None)
    for row_id, value in values.items():
        lost = change.lost
        if value is None:
            kept.cells.pop(row_id, None)
        elif not (converts or is_same):
            change.lost += 1
        elif (converted := change.apply(value) if converts else value) is not None and change.lost == lost:
            kept.cells[row_id] = converted
    return not change.lost
