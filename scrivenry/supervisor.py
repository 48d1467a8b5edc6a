"""Keeps child processes running, and stops them all together."""

import contextlib
import logging
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from multiprocessing.process import BaseProcess

logger = logging.getLogger(__name__)

STOP_SECONDS = 4.0
RESTART_SECONDS = 1.0


def forks() -> bool:
    """Forked children share the loaded code, which saves time and memory. Only Linux forks safely."""
    return sys.platform == "linux"


@dataclass
class Child:
    name: str
    run: Callable[[], None]
    process: BaseProcess | None = None
    started_at: float = 0.0

    def start(self) -> None:
        context = multiprocessing.get_context("fork") if forks() else multiprocessing.get_context("spawn")
        self.process = context.Process(target=_enter, args=(self.run, os.getpid()), name=self.name)
        self.process.start()
        self.started_at = time.monotonic()

    def kill(self) -> None:
        """Kill the child and whatever it started."""
        if self.process and self.process.pid:
            with contextlib.suppress(ProcessLookupError, PermissionError):
                os.killpg(self.process.pid, signal.SIGKILL)
            self.process.kill()
            self.process.join()


def supervise(children: list[Child], on_started: Callable[[], None]) -> None:
    """Run until SIGINT, SIGTERM or SIGHUP."""
    received: list[int] = []
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:  # Respect nohup.
            signal.signal(number, lambda number, _frame: received.append(number))
    try:
        for child in children:
            child.start()
        on_started()
        while not received:
            _restart_dead(children)
            time.sleep(0.1)
    finally:
        _stop(children)


def _restart_dead(children: list[Child]) -> None:
    for child in children:
        due = time.monotonic() - child.started_at > RESTART_SECONDS
        if due and child.process and not child.process.is_alive():
            logger.warning("The %s stopped (exit code %s); restarting it", child.name, child.process.exitcode)
            child.kill()
            child.start()


def _stop(children: list[Child]) -> None:
    processes = [child.process for child in children if child.process]
    for process in processes:
        process.terminate()
    deadline = time.monotonic() + STOP_SECONDS
    for process in processes:
        process.join(max(0, deadline - time.monotonic()))
    for child in children:
        child.kill()


def _enter(run: Callable[[], None], parent: int) -> None:
    os.setsid()  # Ctrl-C then reaches the supervisor alone, which stops each child once.
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=_die_with, args=(parent,), daemon=True).start()
    run()


def _die_with(parent: int) -> None:
    """An orphan would hold the port after the supervisor is killed."""
    while os.getppid() == parent:
        time.sleep(0.2)
    os.killpg(0, signal.SIGKILL)
