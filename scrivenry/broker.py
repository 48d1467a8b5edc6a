"""A Celery broker that is a folder: one directory per queue, one file per message.

Kombu's own filesystem transport writes a message under its final name, so a worker can read half of
one and die. Here a message is written aside and renamed, and a worker claims it by renaming it again.
"""

import logging
import os
import time
import uuid
from pathlib import Path
from queue import Empty
from typing import Any

from kombu.transport import virtual
from kombu.utils import json

logger = logging.getLogger(__name__)

LONGEST_WAIT = 0.1


class Channel(virtual.Channel):
    def _directory(self, queue: str) -> Path:
        client: Any = self.connection.client
        path = Path(client.transport_options["folder"], queue)
        path.mkdir(mode=0o700, parents=True, exist_ok=True)
        return path

    def _messages(self, queue: str) -> list[Path]:
        return sorted(self._directory(queue).glob("*.json"))

    def _put(self, queue: str, message: Any, **kwargs: Any) -> None:
        draft = self._directory(queue) / f"{time.time_ns()}-{uuid.uuid4().hex}.draft"
        draft.write_text(json.dumps(message), encoding="utf-8")
        draft.rename(draft.with_suffix(".json"))

    def _get(self, queue: str, timeout: float | None = None) -> Any:
        for path in self._messages(queue):
            claimed = path.with_suffix(f".{os.getpid()}")
            try:
                path.rename(claimed)
            except FileNotFoundError:
                continue  # Another worker was first.
            try:
                return json.loads(claimed.read_bytes())
            except ValueError:  # A power cut can leave an empty file.
                logger.warning("Dropped the unreadable message %s", path.name)
            finally:
                claimed.unlink()
        raise Empty

    def _size(self, queue: str) -> int:
        return len(self._messages(queue))

    def _purge(self, queue: str) -> int:
        messages = self._messages(queue)
        for path in messages:
            path.unlink(missing_ok=True)
        return len(messages)


class Transport(virtual.Transport):
    Channel = Channel
    driver_type = driver_name = "filesystem"
    default_port = 0

    def drain_events(self, connection: Any, timeout: float | None = None, **kwargs: Any) -> None:
        """Celery sees a stop request, and frees a finished task's slot, only between calls to this."""
        super().drain_events(connection, timeout=min(timeout or LONGEST_WAIT, LONGEST_WAIT))
