"""What a reader may see of the columns that draw on other lists."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from apps.accounts.models import User
from apps.lists.access import lists_of
from apps.lists.columns import Column
from apps.lists.computing.family import Family, related_ids, with_relatives
from apps.lists.models import List


def stands_alone(table: List) -> bool:
    return not related_ids(table.fields) and not any(each["sources"] for each in table.unfinished.values())


def columns_for(reader: User | None, table: List) -> dict[str, Column]:
    """With `withheld` on those that draw on a list that the reader cannot open. None is a visitor."""
    if stands_alone(table):
        return table.columns()
    return columns_in(Family.of(table), reader, table.pk)


def columns_in(family: Family, reader: User | None, list_id: str) -> dict[str, Column]:
    return _marked(family, list_id, _readable(family, reader, [list_id]))


def _readable(family: Family, reader: User | None, open_ids: list[str]) -> set[str]:
    """A visitor may be shown only some of a list's rows, so is shown nothing of the others either."""
    if not reader:
        return set()
    others = {source for sources in family.sources.values() for source in sources} - set(open_ids)
    return {
        *open_ids,
        *(lists_of(reader).filter(pk__in=others).values_list("pk", flat=True) if others else ()),
    }


def _marked(family: Family, list_id: str, readable: set[str]) -> dict[str, Column]:
    columns = family.tables[list_id].columns()
    for key, column in columns.items():
        is_loose = column.type == "relation" and not family.twin((list_id, key))
        column.withheld = is_loose or not family.sources.get((list_id, key), set()) <= readable
    return columns


def fields_by_list(reader: User, tables: Sequence[List]) -> dict[str, list[dict[str, Any]]]:
    """As the API gives them. The keys of a closed list's columns are that list's business."""
    fields = {table.pk: table.fields for table in tables}
    related = [table for table in tables if not stands_alone(table)]
    family = Family(with_relatives(related))
    readable = _readable(family, reader, [])
    for table in related:
        columns = _marked(family, table.pk, {*readable, table.pk}).values()
        shown = (replace(each, reverse="", target="") if each.withheld else each for each in columns)
        fields[table.pk] = [column.as_json() for column in shown]
    return fields
