import logging

from celery import shared_task

from apps.backups import safety
from apps.backups.instance import services

logger = logging.getLogger(__name__)


@shared_task
def prune_safety_copies() -> None:
    safety.prune()


@shared_task
def back_up_instance() -> None:
    logger.info("Wrote the backup %s", services.back_up_on_schedule(logger.warning))
