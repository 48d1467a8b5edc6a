"""The totals of some rows, which can be kept up as rows come and go."""

import math
from collections.abc import Sequence
from decimal import Context, Decimal, localcontext
from typing import Any

from apps.lists.columns import LARGEST_INTEGER, Column

FUNCTIONS = ("count", "filled", "empty", "sum", "average", "min", "max")
#: Wide enough to add any floats without rounding, so that taking a row out undoes putting it in.
_EXACT = Context(prec=700)


def can_total(column: Column, function: str) -> bool:
    if function in ("sum", "average"):
        return column.value_type == "number"
    return function not in ("min", "max") or column.value_type in ("number", "date", "datetime")


def plain(value: Any) -> Any:
    """A whole number is given as one, whichever way the database gave it."""
    is_whole = isinstance(value, float) and value.is_integer() and abs(value) <= LARGEST_INTEGER
    return int(value) if is_whole else value


class Total:
    """Of one column. An empty cell is None."""

    def __init__(self, function: str) -> None:
        self.function = function
        self.count = self.filled = 0
        self.sum = Decimal(0)
        self.extreme: Any = None

    def add(self, cells: Sequence[Any]) -> None:
        values = self._count(cells, 1)
        if values and self.function in ("min", "max"):
            present = [] if self.extreme is None else [self.extreme]
            self.extreme = (min if self.function == "min" else max)([*values, *present])

    def remove(self, cell: Any) -> bool:
        """False if the total cannot be known without looking at the other rows."""
        self._count([cell], -1)
        return cell is None or cell != self.extreme

    def _count(self, cells: Sequence[Any], sign: int) -> list[Any]:
        values = [cell for cell in cells if cell is not None]
        self.count += sign * len(cells)
        self.filled += sign * len(values)
        if self.function in ("sum", "average"):
            with localcontext(_EXACT):
                self.sum += sign * sum(map(Decimal, map(repr, values)))
        return values

    def value(self) -> Any:
        if self.function in ("min", "max"):
            return plain(self.extreme)
        if self.function in ("sum", "average"):
            divisor = self.filled if self.function == "average" else 1
            number = float(_EXACT.divide(self.sum, divisor)) if divisor else math.nan
            return plain(number) if math.isfinite(number) else None
        return {"count": self.count, "filled": self.filled, "empty": self.count - self.filled}[self.function]
