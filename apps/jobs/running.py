"""Takes a job as far as it can go in one turn."""

import logging

from apps.core.errors import AppError
from apps.jobs import services
from apps.jobs.kinds import GivingWay, Kind, StartingOver, kinds
from apps.jobs.lease import Cancelled, J, Lease, Lost, claim
from apps.jobs.models import Status

logger = logging.getLogger(__name__)


def run(label: str, job_id: str) -> None:
    kind = kinds[label]
    if lease := claim(kind, job_id):
        try:
            with lease.renewed():
                _take_turn(kind, lease)
        except Lost:
            logger.warning("Stopped working on %s %s, which another worker has taken", label, job_id)


def _take_turn(kind: Kind[J], lease: Lease[J]) -> None:
    try:
        _work(kind, lease)
    except GivingWay:
        with lease.recording(holder=None, lease_until=services.next_sweep()):
            services.nudge(lease.job)
    except Cancelled:
        kind.end(lease, Status.CANCELLED, None)
    except AppError as error:
        kind.end(lease, Status.FAILED, error)
    except Exception as error:
        if isinstance(error, (Lost, *kind.passing_errors)):
            raise
        logger.exception("%s %s failed", kind.model._meta.label, lease.job.pk)
        kind.end(lease, Status.FAILED, AppError(kind.unexpected))
    else:
        if lease.job.is_active:
            kind.end(lease, Status.COMPLETED, None)


def _work(kind: Kind[J], lease: Lease[J]) -> None:
    job = lease.job
    while kind.most_attempts is None or job.attempt < kind.most_attempts:
        try:
            return kind.work(lease)
        except StartingOver:
            job.attempt += 1
            lease.record(attempt=job.attempt)
    lease.stop_if_cancelled()
    raise AppError(
        f"The {job._meta.verbose_name} was interrupted {job.attempt} times. The server may be short of memory"
    )
