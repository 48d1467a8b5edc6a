"""What has been acknowledged stays, whatever happens to the processes and the disk."""

import contextlib
import itertools
import os
import random
import subprocess
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import httpx
import psutil
import pytest

from tests.support.documents import doc, lines
from tests.support.server import Server, wait_for
from tests.support.services import embedded
from tests.support.zips import zipped


class Mixed:
    """Writes of every kind. Each that succeeds leaves a check that it is still there."""

    def __init__(self, server):
        self.api, self.checks, self.statuses, self.done = server.sign_up(), [], set(), threading.Event()
        self.api.post("/api/projects", json={"name": "Novel"})
        self.rows = (
            f"/api/lists/{self.api.post('/api/lists', json={'title': 'Log'}).json()['data']['id']}/data"
        )
        self.numbers = itertools.count()

    def send(self, method, url, **options):
        response = self.api.request(method, url, **options)
        self.statuses.add(response.status_code)
        return response.raise_for_status().json()

    def get(self, url):
        return self.api.get(url).raise_for_status()

    def page(self, text):
        url = "/api/pages/" + self.send("POST", "/api/pages", json={"content": doc(text)})["page"]["id"]
        wanted = [text]
        self.checks.append(lambda: lines(self.get(url).json()["page"]["content"])[: len(wanted)] == wanted)
        self.send("PATCH", url, json={"content": doc(text, "more")})
        wanted.append("more")

    def document(self, text):
        made = self.send("POST", "/api/documents", json={"name": f"Part/{text}", "content": text})
        self.checks.append(lambda: self.get(f"/api/documents/{made['id']}").json()["content"] == text)

    def row(self, text):
        made = self.send("POST", self.rows, json={"data": {"name": text}})["data"]
        self.checks.append(lambda: self.get(f"{self.rows}/{made['id']}").json()["data"] == made)

    def file(self, text):
        self.send("POST", "/api/files/upload?path=home", files={"file": (text, text.encode())})
        self.checks.append(lambda: self.get(f"/api/files/download?path=home/{text}").text == text)
        if text.endswith("1"):
            copy = {"source": f"home/{text}", "destination": f"home/{text}-copy"}
            task = f"/api/tasks/{self.send('POST', '/api/files/copy', json=copy)['task_id']}"
            self.checks.append(lambda: wait_for(lambda: self.get(task).json()["status"] == "completed", 90))
            self.checks.append(lambda: self.get(f"/api/files/download?path=home/{text}-copy").text == text)

    def write_until_done(self, pause):
        while not self.done.wait(pause):
            number = next(self.numbers)
            with contextlib.suppress(httpx.HTTPError):
                (self.page, self.document, self.row, self.file)[number % 4](f"word{number}")

    @contextlib.contextmanager
    def writing(self, writers, pause):
        with ThreadPoolExecutor(writers) as pool:
            running = [pool.submit(self.write_until_done, pause) for _ in range(writers)]
            try:
                yield
            finally:
                self.done.set()
            for each in running:
                each.result()


def assert_sound(server):
    verified = server.command("verify")
    assert verified.returncode == 0, verified.stdout + verified.stderr


def test_every_acknowledged_write_outlasts_twenty_kills_of_the_web_server_and_the_worker(own_server):
    mixed, chance = Mixed(own_server.start()), random.Random(9)
    with mixed.writing(4, pause=0.08):
        for _ in range(20):
            written = len(mixed.checks)
            wait_for(lambda: len(mixed.checks) > written + 4)  # noqa: B023
            time.sleep(chance.random() / 10)
            for process in own_server.family()[1:]:
                with contextlib.suppress(psutil.NoSuchProcess):
                    process.kill()
    wait_for(own_server.healthy)
    assert own_server.log.count("web server stopped") >= 19
    assert max(mixed.statuses) < 300
    assert all(check() for check in mixed.checks)
    assert_sound(own_server)


@embedded
def test_32_writers_during_a_large_import_meet_no_lock_and_no_error(own_server):
    mixed, importer = Mixed(own_server.start("--workers", "2")), own_server.sign_up()
    importer.post("/api/projects", json={"name": "Vault"})
    upload = zipped({f"{n % 50}/{n}.md": f"Some [words](a) in note {n}. " * 70 for n in range(5000)})
    with mixed.writing(32, pause=0.3):
        report = importer.post("/api/import", files={"files": upload}, timeout=300).json()
    assert report["summary"]["created"] == 5000
    assert len(mixed.checks) > 64
    assert max(mixed.statuses) < 300
    assert "locked" not in own_server.log


@pytest.fixture
def small_disk(tmp_path):
    (disk := tmp_path / "data").mkdir()
    if subprocess.run(
        ["mount", "-t", "tmpfs", "-o", "size=24m", "tmpfs", disk], capture_output=True
    ).returncode:
        pytest.skip("Filling a disk needs the right to mount a small one")
    yield disk
    subprocess.run(["umount", "--lazy", disk], check=True)


@embedded
def test_a_full_disk_gives_a_clear_error_and_corrupts_nothing(small_disk, tmp_path):
    with Server(tmp_path, SCRIVENRY_RATE_LIMITS="on") as server:
        mixed = Mixed(server.start())
        script = server.script_of(mixed.api)
        mixed.page("before"), mixed.document("before"), mixed.row("before"), mixed.file("before")
        page = mixed.get("/api/pages").json()["pages"][0]["id"]
        with contextlib.suppress(OSError), (small_disk / "filler").open("wb", buffering=0) as filler:
            while filler.write(bytes(4096)):
                pass
        text = os.urandom(3 * 2**20).hex()
        for response in (
            mixed.api.patch(f"/api/pages/{page}", json={"content": doc(text)}),
            mixed.api.post("/api/documents", json={"name": "Large", "content": text}),
            mixed.api.post(mixed.rows, json={"data": {"name": text}}),
            mixed.api.post(f"/api/pages/{page}/attachments", files={"file": text.encode()}),
            mixed.api.post("/api/files/upload?path=home", files={"file": ("large", text.encode())}),
        ):
            assert response.status_code in (500, 507)
            assert "disk is full" in response.text or "No space" in response.text, response.request.url
        assert all(check() for check in mixed.checks)
        assert script.get(f"/api/v1/pages/{page}").status_code == mixed.get("/").status_code == 200
        assert mixed.api.get("/api/workspace/export").json()["pages"]
        (small_disk / "filler").unlink()
        mixed.page("after"), mixed.file("after")
        assert all(check() for check in mixed.checks)
        assert server.value("PRAGMA integrity_check") == "ok"
        assert_sound(server)
