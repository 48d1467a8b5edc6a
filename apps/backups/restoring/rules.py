"""What the `finish` of several tables have in common."""

from collections.abc import Callable
from typing import Any

from apps.backups.restoring.plan import Plan
from apps.core.errors import Invalid


def depth_of(plan: Plan, table: str, key: Any, parent_of: Callable[[Any], Any]) -> int:
    """How many ancestors a row has. Each chain is walked once."""
    depths, trail, start = plan.notes[table], {}, key
    while key is not None and key not in depths:
        if key in trail:
            raise Invalid("It is inside itself, or inside something that is.")
        if key not in plan.index[table]:
            raise Invalid("Its parent, or one further up, is not in the file.")
        trail[key], key = True, parent_of(key)
    for depth, below in enumerate(reversed(trail), start=depths.get(key, -1) + 1):
        depths[below] = depth
    return depths[start]


def copy_name(name: str, longest: int, is_taken: Callable[[str], bool]) -> str:
    number, ending = 1, " (restored)"
    while is_taken(copy := name[: longest - len(ending)] + ending):
        ending = f" (restored {(number := number + 1)})"
    return copy
