from celery import shared_task

from apps.attachments import services


@shared_task
def sweep_attachments() -> None:
    services.sweep()
