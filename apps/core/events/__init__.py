"""Tells every web process what has changed. An event is a nudge: whoever gets one reads the truth anew."""

import json
import logging
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.db import transaction
from django.utils import timezone
from redis import RedisError

from apps.core.bulk import insert
from apps.core.models import Event
from apps.core.redis import redis_client

logger = logging.getLogger(__name__)

Message = tuple[str, dict[str, Any]]


def channel() -> str:
    return f"{settings.REDIS_PREFIX}:events"


def publish(*messages: Message) -> None:
    """Each is a topic and its data. They leave when the transaction commits, and not if it rolls back."""
    if settings.REDIS_URL:
        transaction.on_commit(lambda: _send(messages))
    else:
        with transaction.atomic(savepoint=False):
            insert(*(Event(topic=topic, data=data) for topic, data in messages))


def _send(messages: tuple[Message, ...]) -> None:
    try:
        redis_client().publish(channel(), json.dumps(messages))
    except (
        RedisError
    ) as error:  # The write stands. Streams end while Redis is down, and their clients reread.
        logger.warning("An event was not sent: %s", error)


def clear_delivered() -> None:
    Event.objects.filter(created_at__lt=timezone.now() - timedelta(minutes=5)).delete()
