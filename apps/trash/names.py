from collections.abc import Callable
from itertools import count

from apps.core.names import LONGEST_NAME


def free_name(
    name: str, is_taken: Callable[[str], bool], *, ending: str = "", longest: int = LONGEST_NAME
) -> str:
    """The name, or else "Notes (restored)", "Notes (restored 2)"... An `ending` like ".txt" stays last."""
    if not is_taken(name):
        return name
    marks = (f" (restored {number}){ending}" if number > 1 else f" (restored){ending}" for number in count(1))
    names = (name.removesuffix(ending)[: longest - len(mark)].rstrip() + mark for mark in marks)
    return next(each for each in names if not is_taken(each))
