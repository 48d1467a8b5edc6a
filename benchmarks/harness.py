import contextlib
import statistics
import tempfile
import time
from collections.abc import Callable, Iterator

from tests.support.server import Server


@contextlib.contextmanager
def running_server(*arguments: str) -> Iterator[Server]:
    with tempfile.TemporaryDirectory() as directory, Server(directory) as server:
        yield server.start(*arguments)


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
