"""File tasks in a real worker, on whichever broker the tests run with."""

import os
import shutil
import socket

import pytest

from tests.support.disk import checksum, contents, fill
from tests.support.server import Server, wait_for

LARGE = 768 * 2**20


class Rig:
    def __init__(self, server, directory):
        self.server, self.api = server, server.sign_up()
        self.one, self.two = directory / "one", directory / "two"
        for root in (self.one, self.two):
            root.mkdir()
            server.command("addroot", root.name, str(root), "--user", self.api.email).check_returncode()

    def large_file(self, name):
        with (self.one / name).open("wb") as file:
            for offset in range(0, LARGE, 2**22):
                os.pwrite(file.fileno(), os.urandom(64), offset)

    def start(self, action, api=None, **body):
        return "/api/tasks/" + (api or self.api).post(f"/api/files/{action}", json=body).json()["task_id"]

    def until(self, task, condition):
        return wait_for(lambda: condition(state := self.api.get(task).json()) and state)

    def end(self, task):
        return self.until(task, lambda state: state["finished_at"])


@pytest.fixture
def rig(tmp_path):
    with Server(tmp_path, SCRIVENRY_TASK_WORKERS="1") as server:
        yield (made := Rig(server.start(), tmp_path))
    for root in (made.one, made.two):
        shutil.rmtree(root)


def is_copying(root):
    """Whether a temporary file has grown large. It can be seen sooner than progress is reported."""
    try:
        return any(path.stat().st_size > 2**24 for path in root.rglob(".scrivenry-*"))
    except FileNotFoundError:
        return False


def test_a_copy_and_a_move_finish_by_themselves_after_their_worker_is_killed(rig):
    fill(rig.one, {f"d/{number // 50}/{number}": os.urandom(500) for number in range(1500)})
    rig.large_file("d/2/large")
    expected = contents(rig.one / "d", checksum)
    for action in ("copy", "move"):
        task = rig.start(action, source="one/d", destination=f"two/{action}")
        wait_for(lambda: is_copying(rig.two))
        rig.server.kill()
        arrived = contents(rig.two / action, checksum)
        assert "2/large" not in arrived
        assert expected.items() <= (contents(rig.one / "d", checksum) | arrived).items()
        rig.server.start()
        state = rig.end(task)
        assert (state["status"], state["done_items"], state["total_items"]) == ("completed", 1501, 1501)
        assert contents(rig.two / action, checksum) == expected
    assert contents(rig.one) == {}


def test_a_long_task_lets_a_short_one_by_and_can_be_cancelled(rig):
    fill(rig.one, {"d/": ""})
    rig.large_file("d/0")
    for number in range(1, 30):
        (rig.one / f"d/{number}").hardlink_to(rig.one / "d/0")
    other = rig.server.sign_up()
    other.post("/api/files/mkdir", json={"parent_path": "home", "name": "a"})
    task = rig.start("move", source="one/d", destination="two/d")
    wait_for(lambda: is_copying(rig.two))
    short = rig.start("delete", other, path="home/a")
    wait_for(lambda: other.get(short).json()["status"] == "completed")
    assert rig.api.post(f"{task}/cancel").json()["status"] == "cancelling"
    state = rig.end(task)
    moved, left = ({path.name: path for path in (root / "d").iterdir()} for root in (rig.two, rig.one))
    assert (state["status"], state["done_items"]) == ("cancelled", len(moved))
    assert sorted(map(int, [*moved, *left])) == list(range(30))
    assert {checksum(path) for path in moved.values()} <= {checksum(left["9"])}


def test_a_dropped_upload_leaves_nothing(rig):
    part = b'--b\r\nContent-Disposition: form-data; name="file"; filename="a"\r\n\r\n' + b"a" * 2**22
    head = (
        f"POST /api/files/upload?path=one HTTP/1.1\r\nHost: 127.0.0.1\r\nContent-Length: {2**23}\r\n"
        f"Cookie: sessionid={rig.api.cookies['sessionid']}\r\n"
        "Content-Type: multipart/form-data; boundary=b\r\n\r\n"
    )
    with socket.create_connection(("127.0.0.1", rig.server.port)) as connection:
        connection.sendall(head.encode() + part)
        wait_for(lambda: any(rig.one.iterdir()))
        assert rig.api.get("/api/browse?path=one&show_hidden=true").json()["files"] == []
    wait_for(lambda: not any(rig.one.iterdir()))
