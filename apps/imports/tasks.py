from celery import shared_task

from apps.imports.models import Import
from apps.imports.services import queue
from apps.jobs.running import run


@shared_task
def run_import(import_id: str) -> None:
    """For a message that release 0.1.0 left in the queue."""
    run(Import._meta.label, import_id)


@shared_task
def sweep_imports() -> None:
    queue.clear_unneeded_zips()
