from celery import shared_task

from apps.documents.services import removing


@shared_task
def tidy_projects() -> None:
    removing.tidy()
