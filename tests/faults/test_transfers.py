"""Clients that are slow, silent or gone, against one real web process."""

import base64
import contextlib
import io
import json
import os
import socket
import time
import zipfile

import pytest
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from tests.support.documents import doc
from tests.support.server import Server, wait_for
from tests.support.wire import Wire, form, reply_on
from tests.support.zips import zipped

MEGABYTE = 2**20
#: More than the system's buffers take, and than a view finds waiting when it first runs.
LARGE = os.urandom(12 * MEGABYTE)
VIDEO = "/api/files/download?path=home/video.mp4"


class Rig(Wire):
    def __init__(self, server):
        super().__init__(server.start().sign_up())
        self.server, self.web = server, server.family()[0].children()[0]
        self.page = self.post("/api/pages", json={"content": doc("Before")})["page"]["id"]
        self.project = self.post("/api/projects", json={"name": "Novel"})["id"]
        self.post("/api/files/mkdir", json={"parent_path": "home", "name": "in"})
        (self.home,) = (server.data_dir / "homes").iterdir()
        with (self.home / "video.mp4").open("wb") as file:
            file.truncate(2048 * MEGABYTE)

    def post(self, address, **body):
        return self.client.post(address, **body).raise_for_status().json()

    def bytes_read(self):
        """By the web process, once it has stopped reading."""
        before = -MEGABYTE
        while (now := self.web.io_counters().read_chars) - before >= MEGABYTE:
            before = now
            time.sleep(0.3)
        return now

    def holds_video(self):
        return any(file.path.endswith("video.mp4") for file in self.web.open_files())

    def holds(self, connection):
        port = connection.getsockname()[1]
        return any(link.raddr and link.raddr.port == port for link in self.web.net_connections())

    def upload_routes(self):
        return {
            "/api/files/upload?path=home/in": "file",
            f"/api/pages/{self.page}/attachments": "file",
            f"/api/projects/{self.project}/attachments": "file",
            "/api/imports": "file",
            f"/api/import?project_id={self.project}": "files",
            "/api/lists/import": "file",
        }


@pytest.fixture(scope="module")
def rig(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("server")) as server:
        yield Rig(server)
        assert "Traceback" not in server.log


def test_paused_downloads_of_every_kind_hold_no_thread_and_arrive_whole_when_taken_up(rig):
    (rig.home / "album").mkdir()
    (rig.home / "album/a.jpg").write_bytes(LARGE)
    page = rig.post("/api/pages", json={"properties": {"notes": LARGE[: 4 * MEGABYTE].hex()}})["page"]["id"]
    attachment = rig.post(f"/api/pages/{page}/attachments", files={"file": ("a.bin", LARGE)})["attachment"]
    shown = {"type": "doc", "content": [{"type": "fileBlock", "attrs": {"url": attachment["url"]}}]}
    rig.client.patch(f"/api/pages/{page}", json={"content": shown}).raise_for_status()
    rig.post(f"/api/projects/{rig.project}/attachments", files={"file": ("a.pdf", LARGE)})

    def unzipped(body):
        with zipfile.ZipFile(io.BytesIO(body)) as archive:
            return [archive.read(name) for name in archive.namelist()]

    whole = {
        "/api/files/download?path=home/album/a.jpg": lambda body: body == LARGE,
        "/api/files/download?path=home/album": lambda body: LARGE in unzipped(body),
        attachment["url"]: lambda body: body == LARGE,
        "/api/workspace/export": lambda body: page in [each["id"] for each in json.loads(body)["pages"]],
        f"/api/pages/{page}/export/zip": lambda body: LARGE in unzipped(body),
        f"/api/projects/{rig.project}/export": lambda body: LARGE in unzipped(body),
        "/api/backup": lambda body: (
            b"".join(base64.b64decode(row["bytes"]) for row in json.loads(body)["data"]["blobs"]) == LARGE
        ),
    }
    with contextlib.ExitStack() as stack:
        paused = [
            (address, reply_on(stack.enter_context(rig.request("GET", address))))
            for address in [*whole, *whole, *[VIDEO] * 100]
        ]
        assert {reply.status for _, reply in paused} == {200}
        assert rig.client.patch(f"/api/pages/{rig.page}", json={"icon": "🌲"}, timeout=20).status_code == 200
        assert rig.web.num_threads() < 30
        if rig.server.postgres:
            open_ones = "FROM pg_stat_activity WHERE datname = current_database() AND xact_start IS NOT NULL"
            wait_for(lambda: rig.server.value(f"SELECT count(*) {open_ones}") == 1)
        assert [address for address, reply in paused[: len(whole)] if not whole[address](reply.read())] == []
        for _, reply in paused:
            reply.close()
    wait_for(lambda: not rig.holds_video())


def test_stalled_uploads_of_every_kind_hold_no_thread(rig):
    kind, before, _ = form("a.zip")
    starts = [(address, kind, before) for address in rig.upload_routes()]
    starts += [(address, "application/json", b"{") for address in ("/api/restore", "/api/auth/login")]
    starts += [("/accounts/login/", "application/x-www-form-urlencoded", b"login=")]
    with contextlib.ExitStack() as stack:
        for address, content_type, start in starts * 5:
            for length, body in [
                ({"Content-Length": 1000}, start),
                ({"Content-Length": 5 * MEGABYTE}, start),
                ({"Transfer-Encoding": "chunked"}, b"%x\r\n%s\r\n" % (len(start), start)),
            ]:
                stack.enter_context(
                    rig.request("POST", address, {"Content-Type": content_type, **length}, body)
                )
        wait_for(lambda: len(list((rig.home / "in").glob(".scrivenry-*"))) == 10)
        assert rig.client.get("/api/health", timeout=20).status_code == 200
        assert rig.web.num_threads() < 30
    wait_for(lambda: not any((rig.home / "in").glob(".scrivenry-*")))


def test_reading_stops_when_the_client_goes_and_head_reads_nothing(rig):
    before = rig.bytes_read()
    for headers in ({}, {"Range": f"bytes={100 * MEGABYTE}-"}):
        with rig.request("GET", VIDEO, headers) as connection:
            assert connection.recv(100).startswith(b"HTTP/1.1 20")
    with rig.request("GET", "/api/files/download?path=home") as connection:
        assert connection.recv(100).startswith(b"HTTP/1.1 200")
    cookie = {"Cookie": f"sessionid={rig.client.cookies['sessionid']}"}
    with pytest.raises(InvalidStatus):
        connect(f"ws://127.0.0.1:{rig.server.port}{VIDEO}", additional_headers=cookie, proxy=None)
    wait_for(lambda: not rig.holds_video())
    assert (read := rig.bytes_read()) - before < 500 * MEGABYTE  # A zip's first part stands for many zeros.

    assert rig.client.head(VIDEO).headers["Content-Length"] == str(2048 * MEGABYTE)
    for address in ("/api/files/download?path=home", "/api/backup", "/api/workspace/export"):
        assert "attachment" in rig.client.head(address).headers["Content-Disposition"]
    assert rig.bytes_read() - read < MEGABYTE


def test_a_body_that_was_cut_off_changes_nothing(rig):
    change = json.dumps({"title": "Cut off"}).encode()  # What has arrived is sound in itself.
    kind, before, _ = form("cut.csv")
    table = before + b"name,age\r\nAda,36\r\n" * 1000
    for method, address, content_type, body in [
        ("PATCH", f"/api/pages/{rig.page}", "application/json", change),
        *(("POST", address, kind, table) for address in rig.upload_routes()),
    ]:
        for length, sent in [
            ({"Content-Length": len(body) + 1}, body),
            ({"Content-Length": 5 * MEGABYTE}, body),
            ({"Transfer-Encoding": "chunked"}, b"%x\r\n%s\r\n" % (len(body), body)),
        ]:
            with rig.request(method, address, {"Content-Type": content_type, **length}, sent) as connection:
                connection.shutdown(socket.SHUT_WR)
                assert connection.recv(100) == b""
    for address in rig.upload_routes():  # As from a proxy that passes on what it got, with its length.
        for body in (table, table + b"a" * 3 * MEGABYTE):
            refused = rig.client.post(address, content=body, headers={"Content-Type": kind})
            assert (refused.status_code, "cut off" in refused.text) == (400, True), address
    assert rig.client.get(f"/api/pages/{rig.page}").json()["page"]["title"] == "Untitled"
    assert rig.client.get(f"/api/pages/{rig.page}/attachments").json()["attachments"] == []
    assert rig.client.get("/api/lists").json()["lists"] == []
    wait_for(lambda: not any((rig.home / "in").iterdir()))


def test_a_large_body_arrives_whole_and_counts_as_one_call(tmp_path):
    limits = {"SCRIVENRY_RATE_LIMITS": "on", "SCRIVENRY_MAX_KEY_CALLS_PER_MINUTE": "5"}
    with Server(tmp_path, **limits) as server:
        rig = Rig(server)
        script, (kind, before, after) = server.script_of(rig.client), form("in parts")
        upload = "/api/files/upload"
        script.post(upload, data={"path": "home/in"}, files={"file": ("Zoë.bin", LARGE)}).raise_for_status()
        chunked = {"content": iter([before, LARGE, after]), "headers": {"Content-Type": kind}}
        script.post(f"{upload}?path=home/in", **chunked).raise_for_status()
        assert {path.name: path.read_bytes() == LARGE for path in (rig.home / "in").iterdir()} == {
            "Zoë.bin": True,
            "in parts": True,
        }
        text = LARGE[: 3 * MEGABYTE].hex()
        saved = script.patch(f"/api/pages/{rig.page}", json={"properties": {"notes": text}}).json()
        assert saved["page"]["properties"] == {"notes": text}
        vault = zipped({"a.md": "Words", "a.pdf": LARGE})
        assert script.post("/api/import", files={"files": vault}).json()["summary"]["created"] == 1
        backup = script.get("/api/backup").raise_for_status().content
        assert script.get("/api/pages").status_code == 429
        json_type = {"Content-Type": "application/json"}
        assert rig.client.post("/api/restore", content=backup, headers=json_type).json()["success"]


def test_who_may_not_upload_is_told_before_sending(rig):
    kind, _, _ = form("a")
    headers = {"Content-Type": kind, "Content-Length": 40 * MEGABYTE, "Expect": "100-continue"}
    visitor = Wire(rig.server.client())
    for wire, address, status in [
        *((visitor, address, b"401") for address in [*rig.upload_routes(), "/api/restore"]),
        (rig, "/api/files/upload?path=elsewhere", b"403"),
        (rig, "/api/files/upload?path=home", b"100"),
    ]:
        with wire.request("POST", address, headers) as connection:
            assert connection.recv(100).startswith(b"HTTP/1.1 " + status), address
    with rig.server.client() as browser:
        browser.get("/accounts/login/")
        assert browser.post("/accounts/login/", files={"file": LARGE}).status_code == 413


def test_silent_clients_are_dropped_and_slow_ones_are_not(tmp_path):
    with Server(tmp_path, SCRIVENRY_MAX_SILENCE_SECONDS="2") as server, contextlib.ExitStack() as stack:
        rig = Rig(server)
        rig.client.patch(f"/api/pages/{rig.page}", json={"properties": {"a": LARGE[: 4 * MEGABYTE].hex()}})
        kind, before, after = form("slow")
        upload = ("POST", "/api/files/upload?path=home/in")
        silent = [
            rig.connect(),
            rig.request("GET", VIDEO),
            rig.request("GET", f"/api/pages/{rig.page}"),
            rig.request(*upload, {"Content-Type": kind, "Content-Length": 5 * MEGABYTE}, before),
            rig.request("PATCH", f"/api/pages/{rig.page}", {"Content-Length": 10}, b"{"),
        ]
        silent[0].sendall(b"GET / HTTP/1.1\r\nHost: 127.")
        stream = rig.request("GET", f"/api/pages/{rig.page}/subscribe")
        reader = rig.request("GET", VIDEO)
        length = {"Content-Type": kind, "Content-Length": len(before) + 20 + len(after)}
        writer = rig.request(*upload, length, before)
        for connection in (*silent, stream, reader, writer):
            stack.enter_context(connection)
        download = stack.enter_context(reply_on(reader))
        for _ in range(20):
            writer.sendall(b"a")
            assert len(download.read(MEGABYTE // 2)) == MEGABYTE // 2
            time.sleep(0.2)
        writer.sendall(after)
        assert reply_on(writer).status == 201
        assert (rig.holds(stream), rig.holds(reader)) == (True, True)
        wait_for(lambda: not any(map(rig.holds, silent)) and not rig.holds_video())
        wait_for(lambda: [path.name for path in (rig.home / "in").iterdir()] == ["slow"])

        stack.enter_context(rig.request("GET", VIDEO)).recv(100)
        assert server.stop() == 0
        assert "Traceback" not in server.log
