"""Home, the top bar, and the workspace that a person starts in."""

import re

import pytest

from apps.accounts.models import User
from tests.support.access import grant, restrict
from tests.support.lists import Table
from tests.support.people import ok, refused


def changed(person):
    entries = person.get("/").context["changed"]
    return [(entry.thing.title, entry.by.name) for entry in entries]


def bar(person, url):
    found = re.search(r'<div id="thing-bar".*?</div>', person.get(url).text, re.DOTALL)[0]
    return " ".join(re.sub("<.*?>", " ", found).split())


def test_home_says_who_changed_what_in_every_room(owner, teammate, outsider):
    page, hidden, binned = owner.page("Agenda"), owner.page("Hidden"), owner.page("Binned")
    restrict(f"/page/{hidden}", owner)
    ok(owner.delete(f"/api/pages/{binned}"))
    owner.project().add(teammate, "editor").document("Chapter")
    owner.project("Secret").document("Unshared")
    grant(f"/list/{Table(owner, title='Rota').id}", "viewer", owner.workspace)
    Table(owner, title="Own")
    abroad = outsider.page("Abroad", outsider.page("Above"))
    grant(f"/page/{abroad}", "viewer", teammate)
    outsider.page("Below", abroad)
    ok(teammate.patch(f"/api/pages/{page}", {"title": "Minutes"}))
    assert changed(teammate) == [
        ("Minutes", "Teammate"),
        ("Below", "Outsider"),
        ("Abroad", "Outsider"),
        ("Rota", "Owner"),
        ("Chapter", "Teammate"),
    ]


def test_a_guest_lands_on_what_was_shared_with_them(owner, outsider):
    outsider.page("Own", private=True), outsider.project("Own too")
    grant(f"/page/{owner.page('Brief')}", "viewer", outsider)
    grant(f"/project/{owner.project('Saga').id}", "owner", outsider)
    assert [entry.thing.title for entry in outsider.get("/").context["shared"]] == ["Saga", "Brief"]


@pytest.mark.parametrize(
    ("role", "limit"), [("viewer", " View only"), ("commenter", " Can comment"), ("editor", "")]
)
def test_the_bar_is_the_same_in_every_room(owner, outsider, role, limit):
    page, project, table = owner.page(), owner.project(), Table(owner)
    document = project.document("Chapter")["id"]
    urls = [f"/page/{page}", f"/project/{project.id}", f"/list/{table.id}"]
    for address in urls:
        grant(address, role, outsider)
    for url in (*urls, f"/project/{project.id}/document/{document}"):
        assert bar(outsider, url) == f"Edited just now by Owner{limit} Share", url


def test_an_invited_person_starts_in_the_team_in_any_browser(owner, outsider):
    team, own = owner.workspace.pk, outsider.workspace.pk
    url = ok(owner.post(f"/api/workspaces/{team}/invitations", {"role": "editor"}))["invitation"]["url"]
    ok(outsider.post("/api/invitations/accept", {"token": url.rpartition("/")[2]}))
    assert outsider.get("/").context["workspace"].pk == team
    assert ok(outsider.get("/api/workspace"))["id"] == own
    ok(outsider.post(f"/api/workspaces/{own}/enter"))
    assert outsider.get("/").context["workspace"].pk == own
    ok(outsider.post(f"/api/workspaces/{team}/enter"))
    ok(owner.delete(f"/api/workspaces/{team}/members/{outsider.user.pk}"))
    assert outsider.get("/").context["workspace"].pk == own
    refused(outsider.post(f"/api/workspaces/{team}/enter"), 404)


def test_a_new_server_welcomes_nobody_back(client, anonymous):
    user = User.objects.create_superuser("operator@example.com")
    assert "Welcome to Scrivenry" in anonymous.get("/accounts/login/").text
    client.force_login(user)
    assert "Welcome back" in anonymous.get("/accounts/login/").text


def test_a_directory_has_the_bar_once_it_has_an_address(owner):
    ok(owner.post("/api/files/mkdir", {"parent_path": "home", "name": "Scans"}))
    assert bar(owner, "/files/home/Scans") == ""
    address = ok(owner.post("/api/files/link", {"path": "home/Scans"}))["url"]
    assert bar(owner, "/files/home/Scans") == "Edited just now Share"
    ok(owner.post("/api/favorites", {"thing": address}))
    (favorite,) = ok(owner.get("/api/favorites/all"))["things"]
    assert (favorite["url"], favorite["typeIcon"]) == ("/files/home/Scans", "folder")
