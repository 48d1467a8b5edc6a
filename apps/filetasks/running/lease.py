"""One run's hold on a task: claiming it, reporting progress, and knowing when to stop."""

import contextlib
import threading
import time
from collections.abc import Iterator
from datetime import timedelta
from pathlib import PurePosixPath
from typing import Any
from uuid import uuid4

from django.db import DatabaseError, connection, transaction
from django.db.models import F, Q, Value
from django.db.models.functions import Coalesce
from django.utils import timezone

from apps.filetasks.models import ACTIVE, FileTask, Operation, Status

LEASE = timedelta(seconds=12)
RENEW_SECONDS = 3.0
REPORT_SECONDS = 0.15
#: A run gives its worker back after the first if another task is waiting, and anyway after the second.
TURN_SECONDS = (0.5, 10.0)
REMOVING = (Operation.MOVE, Operation.DELETE)
PROGRESS = ("done_bytes", "current_item")
RECORD = (*PROGRESS, "done_items", "total_bytes", "total_items", "problems", "failed_item", "error_message")


class Lost(Exception):
    """Another run has the task now."""


class Cancelled(Exception):
    pass


class GivingWay(Exception):
    """The task goes to the back of the queue."""


def claim(task_id: str) -> "Lease | None":
    row, now, holder = FileTask.objects.filter(pk=task_id, status__in=ACTIVE), timezone.now(), uuid4()
    free = row.filter(Q(holder=None) | Q(lease_until__lt=now)).first()
    if free is None or (free.status == Status.QUEUED and _must_wait(free)):
        return None
    with transaction.atomic():
        won = row.filter(holder=free.holder, lease_until=free.lease_until).update(
            holder=holder,
            lease_until=now + LEASE,
            attempt=F("attempt") + int(free.holder is not None),
            started_at=Coalesce("started_at", Value(now)),
        )
        row.filter(holder=holder, status=Status.QUEUED).update(status=Status.RUNNING)
        return Lease(row.select_related("owner").get()) if won else None


def _must_wait(task: FileTask) -> bool:
    """Someone who copies a folder and then deletes it means the copy to finish first."""
    if task.operation not in REMOVING:
        return False
    earlier = FileTask.objects.filter(owner=task.owner_id, status__in=ACTIVE, created_at__lt=task.created_at)
    busy = {
        PurePosixPath(item[key])
        for items in earlier.values_list("items", flat=True)
        for item in items
        for key in item.keys() & {"source", "target"}
    }
    around = busy.union(*(path.parents for path in busy))
    removed = (PurePosixPath(item["source"]) for item in task.items)
    return any(path in around or not busy.isdisjoint(path.parents) for path in removed)


class Lease:
    def __init__(self, task: FileTask) -> None:
        self.task = task
        self.row = FileTask.objects.filter(pk=task.pk, holder=task.holder)
        self.began = time.monotonic()
        self.next_report = 0.0 if task.status == Status.CANCELLING else self.began + REPORT_SECONDS
        self.turn_is_over = False

    @contextlib.contextmanager
    def renewed(self) -> Iterator[None]:
        """By a thread, since one sync on a slow disk can outlast the lease."""
        done = threading.Event()

        def renew() -> None:
            while not done.wait(RENEW_SECONDS):
                with contextlib.suppress(DatabaseError), contextlib.closing(connection):
                    self.row.update(lease_until=timezone.now() + LEASE)

        threading.Thread(target=renew, daemon=True).start()
        try:
            yield
        finally:
            done.set()

    def _write(self, names: tuple[str, ...], **more: Any) -> None:
        if not self.row.update(**{name: getattr(self.task, name) for name in names}, **more):
            raise Lost

    @contextlib.contextmanager
    def recording(self, **more: Any) -> Iterator[None]:
        """What is written inside commits with the task's counts, and only if the task is still ours."""
        with transaction.atomic():
            self._write(RECORD, **more)
            yield

    def is_due(self) -> bool:
        return time.monotonic() >= self.next_report

    def check(self) -> None:
        """Call it often, wherever it is safe to stop. It goes to the database a few times a second."""
        if not self.is_due():
            return
        self._write(PROGRESS)
        self.stop_if_cancelled()
        spent = time.monotonic() - self.began
        self.turn_is_over = spent >= TURN_SECONDS[1] or (spent >= TURN_SECONDS[0] and self._others_wait())
        self.next_report = time.monotonic() + REPORT_SECONDS

    def stop_if_cancelled(self) -> None:
        if self.row.filter(status=Status.CANCELLING).exists():
            raise Cancelled

    def _others_wait(self) -> bool:
        waiting = FileTask.objects.filter(status__in=ACTIVE, holder=None)
        maybe_for_us = Q(owner=self.task.owner_id, status=Status.QUEUED, operation__in=REMOVING)
        # Those that the sweep has had time to offer again, and that nobody took, are waiting on purpose.
        return waiting.exclude(maybe_for_us & Q(lease_until__lt=timezone.now())).exists()

    def note(self, path: str, message: str) -> None:
        """Something went wrong. The task goes on with the rest, and fails in the end."""
        if not self.task.problems:
            self.task.failed_item, self.task.error_message = path, message
        self.task.problems += 1
