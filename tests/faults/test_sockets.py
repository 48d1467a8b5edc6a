import json
from itertools import count

import pytest
from websockets.exceptions import ConnectionClosed, InvalidStatus

from tests.support.coediting import over_http
from tests.support.documents import doc, lines
from tests.support.server import Server, wait_for
from tests.support.teams import join


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("server"), SCRIVENRY_MAX_JSON_BYTES="100000") as running:
        yield running.start()


@pytest.fixture
def client(server):
    return server.sign_up()


@pytest.fixture
def page(client):
    return client.post("/api/pages", json={"content": doc("one")}).json()["page"]["id"]


def stored(client, page):
    return lines(client.get(f"/api/pages/{page}").json()["page"]["content"])


def close_code(socket):
    with pytest.raises(ConnectionClosed) as closed:
        any(socket.recv(15) is None for _ in count())
    return closed.value.rcvd.code


def test_an_edit_reaches_the_others_and_the_api_and_is_then_called_saved(client, page):
    mine, theirs = over_http(client, page), over_http(client, page)
    with mine.connect(client, page) as one, theirs.connect(client, page) as two:
        one.send(
            json.dumps({"update": mine.write("one 😀"), "number": 7, "presence": {"client": 5, "name": "x"}})
        )
        assert theirs.hear(two, lambda frame: frame.get("presence"))["presence"]["name"] == "Writer"
        assert theirs.lines() == ["one 😀"]
        assert mine.hear(one, lambda frame: frame.get("saved"))["saved"] == 7
        assert stored(client, page) == ["one 😀"]
        client.patch(f"/api/pages/{page}", json={"content": doc("one 😀", "scripted")})
        one.send(json.dumps({"update": mine.write("last 😀"), "number": 8}))
        one.close()
        theirs.hear(two, lambda frame: (frame.get("presence") or {}).get("gone"))
    assert theirs.lines() == ["last 😀", "scripted"]
    wait_for(lambda: stored(client, page) == theirs.lines())


def test_a_malformed_or_oversized_message_closes_that_socket_only(client, page):
    copy = over_http(client, page)
    bad = ["{", "[]", "{}", b"\x00", '{"update": "Bf//", "number": 1}', '{"presence": {"client": []}}']
    with copy.connect(client, page) as good:
        for message, code in [*((each, 1007) for each in bad), ("x" * 200_000, 1009)]:
            with copy.connect(client, page) as socket:
                socket.send(message)
                assert close_code(socket) == code
        good.send(json.dumps({"update": copy.write("fine"), "number": 1, "flush": True}))
        copy.hear(good, lambda frame: frame.get("saved"))
    assert stored(client, page) == ["fine"]


def test_only_members_connect_and_only_from_this_site(server, client, page):
    copy = over_http(client, page)
    for caller, headers in [
        (server.client(), {}),
        (server.sign_up(), {}),
        (client, {"Origin": "http://elsewhere.example"}),
    ]:
        with pytest.raises(InvalidStatus):
            copy.connect(caller, page, **headers)
    assert client.get(f"/api/pages/{page}/socket").status_code == 400


def test_a_read_only_socket_cannot_write(server, client, page):
    key = client.post("/api/api-keys", json={"name": "a", "scope": "read"}).json()["key"]
    copy = over_http(client, page)
    with copy.connect(server.client(), page, Authorization=f"Bearer {key}") as socket:
        socket.send(json.dumps({"update": copy.write("defaced"), "number": 1}))
        assert close_code(socket) == 4403
    assert over_http(client, page).lines() == ["one"]


def test_a_socket_closes_when_its_login_or_its_page_goes(server, client, page):
    copy, script = over_http(client, page), server.script_of(client)
    with copy.connect(client, page) as socket:
        client.post("/api/auth/logout")
        socket.send(json.dumps({"update": copy.write("too late"), "number": 1}))
        assert close_code(socket) == 4403
    assert over_http(script, page).lines() == ["one"]
    with copy.connect(server.client(), page, Authorization=script.headers["authorization"]) as socket:
        script.delete(f"/api/pages/{page}")
        assert close_code(socket) == 4403


def test_the_caret_of_someone_who_loses_access_goes_with_them(server, client, page):
    member = server.sign_up("Member")
    membership = join(client, member)
    mine, theirs = over_http(client, page), over_http(member, page)
    with mine.connect(client, page) as one, theirs.connect(member, page) as two:
        two.send(json.dumps({"presence": {"client": 5}}))
        mine.hear(one, lambda frame: frame.get("presence"))
        client.delete(membership).raise_for_status()
        assert close_code(two) == 4403
        assert mine.hear(one, lambda frame: frame.get("presence"))["presence"] == {"client": 5, "gone": True}
