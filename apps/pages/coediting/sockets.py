"""One process's open sockets. They cost no thread: one task takes turns with the database for all of them."""

import asyncio
import contextlib
import logging
import time
from base64 import b64decode
from collections import deque
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Any

import orjson
from django.conf import settings

from apps.core.events.feeds import query
from apps.pages.coediting import exchange, syncing
from apps.pages.coediting.exchange import News, Post, Seat
from apps.pages.models import SharedEntry
from apps.richtext.shared.document import check_update

logger = logging.getLogger(__name__)

#: How often other processes' entries are looked for: while any are coming, and otherwise.
BUSY_POLL_SECONDS, IDLE_POLL_SECONDS, BUSY_FOR_SECONDS = 0.025, 0.25, 20
RECHECK_SECONDS = 1
FOLD_WITHIN_SECONDS, FOLDS_APART_SECONDS = 1, 0.25
MOST_UNSENT = MOST_UNSTORED = 2000
LARGEST_PRESENCE = 2000

_turns, _folds = ThreadPoolExecutor(1, "sockets"), ThreadPoolExecutor(1, "folds")


@dataclass(eq=False)
class Socket:
    seat: Seat
    #: Frames to send. A number is a close code.
    outbox: asyncio.Queue[Any] = field(default_factory=asyncio.Queue)
    #: Its edits that are not in the page yet, each with the number that its client gave it.
    unsaved: deque[tuple[SharedEntry, int]] = field(default_factory=deque)
    revision: int = 0
    client: int | None = None


class Relay:
    def __init__(self) -> None:
        self.sockets: dict[Seat, Socket] = {}
        self.posts: list[Post] = []
        #: By page: when its edits are to be stored in it.
        self.due: dict[str, float] = {}
        self.folding: dict[str, asyncio.Task[None]] = {}
        self.task: asyncio.Task[None] | None = None
        self.woken = asyncio.Event()

    async def serve(self, seat: Seat, receive: Any, send: Any) -> None:
        socket = self.sockets[seat] = Socket(seat)
        if self.task is None:
            self.woken = asyncio.Event()
            self.task = asyncio.create_task(self._run())
        self.woken.set()
        listening = asyncio.create_task(self._listen(socket, receive))
        try:
            while not isinstance(frames := await socket.outbox.get(), int):
                await send({"type": "websocket.send", "text": orjson.dumps(frames).decode()})
            await send({"type": "websocket.close", "code": frames})
        except (OSError, RuntimeError):
            pass  # The client has gone.
        finally:
            listening.cancel()
            self._close(socket, exchange.TRY_LATER)

    def _close(self, socket: Socket, code: int) -> None:
        if self.sockets.pop(socket.seat, None):
            socket.outbox.put_nowait(code)
            if socket.client is not None:
                self._post(socket, presence={"client": socket.client, "gone": True})

    def _post(self, socket: Socket, **content: Any) -> SharedEntry:
        self.posts.append(Post(socket.seat, entry := SharedEntry(author_id=socket.seat.user_id, **content)))
        self.woken.set()
        return entry

    async def _listen(self, socket: Socket, receive: Any) -> None:
        code = 1000
        while code == 1000 and (message := await receive())["type"] == "websocket.receive":
            text = message.get("text") or ""
            if len(text) > settings.MAX_JSON_BYTES:
                code = exchange.TOO_LARGE
            elif not socket.seat.may_write:
                code = exchange.FORBIDDEN
            else:
                try:
                    self._take(socket, orjson.loads(text))
                except (ValueError, TypeError, KeyError, AttributeError):
                    code = exchange.MALFORMED
            while len(self.posts) > MOST_UNSTORED:
                await asyncio.sleep(BUSY_POLL_SECONDS)
        self._close(socket, code)

    def _take(self, socket: Socket, message: dict[str, Any]) -> None:
        update = presence = None
        page_id, now = socket.seat.page_id, time.monotonic()
        if not message.keys() & {"update", "presence", "flush"}:
            raise ValueError("It says nothing")
        if message.get("update") is not None:
            check_update(update := b64decode(message["update"], validate=True))
            number = int(message["number"]) % 2**53
        if given := message.get("presence"):
            socket.client = int(given["client"]) % 2**53
            presence = {"client": socket.client, "name": socket.seat.name, "cursor": given.get("cursor")}
            if len(orjson.dumps([[[presence]]])) > LARGEST_PRESENCE:
                raise ValueError("Too large for a caret")
        if update or presence:
            entry = self._post(socket, update=update, presence=presence)
        if update:
            socket.unsaved.append((entry, number))
            self.due.setdefault(page_id, now + FOLD_WITHIN_SECONDS)
        if message.get("flush") and socket.unsaved:
            self.due[page_id] = now
            self.woken.set()

    async def _run(self) -> None:
        checked_at = busy_at = 0.0
        try:
            while self.sockets or self.posts or self.due:
                self.woken.clear()
                now, posts, self.posts = time.monotonic(), self.posts, []
                due = [page for page, at in self.due.items() if at <= now and page not in self.folding]
                for page_id in due:
                    del self.due[page_id]
                if check_all := now - checked_at > RECHECK_SECONDS:
                    checked_at = now
                news = await query(exchange.exchange, list(self.sockets), posts, check_all, thread=_turns)
                self.folding |= {page_id: asyncio.create_task(self._fold(page_id)) for page_id in due}
                self._deliver(news)
                busy_at = now if news.frames else busy_at
                with contextlib.suppress(TimeoutError):
                    async with asyncio.timeout(
                        BUSY_POLL_SECONDS if now - busy_at < BUSY_FOR_SECONDS else IDLE_POLL_SECONDS
                    ):
                        await self.woken.wait()
        except Exception as error:  # Clients still hold whatever they have not been told is saved.
            logger.warning("Closing live editors: %r", error)
        finally:
            for socket in list(self.sockets.values()):
                self._close(socket, exchange.TRY_LATER)
            self.posts, self.task = [], None

    async def _fold(self, page_id: str) -> None:
        try:
            await query(syncing.fold, page_id, thread=_folds)
            self.woken.set()
            await asyncio.sleep(FOLDS_APART_SECONDS)
        except Exception:
            logger.exception("Could not store the live edits of page %s", page_id)
            for socket in [each for each in self.sockets.values() if each.seat.page_id == page_id]:
                self._close(socket, exchange.TRY_LATER)
        finally:
            del self.folding[page_id]

    def _deliver(self, news: News) -> None:
        for seat, socket in list(self.sockets.items()):
            if seat in news.closed or socket.outbox.qsize() > MOST_UNSENT:
                self._close(socket, news.closed.get(seat, exchange.TRY_LATER))
                continue
            frames, saved = news.frames.get(seat, []), None
            folded, revision = news.stored.get(seat.page_id, (0, socket.revision))
            while socket.unsaved and (socket.unsaved[0][0].number or folded + 1) <= folded:
                saved = socket.unsaved.popleft()[1]
            if saved is not None or revision != socket.revision:
                frames, socket.revision = [*frames, {"saved": saved, "revision": revision}], revision
            if frames:
                socket.outbox.put_nowait(frames)


relay = Relay()
