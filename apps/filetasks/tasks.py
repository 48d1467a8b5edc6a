from celery import shared_task

from apps.filetasks import searching
from apps.filetasks.models import FileTask
from apps.filetasks.services import uploads
from apps.filetasks.trash import putting
from apps.jobs.running import run
from apps.jobs.services import sweep


@shared_task
def run_file_task(task_id: str) -> None:
    """For a message that release 0.1.0 left in the queue."""
    run(FileTask._meta.label, task_id)


@shared_task
def sweep_file_tasks() -> None:
    """For a message that release 0.1.0 left in the queue."""
    sweep()


@shared_task
def tidy_files() -> None:
    uploads.clear_abandoned()
    putting.finish_interrupted()


@shared_task
def scan_roots() -> None:
    searching.scan()
