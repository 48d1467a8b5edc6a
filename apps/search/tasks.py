from celery import shared_task

from apps.search import upkeep


@shared_task
def clear_orphans() -> None:
    upkeep.clear_orphans()
