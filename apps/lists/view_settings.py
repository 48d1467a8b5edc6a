"""How a list was last shown: its layout, sort, filters and column widths."""

from typing import Any

from apps.core.errors import Invalid
from apps.lists.columns import Column, shown
from apps.lists.literals import Habits
from apps.lists.querying import condition


def fitted_view(view: dict[str, Any], columns: dict[str, Column]) -> dict[str, Any]:
    """Complete, and without whatever the columns do not allow."""
    selects = [key for key, column in columns.items() if column.type == "select"]
    return {
        "layout": view.get("layout", "table"),
        "group": view["group"] if view.get("group") in selects else next(iter(selects), None),
        "sort": view["sort"] if view.get("sort") in columns else None,
        "order": view.get("order", "asc"),
        "filters": [each for each in view.get("filters", []) if _applies(each, columns)],
        "widths": {key: width for key, width in view.get("widths", {}).items() if key in columns},
    }


def changed_view(view: dict[str, Any], changes: dict[str, Any], columns: dict[str, Column]) -> dict[str, Any]:
    """A new sort, group or filter must fit the columns. Those that the view had go with their columns."""
    fitted = fitted_view({**view, **changes}, columns)
    for name, kind in (("sort", "column"), ("group", "select column")):
        if changes.get(name) not in (None, view.get(name), fitted[name]):
            raise Invalid(f"view.{name}: The list has no {kind} with the key {shown(changes[name])}")
    for wanted in changes.get("filters", []):
        if wanted in view.get("filters", []):
            continue
        if wanted["key"] not in columns:
            raise Invalid(f"view.filters: The list has no column with the key {shown(wanted['key'])}")
        condition(columns[wanted["key"]], wanted["operator"], wanted["value"], Habits())
    return fitted


def _applies(wanted: dict[str, str], columns: dict[str, Column]) -> bool:
    try:
        condition(columns[wanted["key"]], wanted["operator"], wanted["value"], Habits())
    except (KeyError, Invalid):
        return False
    return True
