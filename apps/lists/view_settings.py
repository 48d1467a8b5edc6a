"""How a list was last shown: its layout, sort, filters and column widths."""

from typing import Any

from apps.core.errors import Invalid
from apps.lists.columns import Column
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


def _applies(wanted: dict[str, str], columns: dict[str, Column]) -> bool:
    try:
        condition(columns[wanted["key"]], wanted["operator"], wanted["value"], Habits())
    except (KeyError, Invalid):
        return False
    return True
