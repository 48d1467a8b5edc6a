"""What a file has of lists: no computed cell, and nothing of a list that is closed to its person.

A relation to a list that is not in the file becomes a column of titles, which can be made a relation again.
"""

import re
from collections.abc import Callable, Iterator
from typing import Any

from apps.backups.format.columns import ME
from apps.backups.format.table import Scope
from apps.core.bulk import batched
from apps.lists.access import lists_of
from apps.lists.columns import Column, as_text
from apps.lists.computing.family import RELATED_MARK, related_ids
from apps.lists.models import List, RowDeletion
from apps.lists.presenting import describe

Json = dict[str, Any]
#: In a view's filter, where `me` is whoever is looking.
OWN_ID = "@me"


def _in_file(scope: Scope) -> dict[str, List]:
    return scope.rows("lists").only("fields").in_bulk()


def _open_outside(scope: Scope) -> dict[str, List]:
    fields = scope.rows("lists").filter(fields__contains=RELATED_MARK).values_list("fields", flat=True)
    return lists_of(scope.user).only("fields").in_bulk({pk for each in fields for pk in related_ids(each)})


def as_titles(field: Json) -> Json:
    return Column(field["key"], field["label"], "text").as_json()


def lists(scope: Scope, rows: Iterator[Json]) -> Iterator[Json]:
    inside, outside = _in_file(scope), _open_outside(scope)
    for row in rows:
        others = {each["key"]: each["listId"] for each in row["fields"] if "listId" in each}
        gone = {key for key, pk in others.items() if pk not in inside}
        closed = {key for key in gone if others[key] not in outside}
        fields = [as_titles(each) if each["key"] in gone else each for each in row["fields"]]
        fields = [each | {"field": "?"} if each.get("relation") in closed else each for each in fields]
        yield row | {"fields": fields, "view": _view(scope, row["view"], row["fields"])}


def views(scope: Scope, rows: Iterator[Json]) -> Iterator[Json]:
    inside = _in_file(scope)
    return (row | {"settings": _view(scope, row["settings"], inside[row["listId"]].fields)} for row in rows)


def _view(scope: Scope, settings: Json, fields: list[Json]) -> Json:
    return with_filter_ids(settings, fields, lambda pk: OWN_ID if pk == scope.user.pk else pk)


def with_filter_ids(settings: Json, fields: list[Json], change: Callable[[str], str]) -> Json:
    """With other ids in the filters that can hold any."""
    plain = {field["key"] for field in fields if Column.of(field).value_type not in ("person", "relation")}

    def changed(wanted: Json) -> Json:
        value = re.sub(f"{OWN_ID}|[0-9A-Z]{{26}}", lambda found: change(found[0]), wanted["value"])
        return wanted if wanted["key"] in plain else wanted | {"value": value}

    return settings | {
        name: list(map(changed, settings[name])) for name in ("filters", "lostFilters") if name in settings
    }


def rows(scope: Scope, found: Iterator[Json]) -> Iterator[Json]:
    inside, outside = _in_file(scope), _open_outside(scope)
    special = {pk: _special(table.fields) for pk, table in inside.items()}
    for row in found:
        columns, titles = special[row["listId"]], {}
        for column in columns:
            if column.list_id in outside.keys() - inside.keys() and (ids := row["data"].get(column.key)):
                names = {
                    each["id"]: each["name"] for each in describe("relation", outside[column.list_id], ids)
                }
                titles[column.key] = as_text([names[pk] for pk in ids if pk in names])
        yield row | {"data": _cells(scope, row["data"], columns, inside) | titles} if columns else row


def trashed_rows(scope: Scope, found: Iterator[Json]) -> Iterator[Json]:
    inside = _in_file(scope)
    for some in batched(found):
        deletions = RowDeletion.objects.filter(pk__in={row["deletionId"] for row in some})
        special = {pk: _special(fields) for pk, fields in deletions.values_list("pk", "fields")}
        yield from (
            row | {"data": _cells(scope, row["data"], special[row["deletionId"]], inside)} for row in some
        )


def deletions(scope: Scope, found: Iterator[Json]) -> Iterator[Json]:
    inside = _in_file(scope)
    for row in found:
        kept = [each for each in row["fields"] if _is_whole(each, inside) and not Column.of(each).is_computed]
        yield row | {"fields": kept}


def trashed_columns(scope: Scope, found: Iterator[Json]) -> Iterator[Json]:
    inside = _in_file(scope)
    for row in found:
        if _is_whole(row["field"], inside):
            yield row | {
                "cells": {pk: _value(scope, row["field"]["type"], each) for pk, each in row["cells"].items()}
            }


def changes(scope: Scope, found: Iterator[Json]) -> Iterator[Json]:
    inside = _in_file(scope)
    for row in found:
        if _is_whole(row["field"], inside):
            yield row | {side: _value(scope, row["field"]["type"], row[side]) for side in ("before", "after")}


def _is_whole(field: Json, inside: dict[str, List]) -> bool:
    return "listId" not in field or field["listId"] in inside


def _special(fields: list[Json]) -> list[Column]:
    return [
        each for each in map(Column.of, fields) if each.is_computed or each.type in ("person", "relation")
    ]


def _cells(scope: Scope, data: Json, columns: list[Column], inside: dict[str, List]) -> Json:
    cells = dict(data)
    for column in columns:
        if column.is_computed or (column.list_id and column.list_id not in inside):
            cells.pop(column.key, None)
        elif column.key in cells:
            cells[column.key] = _value(scope, column.type, cells[column.key])
    return cells


def _value(scope: Scope, kind: str, value: Any) -> Any:
    return [ME if pk == scope.user.pk else pk for pk in value] if kind == "person" and value else value
