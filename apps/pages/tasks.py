from celery import shared_task

from apps.pages.coediting import log, syncing
from apps.pages.services import revisions, snapshots


@shared_task
def prune_revisions() -> None:
    revisions.prune()


@shared_task
def thin_history() -> None:
    snapshots.thin()


@shared_task
def tidy_shared_texts() -> None:
    syncing.fold_forgotten()
    log.tidy()
