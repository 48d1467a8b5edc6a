"""What a rollup makes of one column's values in the related rows."""

import math
from collections.abc import Sequence
from typing import Any

from apps.core.errors import Invalid
from apps.lists.columns import DATES, MOST_LINKS, REFERRING, Column
from apps.lists.formulas.evaluation import error, stored_number

FUNCTIONS = ("count", "sum", "average", "min", "max", "values")


def result_type(function: str, target: Column) -> str:
    kind = target.value_type
    if function == "values":
        return kind if kind in REFERRING else "values"
    if function in ("sum", "average") and kind in ("number", "boolean"):
        return "number"
    if function in ("min", "max") and kind in ("number", *DATES):
        return kind
    takes = "numbers or dates" if function in ("min", "max") else "numbers or checkboxes"
    raise Invalid(f"{function} takes a column of {takes}, and '{target.label}' is not one")


def roll_up(function: str, kind: str, values: Sequence[Any]) -> Any:
    """`values` has one for each related row, and `kind` is their type."""
    if failure := next((value for value in values if isinstance(value, dict)), None):
        return failure
    if function == "values":
        return _gathered(values, distinct=kind in REFERRING)
    if kind == "boolean":
        values = [int(value is True) for value in values]
    # A column that is being filled in may still hold values of its former type.
    wanted: Any = str if kind in DATES else int | float
    known = [value for value in values if isinstance(value, wanted)]
    if function in ("min", "max"):
        return (min if function == "min" else max)(known, default=None)
    if function == "average" and not known:
        return None
    try:
        return stored_number(math.fsum(known) / (len(known) if function == "average" else 1))
    except OverflowError:
        return error("Num")


def _gathered(values: Sequence[Any], *, distinct: bool) -> Any:
    found = [each for value in values for each in (value if isinstance(value, list) else [value])]
    found = [each for each in (dict.fromkeys(found) if distinct else found) if each is not None]
    return error("Num") if len(found) > MOST_LINKS else found or None
