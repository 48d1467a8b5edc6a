from celery import shared_task

from apps.core.nudging import send_task
from apps.lists import history
from apps.lists.computing import filling
from apps.lists.importing import storing

#: After this the worker's other tasks get their turn.
FILLING_SECONDS = 5


@shared_task
def clear_abandoned_imports() -> None:
    storing.clear_abandoned()


@shared_task
def fill_columns(list_id: str) -> None:
    if not filling.fill(list_id, FILLING_SECONDS):
        send_task(filling.TASK, list_id)


@shared_task
def fill_due_columns() -> None:
    """Those whose `TODAY()` is another day, and those that a crash or a restore has left."""
    for list_id in filling.due():
        fill_columns(list_id)


@shared_task
def thin_row_history() -> None:
    history.thin()
