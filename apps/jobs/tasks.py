from celery import shared_task

from apps.core.nudging import repeat_in_worker
from apps.jobs import running, services


@shared_task
def run_job(label: str, job_id: str) -> None:
    running.run(label, job_id)


@shared_task
def sweep_jobs() -> None:
    services.sweep()


@shared_task
def prune_jobs() -> None:
    services.prune()


repeat_in_worker(sweep_jobs, services.SWEEP_SECONDS)
