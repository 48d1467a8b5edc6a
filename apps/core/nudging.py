import logging

from celery import current_app
from django.db import transaction
from kombu.exceptions import KombuError
from redis import RedisError

logger = logging.getLogger(__name__)


def nudge_worker(task: str, row_id: object) -> None:
    """Once the transaction commits. The row is the truth, so a lost message only waits for a sweep."""

    def send() -> None:
        try:
            current_app.send_task(task, [str(row_id)], retry=False)
        except (KombuError, RedisError, OSError) as error:
            logger.warning("%s waits for the sweep, because the queue cannot be reached: %s", task, error)

    transaction.on_commit(send)
