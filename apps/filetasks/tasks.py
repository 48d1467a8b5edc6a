from celery import shared_task

from apps.core.nudging import repeat_in_worker
from apps.filetasks import searching
from apps.filetasks.running.runner import run_task
from apps.filetasks.services import queue, uploads


@shared_task
def run_file_task(task_id: str) -> None:
    run_task(task_id)


@shared_task
def sweep_file_tasks() -> None:
    queue.sweep()


@shared_task
def tidy_files() -> None:
    queue.prune()
    uploads.clear_abandoned()


@shared_task
def scan_roots() -> None:
    searching.scan()


repeat_in_worker(sweep_file_tasks, queue.SWEEP_SECONDS)
