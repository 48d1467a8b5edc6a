"""One run's hold on an import. Every write checks it, so a run that was given up for dead can do no harm."""

import contextlib
import threading
import time
from collections.abc import Iterator
from datetime import timedelta
from typing import Any

from django.db import DatabaseError, connection, transaction
from django.db.models import F
from django.utils import timezone

from apps.core.ids import new_ulid
from apps.imports.models import ACTIVE, Import, Status

LEASE = timedelta(seconds=30)
RENEW_SECONDS = 5.0
REPORT_SECONDS = 0.3


class Lost(Exception):
    """Another run has the import now."""


class Cancelled(Exception):
    pass


def claim(import_id: str) -> "Lease | None":
    row, now, holder = Import.objects.filter(pk=import_id, status__in=ACTIVE), timezone.now(), new_ulid()
    free = row.filter(holder="") | row.filter(lease_until__lt=now)
    with transaction.atomic():
        if not free.update(holder=holder, lease_until=now + LEASE, attempts=F("attempts") + 1, done=0):
            return None
        row.filter(status=Status.QUEUED).update(status=Status.RUNNING)
        return Lease(row.select_related("owner").get())


class Lease:
    def __init__(self, job: Import) -> None:
        self.job = job
        self.row = Import.objects.filter(pk=job.pk, holder=job.holder, status__in=ACTIVE)
        self.next_report = 0.0

    @contextlib.contextmanager
    def kept(self) -> Iterator[None]:
        """A thread renews it, since one large file can outlast it."""
        ended = threading.Event()

        def renew() -> None:
            while not ended.wait(RENEW_SECONDS):
                with contextlib.suppress(DatabaseError), contextlib.closing(connection):
                    self.row.update(lease_until=timezone.now() + LEASE)

        threading.Thread(target=renew, daemon=True).start()
        with contextlib.ExitStack() as leaving:
            leaving.callback(ended.set)
            yield

    @contextlib.contextmanager
    def holding(self) -> Iterator[str]:
        """A transaction in which the import stays ours. Gives its status."""
        with transaction.atomic():
            status = self.row.select_for_update().values_list("status", flat=True).first()
            if status is None:
                raise Lost
            yield status

    @contextlib.contextmanager
    def working(self) -> Iterator[None]:
        with self.holding() as status:
            if status == Status.CANCELLING:
                raise Cancelled
            yield

    def record(self, **fields: Any) -> None:
        with self.working():
            self.row.update(
                done=self.job.done, total=self.job.total, lease_until=timezone.now() + LEASE, **fields
            )
        self.next_report = time.monotonic() + REPORT_SECONDS

    def tick(self) -> None:
        if time.monotonic() >= self.next_report:
            self.record()
