"""A job's row is the truth. A message to Celery is only a nudge, and the sweep makes up for lost ones."""

from datetime import datetime, timedelta

from django.db import transaction
from django.utils import timezone

from apps.core.nudging import nudge_worker
from apps.jobs.kinds import kinds
from apps.jobs.models import Job, Status

SWEEP_SECONDS = 4
MOST_SWEPT = 200


def next_sweep() -> datetime:
    return timezone.now() + timedelta(seconds=SWEEP_SECONDS)


def nudge(job: Job) -> None:
    nudge_worker("apps.jobs.tasks.run_job", job._meta.label, job.pk)


@transaction.atomic
def enqueue(job: Job) -> None:
    job.lease_until = next_sweep()
    job.save(force_insert=True)
    kinds[job._meta.label].changed(job)
    nudge(job)


@transaction.atomic
def cancel(job: Job) -> bool:
    """False if it had already ended. Either way, `job` is read anew. The caller has checked who is asking."""
    kind = kinds[job._meta.label]
    row, changed = kind.active().filter(pk=job.pk), 0
    if kind.cancels_queued_at_once:
        changed = row.filter(status=Status.QUEUED).update(status=Status.CANCELLED, finished_at=timezone.now())
    changed += row.update(status=Status.CANCELLING)
    job.refresh_from_db()
    if changed:
        kind.changed(job)
        nudge(job)
    return bool(changed)


def sweep() -> None:
    for kind in kinds.values():
        overdue = kind.active().filter(lease_until__lt=timezone.now())
        for job in overdue.order_by("created_at").only("pk")[:MOST_SWEPT]:
            nudge(job)


def prune() -> None:
    for kind in kinds.values():
        kind.model._default_manager.filter(finished_at__lt=timezone.now() - kind.kept).only("pk").delete()
