from celery import shared_task

from apps.imports.services import queue, running


@shared_task
def run_import(import_id: str) -> None:
    running.run(import_id)


@shared_task
def sweep_imports() -> None:
    queue.sweep()
