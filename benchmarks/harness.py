import contextlib
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from tests.support.server import Server


@contextlib.contextmanager
def running_server(*arguments: str, **env: str) -> Iterator[Server]:
    with tempfile.TemporaryDirectory() as directory, Server(directory, **env) as server:
        yield server.start(*arguments)


def load_pages(server: Server, start: int, end: int) -> None:
    subprocess.run(
        [sys.executable, "-m", "benchmarks.pages", str(start), str(end)], env=server.env, check=True
    )


def seconds(work: Callable[[], object], runs: int = 5) -> float:
    """The median."""
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def megabytes(server: Server) -> float:
    """The proportional set size of all the server's processes."""
    return sum(process.memory_full_info().pss for process in server.family()) / 2**20


def cpu_seconds(server: Server) -> float:
    return sum(sum(process.cpu_times()[:2]) for process in server.family())


def peak_megabytes(server: Server) -> float:
    """The most that any one of the server's processes has ever held."""
    statuses = (Path(f"/proc/{process.pid}/status").read_text() for process in server.family())
    return max(int(status.split("VmHWM:")[1].split()[0]) for status in statuses) / 1024
