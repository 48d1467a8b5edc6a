"""What a reader may see of the columns that draw on other lists."""

from apps.accounts.models import User
from apps.lists.access import lists_of
from apps.lists.columns import Column
from apps.lists.computing.family import Family, related_ids
from apps.lists.models import List


def stands_alone(table: List) -> bool:
    return not related_ids(table.fields) and not any(each["sources"] for each in table.unfinished.values())


def columns_for(reader: User | None, table: List) -> dict[str, Column]:
    """With `withheld` on those that draw on a list that the reader cannot open. None is a visitor."""
    if stands_alone(table):
        return table.columns()
    return columns_in(Family.of(table), reader, table.pk)


def columns_in(family: Family, reader: User | None, list_id: str) -> dict[str, Column]:
    """A visitor may be shown only some of the list's rows, so is shown nothing of the others either."""
    columns = family.tables[list_id].columns()
    sources = {key: family.sources.get((list_id, key), set()) for key in columns}
    readable = {list_id} if reader else set()
    if reader and (others := set().union(*sources.values()) - readable):
        readable.update(lists_of(reader).filter(pk__in=others).values_list("pk", flat=True))
    for key, column in columns.items():
        column.withheld = not sources[key] <= readable
    return columns


def fields_for(reader: User | None, table: List) -> list[dict]:
    """As the API gives them. The keys of another list's columns are that list's business."""
    if stands_alone(table):
        return table.fields
    columns = columns_for(reader, table).values()
    for column in columns:
        if column.withheld:
            column.reverse = column.target = ""
    return [column.as_json() for column in columns]
