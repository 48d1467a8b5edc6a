from celery import shared_task

from apps.pages.services import revisions, snapshots


@shared_task
def prune_revisions() -> None:
    revisions.prune()


@shared_task
def thin_history() -> None:
    snapshots.thin()
