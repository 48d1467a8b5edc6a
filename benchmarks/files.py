"""Copying beside `cp -a` and `sync`; how soon a task starts and a cancel takes hold; a large listing."""

import itertools
import os
import shutil
import statistics
import subprocess
import time
from datetime import UTC, datetime
from pathlib import Path

from benchmarks.harness import peak_megabytes, running_server, seconds
from tests.support.disk import fill
from tests.support.server import wait_for

RUNS = 7

with running_server() as server:
    client, numbers = server.sign_up(), itertools.count()
    root = Path(server.data_dir.parent, "root")
    fill(root, {"tiny": "a"} | {f"small/{n // 100}/{n}": os.urandom(4096) for n in range(10_000)})
    with (root / "large").open("wb") as file:
        file.writelines(os.urandom(2**20) for _ in range(1024))
    server.command("addroot", "root", str(root), "--user", client.email).check_returncode()

    def start(name: str) -> str:
        body = {"source": f"root/{name}", "destination": f"root/copies/{next(numbers)}"}
        return "/api/tasks/" + client.post("/api/files/copy", json=body).raise_for_status().json()["task_id"]

    def until(task: str, field: str) -> None:
        wait_for(lambda: client.get(task).json()[field], 300)

    def ours(name: str) -> float:
        """From sending the request to the task's stored end, so that eager polling need not slow it."""
        began, task = time.time(), start(name)
        while not (state := client.get(task).json())["finished_at"]:
            time.sleep(0.4)
        assert state["status"] == "completed"
        ended = datetime.fromisoformat(str(server.value("SELECT max(finished_at) FROM filetasks_filetask")))
        return ended.replace(tzinfo=ended.tzinfo or UTC).timestamp() - began

    def theirs(name: str) -> float:
        began = time.time()
        subprocess.run(["cp", "-a", root / name, root / f"copies/{next(numbers)}"], check=True)
        os.sync()
        return time.time() - began

    (root / "copies").mkdir()
    ours("tiny")
    idle = peak_megabytes(server)
    for name, label in {"small": "10,000 files of 4 KB", "large": "one file of 1 GB"}.items():
        times: dict = {ours: [], theirs: []}
        for _, copy in itertools.product(range(RUNS), times):
            os.sync()
            times[copy].append(copy(name))
        took, floor = (statistics.median(each) for each in times.values())
        print(f"{label}: {took:.2f} s, cp and sync {floor:.2f} s, {took / floor:.2f} times")
        shutil.rmtree(root / "copies")
        (root / "copies").mkdir()
    print(f"peak memory of any process: {idle:.0f} MB before, {peak_megabytes(server):.0f} MB after")

    os.sync()
    print(f"from request to start: {seconds(lambda: until(start('tiny'), 'started_at'), 21) * 1000:.0f} ms")
    until(task := start("large"), "done_bytes")
    began = time.perf_counter()
    client.post(f"{task}/cancel").raise_for_status()
    until(task, "finished_at")
    print(f"in a large file, {client.get(task).json()['status']} after {time.perf_counter() - began:.2f} s")

    fill(root, {f"wide/file {number}.txt": "" for number in range(50_000)})
    listing = seconds(lambda: client.get("/api/browse?path=root/wide").raise_for_status())
    print(f"listing 50,000: {listing:.2f} s")
