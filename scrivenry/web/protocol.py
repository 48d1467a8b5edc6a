"""Uvicorn's HTTP protocol, which also hangs up on clients that have gone silent.

An application cannot do this: it never sees headers that do not end, nor a reply that nobody reads.
"""

import asyncio
from typing import Any

from django.conf import settings
from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol

CHECKS = 4
#: So that transfers end by themselves, just before Uvicorn would cancel them with a traceback each.
BEFORE_CANCELLING_SECONDS = 0.5


class Protocol(HttpToolsProtocol):
    def connection_made(self, transport: Any) -> None:
        super().connection_made(transport)
        self.mid_request = True
        self.moves = 0
        self.timer: asyncio.TimerHandle
        self._check_later(self._progress(), 0)

    def connection_lost(self, exc: Exception | None) -> None:
        self.timer.cancel()
        super().connection_lost(exc)

    def handle_websocket_upgrade(self) -> None:
        self.timer.cancel()  # A socket has pings.
        super().handle_websocket_upgrade()

    def data_received(self, data: bytes) -> None:
        self.moves += 1
        super().data_received(data)

    def resume_writing(self) -> None:
        self.moves += 1
        super().resume_writing()

    def on_message_begin(self) -> None:
        self.mid_request = True
        super().on_message_begin()

    def on_message_complete(self) -> None:
        self.mid_request = False
        super().on_message_complete()

    def shutdown(self) -> None:
        super().shutdown()
        if grace := self.config.timeout_graceful_shutdown:
            self.timer.cancel()
            self.timer = self.loop.call_later(grace - BEFORE_CANCELLING_SECONDS, self.transport.abort)

    def _progress(self) -> tuple[int, int]:
        return self.moves, self.transport.get_write_buffer_size()

    def _waits_for_client(self) -> bool:
        if self.transport.get_write_buffer_size():
            return True
        if self.cycle is None or self.cycle.response_complete:
            return True
        return self.mid_request and not self.flow.read_paused and not self.cycle.waiting_for_100_continue

    def _check_later(self, progress: tuple[int, int], silences: int) -> None:
        self.timer = self.loop.call_later(settings.SILENCE_SECONDS / CHECKS, self._check, progress, silences)

    def _check(self, before: tuple[int, int], silences: int) -> None:
        progress = self._progress()
        silences = silences + 1 if progress == before and self._waits_for_client() else 0
        if silences < CHECKS:
            self._check_later(progress, silences)
        else:
            self.transport.abort()  # `close` would wait for the client to read what is unsent.
