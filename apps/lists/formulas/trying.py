"""Tries a formula on a list's first rows, and stores nothing."""

from copy import copy
from typing import Any

from apps.accounts.models import User
from apps.core.errors import Invalid
from apps.lists.columns import Column, key_for
from apps.lists.computing.cells import RowSet
from apps.lists.computing.family import Family, with_relatives
from apps.lists.computing.filling import set_today
from apps.lists.models import List, row_title
from apps.lists.related import columns_in
from apps.lists.services.defining import with_labels_as_keys

SAMPLES = 3


def try_formula(reader: User, table: List, formula: str, key: str | None, zone: str) -> dict[str, Any]:
    """`key` is that of the column whose formula it would become."""
    columns = table.columns()
    key = key or key_for("this column", columns)
    columns[key] = Column(
        key, key, "formula", formula=with_labels_as_keys(formula, columns.values()), time_zone=zone
    )
    trial = copy(table)
    trial.fields = [column.as_json() for column in columns.values()]
    family, place = Family(with_relatives([trial])), (table.pk, key)
    if problem := family.recipes[place].problem:
        raise Invalid(f"The formula cannot be used: {problem}")
    set_today(family)
    is_withheld = columns_in(family, reader, table.pk)[key].withheld
    rows = [] if is_withheld else list(table.rows.order_by("position", "id")[:SAMPLES])
    samples = [
        {"title": row_title(table.fields, row.data), "value": value}
        for row, value in zip(rows, RowSet(family).values(place, rows), strict=True)
    ]
    return {"result": family[place].result, "samples": samples}
