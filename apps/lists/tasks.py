from celery import shared_task

from apps.lists.importing import storing


@shared_task
def clear_abandoned_imports() -> None:
    storing.clear_abandoned()
