"""Takes a task as far as it can in one turn."""

import logging
from contextlib import suppress
from datetime import timedelta
from urllib.parse import quote

from django.db import Error as DatabaseFailure
from django.utils import timezone

from apps.core.errors import AppError
from apps.filetasks import searching
from apps.filetasks.errors import about
from apps.filetasks.models import FileTask, Operation, Status
from apps.filetasks.places import Storage
from apps.filetasks.running import removing
from apps.filetasks.running.copying import Copier
from apps.filetasks.running.lease import Cancelled, GivingWay, Lease, Lost, claim
from apps.filetasks.running.planning import plan
from apps.filetasks.running.work import Work
from apps.filetasks.services import queue
from apps.notifications.services import notify

logger = logging.getLogger(__name__)

INDEXED_BEFORE_THE_END = 2000
LONG = timedelta(seconds=30)


def run_task(task_id: str) -> None:
    if lease := claim(task_id):
        try:
            with lease.renewed():
                _take_turn(lease)
        except Lost:
            logger.warning("Stopped working on task %s, which another worker has taken", task_id)


def _take_turn(lease: Lease) -> None:
    task, cancelled = lease.task, False
    try:
        _work(lease)
    except GivingWay:
        with lease.recording(holder=None, lease_until=queue.next_sweep()):
            queue.nudge(task.pk)
        return
    except Cancelled:
        cancelled = True
    except AppError as error:
        lease.note(error.details.get("path", task.source), error.message)
    except (Lost, DatabaseFailure):
        raise  # The lease runs out, and the sweep starts another run.
    except Exception:
        logger.exception("Task %s failed", task.pk)
        lease.note(task.source, "The server met an error, and has logged it")
    is_small = (task.total_items or 0) <= INDEXED_BEFORE_THE_END
    if is_small:
        _update_search(task)
    _finish(lease, Status.CANCELLED if cancelled else Status.FAILED if task.problems else Status.COMPLETED)
    if not is_small:
        _update_search(task)


def _update_search(task: FileTask) -> None:
    storage = Storage(task.owner)
    for item in task.items:
        with suppress(AppError):
            target = storage.entry(item["target"]) if "target" in item else None
            if target:
                searching.refresh(target)
            if task.operation in (Operation.MOVE, Operation.DELETE):
                searching.refresh(source := storage.entry(item["source"]))
                if target and target.exists() and not source.exists():
                    searching.follow_move(source, target)


def _work(lease: Lease) -> None:
    task = lease.task
    if task.total_items is None:
        plan(lease)
    while batch := task.batches.order_by("pk").first():
        if lease.turn_is_over:
            raise GivingWay
        with Work(lease, batch) as work, about(task.source):
            if task.operation == Operation.DELETE:
                removing.delete(work)
            else:
                _copy(work)
        with lease.recording():
            batch.delete()


def _copy(work: Work) -> None:
    copier = Copier(work)
    try:
        copier.run()
    except (GivingWay, DatabaseFailure):
        raise
    except Lost:
        if work.batch.staged is None:  # Once journalled, the copies are the next run's.
            copier.discard(range(work.task.attempt, work.task.attempt + 1))
        raise
    except Exception:
        copier.discard(range(work.task.attempt + 1))
        raise


def _finish(lease: Lease, status: Status) -> None:
    task, now = lease.task, timezone.now()
    task.status, task.current_item = status, None
    if task.problems > 1:
        task.error_message = f"{task.error_message} (and {task.problems - 1:,} more)"
    with lease.recording(status=status, finished_at=now, holder=None):
        task.batches.only("pk").delete()
        queue.announce(task)
        if status == Status.FAILED or (status == Status.COMPLETED and now - task.created_at > LONG):
            _notify(task)
        waiting = FileTask.objects.filter(owner=task.owner_id, status=Status.QUEUED).order_by("created_at")
        for next_id in waiting.values_list("pk", flat=True)[:1]:
            queue.nudge(next_id)


def _notify(task: FileTask) -> None:
    failed = task.status == Status.FAILED
    folder = (task.items[0].get("target") or task.items[0]["source"]).rpartition("/")[0]
    notify(
        recipient=task.owner,
        type="file_task",
        title=f"{task.get_operation_display()} of {task.source} {'failed' if failed else 'finished'}",
        message=f"{task.failed_item}: {task.error_message}" if failed else None,
        link_url=f"/files/{quote(folder)}",
        link_text="Open the folder",
        metadata={"taskId": str(task.pk)},
    )
