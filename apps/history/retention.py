"""Which versions are let go: old ones whose words another holds, and the most alike past the limit.

Texts are read and compared outside any lock. A version always goes in favour of one other, its heir, which
takes over what was lost so far. So small losses cannot add up, whatever becomes of the heir.
"""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import lru_cache
from itertools import pairwise
from math import inf
from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import Count, Q, QuerySet
from django.utils import timezone

from apps.core.bulk import batched, update_many
from apps.history.changes import PASSAGE, Words, lacking
from apps.history.models import Cause

#: Past each age, a version that is not the latest of such a period may go. Youngest first.
SCHEDULE = (
    (timedelta(days=1), timedelta(hours=1)),
    (timedelta(days=7), timedelta(days=1)),
    (timedelta(days=90), timedelta(weeks=1)),
)
#: The characters that thinning may cost a version, in all. One that was kept for a removal may lose none.
TOLERANCE = 40
#: As shares of the limit: the room that is made at once; the latest, which stay; and one writer's flood.
ROOM, LATEST, FLOOD = 0.05, 0.02, 0.1
#: Versions that have more than this share to themselves are all equally unlike the rest.
UNLIKE = 0.75
#: The characters that are read on behalf of one save. The hourly job reads the rest.
READ_PER_SAVE = 10_000_000

ENTRY_FIELDS = ("pk", "created_at", "writer", "digest", "cause", "spent", "reviews", "size", "unshared")


@dataclass(eq=False)
class Entry:
    """A version without its text."""

    pk: Any
    created_at: datetime
    writer: str
    digest: str
    cause: str
    spent: int
    reviews: int
    size: int | None
    unshared: int | None
    #: Nobody asked for it, so it may go.
    automatic: bool = True
    #: Counts the branches that left before it. A later version is no heir if a branch sees only the earlier.
    stretch: int = 0
    before: "Entry | None" = None
    after: "Entry | None" = None

    @property
    def may_go(self) -> bool:
        return self.automatic and self.cause != Cause.WATCHED

    @property
    def owed(self) -> int:
        return max(self.spent, TOLERANCE if self.cause == Cause.REMOVAL else 0)


class History(ABC):
    """One text's past versions, as its room stores them: neither the current text nor a pending one."""

    #: All the room's versions.
    table: QuerySet

    @abstractmethod
    def entries(self) -> list[Entry]:
        """Oldest first."""

    @abstractmethod
    def words(self, pk: Any) -> Words | None:
        """None if it has gone."""

    @abstractmethod
    def may_be_full(self) -> bool:
        """It is asked after saves, so it must be quick."""


def due(versions: QuerySet, text: str, *more: str) -> set[tuple[Any, ...]]:
    """The texts that have a version to judge, or may be past the limit. `text` names an indexed field."""
    now, aged = timezone.now(), Q()
    for reviews, (age, _) in enumerate(SCHEDULE):
        aged |= Q(reviews=reviews, created_at__lt=now - age)
    counts = versions.model._default_manager.values_list(text).annotate(count=Count("*"))
    full = [key for key, _ in counts.filter(count__gt=settings.MAX_HISTORY_VERSIONS)]
    texts = versions.exclude(cause=Cause.PENDING).values_list(text, *more).distinct()
    return {*texts.filter(aged), *(row for key in full for row in texts.filter(**{text: key}))}


def tidy(history: History) -> None:
    shelf = _Shelf(history)
    shelf.thin()
    shelf.trim(inf)


def bound_after_commit(history: History) -> None:
    """For a save that has added a version."""

    def bound() -> None:
        if history.may_be_full():
            _Shelf(history).trim(READ_PER_SAVE)

    transaction.on_commit(bound, robust=True)


class _Shelf:
    def __init__(self, history: History) -> None:
        self.history, self.read = history, 0
        self.words = lru_cache(maxsize=4)(self._load)
        #: Oldest first. It is a dict for quick removal.
        self.entries = dict.fromkeys(entries := history.entries())
        for before, after in pairwise(entries):
            before.after, after.before = after, before
        self.latest_copy = {(entry.digest, entry.stretch): entry for entry in entries}

    def thin(self) -> None:
        now, later, judged = timezone.now(), None, []
        for entry in reversed(list(self.entries)):
            reviews = sum(now - entry.created_at > age for age, _ in SCHEDULE)
            if reviews > entry.reviews:
                period = SCHEDULE[reviews - 1][1]
                surplus = entry.may_go and later and _slot(entry, period) == _slot(later, period)
                if surplus and self._drop(entry, at_most=max(0, TOLERANCE - entry.owed)):
                    continue
                judged.append((reviews, entry.pk))
            later = entry if entry.automatic else later
        self._note(["reviews"], judged)

    def trim(self, budget: float) -> None:
        limit = settings.MAX_HISTORY_VERSIONS
        if len(self._automatic()) <= limit:
            return
        wanted = limit - int(limit * ROOM)
        while (excess := len(automatic := self._automatic()) - wanted) > 0:
            older = automatic[: -max(1, int(limit * LATEST))]
            loose = [entry for entry in older if entry.may_go and any(self._heirs(entry))]
            self._measure(loose, budget)
            chosen = self._choose(loose, automatic)[: (excess + 1) // 2]
            before = [entry.unshared for entry in chosen]
            # A drop leaves its neighbours unmeasured, so they wait for the next round.
            dropped = [self._drop(each, each.unshared) for each in chosen if each.unshared is not None]
            if self.read > budget or not (any(dropped) or before != [entry.unshared for entry in chosen]):
                return

    def _automatic(self) -> list[Entry]:
        return [entry for entry in self.entries if entry.automatic]

    def _measure(self, entries: list[Entry], budget: float) -> None:
        measured = []
        for entry in reversed(entries):
            if entry.unshared is None and (best := self._best_heir(entry)):
                entry.size, entry.unshared = sum(map(len, self.words(entry.pk) or ())), best[0]
                measured.append((entry.size, entry.unshared, entry.pk))
                if self.read > budget:
                    break
        self._note(["size", "unshared"], measured)

    def _choose(self, loose: list[Entry], automatic: list[Entry]) -> list[Entry]:
        """Those that cost no passage; else those of a flood, on one day or over many; else any."""
        limit = settings.MAX_HISTORY_VERSIONS
        measured = [entry for entry in reversed(loose) if entry.unshared is not None]
        if free := [entry for entry in measured if self._cost(entry) < PASSAGE]:
            return sorted(free, key=self._cost)
        flood = max(2, int(limit * FLOOD))
        writer, _ = Counter(entry.writer for entry in automatic[-flood:]).most_common(1)[0]
        by_day = Counter(entry.created_at.date() for entry in automatic if entry.writer == writer)
        own = [entry for entry in measured if entry.writer == writer]
        if flooding := [entry for entry in own if by_day[entry.created_at.date()] > flood]:
            return _most_alike(flooding)[: max(by_day.values()) - flood]
        if len(measured) < len(loose) or not measured:
            return []
        # These cost passages that no flood accounts for, so no more go than must.
        return _most_alike(own if len(own) > flood else measured)[: max(0, len(automatic) - limit)]

    def _cost(self, entry: Entry) -> int:
        return entry.owed + entry.unshared if entry.unshared and not self._later_copy(entry) else 0

    def _later_copy(self, entry: Entry) -> Entry | None:
        copy = self.latest_copy[entry.digest, entry.stretch]
        return copy if copy is not entry and copy in self.entries else None

    def _heirs(self, entry: Entry) -> Iterator[Entry]:
        if entry.after and entry.after.stretch == entry.stretch:
            yield entry.after
        if entry.before:
            yield entry.before

    def _best_heir(self, entry: Entry) -> tuple[int, Entry] | None:
        """With what it lacks."""
        if copy := self._later_copy(entry):
            return 0, copy
        if (own := self.words(entry.pk)) is None:
            return None
        options = [
            (lacking(own, words), heir) for heir in self._heirs(entry) if (words := self.words(heir.pk))
        ]
        return min(options, key=lambda option: option[0], default=None)

    def _drop(self, entry: Entry, at_most: int) -> bool:
        if not (best := self._best_heir(entry)):
            return False
        lost, heir = best
        if lost > at_most:
            if entry.unshared is not None and entry.unshared != lost:
                entry.unshared = lost
                self._note(["unshared"], [(lost, entry.pk)])
            return False
        neighbours = [each for each in (entry.before, entry.after) if each]
        table = self.history.table
        with transaction.atomic():
            rows = table.filter(pk__in=[each.pk for each in (entry, heir, *neighbours)])
            held = rows.select_for_update(skip_locked=True).values_list("pk", "cause", "spent")
            now = {pk: (cause, spent) for pk, cause, spent in held}
            if heir.pk not in now or now.get(entry.pk) != (entry.cause, entry.spent):
                return False  # A save, or another run, was at them meanwhile.
            heir.spent = max(now[heir.pk][1], entry.owed + lost)
            update_many(table.model, ["spent"], [(heir.spent, heir.pk)])
            update_many(table.model, ["unshared"], [(None, each.pk) for each in neighbours if each.pk in now])
            table.filter(pk=entry.pk).only("pk").delete()
        self._unlink(entry)
        return True

    def _unlink(self, entry: Entry) -> None:
        del self.entries[entry]
        if entry.before:
            entry.before.after, entry.before.unshared = entry.after, None
        if entry.after:
            entry.after.before, entry.after.unshared = entry.before, None

    def _note(self, columns: list[str], rows: list[Any]) -> None:
        """Rows that a save is at are passed over, so that the two never wait for each other."""
        for some in batched(rows, 100):
            with transaction.atomic():
                wanted = self.history.table.filter(pk__in=[row[-1] for row in some])
                held = set(wanted.select_for_update(skip_locked=True).values_list("pk", flat=True))
                update_many(wanted.model, columns, [row for row in some if row[-1] in held])

    def _load(self, pk: Any) -> Words | None:
        words = self.history.words(pk)
        self.read += sum(map(len, words or ()))
        return words


def _most_alike(entries: list[Entry]) -> list[Entry]:
    """It stops short of those that are far less alike than the first. Equals keep their order."""
    shares = {entry: min(UNLIKE, (entry.unshared or 0) / (entry.size or 1)) for entry in entries}
    nearly = min(shares.values()) * 1.2
    return sorted((entry for entry in entries if shares[entry] <= nearly), key=shares.__getitem__)


def _slot(entry: Entry, period: timedelta) -> float:
    return entry.created_at.timestamp() // period.total_seconds()
