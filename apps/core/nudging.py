"""Messages to the worker. A row is the truth, so a lost message only waits for a sweep."""

import logging
from typing import Any

from celery import current_app, signals
from django.db import transaction
from kombu.exceptions import KombuError
from redis import RedisError

from apps.core.redis import redis_problem

logger = logging.getLogger(__name__)


def nudge_worker(task: str, *row_ids: object) -> None:
    """Once the transaction commits."""
    transaction.on_commit(lambda: send_task(task, *map(str, row_ids)))


def send_task(task: str, *arguments: str) -> bool:
    """Whether the queue took it."""
    problem = redis_problem()  # That client remembers a hung Redis, where Celery's would wait each time.
    if not problem:
        try:
            current_app.send_task(task, arguments, retry=False)
        except (KombuError, RedisError, OSError) as error:
            problem = repr(error)
    if problem:
        logger.warning("%s waits, because the queue cannot be reached: %s", task, problem)
    return not problem


def repeat_in_worker(task: Any, seconds: float) -> None:
    """Not the scheduler's job: a sweep must go on without it, and with no worker its messages pile up."""

    def start(sender: Any, **_: Any) -> None:
        sender.timer.call_repeatedly(seconds, send_task, (task.name,))

    signals.worker_ready.connect(start, weak=False)
