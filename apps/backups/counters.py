"""The numbers behind ETags and merges, which a restore must never turn back."""

import time

from django.db.models import Max, QuerySet

from apps.backups.format.catalogue import COUNTERS


def beyond(*rows: QuerySet, floor: int = 0) -> int:
    """A number that none of these rows has had.

    Nothing remembers how far a deleted row had counted. But no row is saved a thousand times a second, so
    the time in milliseconds is past that too.
    """
    highest = (each.aggregate(top=Max(COUNTERS[each.model]))["top"] or 0 for each in rows)
    return max(time.time_ns() // 10**6, floor, *highest) + 1


def advance_all() -> None:
    number = beyond(*(model._default_manager.all() for model in COUNTERS))
    for model, name in COUNTERS.items():
        model._default_manager.update(**{name: number})
