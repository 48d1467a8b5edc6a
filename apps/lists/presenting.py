"""Rows as a reader gets them: nothing that is withheld, and names for the ids in their cells."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import UTC, datetime, tzinfo
from typing import Any

from apps.accounts.models import User
from apps.attachments.models import Attachment
from apps.core.api.fields import timestamp
from apps.core.bulk import batched
from apps.lists.columns import REFERRING, Cells, Column, as_text
from apps.lists.computing.family import Family
from apps.lists.formats import formatted
from apps.lists.models import List, Row, row_title
from apps.lists.related import columns_in

Reference = dict[str, str]

#: How many of a cell's ids are named: among many rows, and in one that was asked for alone.
FEW_NAMED, MANY_NAMED = 20, 200
FORMER_MEMBER = "Former member"
#: Other apps add to a row's JSON here. Each gives more fields by row id, in a fixed number of queries.
row_extras: list[Callable[[User, List, Sequence[Row]], Mapping[str, dict[str, Any]]]] = []


def rows_as_json(reader: User, table: List, rows: Iterable[Row]) -> list[dict[str, Any]]:
    rows, family = list(rows), Family.of(table)
    columns = {key: each for key, each in columns_in(family, reader, table.pk).items() if not each.withheld}
    cells = [{key: row.data[key] for key in columns if key in row.data} for row in rows]
    references = references_in(family, table.pk, cells, MANY_NAMED if len(rows) == 1 else FEW_NAMED)
    extras = [extra(reader, table, rows) for extra in row_extras]
    found = []
    for row, own, named in zip(rows, cells, references, strict=True):
        times = {"createdAt": timestamp(row.created), "updatedAt": timestamp(row.updated)}
        found.append({"id": row.pk, "position": row.position, "rowData": own, **times})
        if named:
            found[-1]["references"] = named
        for extra in extras:
            found[-1].update(extra.get(row.pk, {}))
    return found


def named_cells(
    reader: User | None, table: List, columns: Mapping[str, Column], rows: Iterable[Row]
) -> list[Cells]:
    """Of these columns, which come from `columns_for`: with names in place of ids."""
    keys = [key for key, column in columns.items() if not column.withheld]
    cells = [{key: row.data[key] for key in keys if key in row.data} for row in rows]
    if any(columns[key].value_type in REFERRING for key in keys):
        put_names(Family.of(table), table.pk, cells)
    return cells


def put_names(family: Family, list_id: str, cells: list[Cells]) -> None:
    for own, named in zip(cells, references_in(family, list_id, cells), strict=True):
        own.update({key: [each["name"] for each in found] for key, found in named.items()})


def references_in(
    family: Family, list_id: str, rows: Sequence[Cells], most: int | None = None
) -> list[dict[str, list[Reference]]]:
    """What the ids in each row's cells stand for. The caller has left out the cells that are withheld."""
    pools = {
        key: (column.value_type, family.origin((list_id, key)).list_id)
        for key, column in family.columns[list_id].items()
        if column.value_type in REFERRING
    }
    held = [{key: row[key][:most] for key in pools if isinstance(row.get(key), list)} for row in rows]
    wanted: dict[tuple[str, str], set[str]] = defaultdict(set)
    for own in held:
        for key, ids in own.items():
            wanted[pools[key]].update(map(str, ids))
    known = {
        (kind, home): {each["id"]: each for each in describe(kind, family.tables.get(home), ids)}
        for (kind, home), ids in wanted.items()
    }
    return [
        {key: [known[pools[key]][pk] for pk in ids if pk in known[pools[key]]] for key, ids in own.items()}
        for own in held
    ]


def describe(kind: str, home: List | None, ids: Iterable[str]) -> list[Reference]:
    """People, attachments, or rows of the list `home`."""
    found: list[Reference] = []
    for some in batched(ids, 2000):
        if kind == "person":
            names = {user.pk: user.display_name for user in User.objects.filter(pk__in=some)}
            found += [{"id": pk, "name": names.get(pk, FORMER_MEMBER)} for pk in some]
        elif kind == "attachment":
            found += [
                {"id": each.pk, "name": each.filename, "url": each.url, "contentType": each.content_type}
                for each in Attachment.objects.filter(pk__in=some)
            ]
        elif home:
            found += [
                {"id": pk, "name": row_title(home.fields, data), "url": f"{home.address}?row={pk}"}
                for pk, data in home.rows.filter(pk__in=some).values_list("pk", "data")
            ]
    return found


def display(column: Column, value: Any, zone: tzinfo = UTC) -> str:
    """A cell from `named_cells`, for a person to read."""
    match value:
        case None if column.value_type == "boolean" and not column.withheld:
            return "No"
        case bool():
            return "Yes" if value else "No"
        case int() | float():
            return formatted(value, column.format)
        case list():
            return ", ".join(display(column, each, zone) for each in value)
        case str() if column.value_type == "datetime":
            return _moment(value, zone)
    return as_text(value)


def _moment(text: str, zone: tzinfo) -> str:
    try:
        local = datetime.fromisoformat(text).astimezone(zone)
    except (ValueError, OverflowError):
        return text
    return f"{local.isoformat(' ', 'minutes')[:16]} {local.tzname()}"
