"""One screen's worth of a selection's rows, with how many there are and their totals."""

import json
from typing import Any, NamedTuple

from apps.lists.columns import Column
from apps.lists.expressions import MANY
from apps.lists.models import Row
from apps.lists.presenting import display, named_cells
from apps.lists.querying import Selection, fetched, rows_by_id
from apps.lists.results import Group, result_of
from apps.lists.totals import plain


class Portion(NamedTuple):
    rows: list[Row]
    total: int
    summary: dict[str, Any] | None = None


def portion(selection: Selection, offset: int, limit: int, *, summed: bool = False) -> Portion:
    if not (summed or selection.condition or len(selection.ranks) > 1):
        return Portion(fetched(selection.rows()[offset : offset + limit]), selection.table.row_count)
    with result_of(selection) as result:
        ids, total = result.ids(offset, offset + limit), len(result)
        totals, groups = (result.totals(), result.groups()) if summed else ([], [])
    return Portion(rows_by_id(ids), total, _summary(selection, total, totals, groups) if summed else None)


def _summary(selection: Selection, total: int, totals: list[Any], groups: list[Group]) -> dict[str, Any]:
    keys = list(selection.view["totals"])
    summary: dict[str, Any] = {"totals": dict(zip(keys, totals, strict=True)), "groups": [], "ungrouped": 0}
    if column := selection.group:
        values = [_cell(column, group.value) for group in groups]
        summary["groups"] = [
            {
                "value": value,
                "label": label,
                "count": group.rows,
                "totals": dict(zip(keys, group.totals, strict=True)),
            }
            for group, value, label in zip(groups, values, _labels(selection, column, values), strict=True)
        ]
        summary["ungrouped"] = total - sum(group.rows for group in groups)
    return summary


def _cell(column: Column, value: Any) -> Any:
    return json.loads(value) if value and column.value_type in MANY else plain(value)


def _labels(selection: Selection, column: Column, values: list[Any]) -> list[str]:
    if column.value_type == "datetime":
        return [day or "" for day in values]
    rows = [Row(id="", data={} if value is None else {column.key: value}) for value in values]
    named = named_cells(selection.reader, selection.table, {column.key: column}, rows)
    return [display(column, cells.get(column.key)) for cells in named]
