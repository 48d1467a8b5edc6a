"""Time and peak memory of backups and restores, as an account grows tenfold."""

import os
import subprocess
import tempfile
import time
from functools import partial
from pathlib import Path

import httpx

from benchmarks.harness import peak_megabytes, running_server, seconds
from tests.support.documents import doc
from tests.support.server import MANAGE, Server

PAGES, ROWS, FILE_BYTES = 200, 10_000, 5 * 2**20
CONTENT = doc(*["The quick brown fox jumps over the lazy dog. " * 5] * 20)


def grow(client: httpx.Client) -> None:
    top = client.post("/api/pages", json={"title": "Top"}).json()["page"]["id"]
    for _ in range(19):
        client.post("/api/pages", json={"parentId": top, "content": CONTENT}).raise_for_status()
    for _ in range(PAGES // 20 - 1):
        client.post(f"/api/pages/{top}/duplicate", json={"includeSubpages": True}).raise_for_status()
    client.post(f"/api/pages/{top}/attachments", files={"file": os.urandom(FILE_BYTES)}).raise_for_status()
    table = client.post("/api/lists", json={"title": "Rows"}).json()["data"]["id"]
    for start in range(0, ROWS, 1000):
        rows = [{"name": f"Row {number}", "amount": number} for number in range(start, start + 1000)]
        client.post(f"/api/lists/{table}/data", json={"bulk": True, "data": rows}).raise_for_status()


def download(client: httpx.Client, path: Path) -> None:
    with client.stream("GET", "/api/backup") as reply, path.open("wb") as file:
        file.writelines(reply.raise_for_status().iter_bytes())


def upload(client: httpx.Client, path: Path) -> None:
    with path.open("rb") as file:
        headers = {"Content-Type": "application/json"}
        client.post("/api/restore", content=file, headers=headers, timeout=600).raise_for_status()


def instance_backup(server: Server, folder: str) -> str:
    start = time.perf_counter()
    process = subprocess.Popen([*MANAGE, "backup", folder], env=server.env, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0
    return f"{time.perf_counter() - start:.1f} s, peak {usage.ru_maxrss / 1024:.0f} MB"


with running_server() as server, tempfile.TemporaryDirectory() as folder:
    account, path = server.sign_up(), Path(folder, "backup.json")
    for size, steps in ((1, 1), (10, 9)):
        for _ in range(steps):
            grow(account)
        server.stop()  # So that the peak is not that of filling it.
        server.start()
        print(f"{PAGES * size:,} pages, {ROWS * size:,} rows, {FILE_BYTES * size // 2**20} MB of attachments")
        for name, work in (("backup", download), ("restore", upload)):
            took = seconds(partial(work, server.client(cookies=account.cookies), path), runs=1)
            length = path.stat().st_size / 2**20
            print(f"  {name} of {length:.0f} MB: {took:.1f} s, peak {peak_megabytes(server):.0f} MB")
        print(f"  scrivenry backup: {instance_backup(server, folder)}")
