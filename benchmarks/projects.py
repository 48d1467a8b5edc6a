"""Importing documents of 2 KB beside parsing them; the tree and a branch; other people meanwhile."""

import statistics
import time
from concurrent.futures import ThreadPoolExecutor

import httpx

from apps.richtext.markdown import from_markdown
from benchmarks.harness import cpu_seconds, peak_megabytes, running_server, seconds
from tests.support.zips import zipped

PARAGRAPH = "The tide came in over the *flats*, and the boats in the [harbour](harbour.md) lifted. " * 4


def document(number: int) -> str:
    return f"---\ntags: [sea, draft]\n---\n# Scene {number}\n\n" + f"{PARAGRAPH}\n\n" * 6


def vault(count: int) -> bytes:
    return zipped({f"Part {number // 100}/Scene {number}.md": document(number) for number in range(count)})


def import_into_new_project(client: httpx.Client, archive: bytes) -> str:
    project = client.post("/api/projects", json={"name": str(time.time())}).json()["id"]
    reply = client.post(f"/api/import?project_id={project}", files={"files": archive}, timeout=600)
    assert reply.raise_for_status().json()["summary"]["failed"] == 0
    return project


parsing = seconds(lambda: from_markdown(document(1)), runs=201)

with running_server() as server:
    client, took = server.sign_up(), {}
    for count in (5_000, 50_000):
        archive, cpu = vault(count), cpu_seconds(server)
        took[count] = seconds(lambda: import_into_new_project(client, archive), runs=1)  # noqa: B023
        each = (cpu_seconds(server) - cpu) / count
        print(
            f"import {count:,}: {took[count]:.1f} s, {count / took[count]:.0f} a second, "
            f"{each * 1000:.2f} ms of CPU each (parsing alone: {parsing * 1000:.2f} ms), "
            f"peak {peak_megabytes(server):.0f} MB"
        )
    print(f"ten times the documents take {took[50_000] / took[5_000]:.1f} times as long")

    other, reads, saves = server.sign_up(), [], []
    page = "/api/pages/" + other.post("/api/pages", json={}).json()["page"]["id"]
    with ThreadPoolExecutor() as pool:
        importing = pool.submit(import_into_new_project, client, vault(10_000))
        while not importing.done():
            reads.append(seconds(lambda: other.get(page).raise_for_status(), runs=1))
            saves.append(
                seconds(lambda: other.patch(page, json={"title": str(len(saves))}).raise_for_status(), 1)
            )
    for name, times in {"read": reads, "save": saves}.items():
        print(f"{name} during an import: median {statistics.median(times):.3f} s, worst {max(times):.2f} s")

    project = f"/api/projects/{importing.result()}"
    print(f"tree of 10,000: {seconds(lambda: client.get(f'{project}/tree').raise_for_status()):.2f} s")
    branch = seconds(
        lambda: client.post(f"{project}/versions", json={"version_number": 1}).raise_for_status()
    )
    print(f"branch of 10,000: {branch:.2f} s")
