from datetime import timedelta

import pytest
import time_machine
from django.test import Client
from django.utils import timezone

from apps.accounts.models import User
from apps.audit.models import Record
from apps.links.models import Link
from tests.support.access import grant, restrict
from tests.support.backups import backup, restore
from tests.support.lists import Table, column
from tests.support.people import ok, refused


@pytest.fixture(params=["page", "project", "list", "file"])
def thing(request, owner):
    match request.param:
        case "page":
            return f"/page/{owner.page('Harvest', private=True)}"
        case "project":
            return f"/project/{owner.project('Harvest').id}"
        case "list":
            return f"/list/{Table(owner, title='Harvest').id}"
    files = request.getfixturevalue("files")
    assert files.post("mkdir", parent_path="home", name="Harvest").status_code < 300
    return files.link("home/Harvest")


def test_a_link_is_made_locked_expired_and_stopped(owner, anonymous, publish, thing):
    url, visitor = f"/api/shares?thing={thing}", Client()
    assert ok(owner.get(url))["share"] is None
    shown = anonymous.get(link := publish(thing))
    assert "Harvest" in shown.text
    assert shown["X-Robots-Tag"] == "noindex, nofollow"
    assert ok(owner.get(url))["share"]["url"].endswith(link)

    assert publish(thing, password="sesame", expiresIn=60) == link
    for locked in (visitor.get(f"{link}?download=true"), visitor.post(link, {"password": "wrong"})):
        assert (locked.status_code, "Harvest" in locked.text) == (401, False)
    assert visitor.post(f"{link}?page=2", {"password": "sesame"})["Location"] == f"{link}?page=2"
    assert "Harvest" in visitor.get(link).text
    with time_machine.travel(timezone.now() + timedelta(minutes=2)):
        assert visitor.get(link).status_code == 410

    ok(owner.delete(url))
    assert visitor.get(link).status_code == 404
    actions = Record.objects.filter(subject="Harvest", action__startswith="share.").order_by("pk")
    assert [each.action for each in actions] == ["share.created", "share.changed", "share.removed"]


def test_a_link_rests_without_an_active_owner(owner, anonymous, publish, thing):
    link = publish(thing)
    for is_active, status in ((False, 404), (True, 200)):
        User.objects.filter(pk=owner.user.pk).update(is_active=is_active)
        assert anonymous.get(link).status_code == status


@pytest.mark.parametrize("thing", ["project", "list", "file"], indirect=True)
def test_only_owners_make_stop_or_learn_a_link_and_it_only_reads(owner, outsider, anonymous, publish, thing):
    token, url = publish(thing).removeprefix("/share/"), f"/api/shares?thing={thing}"
    refused(outsider.get(url), 404)
    grant(thing, "editor", outsider)
    seen = ok(outsider.get(url))
    assert (seen["share"]["id"], seen["share"]["url"], seen["offer"]["mayPublish"]) == (None, None, False)
    assert "owner" in refused(outsider.post("/api/shares", {"thing": thing}), 403)
    assert "owner" in refused(outsider.delete(url), 403)
    assert "reading only" in refused(owner.post("/api/shares", {"thing": thing, "allowEditing": True}), 400)
    refused(anonymous.get(f"/api/public/{token}"), 404)


def test_bad_input_is_named(owner, project):
    document = f"/document/{project.document('One')['id']}"
    assert ok(owner.get(f"/api/shares?thing={document}")) == {"share": None, "offer": None}
    assert "cannot have a public link" in refused(owner.post("/api/shares", {"thing": document}), 400)
    for reply in (owner.get("/api/shares"), owner.post("/api/shares", {"thing": "/nothing/1"})):
        assert refused(reply, 400).startswith("thing:")
    body = {"thing": f"/project/{project.id}", "expiresIn": 0}
    assert "expiresIn" in refused(owner.post("/api/shares", body), 400)
    assert not Link.objects.exists()


def test_a_link_whose_maker_is_shut_out_stops_and_is_replaced(owner, teammate, anonymous, publish):
    page = owner.page()
    old = f"/share/{teammate.share(page)}"
    restrict(thing := f"/page/{page}", owner)
    assert ok(owner.get(f"/api/shares?thing={thing}"))["offer"]["makerIsShutOut"] is True
    assert [anonymous.get(link).status_code for link in (old, publish(thing), old)] == [404, 200, 404]


def test_a_restore_keeps_only_links_that_show_no_more_than_before(owner, anonymous, publish, project):
    tables = {name: Table(owner, column("name")) for name in ("same", "filtered since", "stopped")}
    links = {name: publish(f"/list/{table.id}") for name, table in tables.items()}
    links["project"] = publish(f"/project/{project.id}")
    file = backup(owner)
    assert len(file["data"]["publicLinks"]) == 4
    assert not [link for link in links.values() if link.removeprefix("/share/") in str(file)]
    view = {"filters": [{"key": "name", "operator": "eq", "value": "a"}]}
    ok(owner.put(tables["filtered since"].url, {"view": view}))
    ok(owner.delete(f"/api/shares?thing=/list/{tables['stopped'].id}"))
    assert restore(owner, file)["warnings"][0].startswith("2 share links are switched off")
    assert [name for name in links if anonymous.get(links[name]).status_code == 200] == ["same", "project"]


def test_an_operator_finds_a_link_by_its_title_or_token_and_ends_it(
    client, anonymous, owner, publish, project
):
    client.force_login(User.objects.create_superuser("operator@example.com"))
    link, _ = publish(f"/project/{project.id}"), owner.share(owner.page("Other"))
    for query in ("novel", link.removeprefix("/share/")):
        (found,) = client.get("/admin/links/link/", {"q": query}).context["cl"].result_list
        assert found.thing == f"/project/{project.id}"
    client.post(f"/admin/links/link/{found.pk}/delete/", {"post": "yes"})
    assert anonymous.get(link).status_code == 404
