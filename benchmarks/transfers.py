"""A page read beside 200 paused downloads and 200 stalled uploads; the speed and memory of 1 GB each way.

Give the directory of another checkout, with its front end built, to time its transfers in the same run.
"""

import contextlib
import itertools
import os
import resource
import statistics
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.harness import megabytes, seconds
from tests.support.documents import doc
from tests.support.server import Server
from tests.support.wire import Wire, form

CLIENTS, ROUNDS, GIGABYTE, MEGABYTE = 200, 7, 2**30, 2**20


def download(wire: Wire) -> None:
    with wire.request("GET", "/api/files/download?path=root/large") as connection:
        buffer, received = bytearray(MEGABYTE), 0
        while received < GIGABYTE:
            received += (count := connection.recv_into(buffer))
            assert count


def upload(wire: Wire, root: Path) -> None:
    kind, before, after = form("copy")
    headers = {"Content-Type": kind, "Content-Length": len(before) + GIGABYTE + len(after)}
    with (
        wire.request("POST", "/api/files/upload?path=root", headers, before) as connection,
        (root / "large").open("rb") as file,
    ):
        connection.sendfile(file)
        connection.sendall(after)
        assert connection.recv(100).startswith(b"HTTP/1.1 201")
    (root / "copy").unlink()


def web_peak(server: Server) -> float:
    status = Path(f"/proc/{server.family()[0].children()[0].pid}/status").read_text()
    return int(status.split("VmHWM:")[1].split()[0]) / 1024


def read_beside_waiting_clients(server: Server, wire: Wire) -> None:
    page = wire.client.post("/api/pages", json={"content": doc("Words " * 400)}).json()["page"]["id"]
    kind, before, _ = form("stalled")
    headers = {"Content-Type": kind, "Content-Length": GIGABYTE}

    def read() -> float:
        return seconds(lambda: wire.client.get(f"/api/pages/{page}").raise_for_status(), 300)

    idle, busy, memory = [], [], [megabytes(server)]
    for _ in range(3):
        idle.append(read())
        with contextlib.ExitStack() as stack:
            for _ in range(CLIENTS):
                stack.enter_context(wire.request("GET", "/api/files/download?path=root/large")).recv(100)
                stack.enter_context(wire.request("POST", "/api/files/upload?path=root", headers, before))
            time.sleep(2)
            busy.append(read())
            memory.append(megabytes(server))
        time.sleep(2)
    alone, beside = statistics.median(idle), statistics.median(busy)
    print(f"a page read: {alone * 1000:.1f} ms idle, then {beside * 1000:.1f} ms, {beside / alone:.2f} times")
    print(f"the {2 * CLIENTS} waiting clients add {max(memory) - memory[0]:.0f} MB")


_, most_files = resource.getrlimit(resource.RLIMIT_NOFILE)
resource.setrlimit(resource.RLIMIT_NOFILE, (min(most_files, 8192), most_files))

with contextlib.ExitStack() as stack:
    root = Path(stack.enter_context(tempfile.TemporaryDirectory()))
    with (root / "large").open("wb") as file:
        file.writelines(os.urandom(MEGABYTE) for _ in range(GIGABYTE // MEGABYTE))
    servers, wires = {}, {}
    for name in ["this checkout", *sys.argv[1:]]:
        server = stack.enter_context(Server(stack.enter_context(tempfile.TemporaryDirectory()), empty=True))
        if servers:
            server.manage = [sys.executable, str(Path(name, "manage.py").resolve())]
        servers[name], wires[name] = server.start(), Wire(server.sign_up())
        server.command("addroot", "root", str(root), "--user", wires[name].client.email).check_returncode()

    ours = servers["this checkout"]
    before = web_peak(ours)
    for label, transfer in {"download": download, "upload": lambda wire: upload(wire, root)}.items():
        times: dict[str, list[float]] = {name: [] for name in wires}
        for _, name in itertools.product(range(ROUNDS), wires):
            began = time.perf_counter()
            transfer(wires[name])
            times[name].append(time.perf_counter() - began)
        took = {name: statistics.median(each) for name, each in times.items()}
        for name, span in took.items():
            print(f"{label} of 1 GB, {name}: {span:.2f} s, {span / took['this checkout']:.2f} times")
    print(f"peak memory of the web process: {before:.0f} MB before, {web_peak(ours):.0f} MB after")
    read_beside_waiting_clients(ours, wires["this checkout"])
