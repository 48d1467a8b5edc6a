"""Live updates from a real server, with two web processes."""

import contextlib
import json

import pytest

from tests.support.documents import doc
from tests.support.server import Server, wait_for


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("server")) as running:
        yield running.start("--workers", "2")


@pytest.fixture
def writer(server):
    return server.sign_up()


def new_page(writer, **fields):
    return writer.post("/api/pages", json=fields).json()["page"]["id"]


@contextlib.contextmanager
def following(client, url):
    with client.stream("GET", url, timeout=20) as response:
        assert response.headers["Content-Type"] == "text/event-stream"
        frames = (json.loads(line.removeprefix("data: ")) for line in response.iter_lines() if line)
        assert next(frames)["type"] == "connected"
        yield frames, response


def process_serving(server, response):
    port = response.extensions["network_stream"].get_extra_info("client_addr")[1]
    for process in server.family():
        if port in [link.raddr.port for link in process.net_connections() if link.raddr]:
            return process.pid
    raise AssertionError("No process holds the connection")


def test_the_first_frame_names_the_page(writer):
    page = new_page(writer)
    with writer.stream(
        "GET", f"/api/pages/{page}/subscribe", headers={"Accept": "text/event-stream"}
    ) as response:
        assert next(response.iter_lines()) == f'data: {{"type":"connected","pageId":"{page}"}}'


def test_a_write_through_one_process_reaches_a_subscriber_on_the_other(server, writer):
    page = new_page(writer)
    with following(writer, f"/api/pages/{page}/subscribe") as (frames, response):
        holder = process_serving(server, response)

        def write_elsewhere():
            with server.client(cookies=writer.cookies) as other:  # One connection, so one process.
                if process_serving(server, other.get("/api/health")) != holder:
                    return other.patch(f"/api/pages/{page}", json={"title": "New"}).json()["page"]

        changed = wait_for(write_elsewhere)
        assert (
            next(frames).items()
            >= {"type": "update", "pageId": page, "updatedAt": changed["updatedAt"]}.items()
        )


def test_every_kind_of_write_is_an_event_and_the_trash_ends_the_stream(server, writer):
    page, script = new_page(writer), server.script_of(writer)
    url = f"/api/pages/{page}"
    version = writer.post(f"{url}/versions").json()["version"]["id"]
    share = writer.post(f"{url}/share", json={"allowEditing": True}).json()["share"]["id"]
    tag = writer.post("/api/tags", json={"name": "Tag"}).json()["tag"]["id"]
    writes = [
        ("PATCH", f"/api/v1/pages/{page}", {"markdown": "words"}, ["content"]),
        ("PATCH", f"/api/public/{share}", {"title": "Visitor"}, ["title"]),
        ("POST", f"{url}/versions/{version}/restore", {}, ["title", "content"]),
        ("PATCH", f"{url}/properties", {"properties": {"a": 1}}, ["properties"]),
        ("POST", f"{url}/tags", {"tagId": tag}, ["tags"]),
        ("DELETE", "/api/tags", {"tagId": tag}, ["tags"]),
        ("POST", "/api/pages/reorder", {"pageIds": [page]}, ["place"]),
        ("POST", "/api/pages/move", {"pageId": page, "newParentId": new_page(writer)}, ["place"]),
        ("DELETE", url, {}, ["trashed"]),
    ]
    with following(script, f"{url}/subscribe") as (frames, _):
        writer.patch(f"/api/pages/{new_page(writer)}", json={"content": doc("Another page's")})
        for method, address, body, changed in writes:
            script.request(method, address, json=body).raise_for_status()
            assert next(frames)["changed"] == changed
        assert list(frames) == []


@pytest.mark.parametrize(
    "loss", ["logout", "revoked key", "membership", "blocked", "new password", "parent trashed"]
)
def test_a_stream_ends_with_its_access_and_tells_nothing_more(server, writer, loss):
    page = new_page(writer, parentId=(parent := new_page(writer)))
    share = writer.post(f"/api/pages/{page}/share", json={"allowEditing": True}).json()["share"]["id"]
    script = server.script_of(writer)

    def operate(statement):
        code = f"user = User.objects.get(email={writer.email!r}); {statement}"
        server.command("shell", "-c", code).check_returncode()

    with following(
        script if loss in ("revoked key", "blocked") else writer, f"/api/pages/{page}/subscribe"
    ) as (frames, _):
        {
            "logout": lambda: writer.post("/api/auth/logout"),
            "revoked key": lambda: writer.delete(
                f"/api/api-keys/{writer.get('/api/api-keys').json()['keys'][0]['id']}"
            ),
            "membership": lambda: operate("user.memberships.all().delete()"),
            "blocked": lambda: operate("user.is_active = False; user.save()"),
            "new password": lambda: operate("user.set_password('another'); user.save()"),
            "parent trashed": lambda: writer.delete(f"/api/pages/{parent}"),
        }[loss]()
        server.client().patch(f"/api/public/{share}", json={"title": "Afterwards"})
        assert list(frames) == []


def test_a_screens_stream_carries_its_own_inbox_and_tree_only(server, writer):
    with following(writer, "/api/events") as (frames, _):
        other = server.sign_up()
        other.post("/api/notifications", json={"title": "Theirs"})
        new_page(writer)
        writer.post("/api/notifications", json={"title": "Mine"})
        assert [next(frames)["type"], next(frames)["type"]] == ["tree", "inbox"]


def test_open_streams_hold_no_request_thread_and_end_cleanly_at_a_stop(own_server):
    writer = own_server.start().sign_up()
    url = f"/api/pages/{new_page(writer)}"
    with contextlib.ExitStack() as stack:
        streams = [stack.enter_context(following(writer, f"{url}/subscribe"))[0] for _ in range(40)]
        writer.patch(url, json={"title": "For all"}).raise_for_status()
        assert [next(frames)["type"] for frames in streams] == ["update"] * 40
        assert own_server.stop() == 0
        assert [list(frames) for frames in streams] == [[]] * 40
    assert "Traceback" not in own_server.log
