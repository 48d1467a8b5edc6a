"""Reads the columns that a request asks for. The details that it leaves out stay as they are."""

from collections.abc import Iterable
from typing import Any

from apps.core.errors import Invalid
from apps.lists.columns import COLORS, LONGEST_LABEL, Column, check_columns, key_for
from apps.lists.formulas import parsing
from apps.lists.literals import Habits

Given = dict[str, Any]
#: What each type is defined by: the attribute, and its name in a request.
DEFINING = {
    "relation": {"list_id": "listId"},
    "rollup": {"relation": "relation", "function": "function", "target": "field"},
    "formula": {"formula": "formula"},
}
FORMATTED = ("number", "rollup", "formula")


def read_columns(fields: list[Given], old: dict[str, Column], habits: Habits) -> list[Column]:
    """`old` are the columns as the actor sees them."""
    taken, columns = {*old, *(given["key"] for given in fields if "key" in given)}, []
    for given in fields:
        if not given.keys() & {"key", "label"}:
            raise Invalid("A column needs a key or a label")
        taken.add(key := given.get("key") or key_for(given["label"], taken))
        columns.append(_column(key, given, old.get(key)))
    check_columns(columns)
    for column, given in zip(columns, fields, strict=True):
        if column.type == "formula":
            _settle_formula(column, given, old.get(column.key), columns, habits)
    return columns


def is_redefined(old: Column | None, new: Column) -> bool:
    names = DEFINING.get(new.type, ())
    return not old or old.type != new.type or any(getattr(old, name) != getattr(new, name) for name in names)


def _column(key: str, given: Given, old: Column | None) -> Column:
    column = Column(key, given.get("label", key), given["type"])
    column.required = given.get("required", False) and not column.is_computed
    column.offer(given.get("options", []))
    if old and column.has_options and "options" not in given:
        column.options = [given.get("renamed", {}).get(option, option) for option in old.options]
    before = old if old and old.type == column.type else Column(key, key, column.type)
    for name, in_json in DEFINING.get(column.type, {}).items():
        setattr(column, name, given.get(in_json) or getattr(before, name))
        if not getattr(column, name) and not (name == "target" and column.function == "count"):
            raise Invalid(f"Column {column}: a {column.type} needs `{in_json}`", column=key)
    if old and old.withheld and is_redefined(old, column):
        raise Invalid(
            f"Column {old} draws on a list that you cannot open, so you cannot change what it holds"
        )
    if column.type in FORMATTED:
        column.format = dict(given.get("format", old.format if old else None) or {})
    if before.is_same_kind(column):
        column.reverse, column.result, column.today = before.reverse, before.result, before.today
    return column


def _settle_formula(
    column: Column, given: Given, old: Column | None, columns: list[Column], habits: Habits
) -> None:
    zone = given.get("timeZone")
    if is_redefined(old, column):
        column.formula = with_labels_as_keys(column.formula, columns)
        zone = zone or (habits.zone if habits.zone != Habits.zone else None)
    column.time_zone = str(zone or (old and old.time_zone) or "UTC")


def with_labels_as_keys(formula: str, columns: Iterable[Column]) -> str:
    """`[Unit price]` may stand for `[unit_price]`."""
    columns, keys = list(columns), {}
    for name in set(parsing.keys_in(formula)) - {column.key for column in columns}:
        called = [column.key for column in columns if column.label.lower() == name.strip().lower()]
        if len(called) == 1:
            keys[name] = called[0]
    return parsing.with_keys(formula, keys)


def settle_colors(column: Column, given: Given, old: Column | None) -> None:
    """An option keeps its colour when it moves or is renamed. Its place's own colour is not stored."""
    if not column.has_options:
        return
    renamed, wanted = given.get("renamed", {}), {}
    if old and given.get("colors", {}) is not None:
        wanted = {renamed.get(option, option): old.color_of(option) for option in reversed(old.options)}
    wanted |= given.get("colors") or {}
    column.colors = {
        option: wanted[option]
        for place, option in enumerate(column.options)
        if wanted.get(option, COLORS[place % len(COLORS)]) != COLORS[place % len(COLORS)]
    }


def way_back(relation: Column, home_id: str, label: str, beside: Iterable[Column]) -> Column:
    """The column that the other list gains."""
    others, label = list(beside), label[: LONGEST_LABEL - 5]
    labels = {column.label for column in others}
    label = next(
        each for n in range(1, len(others) + 2) if (each := f"{label} {n}" if n > 1 else label) not in labels
    )
    relation.reverse = key_for(label, (column.key for column in others))
    return Column(relation.reverse, label, "relation", list_id=home_id, reverse=relation.key)
