"""One run's hold on a job. Every write checks it, so a run that was given up for dead can do no harm."""

import contextlib
import threading
import time
from collections.abc import Iterator
from datetime import timedelta
from typing import Any, Generic, TypeVar
from uuid import uuid4

from django.db import DatabaseError, connection, transaction
from django.db.models import F, Q, QuerySet, Value
from django.db.models.functions import Coalesce
from django.utils import timezone

from apps.jobs.models import ACTIVE, Job, Status

J = TypeVar("J", bound=Job)

RENEW_SECONDS = 3.0
#: A turn is over after the first if another job of the kind is waiting, and anyway after the second.
TURN_SECONDS = (0.5, 10.0)


class Lost(Exception):
    """Another run has the job now."""


class Cancelled(Exception):
    pass


class Terms(Generic[J]):
    """What a lease needs to know of a kind of job."""

    model: type[J]
    #: The fields that `Lease.check` writes, every `report_seconds`.
    progress: tuple[str, ...] = ()
    report_seconds = 0.3
    #: The fields that are written only by `Lease.recording`, together with the work that they describe.
    checkpoint: tuple[str, ...] = ()
    #: How long after a worker's death another may take its job.
    lease_time = timedelta(seconds=30)

    def active(self) -> QuerySet[J]:
        return self.model._default_manager.filter(status__in=ACTIVE)

    def must_wait(self, job: J) -> bool:
        """Whether a queued job may not start yet. The sweep asks again."""
        return False

    def waiting_behind(self, job: J) -> QuerySet[J]:
        """Those that could use this job's worker."""
        return self.active().filter(holder=None)

    def changed(self, job: J) -> None:
        """Called in the transaction in which a job is queued, is asked to stop, or ends."""


class Lease(Generic[J]):
    def __init__(self, terms: Terms[J], job: J) -> None:
        self.terms, self.job = terms, job
        self.row = terms.active().filter(pk=job.pk, holder=job.holder)
        self.began = time.monotonic()
        self.next_report = 0.0 if job.status == Status.CANCELLING else self.began + terms.report_seconds
        #: Work that can go on later from where it is raises `GivingWay` when it sees this.
        self.turn_is_over = False

    @contextlib.contextmanager
    def renewed(self) -> Iterator[None]:
        """By a thread, since one large file, or one sync on a slow disk, can outlast the lease."""
        done = threading.Event()

        def renew() -> None:
            while not done.wait(RENEW_SECONDS):
                with contextlib.suppress(DatabaseError, Lost), contextlib.closing(connection):
                    self._write(())

        threading.Thread(target=renew, daemon=True).start()
        try:
            yield
        finally:
            done.set()

    def _write(self, names: tuple[str, ...], **more: Any) -> None:
        fields = {name: getattr(self.job, name) for name in names}
        fields["lease_until"] = timezone.now() + self.terms.lease_time
        if not self.row.update(**fields | more):
            raise Lost

    @contextlib.contextmanager
    def recording(self, **more: Any) -> Iterator[None]:
        """What is written inside commits with the job's counts, and only if the job is still ours."""
        with transaction.atomic():
            self._write((*self.terms.progress, *self.terms.checkpoint), **more)
            yield

    @contextlib.contextmanager
    def working(self, **more: Any) -> Iterator[None]:
        """The same, for a step that a cancelled job must not take."""
        with self.recording(**more):
            self.stop_if_cancelled()
            yield

    def record(self, **more: Any) -> None:
        """Writes the job's counts now, and stops if it is cancelled."""
        with self.recording(**more):
            pass
        self.stop_if_cancelled()

    @contextlib.contextmanager
    def finishing(self, status: Status, **more: Any) -> Iterator[None]:
        """What is written inside commits with the job's end."""
        self.job.status, self.job.finished_at = status, timezone.now()
        with self.recording(status=status, finished_at=self.job.finished_at, holder=None, **more):
            self.terms.changed(self.job)
            yield

    def is_due(self) -> bool:
        return time.monotonic() >= self.next_report

    def check(self) -> None:
        """Call it often, wherever it is safe to stop. It goes to the database a few times a second."""
        if not self.is_due():
            return
        self._write(self.terms.progress)
        self.stop_if_cancelled()
        spent = time.monotonic() - self.began
        self.turn_is_over = spent >= TURN_SECONDS[1] or (
            spent >= TURN_SECONDS[0] and self.terms.waiting_behind(self.job).exists()
        )
        self.next_report = time.monotonic() + self.terms.report_seconds

    def stop_if_cancelled(self) -> None:
        if self.row.filter(status=Status.CANCELLING).exists():
            raise Cancelled


def claim(terms: Terms[J], job_id: str) -> Lease[J] | None:
    row, now, holder = terms.active().filter(pk=job_id), timezone.now(), uuid4()
    free = row.filter(Q(holder=None) | Q(lease_until__lt=now)).first()
    if free is None or (free.status == Status.QUEUED and terms.must_wait(free)):
        return None
    with transaction.atomic():
        won = row.filter(holder=free.holder, lease_until=free.lease_until).update(
            holder=holder,
            lease_until=now + terms.lease_time,
            attempt=F("attempt") + int(free.holder is not None),
            started_at=Coalesce("started_at", Value(now)),
        )
        row.filter(holder=holder, status=Status.QUEUED).update(status=Status.RUNNING)
        return Lease(terms, row.get()) if won else None
