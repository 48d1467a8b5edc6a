"""Checks the columns, views and cells that a file has, and makes the ids in them follow a restore's."""

from typing import Any

from apps.backups.format.columns import ME, json_list, json_object, strings, text, whole
from apps.backups.restoring.plan import Plan
from apps.core.errors import Invalid
from apps.lists.api.column_serializers import OWN_DETAILS, ColumnSerializer
from apps.lists.api.view_serializers import ViewSettingsSerializer
from apps.lists.backup.writing import OWN_ID, with_filter_ids
from apps.lists.columns import (
    LONGEST_LABEL,
    MOST_OPTIONS,
    PLAIN_TYPES,
    REFERRING,
    TYPES,
    Column,
    check_columns,
    shown,
)
from apps.lists.formulas.parsing import LONGEST

Json = dict[str, Any]
RESULTS = (*PLAIN_TYPES, *REFERRING, "values")


def list_columns(value: Any) -> list[Json]:
    columns = [_column(json_object(each)) for each in json_list(value)]
    check_columns(columns)
    return [column.as_json() for column in columns]


def one_column(value: Any) -> Json:
    return list_columns([value])[0]


def column_then(value: Any) -> Json:
    """As a change of a cell describes it."""
    kept = {name: each for name, each in one_column(value).items() if name in value}
    if Column.of(kept).is_computed:
        raise Invalid("A computed column has no changes.")
    return kept | ({"partial": True} if value.get("partial") else {})


def way_back(value: Any) -> Json:
    return {
        "field": one_column(json_object(value).get("field")),
        "place": whole(value.get("place"), 0, 10_000),
    }


def option_names(value: Any) -> dict[str, str]:
    return {old: text(new, LONGEST_LABEL) for old, new in json_object(value).items()}


def _column(given: Json) -> Column:
    key, label, kind = (given.get(name) for name in ("key", "label", "type"))
    options, required = strings(given.get("options", [])), given.get("required", False)
    if not (isinstance(key, str) and isinstance(label, str) and isinstance(required, bool)):
        raise Invalid("A column needs a key and a label, and its `required` is true or false.")
    if not isinstance(kind, str) or kind not in TYPES:
        raise Invalid(f"A column's type must be one of {', '.join(TYPES)}.")
    if len(options) > MOST_OPTIONS:
        raise Invalid(f"A column cannot have more than {MOST_OPTIONS} options.")
    column = Column.of(
        _details(given) | {"key": key, "label": label, "options": options, "required": required}
    )
    if kind == "relation":
        column.list_id, column.reverse = text(column.list_id or None), text(given.get("reverse", ""), 64)
    if column.is_computed:
        column.result = given["result"] if given.get("result") in RESULTS else "text"
        column.formula, column.time_zone = text(column.formula, LONGEST), str(column.time_zone)
    return column


def _details(given: Json) -> Json:
    details = {name: value for name, value in given.items() if name in OWN_DETAILS}
    if not details:
        return {"type": given["type"]}
    checked = ColumnSerializer(data={"type": given["type"], **details})
    if not checked.is_valid():
        raise Invalid(f"A column's {', '.join(checked.errors)} cannot be used.")
    return {name: value for name, value in checked.validated_data.items() if value}


def view_settings(value: Any) -> Json:
    view = ViewSettingsSerializer(data=json_object(value))
    if not view.is_valid():
        raise Invalid(f"Its {', '.join(view.errors)} cannot be used.")
    return dict(view.validated_data)


def restored_view(plan: Plan, settings: Json, fields: list[Json]) -> Json:
    return with_filter_ids(settings, fields, lambda pk: plan.actor.pk if pk == OWN_ID else plan.new_id(pk))


def restored_cells(plan: Plan, data: Json, columns: dict[str, Column]) -> Json:
    """A required column may be empty: it can be added to a list that has rows."""
    cells = {}
    for key, value in data.items():
        if key not in columns:
            raise Invalid(f"The list has no column with the key {shown(key)}.")
        if (stored := restored_cell(plan, columns[key], value)) is not None:
            cells[key] = stored
    return cells


def restored_cell(plan: Plan, column: Column, value: Any) -> Any:
    """Of the ids in it, only those stay that the file has, or that are of people who work with its person."""
    if column.is_computed:
        return None
    if column.type not in REFERRING or value is None:
        return column.checked(value)
    ids = strings(value)
    if column.type == "person":
        known = [plan.actor.pk if pk == ME else pk for pk in ids if pk == ME or pk in plan.colleagues]
    elif column.type == "attachment":
        known = [plan.new_id(pk) for pk in ids if pk in plan.index["attachments"]]
    else:
        known = [plan.new_id(pk) for pk in ids if has_row(plan, pk)]
    return column.checked(known)


def has_row(plan: Plan, row_id: str) -> bool:
    return row_id in plan.index["listRows"] or row_id in plan.index["listTrashedRows"]
