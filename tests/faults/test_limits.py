"""Input past each limit, at the default settings, against a server that has little memory to spare."""

import io
import resource
import socket
import zipfile

import pytest

from tests.support.server import Server
from tests.support.services import embedded
from tests.support.zips import zipped

SPARE = 400 * 2**20
pytestmark = embedded


@pytest.fixture(scope="module")
def api(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("server"), MALLOC_ARENA_MAX="2") as server:
        client = server.start().sign_up()
        client.post("/api/projects", json={"name": "Novel"})
        client.page = client.post("/api/pages", json={}).json()["page"]["id"]
        web = server.family()[1]
        web.rlimit(resource.RLIMIT_DATA, (web.memory_info().data + SPARE,) * 2)
        yield client
        assert web.is_running()
        assert "Traceback" not in server.log


@pytest.mark.parametrize(
    ("address", "megabytes"),
    [
        ("/api/pages", 11),
        ("/api/import", 501),
        ("/api/imports", 501),
        ("/api/lists/import", 51),
        ("/api/pages/{page}/attachments", 101),
        ("/api/files/upload?path=home", 20_481),
        ("/api/restore", 20_481),
    ],
)
def test_a_body_past_its_limit_is_refused_before_it_is_sent(api, address, megabytes):
    head = (
        f"POST {address.format(page=api.page)} HTTP/1.1\r\nHost: 127.0.0.1\r\n"
        f"Content-Length: {megabytes * 2**20}\r\n"
        f"Cookie: sessionid={api.cookies['sessionid']}\r\nContent-Type: application/json\r\n\r\n"
    )
    with socket.create_connection(("127.0.0.1", api.base_url.port), timeout=20) as connection:
        connection.sendall(head.encode())
        assert connection.recv(100).startswith(b"HTTP/1.1 413")


def test_deep_json_is_refused(api):
    for body in (b"[" * 5_000_000, b'{"properties": ' + b'{"a": ' * 300 + b"1" + b"}" * 301):
        response = api.post("/api/pages", content=body, headers={"Content-Type": "application/json"})
        assert (response.status_code, "200 levels" in response.text) == (400, True)


def test_trees_deeper_than_the_limit_are_refused(api):
    response = api.post("/api/documents", json={"name": "a/" * 5000 + "b"})
    assert (response.status_code, "100 levels" in response.text) == (400, True)


def bomb(files, size):
    """Each file unpacks to `size`, as far as the zip's directory says."""
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as writing:
        for number in range(files):
            writing.writestr(f"{number}.md", "")
            writing.filelist[-1].file_size = size
    return archive.getvalue()


def test_zips_past_the_limits_are_refused(api):
    for upload in (bomb(3, 2**30), bomb(100_001, 0)):
        assert api.post("/api/import", files={"files": upload}).status_code == 413
        assert api.post("/api/imports", files={"file": upload}).status_code == 413
    report = api.post("/api/import", files={"files": zipped({"a.md": "a" * 11 * 2**20, "b.md": "b"})}).json()
    assert (report["summary"]["failed"], report["summary"]["created"]) == (1, 1)
