"""A view's settings. They are stored as they were set, and fitted to the columns whenever they are read.

So a column that comes back from the trash is filtered and hidden as it was before.
"""

from collections.abc import Sequence
from typing import Any

from apps.core.errors import Invalid, NotFound
from apps.core.names import clean_name
from apps.lists.columns import Column, as_text, shown
from apps.lists.filtering import OPPOSITES, Asker, condition, is_me, listed
from apps.lists.models import List, View
from apps.lists.totals import can_total

Settings = dict[str, Any]
Columns = dict[str, Column]

LAYOUTS = ("table", "board", "calendar", "gallery", "form")
LONGEST_NAME = 100
#: What a list's `view` has.
RELEASED = ("layout", "group", "sort", "order", "filters", "widths")
#: The settings that name one column, with what a refusal calls the columns that will do.
CHOICES = {
    "group": "select column, person column or checkbox",
    "tableGroup": "column to group by",
    "dateKey": "date column",
    "coverKey": "attachment column",
}
#: A view remembers that this many deleted columns were hidden.
MOST_HIDDEN_AND_GONE = 500


def views_of(table: List) -> list[Settings]:
    return views_by_list([table])[table.pk]


def views_by_list(tables: Sequence[List]) -> dict[str, list[Settings]]:
    """In one query."""
    stored = {table.pk: [(table.pk, table.view)] for table in tables}
    for view in View.objects.filter(list__in=stored, trashed_at=None).order_by("position", "id"):
        stored[view.list_id].append((view.pk, view.settings))
    columns = {table.pk: table.columns() for table in tables}
    return {
        list_id: [{"id": pk, **fitted_view(settings, columns[list_id])} for pk, settings in views]
        for list_id, views in stored.items()
    }


def view_of(table: List, view_id: str) -> Settings:
    stored = table.view if view_id == table.pk else further_view(table, view_id).settings
    return {"id": view_id, **fitted_view(stored, table.columns())}


def further_view(table: List, view_id: str) -> View:
    found = table.views.filter(trashed_at=None, pk=view_id).first() if view_id.isalnum() else None
    if not found:
        raise NotFound("View not found")
    return found


def name_of(view: Settings) -> str:
    return view.get("name") or view.get("layout", "table").title()


def shown_columns(view: Settings, columns: Columns) -> Columns:
    """Of a fitted view. `columns` are as its reader has them."""
    hidden = set(view["hidden"])
    return {key: column for key, column in columns.items() if not (key in hidden or column.withheld)}


def fitted_view(view: Settings, columns: Columns) -> Settings:
    """Complete, and without whatever the columns do not allow. Such filters are in `lostFilters`."""
    filters = [*view.get("filters", []), *view.get("lostFilters", [])]
    lost = [each for each in filters if not _applies(each, columns)]
    sorts = [each for each in _sorts(view) if each["key"] in columns]
    form = view.get("form", {})
    if "required" in form:
        form = {**form, "required": [key for key in form["required"] if key in columns]}
    return {
        "name": name_of(view),
        "layout": view.get("layout", "table"),
        "filters": [each for each in filters if each not in lost],
        "lostFilters": lost,
        "match": view.get("match", "all"),
        "sorts": sorts,
        "sort": sorts[0]["key"] if sorts else None,
        "order": sorts[0]["order"] if sorts else view.get("order", "asc"),
        **{name: _chosen(view, name, columns) for name in CHOICES},
        "totals": {
            key: name
            for key, name in view.get("totals", {}).items()
            if key in columns and can_total(columns[key], name)
        },
        "hidden": [key for key in view.get("hidden", []) if key in columns],
        "widths": {key: width for key, width in view.get("widths", {}).items() if key in columns},
        "frozen": view.get("frozen", True),
        "form": form,
    }


def _sorts(view: Settings) -> list[dict[str, str]]:
    """A view from before there could be several has only `sort` and `order`."""
    one = [{"key": view["sort"], "order": view.get("order", "asc")}] if view.get("sort") else []
    return view.get("sorts", one)


def _suits(name: str, column: Column) -> bool:
    return {
        "group": column.type in ("select", "person", "boolean"),
        "tableGroup": column.value_type != "attachment",
        "dateKey": column.value_type in ("date", "datetime"),
        "coverKey": column.value_type == "attachment",
    }[name]


def _chosen(view: Settings, name: str, columns: Columns) -> str | None:
    """A board and a calendar need a column, so they take the likeliest. A gallery may have none."""
    suitable = [column for column in columns.values() if _suits(name, column)]
    if any(column.key == view.get(name) for column in suitable):
        return view[name]
    if name == "tableGroup" or (name == "coverKey" and name in view):
        return None
    if name == "group":
        others = suitable if view.get("layout") == "board" else []
        suitable = [column for column in suitable if column.type == "select"] or others
    return next((column.key for column in sorted(suitable, key=lambda each: each.is_computed)), None)


def _applies(wanted: dict[str, str], columns: Columns) -> bool:
    try:
        condition(columns[wanted["key"]], wanted["operator"], wanted["value"], Asker())
    except (KeyError, Invalid):
        return False
    return True


def changed_view(view: Settings, changes: Settings, columns: Columns, where: str = "view.") -> Settings:
    """What to store. A new setting must fit the columns. One sent back as it was read changes nothing.

    A refusal puts `where` before the setting's name.
    """
    read = fitted_view(view, columns)
    changes = _with_sorts(changes, read, view)
    differing = {name: value for name, value in changes.items() if value != read[name]}
    differing.pop("lostFilters", None)
    changed = {**view, **differing}
    # Though it reads the same, a default that has been chosen no longer follows the columns or the layout.
    changed |= {name: changes[name] for name in ("name", "group", "dateKey") if changes.get(name)}
    if "name" in changed:
        changed["name"] = clean_name(changed["name"], "View", longest=LONGEST_NAME, slashes=True)
    if changes.get("lostFilters") == [] and "filters" not in changes:
        changed["filters"] = read["filters"]
    if changed.get("filters") is not view.get("filters"):
        changed.pop("lostFilters", None)
    if "hidden" in changes:
        gone = [key for key in view.get("hidden", []) if key not in columns][-MOST_HIDDEN_AND_GONE:]
        changed["hidden"] = list(dict.fromkeys([*gone, *changes["hidden"]]))
    _check(changes, view, columns, where)
    return changed


def unsaved_view(settings: Settings, columns: Columns) -> Settings:
    """Fitted. What would change its rows or their order must fit as it is."""
    _check({"filters": settings.get("filters", []), "sorts": _sorts(settings)}, {}, columns, "view.")
    return fitted_view({**settings, "lostFilters": []}, columns)


def _with_sorts(changes: Settings, read: Settings, view: Settings) -> Settings:
    """`sort` and `order` stand for the first of `sorts`, unless those are changed too."""
    if changes.get("sorts", read["sorts"]) != read["sorts"]:
        first = next(iter(changes["sorts"]), {"key": None, "order": "asc"})
        return {**changes, "sort": first["key"], "order": first["order"]}
    key, order = changes.get("sort", read["sort"]), changes.get("order", read["order"])
    if (key, order) == (read["sort"], read["order"]):
        return changes
    further = read["sorts"][1:] if key == read["sort"] else []
    return {**changes, "sorts": [{"key": key, "order": order}, *further] if key else []}


def _check(changes: Settings, view: Settings, columns: Columns, where: str) -> None:
    """What the view had may be sent back, though its column has gone meanwhile."""

    def refusal(name: str, key: str, kind: str = "column") -> Invalid:
        return Invalid(f"{where}{name}: The list has no {kind} with the key {shown(key)}")

    for name, kind in CHOICES.items():
        key = changes.get(name)
        if key not in (None, view.get(name)) and not (key in columns and _suits(name, columns[key])):
            raise refusal(name, key, kind)
    named = {
        "sorts": ([each["key"] for each in changes.get("sorts", [])], [each["key"] for each in _sorts(view)]),
        "hidden": (changes.get("hidden", []), view.get("hidden", [])),
        "totals": (changes.get("totals", {}), view.get("totals", {})),
        "form": (changes.get("form", {}).get("required", []), view.get("form", {}).get("required", [])),
    }
    for name, (keys, had) in named.items():
        if unknown := [key for key in keys if key not in columns and key not in had]:
            raise refusal(name, unknown[0])
    for key, name in changes.get("totals", {}).items():
        if view.get("totals", {}).get(key) != name and key in columns and not can_total(columns[key], name):
            raise Invalid(f"{where}totals: Column {columns[key]} has no '{name}'")
    for wanted in new_filters(view, changes):
        if wanted["key"] not in columns:
            raise refusal("filters", wanted["key"])
        condition(columns[wanted["key"]], wanted["operator"], wanted["value"], Asker())


def new_filters(view: Settings, changes: Settings) -> list[dict[str, str]]:
    return [each for each in changes.get("filters", []) if each not in view.get("filters", [])]


def with_options_renamed(view: Settings, renamed: dict[str, dict[str, str]]) -> Settings:
    """`renamed` has, by a column's key, its options' old names with their new ones."""

    def following(wanted: dict[str, str]) -> dict[str, str]:
        names, operator, value = renamed.get(wanted["key"]), wanted["operator"], wanted["value"]
        if not names or operator == "empty":
            return wanted
        if operator in ("in", "notIn"):
            return {**wanted, "value": as_text([_renamed(each, names) for each in listed(value)])}
        return {**wanted, "value": _renamed(value, names)}

    return {**view, "filters": list(map(following, view["filters"]))} if "filters" in view else view


def _renamed(option: str, names: dict[str, str]) -> str:
    """A filter may spell an option in another case."""
    alike = (new for old, new in names.items() if old.lower() == option.strip().lower())
    return names.get(option) or next(alike, option)


def closed_to_visitors(view: Settings, columns: Columns) -> str:
    """Why a visitor is shown none of a fitted view's rows, if so. `columns` are as a visitor has them.

    Left out or read as empty, each of these filters could let more rows through than its author meant.
    """
    if view["lostFilters"]:
        return "One of the view’s filters is on a column that has been deleted or changed."
    for wanted in view["filters"]:
        column, operator = columns[wanted["key"]], wanted["operator"]
        values = listed(wanted["value"]) if operator in ("in", "notIn") else [wanted["value"]]
        if column.withheld and column.type != "relation":
            return f"The view filters by “{column.label}”, which is computed from another list."
        if column.withheld and operator == "contains":
            return f"The view filters “{column.label}” by names, which visitors do not see."
        if any(is_me(column, value) for value in values):
            return f"The view filters “{column.label}” by “me”, and a visitor is nobody."
        options = {"", *(option.lower() for option in column.options)}
        if (
            column.has_options
            and operator in OPPOSITES
            and {each.strip().lower() for each in values} - options
        ):
            return f"The view leaves out an option that “{column.label}” no longer has."
    return ""
