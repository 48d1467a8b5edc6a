from celery import shared_task

from apps.trash import services


@shared_task
def finish_purges() -> None:
    services.finish_purges()


@shared_task
def tidy_trash() -> None:
    services.expire()
    services.finish_purges()
