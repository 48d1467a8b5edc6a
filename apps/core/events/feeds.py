"""Where a web process hears of events. Each feed yields once, empty, as soon as it can miss nothing."""

import asyncio
import json
import time
from collections.abc import AsyncGenerator, Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

import redis.asyncio
from django.conf import settings
from django.db import Error, connection
from django.db.models import Max, Q
from redis.asyncio.retry import Retry
from redis.backoff import NoBackoff

from apps.core.events import Message, channel
from apps.core.models import Event

T = TypeVar("T")

POLL_SECONDS = 0.1
QUIET_SECONDS = 0.5
LONGEST_TRANSACTION_SECONDS = 60
MOST_GAPS = 1000

_thread = ThreadPoolExecutor(1, "events")  # So that all streams share one database connection.


async def query(work: Callable[..., T], *arguments: Any, thread: ThreadPoolExecutor = _thread) -> T:
    def run() -> T:
        try:
            return work(*arguments)
        except Error:
            connection.close()
            raise

    return await asyncio.get_running_loop().run_in_executor(thread, run)


class TableReader:
    def __init__(self) -> None:
        self.last = Event.objects.aggregate(last=Max("id", default=0))["last"]
        #: Skipped ids, and when to give up on them. PostgreSQL may commit ids out of order.
        self.gaps: dict[int, float] = {}

    def read(self) -> list[Message]:
        now = time.monotonic()
        self.gaps = {gap: until for gap, until in self.gaps.items() if until > now}
        unread = Event.objects.filter(Q(id__gt=self.last) | Q(id__in=list(self.gaps))).order_by("id")
        messages = []
        for number, topic, data in unread.values_list("id", "topic", "data"):
            skipped = range(max(self.last + 1, number - MOST_GAPS), number)
            self.gaps.update(dict.fromkeys(skipped, now + LONGEST_TRANSACTION_SECONDS))
            self.gaps.pop(number, None)
            self.last = max(self.last, number)
            messages.append((topic, data))
        return messages


async def table_feed() -> AsyncGenerator[list[Message]]:
    reader = await query(TableReader)
    yield []
    while True:
        await asyncio.sleep(POLL_SECONDS)
        yield await query(reader.read)


async def redis_feed() -> AsyncGenerator[list[Message]]:
    # No quiet reconnecting: it would hide that events were missed.
    patience = settings.REDIS_TIMEOUT
    options = {"socket_connect_timeout": patience, "socket_timeout": patience, "retry": Retry(NoBackoff(), 0)}
    async with redis.asyncio.from_url(settings.REDIS_URL, **options) as client, client.pubsub() as pubsub:
        await pubsub.subscribe(channel())
        await _next_message(pubsub)  # The confirmation.
        yield []
        while True:
            if not (message := await pubsub.get_message(timeout=QUIET_SECONDS)):
                await pubsub.ping()  # Senders drop events while Redis hangs, so streams must end then too.
                message = await _next_message(pubsub)
            yield json.loads(message["data"]) if message["type"] == "message" else []


async def _next_message(pubsub: Any) -> dict[str, Any]:
    if not (message := await pubsub.get_message(timeout=settings.REDIS_TIMEOUT)):
        raise redis.TimeoutError("Redis is not answering")
    return message
