"""Runs Django's WSGI handler on a fixed pool of threads. Only the event loop ever waits for a client.

Django's ASGI handler would give each request its own thread and database connection, which is slower.
`apps.core.transfers` is the views' side of this.
"""

import asyncio
import contextlib
import time
from collections.abc import AsyncIterator, Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Any, NoReturn, TypeVar, cast

from a2wsgi.wsgi import build_environ
from django.conf import settings
from django.core.exceptions import RequestDataTooBig
from django.core.handlers.wsgi import WSGIHandler
from django.db import connection

from apps.core.downloads import CHUNK
from apps.core.errors import AppError
from apps.core.transfers import ENVIRON_KEY, ClientGone, Spool, Transfer

T = TypeVar("T")

REQUEST_THREADS = 12
#: How many of them may build an export or work through a large upload at once.
LONG_WORK = 6
DISK_THREADS = 8
#: Each trip to a thread has its cost, so a long or quick transfer moves up to this much in one.
LARGEST_PART = 4 * CHUNK
KEEPING_UP_SECONDS = 0.05
TAIL = 4096


@dataclass
class Reply:
    start: dict[str, Any] = field(default_factory=dict)
    content: bytes = b""
    #: Django's response, where its content is still to be read.
    stream: Any = None


class Gateway:
    def __init__(self, django: WSGIHandler) -> None:
        self.django = django
        self.request_threads = ThreadPoolExecutor(REQUEST_THREADS, "request")
        self.disk_threads = ThreadPoolExecutor(DISK_THREADS, "disk", initializer=_forbid_queries)
        self.long_work = asyncio.Semaphore(LONG_WORK)

    async def __call__(self, scope: dict[str, Any], receive: Any, send: Any) -> None:
        if scope["type"] != "http":
            return
        transfer = _announced(scope)
        try:
            reply = await self._answer(scope, transfer, receive)
        except ClientGone:  # Before the body's end, so no view has seen any of it.
            return
        finally:
            await self._close_spool(transfer)
        if reply.stream is None:
            await send(reply.start)
            await send({"type": "http.response.body", "body": reply.content})
            return
        try:
            await send(reply.start)
            if scope["method"] != "HEAD":
                await self._stream(iter(reply.stream), transfer, receive, send)
            await send({"type": "http.response.body"})
        finally:
            await _run(self.disk_threads, reply.stream.close)

    async def _answer(self, scope: dict[str, Any], transfer: Transfer, receive: Any) -> Reply:
        if 0 < transfer.size <= transfer.limit:
            transfer.spool = Spool()
            await self._receive_body(transfer, receive)
        reply = await _run(self.request_threads, self._call_django, scope, transfer)
        if not transfer.postponed:
            return reply
        await self._receive_body(transfer, receive)
        async with _watching(transfer, receive), self.long_work:
            return await _run(self.request_threads, self._call_django, scope, transfer)

    async def _receive_body(self, transfer: Transfer, receive: Any) -> None:
        received = 0
        while (spool := transfer.spool) and not transfer.whole and received <= transfer.limit:
            part, last = await _receive_part(receive, min(received + 1, LARGEST_PART))
            try:
                if spool.stays_in_memory(part):
                    _keep(spool, part, last)
                else:
                    await _run(self.disk_threads, _keep, spool, part, last)
            except (OSError, AppError) as error:
                transfer.failure = error
                return
            received += len(part)
            transfer.size, transfer.whole = max(transfer.size, received), last
            transfer.tail = (transfer.tail + part[-TAIL:])[-TAIL:]

    async def _close_spool(self, transfer: Transfer) -> None:
        if transfer.spool and not transfer.spool.stays_in_memory(b""):
            with contextlib.suppress(OSError):  # A full disk, which the reply has named.
                await _run(self.disk_threads, transfer.spool.close)

    def _call_django(self, scope: dict[str, Any], transfer: Transfer) -> Reply:
        environ = cast(dict[str, Any], build_environ(cast(Any, scope), cast(Any, _Unreceived(transfer))))
        environ[ENVIRON_KEY] = transfer
        if transfer.spool and transfer.whole:
            body = transfer.spool.file
            environ |= {"wsgi.input": body, "CONTENT_LENGTH": str(body.seek(0, 2))}
            body.seek(0)
        reply = Reply()

        def start_response(status: str, headers: list[tuple[str, str]], *_: Any) -> Any:
            encoded = [(name.lower().encode(), value.strip().encode("latin-1")) for name, value in headers]
            reply.start = {"type": "http.response.start", "status": int(status[:3]), "headers": encoded}

        response: Any = self.django(environ, start_response)
        if response.streaming:
            reply.stream = response
        else:
            reply.content = response.content
            response.close()
        return reply

    async def _stream(self, chunks: Iterator[bytes], transfer: Transfer, receive: Any, send: Any) -> None:
        wanted = CHUNK
        async with _watching(transfer, receive):
            while not transfer.client_gone:
                if not (part := await _run(self.disk_threads, _next_part, chunks, wanted)):
                    return
                began = time.monotonic()
                for chunk in part:
                    await send({"type": "http.response.body", "body": chunk, "more_body": True})
                keeps_up = time.monotonic() - began < KEEPING_UP_SECONDS
                wanted = min(wanted + CHUNK // 64, LARGEST_PART) if keeps_up else CHUNK


def _announced(scope: dict[str, Any]) -> Transfer:
    headers = dict(scope["headers"])
    length = headers.get(b"content-length", b"")
    size = int(length) if length.isdigit() else 0
    bodiless = not size and b"transfer-encoding" not in headers
    return Transfer(size, whole=bodiless, limit=settings.DATA_UPLOAD_MAX_MEMORY_SIZE)


async def _receive_part(receive: Any, wanted: int) -> tuple[bytes, bool]:
    """At least `wanted` bytes, unless the body ends; and whether it does."""
    gathered, size, more = [], 0, True
    while more and size < wanted:
        message = await receive()
        if message["type"] == "http.disconnect":
            raise ClientGone
        gathered.append(message.get("body", b""))
        size, more = size + len(gathered[-1]), message.get("more_body", False)
    return b"".join(gathered), not more


def _keep(spool: Spool, chunk: bytes, last: bool) -> None:
    spool.write(chunk)
    if last:
        spool.finish()


class _Unreceived:
    """The body of a request whose view has not asked for it. Only API views can ask."""

    def __init__(self, transfer: Transfer) -> None:
        self.transfer = transfer

    def read(self, *_: Any) -> NoReturn:
        raise self.transfer.failure or RequestDataTooBig("The request's body is larger than a form's may be.")

    readline = read


def _next_part(chunks: Iterator[bytes], wanted: int) -> list[bytes]:
    """Chunks of at least `wanted` bytes in all, unless the reply ends."""
    gathered, size = [], 0
    while size < wanted and (chunk := next(chunks, None)) is not None:
        if chunk:
            gathered.append(chunk)
            size += len(chunk)
    return gathered


@contextlib.asynccontextmanager
async def _watching(transfer: Transfer, receive: Any) -> AsyncIterator[None]:
    async def watch() -> None:
        while (await receive())["type"] != "http.disconnect":
            pass
        transfer.client_gone = True

    watcher = asyncio.create_task(watch())
    try:
        yield
    finally:
        watcher.cancel()


async def _run(threads: ThreadPoolExecutor, work: Callable[..., T], *arguments: Any) -> T:
    """If cancelled, it still waits: a thread cannot be stopped, and must not have its files closed."""
    future = asyncio.get_running_loop().run_in_executor(threads, work, *arguments)
    try:
        return await asyncio.shield(future)
    except asyncio.CancelledError:
        await asyncio.wait([future])
        raise


def _forbid_queries() -> None:
    """A paused download would keep its cursor, and the next part may be read on another thread."""

    def refuse(*_: Any) -> NoReturn:
        raise RuntimeError("A streamed response must not query the database. Use `built_response`.")

    connection.execute_wrappers.append(refuse)
