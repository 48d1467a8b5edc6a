"""A task's row is the truth. A message to Celery is only a nudge, and the sweep makes up for lost ones."""

from datetime import datetime, timedelta
from uuid import UUID

from django.db import transaction
from django.utils import timezone

from apps.accounts.models import User
from apps.core.nudging import nudge_worker
from apps.filetasks import live
from apps.filetasks.access import access_task
from apps.filetasks.errors import NotCancellable
from apps.filetasks.models import ACTIVE, FileTask, Status

SWEEP_SECONDS = 4
MOST_SWEPT = 200
KEPT = timedelta(days=30)


def next_sweep() -> datetime:
    return timezone.now() + timedelta(seconds=SWEEP_SECONDS)


def nudge(task_id: UUID) -> None:
    nudge_worker("apps.filetasks.tasks.run_file_task", task_id)


def announce(task: FileTask) -> None:
    live.announce(task.owner_id, type="task", taskId=str(task.pk), status=task.status)


@transaction.atomic
def enqueue(task: FileTask) -> FileTask:
    task.lease_until = next_sweep()
    task.save(force_insert=True)
    announce(task)
    nudge(task.pk)
    return task


@transaction.atomic
def cancel(*, actor: User, task_id: str) -> FileTask:
    task = access_task(actor, task_id)
    row = FileTask.objects.filter(pk=task.pk)
    changed = row.filter(status=Status.QUEUED).update(status=Status.CANCELLED, finished_at=timezone.now())
    changed += row.filter(status__in=ACTIVE).update(status=Status.CANCELLING)
    task = access_task(actor, task_id)
    if not changed:
        raise NotCancellable("Task cannot be cancelled", task_id=task_id, status=task.status)
    announce(task)
    nudge(task.pk)
    return task


def sweep() -> None:
    overdue = FileTask.objects.filter(status__in=ACTIVE, lease_until__lt=timezone.now())
    for task_id in overdue.order_by("created_at").values_list("pk", flat=True)[:MOST_SWEPT]:
        nudge(task_id)


def prune() -> None:
    FileTask.objects.filter(finished_at__lt=timezone.now() - KEPT).only("pk").delete()
