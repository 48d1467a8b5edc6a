from celery import shared_task

from apps.notifications import services


@shared_task
def wake_snoozed() -> None:
    services.wake_snoozed()
