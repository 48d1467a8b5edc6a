from celery import shared_task

from apps.things import orphans


@shared_task
def clear_orphans() -> None:
    orphans.clear()
