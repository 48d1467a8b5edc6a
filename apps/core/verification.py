"""Apps register checks of their derived data here, and `scrivenry verify` runs them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Check:
    name: str
    problems: Callable[[], Iterable[str]]
    repair: Callable[[], None] | None = None


checks: list[Check] = []
