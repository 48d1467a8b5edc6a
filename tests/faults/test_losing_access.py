"""What a change of membership does to streams and sockets that are open."""

import json
import re

import pytest

from tests.faults.test_sockets import close_code
from tests.faults.test_streams import following
from tests.support.coediting import over_http
from tests.support.documents import doc
from tests.support.server import PASSWORD, Server, wait_for
from tests.support.teams import join


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("server")) as running:
        yield running.start()


@pytest.fixture(scope="module")
def as_operator(server):
    """Sends a form of an account's screens in the admin."""
    email = "operator@example.com"
    server.command("createsuperuser", "--noinput", "--email", email, DJANGO_SUPERUSER_PASSWORD=PASSWORD)

    def send(account, screen, **form):
        url = f"/admin/accounts/user/{account}/{screen}/"
        token = re.search(r'name="csrfmiddlewaretoken" value="(\w+)"', client.get(url).text)[1]
        assert client.post(url, data={"csrfmiddlewaretoken": token, **form}).status_code == 302

    with server.client() as client:
        client.post("/api/auth/login", json={"email": email, "password": PASSWORD}).raise_for_status()
        yield send


@pytest.fixture
def team(server):
    owner, other = server.sign_up(), server.sign_up()
    page = owner.post("/api/pages", json={"content": doc("one")}).json()["page"]["id"]
    return owner, other, page, join(owner, other)


def test_a_removed_member_hears_nothing_more(team):
    owner, other, page, member = team
    with (
        following(other, f"/api/events?page_id={page}") as (screen, _),
        following(other, f"/api/pages/{page}/subscribe") as (script, _),
        over_http(other, page).connect(other, page) as socket,
    ):
        owner.post(f"/api/pages/{page}/comments", json={"body": "Hello"})
        assert {"type": "comments", "thing": f"/page/{page}", "pageId": page} in screen
        owner.delete(member).raise_for_status()
        owner.patch(f"/api/pages/{page}", json={"title": "Secret"})
        assert (list(screen), list(script), close_code(socket)) == ([], [], 4403)


def test_a_demoted_editors_socket_closes_and_a_viewers_cannot_write(team):
    owner, other, page, member = team
    copy = over_http(other, page)
    with copy.connect(other, page) as socket:
        owner.patch(member, json={"role": "viewer"}).raise_for_status()
        assert close_code(socket) == 4403
    with copy.connect(other, page) as socket:
        socket.send(json.dumps({"update": copy.write("defaced"), "number": 1}))
        assert close_code(socket) == 4403
    assert over_http(owner, page).lines() == ["one"]


def test_a_projects_stream_ends_with_the_membership(team):
    owner, other, *_ = team
    project = owner.post("/api/projects", json={"name": "Novel"}).json()["id"]
    owner.post(f"/api/projects/{project}/members", json={"email": other.email, "role": "viewer"})
    with following(other, f"/api/events?project_id={project}") as (frames, _):
        owner.delete(f"/api/projects/{project}/members/{other.email}").raise_for_status()
        assert list(frames) == []


@pytest.mark.parametrize("screen", ["change", "delete"])
def test_a_blocked_or_deleted_account_hears_nothing_more(server, team, as_operator, screen):
    owner, other, page, member = team
    other.post("/api/files/upload", data={"path": "home"}, files={"file": ("a.txt", b"a")}).raise_for_status()
    home = server.data_dir / "homes" / (account := member.rpartition("/")[2])
    with (
        following(other, f"/api/pages/{page}/subscribe") as (frames, _),
        over_http(other, page).connect(other, page) as socket,
    ):
        as_operator(account, screen, email=other.email, post="yes")
        owner.patch(f"/api/pages/{page}", json={"title": "Secret"})
        assert (list(frames), close_code(socket)) == ([], 4403)
    wait_for(lambda: home.exists() == (screen == "change"))
