"""The facts that an open stream rests on, in a form that can be rechecked for all streams at once."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from apps.core.bulk import batched

BATCH = 2000


class Right(NamedTuple):
    #: Given many subjects, returns those for which the fact still holds.
    holding: Callable[[list[Any]], Iterable[Any]]
    subject: Any


def lapsed(rights: set[Right]) -> set[Right]:
    subjects = defaultdict(list)
    for right in rights:
        subjects[right.holding].append(right.subject)
    held: set[Right] = set()
    for holding, of_one_kind in subjects.items():
        for some in batched(of_one_kind, BATCH):
            held.update(Right(holding, subject) for subject in holding(some))
    return rights - held
