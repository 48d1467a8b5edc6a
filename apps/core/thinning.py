"""Which old snapshots of a text are let go."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone

from apps.core.bulk import batched

#: Past each age, the latest snapshot in each such period stays. Oldest first.
SCHEDULE = (
    (timedelta(days=90), timedelta(weeks=1)),
    (timedelta(days=7), timedelta(days=1)),
    (timedelta(days=1), timedelta(hours=1)),
)
BATCH = 500


def thin(snapshots: QuerySet, *of_one_text: str) -> None:
    """The named fields tell which text a snapshot is of."""
    now = timezone.now()
    old = snapshots.filter(created_at__lt=now - SCHEDULE[-1][0])
    rows = old.order_by(*of_one_text, "-created_at").values_list("pk", "created_at", *of_one_text)
    surplus = iter(list(_surplus(rows.iterator(), now)))
    for batch in batched(surplus, BATCH):
        old.filter(pk__in=batch).delete()


def _surplus(rows: Iterator[tuple[Any, ...]], now: datetime) -> Iterator[Any]:
    previous = None
    for pk, created_at, *text in rows:
        period = next(period for age, period in SCHEDULE if now - created_at > age)
        slot = (text, period, created_at.timestamp() // period.total_seconds())
        if slot == previous:
            yield pk
        previous = slot
