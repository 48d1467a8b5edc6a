from celery import shared_task

from apps.pages.services import revisions


@shared_task
def prune_revisions() -> None:
    revisions.prune()
