"""SQLite, with a queue for its one writer.

SQLite's own waiters sleep and try again, up to 100 ms at a time. With many of them the lock lies idle, and
a job that writes batch after batch takes it again before any of them wakes. Here each process's threads
queue on a mutex, and the processes on two file locks: the first is held only while waiting for the second,
so that whoever has just written cannot jump ahead of one who is waiting.
"""

import fcntl
import os
import threading
from collections import defaultdict
from typing import Any

from django.db import OperationalError
from django.db.backends.sqlite3 import base


class Queue:
    def __init__(self) -> None:
        self.mutex = threading.Lock()
        self.files: list[int] = []

    def enter(self, path: str, seconds: float) -> None:
        if not self.mutex.acquire(timeout=seconds):
            raise OperationalError("The database's writer has been busy for too long")
        try:
            self.files = self.files or [
                os.open(f"{path}-{name}", os.O_RDONLY | os.O_CREAT, 0o600) for name in LOCKS
            ]
            waiting, writing = self.files
            fcntl.flock(waiting, fcntl.LOCK_EX)
            try:
                fcntl.flock(writing, fcntl.LOCK_EX)
            finally:
                fcntl.flock(waiting, fcntl.LOCK_UN)
        except BaseException:
            self.mutex.release()
            raise

    def leave(self) -> None:
        fcntl.flock(self.files[1], fcntl.LOCK_UN)
        self.mutex.release()


LOCKS = ("waiting", "writing")
_queues: dict[str, Queue] = defaultdict(Queue)


def _forget_parents_queues() -> None:
    """A forked child shares its parent's open files, and with them their locks."""
    for queue in _queues.values():
        for file in queue.files:
            os.close(file)
    _queues.clear()


os.register_at_fork(after_in_child=_forget_parents_queues)


class DatabaseWrapper(base.DatabaseWrapper):
    transaction_mode: str | None
    turn: Queue | None = None

    def _start_transaction_under_autocommit(self) -> None:
        if self.transaction_mode == "IMMEDIATE" and not self.is_in_memory_db():
            queue = _queues[path := str(self.settings_dict["NAME"])]
            queue.enter(path, self.settings_dict["OPTIONS"]["timeout"])
            self.turn = queue
        try:
            super()._start_transaction_under_autocommit()  # type: ignore[misc]
        except BaseException:
            self._end_turn()
            raise

    def _end_turn(self) -> None:
        if turn := self.turn:
            self.turn = None
            turn.leave()

    def _commit(self) -> Any:
        super()._commit()  # type: ignore[misc]  # If it fails, a rollback follows.
        self._end_turn()

    def _rollback(self) -> Any:
        try:
            super()._rollback()  # type: ignore[misc]
        finally:
            self._end_turn()

    def _close(self) -> Any:
        try:
            super()._close()  # type: ignore[misc]
        finally:
            self._end_turn()
