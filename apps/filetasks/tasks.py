from typing import Any

from celery import shared_task, signals
from django.core.cache import cache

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
    if cache.add("scanning-roots", True, timeout=6 * 3600):  # A scan can outlast the hour until the next.
        try:
            searching.scan()
        finally:
            cache.delete("scanning-roots")


@signals.worker_ready.connect
def _sweep_while_working(sender: Any, **_: Any) -> None:
    """Not the scheduler's job: tasks must resume without it, and with no worker its messages pile up."""
    sender.timer.call_repeatedly(queue.SWEEP_SECONDS, sweep_file_tasks.apply_async, kwargs={"retry": False})
