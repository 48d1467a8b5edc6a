"""One process's open streams. A stream costs a queue: the hub does the listening and checking for all."""

import asyncio
import contextlib
import logging
import time
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

from django.conf import settings

from apps.core.events import Message
from apps.core.events.feeds import query, redis_feed, table_feed
from apps.core.events.rights import Right, lapsed

logger = logging.getLogger(__name__)

RECHECK_SECONDS = 1.0
MOST_UNSENT = 1000


@dataclass(eq=False)
class Stream:
    topics: list[str]
    #: Checked before every event. Without them the reader may learn nothing more.
    rights: list[Right]
    #: Without these there is nothing left to follow, but the event that says so is still sent.
    needs: list[Right] = field(default_factory=list)
    #: None ends the stream.
    queue: asyncio.Queue[dict[str, Any] | None] = field(default_factory=asyncio.Queue)


class Hub:
    def __init__(self) -> None:
        self.streams: set[Stream] = set()
        self.by_topic: dict[str, set[Stream]] = defaultdict(set)
        self.listener: asyncio.Task[None] | None = None
        self.listening = asyncio.Event()

    async def add(self, stream: Stream) -> None:
        """Returns once the stream can miss no event, or has been ended."""
        self.streams.add(stream)
        for topic in stream.topics:
            self.by_topic[topic].add(stream)
        if self.listener is None:
            self.listening = asyncio.Event()
            self.listener = asyncio.create_task(self._listen())
        await self.listening.wait()

    def end(self, stream: Stream) -> None:
        if stream in self.streams:
            self.streams.remove(stream)
            stream.queue.put_nowait(None)
            for topic in stream.topics:
                self.by_topic[topic].discard(stream)
                if not self.by_topic[topic]:
                    del self.by_topic[topic]

    def end_all(self) -> None:
        for stream in list(self.streams):
            self.end(stream)

    async def _listen(self) -> None:
        checked_at = time.monotonic()
        doomed: set[Stream] = set()
        try:
            async with contextlib.aclosing(redis_feed() if settings.REDIS_URL else table_feed()) as feed:
                async for messages in feed:
                    self.listening.set()
                    await self._deliver(messages)
                    for stream in doomed:  # One turn later, so that its last event has arrived.
                        self.end(stream)
                    doomed = set()
                    if time.monotonic() - checked_at > RECHECK_SECONDS:
                        doomed = await self._lapsed(set(self.streams), with_needs=True)
                        checked_at = time.monotonic()
                    if not self.streams:
                        break
        except Exception as error:  # Clients reconnect and reread, which is safer than missing events.
            logger.warning("Ending live streams: %r", error)
        finally:
            self.end_all()
            self.listening.set()
            self.listener = None

    async def _deliver(self, messages: list[Message]) -> None:
        readers = {stream for topic, _ in messages for stream in self.by_topic.get(topic, ())}
        for stream in await self._lapsed(readers, with_needs=False):
            self.end(stream)
        for topic, data in messages:
            for stream in list(self.by_topic.get(topic, ())):
                stream.queue.put_nowait(data)
                if stream.queue.qsize() > MOST_UNSENT:
                    self.end(stream)

    async def _lapsed(self, streams: set[Stream], *, with_needs: bool) -> set[Stream]:
        rights = {stream: {*stream.rights, *(stream.needs if with_needs else ())} for stream in streams}
        gone = await query(lapsed, set().union(*rights.values())) if streams else set()
        return {stream for stream, own in rights.items() if own & gone}


hub = Hub()
